#include <math.h>

#include "assign/assign.h"
#include "search/paper/populations.h"
#include "support/plain_simulator.h"
#include "support/random_system.h"
#include "support/search_case.h"
#include "support/suite.h"

static void draw_setting(struct search_case *setting, uint64_t seed, size_t most_tasks,
                         unsigned features)
{
    struct random random = random_seeded(seed, STREAM_TASKS, 4);
    search_case_init(setting, random_system(&random, most_tasks, features), seed);
}

static struct search_result search(const struct search_case *setting, enum method method,
                                   int64_t cycles, bool allow_misses, struct machine machine)
{
    return run_search(setting, short_search(method, cycles, allow_misses), machine);
}

START_TEST(every_method_gives_a_true_front_on_any_threads_and_vectors)
{
    struct workers *workers = opam_workers_new(3);
    for (uint64_t seed = 0; seed < 84; seed++) {
        struct search_case setting;
        draw_setting(&setting, seed, 12, seed % 3 ? WITH_BASIC_RULES : WITH_ALL_RULES);
        const enum method method = (enum method)(seed % METHOD_EXACT);
        struct search_result plain =
            search(&setting, method, 20, seed % 16 != 0, (struct machine){NULL, VECTORS_NONE});
        struct search_result fast =
            search(&setting, method, 20, seed % 16 != 0, (struct machine){workers, VECTORS_AVX512});
        ck_assert_uint_eq(plain.front.count, fast.front.count);
        ck_assert_int_eq(fast.cycles, 20);
        for (size_t i = 0; i < fast.front.count; i++) {
            const struct solution *row = &fast.front.rows[i];
            EXPECT(order_equal(row->assignment.order, plain.front.rows[i].assignment.order,
                               setting.system->task_count) &&
                       row->point.fs == plain.front.rows[i].point.fs,
                   "seed %d", (int)seed);
            EXPECT(honours_above(setting.system, row->assignment.order), "seed %d", (int)seed);
            EXPECT(i == 0 || row[-1].point.fc > row->point.fc || i == fast.front.picked ||
                       i - 1 == fast.front.picked,
                   "seed %d", (int)seed);
        }
        expect_true_figures(&setting, &fast.front.rows[fast.front.picked]);
        expect_true_figures(&setting, &fast.given);
        for (size_t i = 0; i < fast.worst.count; i++)
            EXPECT(
                is_valid_sequence(setting.system, &fast.worst.items[i], method == METHOD_MEMETIC),
                "seed %d", (int)seed);
        opam_search_result_free(&plain);
        opam_search_result_free(&fast);
        search_case_free(&setting);
    }
    opam_workers_free(workers);
}
END_TEST

START_TEST(remembered_costs_stay_true_as_both_populations_evolve)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct search_case setting;
        draw_setting(&setting, seed, 6, WITH_BASIC_RULES);
        struct run run = {setting.system,
                          NULL,
                          DEFAULT_SEARCH_OPTIONS,
                          {0},
                          opam_evaluator_new(setting.system, (struct machine){0}),
                          .random = random_seeded(seed, STREAM_SEARCH, 1),
                          .rules = priority_rules_of(setting.system)};
        run.options.mutation = 0.05;
        struct populations populations;
        ck_assert(opam_populations_init(&populations, &run, 4, 5));
        for (int cycle = 0; cycle < 30; cycle++)
            EXPECT(opam_evolve_arrivals(&populations) && opam_evolve_priorities(&populations),
                   "failed");
        ck_assert_int_le(opam_evaluator_simulations(run.evaluator), 4 * 5 + 30 * (5 + 4 * 5));
        for (size_t s = 0; s < populations.sequence_count; s++) {
            for (const struct scored_order *member = populations.assignments;
                 member < populations.assignments + 5; member++) {
                const double cost = plain_outcome(setting.system, &populations.sequences[s],
                                                  &(struct assignment){member->order})
                                        .cost;
                EXPECT(fabs(member->costs[s] - cost) <= 1e-12 * cost, "seed %d", (int)seed);
            }
        }
        opam_populations_free(&populations);
        opam_evaluator_free(run.evaluator);
        opam_arena_free(&run.arena);
        search_case_free(&setting);
    }
}
END_TEST

START_TEST(on_small_systems_memetic_finds_the_whole_front)
{
    for (uint64_t seed = 0; seed < 16; seed++) {
        struct search_case setting;
        draw_setting(&setting, seed, 7, WITH_BASIC_RULES);
        struct search_result result =
            search(&setting, METHOD_MEMETIC, 20, true, (struct machine){0});
        struct front all = {0};
        score_every_order(&setting, false, &all);
        for (size_t i = 0; i < all.count; i++)
            EXPECT(front_covers(&result.front, all.rows[i].point, 1e-11), "seed %d", (int)seed);
        opam_front_free(&all);
        opam_search_result_free(&result);
        search_case_free(&setting);
    }
}
END_TEST

START_TEST(where_analysis_is_exact_the_answer_is_proved_or_flagged)
{
    int proved = 0;
    int flagged = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct search_case setting;
        draw_setting(&setting, seed, 14, WITH_SOFT_DEADLINES | WITH_ABOVE);
        const size_t count = setting.system->task_count;
        struct analysis *analysis = opam_analysis_new(setting.system);
        struct search_result result =
            search(&setting, METHOD_MEMETIC, 20, false, (struct machine){0});
        const struct solution *picked = &result.front.rows[result.front.picked];
        struct assignment optimal = {(task_id[14]){0}, (uint16_t[14]){0}};
        opam_assign(analysis, ASSIGN_OPA, &optimal);
        const bool feasible = opam_analysis_proves(analysis, &optimal, 0, count);
        for (size_t i = 0; i < result.front.count; i++)
            EXPECT(opam_analysis_proves(analysis, &result.front.rows[i].assignment, 0, count) ==
                       feasible,
                   "seed %d", (int)seed);
        EXPECT(feasible == (result.misses.count == 0), "seed %d", (int)seed);
        if (honours_above(setting.system, setting.system->given.order) &&
            opam_analysis_proves(analysis, &setting.system->given, 0, count))
            EXPECT(picked->outcome.soft_misses <= result.given.outcome.soft_misses, "seed %d",
                   (int)seed);
        proved += feasible;
        flagged += !feasible;
        opam_search_result_free(&result);
        opam_analysis_free(analysis);
        search_case_free(&setting);
    }
    ck_assert(proved > 10 && flagged > 3);
}
END_TEST

SUITE("methods", every_method_gives_a_true_front_on_any_threads_and_vectors,
      remembered_costs_stay_true_as_both_populations_evolve,
      on_small_systems_memetic_finds_the_whole_front,
      where_analysis_is_exact_the_answer_is_proved_or_flagged)
