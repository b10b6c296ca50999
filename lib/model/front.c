#include "model/front.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double opam_fs(double cost, size_t sequences)
{
    const double mean = cost / (double)sequences;
    if (mean == 0)
        return 0;
    /* Powers of ten are exact up to 1e22, so one division gives the double nearest the decimal. */
    if (mean >= 1e-10 && mean < 1e12) {
        double power = 1;
        while (mean * power < 1e11)
            power *= 10;
        const double scaled = mean * power;
        const double whole = (double)(int64_t)(scaled + 0.5);
        if (fabs(scaled - whole) < 0.499)
            return -whole / power;
    }
    char text[32];
    (void)snprintf(text, sizeof text, "%.11e", mean);
    return -strtod(text, NULL);
}

bool opam_front_add(struct front *front, const struct system *system,
                    const struct assignment *assignment)
{
    if (!RESERVE(front->rows, front->capacity, front->count + 1))
        return false;
    const struct assignment copy = opam_assignment_new(&front->arena, system, assignment);
    if (!copy.order)
        return false;
    front->rows[front->count++] =
        (struct solution){copy, {0, opam_order_fc(system, copy.order)}, NO_OUTCOME};
    return true;
}

bool opam_front_add_scored(struct front *front, const struct system *system,
                           const struct solution *solution)
{
    struct solution copy = *solution; /* it may be a row of this front */
    if (!opam_front_add(front, system, &copy.assignment))
        return false;
    copy.assignment = front->rows[front->count - 1].assignment;
    front->rows[front->count - 1] = copy;
    return true;
}

/* Negative if `a` misses fewer deadlines, hard ones first. */
static int64_t compare_misses(const struct solution *a, const struct solution *b)
{
    const int64_t hard = a->outcome.hard_misses - b->outcome.hard_misses;
    return hard != 0 ? hard : a->outcome.soft_misses - b->outcome.soft_misses;
}

static bool comes_before(const struct solution *a, const struct solution *b)
{
    if (a->point.fc != b->point.fc)
        return a->point.fc > b->point.fc;
    return a->point.fs != b->point.fs ? a->point.fs > b->point.fs : compare_misses(a, b) < 0;
}

/* By insertion: it is stable, and fronts are short or nearly sorted. */
static void sort_rows(struct front *front)
{
    for (size_t next = 1; next < front->count; next++) {
        const struct solution row = front->rows[next];
        size_t place = next;
        for (; place > 0 && comes_before(&row, &front->rows[place - 1]); place--)
            front->rows[place] = front->rows[place - 1];
        front->rows[place] = row;
    }
}

/* Among rows with one point, the first stays. So does the row with the order `spared`. */
static void drop_dominated_rows(struct front *front, const task_id *spared)
{
    size_t kept = 0;
    double best_fs = -INFINITY;
    sort_rows(front);
    for (size_t i = 0; i < front->count; i++) {
        struct solution row = front->rows[i];
        if (row.assignment.order == spared)
            front->picked = kept;
        if (row.point.fs > best_fs || row.assignment.order == spared)
            front->rows[kept++] = row;
        best_fs = fmax(best_fs, row.point.fs);
    }
    front->count = kept;
}

void opam_front_settle(struct front *front)
{
    drop_dominated_rows(front, NULL);
    front->picked = opam_pick(front->rows, front->count);
}

bool opam_front_set_pick(struct front *front, const struct system *system,
                         const struct solution *solution)
{
    if (!opam_front_add_scored(front, system, solution))
        return false;
    const struct solution pick = front->rows[front->count - 1];
    for (size_t i = 0; i + 1 < front->count; i++)
        if (point_covers(pick.point, front->rows[i].point))
            front->rows[i].point.fs = -INFINITY;
    drop_dominated_rows(front, pick.assignment.order);
    return true;
}

static double shortfall(double value, double worst, double best)
{
    return best > worst ? (best - value) / (best - worst) : 0;
}

size_t opam_pick(const struct solution *rows, size_t count)
{
    size_t picked = 0;
    for (size_t i = 1; i < count; i++)
        if (compare_misses(&rows[i], &rows[picked]) < 0)
            picked = i;

    struct point ideal = rows[picked].point;
    struct point nadir = ideal;
    for (size_t i = 0; i < count; i++) {
        if (compare_misses(&rows[i], &rows[picked]) != 0)
            continue;
        const struct point point = rows[i].point;
        ideal = (struct point){fmax(ideal.fs, point.fs), max_i64(ideal.fc, point.fc)};
        nadir = (struct point){fmin(nadir.fs, point.fs), min_i64(nadir.fc, point.fc)};
    }

    double nearest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (compare_misses(&rows[i], &rows[picked]) != 0)
            continue;
        const double x = shortfall(rows[i].point.fs, nadir.fs, ideal.fs);
        const double y = shortfall((double)rows[i].point.fc, (double)nadir.fc, (double)ideal.fc);
        const double distance = x * x + y * y;
        if (distance < nearest ||
            (distance == nearest && rows[i].point.fs > rows[picked].point.fs)) {
            nearest = distance;
            picked = i;
        }
    }
    return picked;
}

void opam_front_free(struct front *front)
{
    opam_arena_free(&front->arena);
    free(front->rows);
    *front = (struct front){0};
}
