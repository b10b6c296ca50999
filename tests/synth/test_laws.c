/* The generator's laws beyond the paper's. */
#include <math.h>

#include "model/load.h"
#include "support/suite.h"
#include "synth/generator.h"

enum { SETS = 400, BINS = 10 };

static const struct recipe PAPER = {.task_count = 20,
                                    .utilization = 0.7,
                                    .periods = {PERIODS_LOG_UNIFORM, 10000, 1000000, 10000},
                                    .aperiodic_ratio = 0.4,
                                    .range_factor = 2,
                                    .tick = {1, -3},
                                    .horizon = -1};
static const struct recipe AUTOMOTIVE = {.utilization = 0.7,
                                         .periods = {PERIODS_AUTOMOTIVE, .most = 100000000},
                                         .range_factor = 1,
                                         .tick = {1, -5},
                                         .horizon = -1};

/* Checks a task, and returns a figure that should be uniform on [0, 1), or -1 for none. */
typedef double figure_function(const struct system *system, const struct task *task);

/* Every set keeps its load, and the figures fill the first `bins` tenths evenly. */
static void expect_uniform(struct recipe recipe, figure_function *figure_of, size_t bins)
{
    struct generator generator;
    struct error error;
    double counts[BINS] = {0};
    double total = 0;
    ck_assert_msg(opam_generator_init(&generator, &recipe, &error), "%s", error.message);
    for (size_t number = 1; number <= SETS; number++) {
        struct system *system = opam_generate(&generator, number, &error);
        EXPECT(system, "%s", error.message);
        const double shortfall = recipe.utilization - (double)opam_total_load(system).value;
        EXPECT(shortfall > -1e-9 && shortfall <= 0.002, "%s is off by %g", system->name, shortfall);
        for (size_t id = 0; id < system->task_count; id++) {
            const double figure = figure_of(system, &system->tasks[id]);
            EXPECT(figure * BINS < (double)bins, "%s: %g is out of range", system->name, figure);
            counts[(size_t)fmax(0, figure * BINS)] += figure >= 0;
            total += figure >= 0;
        }
        opam_system_free(system);
    }
    opam_generator_free(&generator);
    const double expected = total / (double)bins;
    for (size_t bin = 0; bin < bins; bin++)
        EXPECT(expected > 50 && fabs(counts[bin] - expected) < 4 * sqrt(expected),
               "tenth %zu holds %g, not about %g", bin, counts[bin], expected);
}

/* Three shares from 0.1 to 0.3 that add up to 0.6 fill a regular hexagon. Scaled to [0, 1], each
 * has a density that rises from 2/3 to 4/3 at the middle. */
static double hexagon_quantile(const struct system *system, const struct task *task)
{
    (void)system;
    EXPECT(10 * task->wcet >= task->min_gap && 10 * task->wcet <= 3 * task->min_gap,
           "out of bounds");
    const double x = ((double)task->wcet / (double)task->min_gap - 0.1) / 0.2;
    const double near = fmin(x, 1 - x);
    const double tail = 2 * (near + near * near) / 3;
    return fmin(fmax(x < 0.5 ? tail : 1 - tail, 0), 0.999);
}

START_TEST(bounded_loads_are_uniform_within_their_bounds)
{
    struct recipe recipe = PAPER;
    recipe.task_count = 3;
    recipe.utilization = 0.6;
    recipe.least_load = 0.1;
    recipe.most_load = 0.3;
    for (recipe.method = UUNIFAST_DISCARD; recipe.method <= RAND_FIXED_SUM; recipe.method++)
        expect_uniform(recipe, hexagon_quantile, BINS);
}
END_TEST

static double deadline_share(const struct system *system, const struct task *task)
{
    (void)system;
    EXPECT(task->deadline >= task->wcet, "%s cannot meet its deadline", task->name);
    return (double)(task->deadline - task->wcet) / (double)(4 * task->min_gap - task->wcet + 1);
}

static double offset_share(const struct system *system, const struct task *task)
{
    (void)system;
    EXPECT(task->type == TYPE_PERIODIC || task->offset == 0, "%s has no period", task->name);
    return task->type == TYPE_PERIODIC ? (double)task->offset / (double)task->min_gap : -1;
}

static double wait_share(const struct system *system, const struct task *task)
{
    (void)system;
    EXPECT(task->wait_count <= !task->isr, "%s has too many waits", task->name);
    return task->isr ? -1 : (double)task->wait_time / (double)(task->min_gap - task->wcet + 1);
}

START_TEST(arbitrary_deadlines_offsets_and_waits_are_uniform)
{
    struct recipe recipe = PAPER;
    recipe.deadlines = DEADLINES_ARBITRARY;
    recipe.has_offsets = true;
    recipe.wait_ratio = 0.5;
    recipe.may_wait_in_locks = true;
    recipe.resource_count = 10;
    recipe.section_ratio = 1;
    recipe.handler_count = 2;
    expect_uniform(recipe, wait_share, BINS / 2);
    expect_uniform(recipe, deadline_share, BINS);
    expect_uniform(recipe, offset_share, BINS);
}
END_TEST

/* A tenth for each length from two up. */
static double chain_length(const struct system *system, const struct task *task)
{
    size_t chains = 0;
    for (size_t id = 0; id < system->task_count; id++)
        chains += system->tasks[id].end_to_end > 0;
    EXPECT(chains == 3, "%s has %zu chains", system->name, chains);
    if (task->arrives == ARRIVES_BY_TRIGGER || task->triggers.count == 0)
        return -1;
    const struct task *last = task;
    while (last->triggers.count > 0)
        last = &system->tasks[last->triggers.ids[0]];
    EXPECT(last->end_to_end == max_i64(task->min_gap, task->chain_work) &&
               last->type == task->type && last->deadline == task->min_gap,
           "the chain of %s ends wrongly", task->name);
    return ((double)task->chain_jobs - 1.5) / BINS;
}

START_TEST(chains_have_two_to_five_tasks_and_keep_the_load)
{
    struct recipe recipe = PAPER;
    recipe.chain_count = 3;
    expect_uniform(recipe, chain_length, 4);
    recipe.task_count = 6;
    expect_uniform(recipe, chain_length, 1);
}
END_TEST

/* The runnables of 20 and 100 ms, which are seldom dropped, have shares of 25 and 20. So they
 * are spread over five tenths and four. */
static double automotive_period(const struct system *system, const struct task *task)
{
    EXPECT(task->type == TYPE_PERIODIC && system->horizon == 100000000, "%s is wrong", task->name);
    const uint64_t noise = scramble((uint64_t)task->wcet);
    return task->deadline == 2000000    ? ((double)(noise % 5) + 0.5) / BINS
           : task->deadline == 10000000 ? ((double)(noise % 4) + 5.5) / BINS
                                        : -1;
}

START_TEST(automotive_runnables_reach_the_load_in_their_shares)
{
    struct recipe recipe = AUTOMOTIVE;
    recipe.chain_count = 2;
    recipe.utilization = 2;
    expect_uniform(recipe, automotive_period, 9);
}
END_TEST

SUITE("laws", bounded_loads_are_uniform_within_their_bounds,
      arbitrary_deadlines_offsets_and_waits_are_uniform,
      chains_have_two_to_five_tasks_and_keep_the_load,
      automotive_runnables_reach_the_load_in_their_shares)
