/* The indicators against their definitions, worked out point by point. */
#include <string.h>

#include "base/random.h"
#include "stats/indicators.h"
#include "support/suite.h"

enum { MOST_POINTS = 1500, MOST_RUNS = 30 };

struct set {
    size_t count;
    struct scaled_point points[MOST_POINTS];
};

static double d_plus(struct scaled_point a, struct scaled_point z)
{
    return hypot(fmax(a.x - z.x, 0), fmax(a.y - z.y, 0));
}

static double euclid(struct scaled_point a, struct scaled_point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static double d_plus_from(struct scaled_point z, struct scaled_point a)
{
    return d_plus(a, z);
}

static double euclid_if_different(struct scaled_point a, struct scaled_point b)
{
    return same_point(a, b) ? INFINITY : euclid(a, b);
}

static double least(double (*measure)(struct scaled_point, struct scaled_point),
                    struct scaled_point from, const struct set *set)
{
    double best = INFINITY;
    for (size_t i = 0; i < set->count; i++)
        best = fmin(best, measure(from, set->points[i]));
    return best;
}

static void keep_nondominated(struct set *set)
{
    struct set kept = {0};
    for (size_t i = 0; i < set->count; i++) {
        const struct scaled_point a = set->points[i];
        bool beaten = false;
        for (size_t k = 0; k < set->count && !beaten; k++) {
            const struct scaled_point b = set->points[k];
            beaten = same_point(a, b) ? k < i : b.x <= a.x && b.y <= a.y;
        }
        if (!beaten)
            kept.points[kept.count++] = a;
    }
    *set = kept;
    opam_sort_points(set->points, set->count);
}

static void scale_to(struct set *set, const struct set *all, double flat)
{
    struct scaled_point low = all->points[0];
    struct scaled_point high = low;
    for (size_t i = 0; i < all->count; i++) {
        low = lower_corner(low, all->points[i]);
        high = upper_corner(high, all->points[i]);
    }
    for (struct scaled_point *p = set->points; p < set->points + set->count; p++)
        *p = (struct scaled_point){high.x > low.x ? (p->x - low.x) / (high.x - low.x) : flat,
                                   high.y > low.y ? (p->y - low.y) / (high.y - low.y) : flat};
}

/* In upright strips, where the library takes level ones. */
static double plain_hv(struct set run, double corner)
{
    keep_nondominated(&run);
    double volume = 0;
    for (size_t i = 0; i < run.count; i++)
        volume +=
            fmax(fmin(i + 1 < run.count ? run.points[i + 1].x : corner, corner) - run.points[i].x,
                 0) *
            fmax(corner - run.points[i].y, 0);
    return volume;
}

static double plain_spread(const struct set *run, const struct set *reference, bool textbook)
{
    const struct scaled_point ends[] = {reference->points[0],
                                        reference->points[reference->count - 1]};
    const size_t count = run->count - textbook;
    const double extremes =
        textbook ? euclid(ends[0], run->points[0]) + euclid(ends[1], run->points[count])
                 : least(euclid, ends[0], run) + least(euclid, ends[1], run);
    if (count == 0)
        return extremes > 0;
    double gaps[MOST_POINTS];
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        gaps[i] = textbook ? euclid(run->points[i], run->points[i + 1])
                           : least(euclid_if_different, run->points[i], run);
        mean += gaps[i] / (double)count;
    }
    double deviation = 0;
    for (size_t i = 0; i < count; i++)
        deviation += fabs(gaps[i] - mean);
    return isinf(mean) ? 1 : (extremes + deviation) / (extremes + (double)count * mean);
}

static void check_run(const double *actual, const struct set *run, const struct set *reference,
                      bool textbook)
{
    double gd = 0;
    double igd = 0;
    for (size_t i = 0; i < run->count; i++)
        gd += pow(least(d_plus, run->points[i], reference), textbook ? 1 : 2);
    for (size_t i = 0; i < reference->count; i++)
        igd += least(d_plus_from, reference->points[i], run);
    const double expected[] = {(double)run->count, plain_hv(*run, textbook ? 1.1 : 1),
                               (textbook ? gd : sqrt(gd)) / (double)run->count,
                               igd / (double)reference->count,
                               plain_spread(run, reference, textbook)};
    for (size_t i = 0; i < INDICATOR_COUNT; i++)
        EXPECT(fabs(actual[i] - expected[i]) < 1e-11 * fmax(expected[i], 1),
               "indicator %zu is %.17g, not %.17g", i, actual[i], expected[i]);
}

static void check_subject(struct set *runs, size_t count, struct scoring scoring)
{
    static struct set copies[MOST_RUNS];
    const bool textbook = scoring.definitions == DEFINITIONS_TEXTBOOK;
    struct run_front fronts[MOST_RUNS];
    struct set all = {0};
    for (size_t i = 0; i < count; i++) {
        copies[i] = runs[i];
        fronts[i] = (struct run_front){copies[i].points, copies[i].count};
        if (textbook)
            keep_nondominated(&runs[i]);
        memcpy(all.points + all.count, runs[i].points, runs[i].count * sizeof(struct scaled_point));
        all.count += runs[i].count;
    }
    struct error error;
    EXPECT(opam_score_runs(fronts, count, scoring, &(size_t){0}, &error), "%s", error.message);
    struct set reference = all;
    keep_nondominated(&reference);
    if (scoring.bounds == BOUNDS_FRONT && reference.count == 1)
        return;
    if (scoring.bounds == BOUNDS_FRONT)
        all = reference;
    scale_to(&reference, &all, !textbook);
    for (size_t i = 0; i < count; i++) {
        scale_to(&runs[i], &all, !textbook);
        check_run(fronts[i].indicators, &runs[i], &reference, textbook);
    }
}

enum shape { CLOUD, GRID, UPRIGHT, LINE, CONVEX, CONCAVE, WAVY, SHAPE_COUNT };

static struct scaled_point draw_point(struct random *random, enum shape shape, double lag)
{
    const double x = random_unit(random);
    const double y = random_unit(random);
    const struct scaled_point points[SHAPE_COUNT] = {
        [CLOUD] = {x, y},
        [GRID] = {floor(4 * x), floor(4 * y)},
        [UPRIGHT] = {7, floor(9 * y)},
        [LINE] = {x + lag, 1 - x + lag},
        [CONVEX] = {x + lag, 1 - sqrt(x * (2 - x)) + lag * y},
        [CONCAVE] = {x, sqrt(1 - x * x) + lag},
        [WAVY] = {x + lag * y, sin(40 * x) / 41 - x + lag},
    };
    return points[shape];
}

/* The first run is the best, and may be much the largest. */
static void check_random_subjects(uint64_t rounds, size_t first_size, size_t other_size)
{
    static struct set runs[MOST_RUNS];
    for (uint64_t round = 0; round < rounds; round++) {
        struct random random = random_seeded(first_size, STREAM_SEARCH, round);
        const size_t count = 1 + random_below(&random, MOST_RUNS);
        for (size_t i = 0; i < count; i++) {
            const double lag = i > 0 && random_chance(&random, 0.8) ? random_unit(&random) : 0;
            runs[i].count = i == 0 ? first_size : 1 + random_below(&random, other_size);
            for (size_t k = 0; k < runs[i].count; k++)
                runs[i].points[k] = draw_point(&random, round % SHAPE_COUNT, lag);
        }
        check_subject(runs, count, (struct scoring){round % 2, round / 2 % 2});
    }
}

START_TEST(small_subjects_match_the_definitions)
{
    check_random_subjects(140, 1, 3);
    check_random_subjects(140, 12, 30);
}
END_TEST

START_TEST(large_fronts_match_the_definitions)
{
    check_random_subjects(28, 900, 20);
}
END_TEST

/* Steps of very different sizes, some of them 0, as a poor point's scale leaves them. */
static struct staircase draw_staircase(struct random *random, struct scaled_point *points)
{
    const size_t count = 1 + random_below(random, 60);
    const size_t orders = 1 + random_below(random, 25);
    double x = 0;
    double y = 0;
    for (size_t i = 0; i < count; i++) {
        points[i].x = x +=
            (double)random_below(random, 4) * pow(10, -(double)random_below(random, orders));
        points[count - 1 - i].y = y +=
            (double)random_below(random, 4) * pow(10, -(double)random_below(random, orders));
    }
    return (struct staircase){points, count};
}

START_TEST(halving_finds_the_least_shortfalls_of_the_plain_loop)
{
    for (uint64_t round = 0; round < 4000; round++) {
        struct random random = random_seeded(1, STREAM_SEARCH, round);
        struct scaled_point points[2][60];
        const struct staircase from = draw_staircase(&random, points[0]);
        const struct staircase to = draw_staircase(&random, points[1]);
        double squares[60];
        opam_least_shortfalls(from, to, round % 2, squares);
        for (size_t i = 0; i < from.count; i++) {
            double plain = INFINITY;
            for (size_t k = 0; k < to.count; k++)
                plain =
                    fmin(plain, (round % 2 ? d_plus : d_plus_from)(from.points[i], to.points[k]));
            EXPECT(fabs(sqrt(squares[i]) - plain) <= 1e-14 * plain, "%.17g, not %.17g",
                   sqrt(squares[i]), plain);
        }
    }
}
END_TEST

START_TEST(the_widest_range_of_doubles_is_scaled)
{
    struct scaled_point points[] = {{-1.7e308, 3e-320}, {0, 2e-320}, {1.7e308, 1e-320}};
    struct run_front run = {points, COUNT_OF(points)};
    ck_assert(opam_score_runs(&run, 1, (struct scoring){0}, &(size_t){0}, &(struct error){0}));
    ck_assert_double_eq_tol(run.indicators[INDICATOR_HV], 0.46, 1e-12);
}
END_TEST

SUITE("indicators", small_subjects_match_the_definitions, large_fronts_match_the_definitions,
      halving_finds_the_least_shortfalls_of_the_plain_loop, the_widest_range_of_doubles_is_scaled)
