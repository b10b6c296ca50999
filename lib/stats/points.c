#include "stats/points.h"

#include <stdlib.h>

static int compare_points(const void *left, const void *right)
{
    const struct scaled_point *a = left;
    const struct scaled_point *b = right;
    return ORDER_BY(COMPARE(a->x, b->x), COMPARE(a->y, b->y));
}

void opam_sort_points(struct scaled_point *points, size_t count)
{
    qsort(points, count, sizeof *points, compare_points);
}

struct staircase opam_staircase_of(const struct scaled_point *sorted, size_t count,
                                   struct scaled_point *kept)
{
    size_t steps = 0;
    for (size_t i = 0; i < count; i++)
        if (steps == 0 || sorted[i].y < kept[steps - 1].y)
            kept[steps++] = sorted[i];
    return (struct staircase){kept, steps};
}
