#include "assign/assign.h"
#include "search/exact/exact.h"
#include "search/memetic/core_search.h"
#include "support/random_system.h"
#include "support/search_case.h"
#include "support/suite.h"

#define INDEPENDENT                                                                                \
    (WITH_OFFSETS | WITH_SOFT_DEADLINES | WITH_ABOVE | WITH_HANDLERS | WITH_JITTER |               \
     WITH_SWITCH_COST | WITH_BURSTS | WITH_SHORT_JOBS)

START_TEST(exact_gives_the_front_of_every_order)
{
    int answered = 0;
    int refused = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 5);
        struct search_case made;
        search_case_init(
            &made, random_system(&random, 6, INDEPENDENT | (seed % 4 ? 0 : WITH_BACKGROUND)), seed);
        const struct search_options options = short_search(METHOD_EXACT, 1, seed % 3 == 0);
        struct front all = {0};
        struct search_result result;
        struct error error;
        score_every_order(&made, !options.allow_misses, &all);
        const bool found =
            opam_search(&made.problem, &options, (struct machine){0}, &result, &error);
        EXPECT(found == (all.count > 0), "seed %d: %s", (int)seed, found ? "found" : error.message);
        for (size_t i = 0; i < all.count; i++)
            EXPECT(front_covers(&result.front, all.rows[i].point, 1e-11), "seed %d", (int)seed);
        for (size_t i = 0; found && i < result.front.count; i++) {
            EXPECT(front_covers(&all, result.front.rows[i].point, 0), "seed %d", (int)seed);
            EXPECT(options.allow_misses || safety_of(&result.front.rows[i]) == SAFETY_PROVED,
                   "seed %d", (int)seed);
        }
        if (found)
            expect_true_figures(&made, &result.front.rows[0]);
        answered += found && result.front.count > 1;
        refused += !found;
        opam_front_free(&all);
        opam_search_result_free(&result);
        search_case_free(&made);
    }
    ck_assert(answered > 30 && refused > 30);
}
END_TEST

/* The default search without its first stage, in which it would call the exact method. */
static struct front search_locally(const struct search_case *made, bool allow_misses)
{
    const struct run run = {made->system, &made->problem.workloads,
                            short_search(METHOD_MEMETIC, 0, allow_misses)};
    struct core_search search = {0};
    bool ok =
        opam_core_search_init(&search, &run, (struct core_problem){run.system, run.tests, 0, 1});
    for (int64_t cycle = 0; ok && cycle < 30 * MEMETIC.stages; cycle++)
        ok = (cycle % 30 != 0 ||
              opam_core_search_begin_stage(&search, MEMETIC.stages + cycle / 30)) &&
             opam_core_search_cycle(&search);
    EXPECT(ok && opam_core_search_end(&search), "out of memory");
    const struct front front = search.front;
    search.front = (struct front){0};
    opam_core_search_free(&search);
    return front;
}

START_TEST(the_local_search_comes_near_the_exact_front)
{
    size_t points = 0;
    size_t reached = 0;
    for (uint64_t seed = 0, compared = 0; compared < 12; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 6);
        struct search_case made;
        search_case_init(&made, random_system(&random, 13, WITH_SOFT_DEADLINES | WITH_OFFSETS),
                         seed);
        const struct search_options options = short_search(METHOD_EXACT, 1, compared % 2);
        struct search_result exact = {0};
        struct error error;
        if (made.system->task_count > 8 &&
            opam_search(&made.problem, &options, (struct machine){0}, &exact, &error)) {
            struct front local = search_locally(&made, options.allow_misses);
            for (size_t i = 0; i < local.count; i++)
                EXPECT(front_covers(&exact.front, local.rows[i].point, 1e-11), "seed %d",
                       (int)seed);
            for (size_t i = 0; i < exact.front.count; i++, points++)
                reached += front_covers(&local, exact.front.rows[i].point, 1e-3);
            EXPECT(front_covers(
                       &local,
                       (struct point){exact.front.rows[exact.front.count - 1].point.fs, INT64_MIN},
                       1e-3),
                   "seed %d", (int)seed);
            compared++;
            opam_front_free(&local);
        }
        opam_search_result_free(&exact);
        search_case_free(&made);
    }
    ck_assert_uint_gt(points, 50);
    ck_assert_uint_ge(reached * 100, points * 97);
}
END_TEST

START_TEST(exact_takes_no_feature_that_it_does_not_list)
{
    static const feature_set taken = FEATURE_HANDLERS | FEATURE_JITTER | FEATURE_SHORT_JOBS |
                                     FEATURE_SWITCH_COST | FEATURE_BURSTS | FEATURE_BACKGROUND |
                                     FEATURE_FIFO_LEVELS;
    struct random random = random_seeded(1, STREAM_TASKS, 7);
    struct system *system = random_system(&random, 5, 0);
    for (feature_set feature = 1; feature <= 2 * (feature_set)FEATURE_LAST; feature *= 2) {
        system->features = feature;
        struct analysis *analysis = opam_analysis_new(system);
        const struct priority_rules rules = priority_rules_of(system);
        const struct exact_request request = {NULL, &rules, analysis, &(struct workload_set){0}};
        ck_assert((feature & taken) || opam_exact_refusal(&request));
        opam_analysis_free(analysis);
    }
    opam_system_free(system);
}
END_TEST

SUITE("exact", exact_gives_the_front_of_every_order, the_local_search_comes_near_the_exact_front,
      exact_takes_no_feature_that_it_does_not_list)
