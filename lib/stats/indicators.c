#include "stats/indicators.h"

#include "base/memory.h"

struct scorer {
    enum definitions definitions;
    enum scale_bounds bounds;
    struct scaled_point least, most;
    struct staircase reference;
    struct arena arena;
    /* Scratch, for any run or the reference front. */
    struct scaled_point *steps;
    double *lengths;
};

static double hypervolume(struct staircase front, double corner)
{
    long double volume = 0;
    double ceiling = corner;
    for (const struct scaled_point *step = front.points; step < front.points + front.count;
         step++) {
        if (step->x >= corner || step->y >= corner)
            continue;
        volume += (corner - step->x) * (ceiling - step->y);
        ceiling = step->y;
    }
    return (double)volume;
}

static double sum_of_roots(const double *squares, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += sqrt(squares[i]);
    return sum;
}

static double gd_plus(const struct scorer *scorer, const struct run_front *run)
{
    double *squares = scorer->lengths;
    /* With dominated points, a sorted run is several staircases. */
    for (size_t start = 0, end = 0; start < run->count; start = end) {
        end = start + 1;
        while (end < run->count && run->points[end].y <= run->points[end - 1].y)
            end++;
        opam_least_shortfalls((struct staircase){run->points + start, end - start},
                              scorer->reference, true, squares + start);
    }
    if (scorer->definitions == DEFINITIONS_TEXTBOOK)
        return sum_of_roots(squares, run->count) / (double)run->count;
    double sum = 0;
    for (size_t i = 0; i < run->count; i++)
        sum += squares[i];
    return sqrt(sum) / (double)run->count;
}

static double igd_plus(const struct scorer *scorer, struct staircase front)
{
    const struct staircase reference = scorer->reference;
    opam_least_shortfalls(reference, front, false, scorer->lengths);
    return sum_of_roots(scorer->lengths, reference.count) / (double)reference.count;
}

/* What both kinds of spread make of their gaps, and of the distance left to the two extremes. */
static double unevenness(const double *gaps, size_t count, double to_extremes)
{
    long double total = 0;
    for (size_t i = 0; i < count; i++)
        total += gaps[i];
    long double deviation = 0;
    for (size_t i = 0; i < count; i++)
        deviation += fabs(gaps[i] - (double)(total / count));
    /* Even gaps still deviate by their rounding errors. */
    const long double uneven = to_extremes + (deviation > total * 1e-12 ? deviation : 0);
    return uneven > 0 ? (double)(uneven / (to_extremes + total)) : 0;
}

static double deb_spread(const struct scorer *scorer, struct staircase front)
{
    const struct staircase reference = scorer->reference;
    for (size_t i = 1; i < front.count; i++)
        scorer->lengths[i - 1] = distance(front.points[i - 1], front.points[i]);
    return unevenness(
        scorer->lengths, front.count - 1,
        distance(front.points[0], reference.points[0]) +
            distance(front.points[front.count - 1], reference.points[reference.count - 1]));
}

static double distance_to_run(struct scaled_point from, const struct run_front *run)
{
    double best = INFINITY;
    for (size_t i = 0; i < run->count; i++)
        best = lesser(best, squared_distance(from, run->points[i]));
    return sqrt(best);
}

/* Within a sorted run: points further off in x alone cannot be nearer. */
static double distance_to_other_points(const struct run_front *run, size_t index)
{
    const struct scaled_point from = run->points[index];
    double best = INFINITY;
    for (size_t side = 0; side < 2; side++) {
        const size_t step = side ? 1 : SIZE_MAX;
        for (size_t i = index + step; i < run->count; i += step) {
            const struct scaled_point other = run->points[i];
            if ((other.x - from.x) * (other.x - from.x) >= best)
                break;
            if (!same_point(from, other))
                best = lesser(best, squared_distance(from, other));
        }
    }
    return sqrt(best);
}

static double generalised_spread(const struct scorer *scorer, const struct run_front *run)
{
    const struct staircase reference = scorer->reference;
    if (same_point(run->points[0], run->points[run->count - 1]))
        return 1;
    for (size_t i = 0; i < run->count; i++)
        scorer->lengths[i] = distance_to_other_points(run, i);
    return unevenness(scorer->lengths, run->count,
                      distance_to_run(reference.points[0], run) +
                          distance_to_run(reference.points[reference.count - 1], run));
}

static double scale(const struct scorer *scorer, double value, double least, double most)
{
    if (least == most)
        return scorer->definitions == DEFINITIONS_JMETAL;
    /* Far past the reference front's bounds, a distance must still have a finite square. */
    return lesser(isinf(greater(most, value) - least)
                      ? (value / 2 - least / 2) / (most / 2 - least / 2)
                      : (value - least) / (most - least),
                  1e100);
}

static void scale_points(const struct scorer *scorer, struct scaled_point *points, size_t count)
{
    for (struct scaled_point *point = points; point < points + count; point++)
        *point = (struct scaled_point){scale(scorer, point->x, scorer->least.x, scorer->most.x),
                                       scale(scorer, point->y, scorer->least.y, scorer->most.y)};
}

/* To 12 significant digits, so that a rank test sees the ties between equally good runs. */
static double rounded(double value)
{
    const double shift = value > 0 ? pow(10, 11 - floor(log10(value))) : INFINITY;
    return isinf(shift) ? 0 : round(value * shift) / shift;
}

static void score_run(const struct scorer *scorer, struct run_front *run)
{
    const bool textbook = scorer->definitions == DEFINITIONS_TEXTBOOK;
    double *indicators = run->indicators;
    scale_points(scorer, run->points, run->count);
    struct staircase front = {run->points, run->count};
    if (!textbook) {
        opam_sort_points(run->points, run->count);
        front = opam_staircase_of(run->points, run->count, scorer->steps);
    }
    indicators[INDICATOR_POINTS] = (double)run->count;
    indicators[INDICATOR_HV] = hypervolume(front, textbook ? 1.1 : 1);
    /* A reference front of one point has no extent, so every other point is past its corner. */
    if (scorer->bounds == BOUNDS_FRONT && scorer->reference.count == 1 &&
        !same_point(front.points[0], scorer->reference.points[0]))
        indicators[INDICATOR_HV] = 0;
    indicators[INDICATOR_GD_PLUS] = gd_plus(scorer, run);
    indicators[INDICATOR_IGD_PLUS] = igd_plus(scorer, front);
    indicators[INDICATOR_SPREAD] =
        textbook ? deb_spread(scorer, front) : generalised_spread(scorer, run);
    for (size_t i = INDICATOR_HV; i < INDICATOR_COUNT; i++)
        indicators[i] = rounded(indicators[i]);
}

/* Settles which points count, and their range. */
static void select_points(struct scorer *scorer, struct run_front *run)
{
    opam_sort_points(run->points, run->count);
    if (scorer->definitions == DEFINITIONS_TEXTBOOK)
        run->count = opam_staircase_of(run->points, run->count, run->points).count;
    for (size_t i = 0; i < run->count; i++) {
        scorer->least = lower_corner(scorer->least, run->points[i]);
        scorer->most = upper_corner(scorer->most, run->points[i]);
    }
}

/* Writes it to `kept`. Both arrays have room for all the points, which are sorted in each run. */
// NOLINTNEXTLINE(misc-no-recursion): the runs are halved.
static struct staircase front_of_runs(const struct run_front *runs, size_t count,
                                      struct scaled_point *kept, struct scaled_point *spare)
{
    if (count == 1)
        return opam_staircase_of(runs->points, runs->count, kept);
    const struct staircase first = front_of_runs(runs, count / 2, spare, kept);
    const struct staircase second =
        front_of_runs(runs + count / 2, count - count / 2, spare + first.count, kept);
    return opam_join_staircases(first, second, kept);
}

static void settle_scale(struct scorer *scorer, size_t *flattened)
{
    const struct staircase reference = scorer->reference;
    if (reference.count == 1)
        return;
    const struct scaled_point first = reference.points[0];
    const struct scaled_point last = reference.points[reference.count - 1];
    if (scorer->bounds == BOUNDS_FRONT)
        scorer->most = upper_corner(first, last);
    else if (scale(scorer, last.x, scorer->least.x, scorer->most.x) < 0.01)
        *flattened = 0;
    else if (scale(scorer, first.y, scorer->least.y, scorer->most.y) < 0.01)
        *flattened = 1;
}

static bool prepare(struct scorer *scorer, struct run_front *runs, size_t count, size_t *flattened,
                    struct error *error)
{
    size_t total = 0;
    size_t largest = 0;
    for (struct run_front *run = runs; run < runs + count; run++) {
        select_points(scorer, run);
        total += run->count;
        largest = max_size(largest, run->count);
    }
    if (largest > MAX_FRONT_POINTS)
        return FAIL(error, "a run's front has %zu points, past the limit of %d", largest,
                    MAX_FRONT_POINTS);
    struct scaled_point *all = ARENA_NEW(&scorer->arena, struct scaled_point, total);
    scorer->steps = ARENA_NEW(&scorer->arena, struct scaled_point, total);
    scorer->lengths = ARENA_NEW(&scorer->arena, double, total);
    if (scorer->arena.failed)
        return FAIL_MEMORY(error);
    scorer->reference = front_of_runs(runs, count, all, scorer->steps);
    settle_scale(scorer, flattened);
    scale_points(scorer, all, scorer->reference.count);
    return scorer->reference.count <= MAX_FRONT_POINTS ||
           FAIL(error, "the front of all runs together has %zu points, past the limit of %d",
                scorer->reference.count, MAX_FRONT_POINTS);
}

bool opam_score_runs(struct run_front *runs, size_t count, struct scoring scoring,
                     size_t *flattened, struct error *error)
{
    struct scorer scorer = {
        scoring.definitions, scoring.bounds, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    const bool ok = prepare(&scorer, runs, count, flattened, error);
    for (size_t i = 0; ok && i < count; i++)
        score_run(&scorer, &runs[i]);
    opam_arena_free(&scorer.arena);
    return ok;
}
