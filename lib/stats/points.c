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
    /* Most fronts come in order, from one end or the other. */
    size_t rises = 0;
    for (size_t i = 1; i < count; i++)
        rises += compare_points(&points[i - 1], &points[i]) <= 0;
    for (size_t i = 0; rises == 0 && i < count / 2; i++) {
        const struct scaled_point first = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = first;
    }
    if (rises > 0 && rises + 1 < count)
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

struct staircase opam_join_staircases(struct staircase a, struct staircase b,
                                      struct scaled_point *kept)
{
    for (size_t i = 0, k = 0; i + k < a.count + b.count;) {
        struct scaled_point *next = &kept[i + k];
        const bool from_a =
            k == b.count || (i < a.count && compare_points(&a.points[i], &b.points[k]) < 0);
        *next = from_a ? a.points[i++] : b.points[k++];
    }
    return opam_staircase_of(kept, a.count + b.count, kept);
}

/* A shortfall is convex in each objective, so those between two staircases form a Monge array: the
 * nearest point moves along one as we move along the other. The middle point's nearest thus splits
 * both. Rounding could hide which is nearest, so all that nearly tie go to both halves. */
// NOLINTNEXTLINE(misc-no-recursion): `from` is halved.
void opam_least_shortfalls(struct staircase from, struct staircase to, bool own, double *least)
{
    const double sign = own ? 1 : -1;
    while (from.count > 0) {
        const size_t middle = from.count / 2;
        const struct scaled_point point = from.points[middle];
        double best = INFINITY;
        double nearly = INFINITY;
        size_t first = 0;
        size_t last = 0;
        for (size_t k = 0; k < to.count; k++) {
            const double x = greater(sign * (point.x - to.points[k].x), 0);
            const double y = greater(sign * (point.y - to.points[k].y), 0);
            const double square = x * x + y * y;
            if (square > nearly)
                continue;
            last = k;
            if (square < best) {
                nearly = square * (1 + 1e-14);
                first = best > nearly ? k : first;
                best = square;
            }
        }
        least[middle] = best;
        opam_least_shortfalls((struct staircase){from.points, middle},
                              (struct staircase){to.points, last + 1}, own, least);
        from = (struct staircase){from.points + middle + 1, from.count - middle - 1};
        to = (struct staircase){to.points + first, to.count - first};
        least += middle + 1;
    }
}
