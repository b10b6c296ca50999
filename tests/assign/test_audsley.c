/* The assignments against trying every order. */
#include "assign/assign.h"
#include "model/order.h"
#include "support/plain_analysis.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 8, UNSAFE = -1, MOST_BURST = 200 };

/* The longest burst that every hard task bears, or UNSAFE. */
typedef ticks measure(const struct system *system, const task_id *order);

static ticks tolerance(const struct system *system, const task_id *order)
{
    ticks burst = MOST_BURST;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const struct task *task = &system->tasks[order[rank]];
        burst = task->hard ? min_i64(burst, task->deadline) : burst;
        while (task->hard && burst >= 0 && !plain_meets_deadline(system, order, rank, burst))
            burst--;
    }
    return burst;
}

static ticks passes_da_lc(const struct system *system, const task_id *order)
{
    ticks deadlines[MOST_TASKS] = {0};
    for (size_t id = 0; id < system->task_count; id++)
        deadlines[id] = system->tasks[id].deadline;
    for (size_t rank = 0; rank < system->task_count; rank++)
        if (!plain_fits_window(system, order, rank, deadlines, deadlines[order[rank]]))
            return UNSAFE;
    return 0;
}

static ticks best_of_all_orders(const struct system *system, measure *score)
{
    size_t orders = 1;
    for (size_t n = 2; n <= system->task_count; n++)
        orders *= n;
    ticks best = UNSAFE;
    for (size_t number = 0; number < orders; number++) {
        task_id order[MOST_TASKS];
        order_copy(order, system->given.order, system->task_count);
        for (size_t n = 2, digits = number; n <= system->task_count; digits /= n++)
            opam_order_move(order, n - 1, digits % n);
        if (honours_above(system, order))
            best = max_i64(best, score(system, order));
    }
    return best;
}

START_TEST(on_one_core_the_searches_are_optimal)
{
    size_t beats_dm = 0;
    size_t infeasible = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 5, WITH_SOFT_DEADLINES | WITH_ABOVE);
        struct analysis *analysis = opam_analysis_new(system);
        const ticks best = best_of_all_orders(system, tolerance);
        ticks found[ASSIGN_COUNT];
        for (enum assign_method method = 0; method <= ASSIGN_RPA; method++) {
            task_id order[MOST_TASKS];
            opam_assign(analysis, method, &(struct assignment){order, (uint16_t[MOST_TASKS]){0}});
            found[method] = tolerance(system, order);
            EXPECT(!assign_searches(method) || (found[method] == UNSAFE) == (best == UNSAFE),
                   "seed %d: %s misses a safe order", (int)seed, opam_assign_names[method]);
        }
        EXPECT(found[ASSIGN_RPA] == best, "seed %d: rpa bears %d, and the best order %d", (int)seed,
               (int)found[ASSIGN_RPA], (int)best);
        beats_dm += best > found[ASSIGN_DM];
        infeasible += best == UNSAFE;
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(beats_dm, 100);
    ck_assert_uint_gt(infeasible, 100);
}

START_TEST(with_one_queue_they_find_an_order_if_any_passes_da_lc)
{
    size_t feasible = 0;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 1);
        struct system *system = random_system(&random, 6, WITH_ABOVE);
        system->cores = 2;
        system->tick_is_stated = true; /* DA-LC counts in whole ticks */
        for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
            task->wcet = min_i64(2 * task->wcet, task->min_gap);
            task->deadline = random_between(&random, task->wcet, task->min_gap);
        }
        struct analysis *analysis = opam_analysis_new(system);
        const bool exists = best_of_all_orders(system, passes_da_lc) != UNSAFE;
        for (enum assign_method method = ASSIGN_OPA; exists && method <= ASSIGN_RPA; method++) {
            task_id order[MOST_TASKS];
            opam_assign(analysis, method, &(struct assignment){order, (uint16_t[MOST_TASKS]){0}});
            EXPECT(
                opam_analysis_proves(analysis, &(struct assignment){order}, 0, system->task_count),
                "seed %d: %s misses a safe order", (int)seed, opam_assign_names[method]);
        }
        feasible += exists;
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(feasible, 300);
}

START_TEST(every_method_honours_above_and_the_searches_lose_no_plain_order)
{
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 2);
        struct system *system = random_system(&random, MOST_TASKS, WITH_BASIC_RULES);
        struct analysis *analysis = opam_analysis_new(system);
        const size_t count = system->task_count;
        const bool given_will_do = honours_above(system, system->given.order) &&
                                   opam_analysis_proves(analysis, &system->given, 0, count);
        bool known_safe = given_will_do;
        for (enum assign_method method = 0; method <= ASSIGN_RPA; method++) {
            const char *name = opam_assign_names[method];
            task_id order[MOST_TASKS];
            opam_assign(analysis, method, &(struct assignment){order, (uint16_t[MOST_TASKS]){0}});
            EXPECT(honours_above(system, order), "seed %d: %s breaks above", (int)seed, name);
            const bool safe = opam_analysis_proves(analysis, &(struct assignment){order}, 0, count);
            EXPECT(safe || !known_safe || !assign_searches(method), "seed %d: %s is not safe",
                   (int)seed, name);
            EXPECT(method != ASSIGN_OPA_MLD || !given_will_do ||
                       order_equal(order, system->given.order, count),
                   "seed %d: opa-mld changes a safe order", (int)seed);
            known_safe |= safe && !assign_searches(method);
        }
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
}

SUITE("audsley", on_one_core_the_searches_are_optimal,
      with_one_queue_they_find_an_order_if_any_passes_da_lc,
      every_method_honours_above_and_the_searches_lose_no_plain_order)
