/* The adversary against the bounds, on dense tables with several cores and handlers. */
#include <stdlib.h>

#include "adversary/stress.h"
#include "analysis/analysis.h"
#include "support/dense_table.h"
#include "support/suite.h"

enum { MOST_TASKS = 7, HORIZON = 50, EFFORT_DIVISOR = 100 };

static ticks promised_margin(const struct task *task, const struct bound *bound)
{
    const ticks margin = task->deadline - bound->response;
    return task->end_to_end > 0 ? min_i64(margin, task->end_to_end - bound->end_to_end) : margin;
}

struct tally {
    size_t attacked, reached; /* tasks with a bound, and those that came within a tick of it */
};

static void attack_table(const struct dense_table *table, uint64_t seed, struct tally *tally)
{
    const struct system *system = table->fixture.system;
    struct analysis *analysis = opam_analysis_new(system);
    EXPECT(analysis, "out of memory");
    const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
    bool victims[MOST_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        victims[id] = bounds[id].response != NEVER && bounds[id].end_to_end != NEVER;
    const struct stress_options options = {
        .seed = seed, .effort_divisor = EFFORT_DIVISOR, .victims = victims, .past_bounds = true};
    struct attacks attacks;
    EXPECT(opam_stress(system, &system->given, &options, NULL, &attacks), "out of memory");
    for (size_t i = 0; i < attacks.sequences.count; i++) {
        const task_id id = attacks.items[i].victim;
        const ticks margin = attacks.items[i].margin;
        const ticks promised = promised_margin(&system->tasks[id], &bounds[id]);
        EXPECT(margin >= promised * attacks.subdivision,
               "seed %d: t%d has a margin of %g, not %d, in\n%s", (int)seed, id,
               (double)margin / (double)attacks.subdivision, (int)promised, table->text);
        tally->attacked++;
        tally->reached += margin <= (promised + 1) * attacks.subdivision;
    }
    opam_attacks_free(&attacks);
    opam_analysis_free(analysis);
}

/* WORST_CASE_FACTOR asks for a longer run. Enough bounds must be reached, or the attacks would
 * prove little. */
static void attack_tables(struct dense_recipe recipe, uint64_t tables, double least_share)
{
    const char *factor = getenv("WORST_CASE_FACTOR");
    tables *= factor ? strtoull(factor, NULL, 10) : 1;
    recipe.horizon = HORIZON;
    struct tally tally = {0};
    for (uint64_t seed = 0; seed < tables; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct dense_table table;
        recipe.between_ticks = seed % 2;
        (void)dense_table(&table, &recipe, &random);
        attack_table(&table, seed, &tally);
        fixture_free(&table.fixture);
    }
    ck_assert_uint_ge(tally.attacked, tables / 2);
    ck_assert_double_ge((double)tally.reached / (double)tally.attacked, least_share);
}

#define SOME_OF_EACH                                                                               \
    .frequent = 0.4, .nested = 0.4, .whole_job = 0.1, .unpreempted = 0.2, .threshold = 0.2,        \
    .final_region = 0.2, .handler = 0.3, .equal = 0.15, .jitter = 0.3, .burst = 0.1,               \
    .triggered = 0.15, .switch_cost = 0.1, .end_to_end = 0.5

START_TEST(handlers_interrupt_the_holders_of_spin_locks)
{
    attack_tables((struct dense_recipe){3, 5, 4, 2, .protocols = "sssm", .locks = 2,
                                        .frequent = 0.6, .nested = 0.3, .handler = 0.4,
                                        .jitter = 0.6, .burst = 0.15},
                  150, 0.4);
}

START_TEST(all_rules_on_bound_cores)
{
    attack_tables((struct dense_recipe){4, 6, 5, 2, .protocols = "iicssmn", SOME_OF_EACH}, 300,
                  0.4);
    attack_tables((struct dense_recipe){5, 7, 5, 3, .protocols = "icssm", SOME_OF_EACH}, 100, 0.4);
}

START_TEST(chains_through_handlers_and_cores)
{
    struct dense_recipe recipe = {4,
                                  6,
                                  4,
                                  2,
                                  .frequent = 0.6,
                                  .unpreempted = 0.2,
                                  .handler = 0.3,
                                  .jitter = 0.2,
                                  .burst = 0.1,
                                  .triggered = 0.5,
                                  .end_to_end = 0.5};
    attack_tables(recipe, 80, 0.4);
    recipe.shared_queue = true;
    attack_tables(recipe, 100, 0.4);
}

START_TEST(handlers_preempt_threads_that_keep_their_core)
{
    attack_tables((struct dense_recipe){3, 5, 6, 2, true, .frequent = 0.7, .unpreempted = 0.5,
                                        .final_region = 0.4, .handler = 0.5, .jitter = 0.3},
                  150, 0.4);
}

START_TEST(all_rules_on_one_queue)
{
    attack_tables((struct dense_recipe){4, 6, 5, 2, true, SOME_OF_EACH}, 100, 0.4);
    attack_tables((struct dense_recipe){5, 7, 5, 3, true, .protocols = "iicsmn", SOME_OF_EACH}, 200,
                  0.25);
}

START_TEST(waits_threads_and_locks)
{
    struct dense_recipe recipe = {
        3, 5, 5, .protocols = "iiicmn", .locks = 2, SOME_OF_EACH, .waits = 0.5, .sibling = 0.2};
    attack_tables(recipe, 150, 0.1);
    recipe.cores = 2;
    attack_tables(recipe, 100, 0.1);
    recipe.shared_queue = true;
    attack_tables(recipe, 80, 0.05);
}

START_TEST(handlers_above_the_limit)
{
    struct dense_recipe recipe = {3,
                                  5,
                                  5,
                                  2,
                                  .protocols = "mms",
                                  .locks = 2,
                                  .frequent = 0.6,
                                  .handler = 0.5,
                                  .isr_limit = true};
    attack_tables(recipe, 100, 0.3);
    recipe.shared_queue = true;
    attack_tables(recipe, 60, 0.1);
}

SUITE("dense", handlers_interrupt_the_holders_of_spin_locks, all_rules_on_bound_cores,
      chains_through_handlers_and_cores, handlers_preempt_threads_that_keep_their_core,
      all_rules_on_one_queue, waits_threads_and_locks, handlers_above_the_limit)
