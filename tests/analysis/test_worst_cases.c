/* The bounds against the worst schedules that a search finds, on tables so dense that the rules
 * meet. The scheduler, which is checked against the plain simulator elsewhere, runs them. */
#include <stdlib.h>

#include "analysis/analysis.h"
#include "sim/scheduler.h"
#include "support/dense_table.h"
#include "support/suite.h"

enum { MOST_TASKS = 6, LISTED_JOBS = 2, HORIZON = 60 };

/* A task arrives at `first`, then `pause` later than it could, and from then on at its densest.
 * Its first jobs are `shorter` than their wcet, and the first is released `delay` late. It leaves
 * out those of its first four waits that have a bit in `skips`. */
enum { FIRST, PAUSE, DELAY, SHORTER, SKIPS = SHORTER + LISTED_JOBS, CHOICES };

struct scenario {
    ticks choices[MOST_TASKS][CHOICES];
};

struct bench {
    int seed;
    struct dense_table table;
    struct system *system;
    struct analysis *analysis;
    const struct bound *bounds;
    struct scheduler *scheduler;
    struct sequence sequence;
    ticks worst[MOST_TASKS];  /* of all scenarios */
    ticks latest[MOST_TASKS]; /* of the last */
};

static void check_job(void *context, const struct job *job)
{
    struct bench *bench = context;
    const struct bound *bound = &bench->bounds[job->task];
    EXPECT(job->finish - job->arrival <= bound->response &&
               job->finish - job->origin <= bound->end_to_end,
           "seed %d: t%d takes %d, and %d from end to end, against %d and %d, in\n%s", bench->seed,
           job->task, (int)(job->finish - job->arrival), (int)(job->finish - job->origin),
           (int)bound->response, (int)bound->end_to_end, bench->table.text);
    bench->latest[job->task] = max_i64(bench->latest[job->task], job->finish - job->arrival);
    bench->worst[job->task] = max_i64(bench->worst[job->task], bench->latest[job->task]);
}

static void open_bench(struct bench *bench, const struct dense_recipe *recipe,
                       struct random *random)
{
    *bench = (struct bench){0};
    struct system *system = bench->system = dense_table(&bench->table, recipe, random);
    system->features |= FEATURE_END_TO_END; /* so that jobs know their origin */
    bench->analysis = opam_analysis_new(system);
    bench->bounds = opam_analysis_bounds(bench->analysis, &system->given);
    bench->scheduler = opam_scheduler_new(system);
    EXPECT(bench->scheduler && opam_sequence_init(&bench->sequence, system), "out of memory");
}

static void close_bench(struct bench *bench)
{
    opam_sequence_free(&bench->sequence);
    opam_scheduler_free(bench->scheduler);
    opam_analysis_free(bench->analysis);
    fixture_free(&bench->table.fixture);
}

static void run(struct bench *bench, const struct scenario *scenario)
{
    bool ok = true;
    for (size_t id = 0; id < bench->system->task_count; id++) {
        const struct task *task = &bench->system->tasks[id];
        const ticks *choices = scenario->choices[id];
        struct track *track = &bench->sequence.tracks[id];
        opam_track_clear(track);
        bench->latest[id] = 0;
        for (ticks time = choices[FIRST], pause = choices[PAUSE]; has_rate(task) && time < HORIZON;
             time += task->min_gap + pause, pause = 0)
            for (int64_t job = 0; job < task->burst; job++)
                ok &= track_append(track, time);
        ok &= choices[DELAY] == 0 || job_times_append(&track->delays, choices[DELAY]);
        for (size_t job = 0; job < LISTED_JOBS; job++)
            ok &= job_times_append(&track->executions, task->wcet - choices[SHORTER + job]);
        for (size_t k = 0; choices[SKIPS] > 0 && k < 2 * task->wait_count; k++)
            ok &= job_times_append(
                &track->wait_times,
                choices[SKIPS] >> k & 1 ? 0 : task->waits[k % task->wait_count].length);
    }
    EXPECT(ok && opam_simulate(bench->scheduler, &bench->sequence, &bench->system->given,
                               (struct observer){check_job, NULL, bench}),
           "out of memory");
}

static ticks greatest_choice(const struct task *task, size_t choice, ticks spread)
{
    if (choice == FIRST || choice == PAUSE)
        return has_rate(task) && (choice == FIRST || task->min_gap < HORIZON) ? spread : 0;
    if (choice == SKIPS)
        return task->wait_count > 0 ? 15 : 0;
    return choice == DELAY ? task->jitter : task->wcet - 1;
}

/* Counts through every first arrival, and every delay and execution of the first jobs. */
static bool next_scenario(struct scenario *scenario, const struct system *system, ticks spread)
{
    static const size_t counted[] = {FIRST, DELAY, SHORTER};
    for (size_t id = 0; id < system->task_count; id++) {
        for (size_t i = 0; i < COUNT_OF(counted); i++) {
            ticks *choice = &scenario->choices[id][counted[i]];
            if (++*choice <= greatest_choice(&system->tasks[id], counted[i], spread))
                return true;
            *choice = 0;
        }
    }
    return false;
}

static bool starts_at_zero(const struct scenario *scenario, const struct system *system)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (has_rate(&system->tasks[id]) && scenario->choices[id][FIRST] == 0)
            return true;
    return false;
}

static void try_all(struct bench *bench, struct random *random)
{
    (void)random;
    struct scenario scenario = {0};
    do {
        if (starts_at_zero(&scenario, bench->system))
            run(bench, &scenario);
    } while (next_scenario(&scenario, bench->system, 6));
}

/* Lower tasks come a little earlier, which is how locks come to be held. */
static struct scenario staggered(const struct system *system, struct random *random)
{
    struct scenario scenario = {0};
    ticks time = 0;
    for (size_t rank = system->task_count; rank-- > 0;) {
        const task_id id = system->given.order[rank];
        scenario.choices[id][FIRST] = time;
        scenario.choices[id][DELAY] = system->tasks[id].jitter;
        time += random_chance(random, 0.5) ? 1 : random_between(random, 0, system->tasks[id].wcet);
    }
    return scenario;
}

/* Changes one choice at a time, and keeps what makes one task no earlier. */
static void climb(struct bench *bench, struct random *random)
{
    const struct system *system = bench->system;
    for (size_t victim = 0; victim < system->task_count; victim++) {
        struct scenario best = {0};
        ticks record = 0;
        for (int step = 0; step < 40 && bench->bounds[victim].response != NEVER; step++) {
            struct scenario next = step < 8 ? staggered(system, random) : best;
            const size_t id = random_below(random, system->task_count);
            const size_t choice =
                random_chance(random, 0.4)
                    ? FIRST
                    : random_below(random, CHOICES - !uses(system, FEATURE_WAITS));
            next.choices[id][choice] =
                random_between(random, 0, greatest_choice(&system->tasks[id], choice, 14));
            run(bench, &next);
            best = bench->latest[victim] >= record ? next : best;
            record = max_i64(record, bench->latest[victim]);
        }
    }
}

/* WORST_CASE_FACTOR asks for a longer run. Enough bounds must be reached, to within the tick by
 * which each blocker begins early, or the search would prove little. */
static void check(struct dense_recipe recipe, void (*search)(struct bench *, struct random *),
                  uint64_t tables, double least_share)
{
    const char *factor = getenv("WORST_CASE_FACTOR");
    tables *= factor ? strtoull(factor, NULL, 10) : 1;
    size_t tasks = 0;
    size_t reached = 0;
    for (uint64_t seed = 0; seed < tables; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct bench bench;
        open_bench(&bench, &recipe, &random);
        bench.seed = (int)seed;
        search(&bench, &random);
        for (size_t id = 0; id < bench.system->task_count; id++, tasks++)
            reached += bench.worst[id] >= bench.bounds[id].response - 1;
        close_bench(&bench);
    }
    ck_assert_double_ge((double)reached / (double)tasks, least_share);
}

#define SOME_OF_EACH                                                                               \
    .frequent = 0.3, .nested = 0.4, .whole_job = 0.1, .unpreempted = 0.15, .threshold = 0.2,       \
    .final_region = 0.25, .handler = 0.12, .equal = 0.15, .jitter = 0.15, .burst = 0.1,            \
    .triggered = 0.15, .switch_cost = 0.1

START_TEST(every_start_of_two_tasks_with_a_lock_and_final_regions)
{
    check((struct dense_recipe){2, 2, 9, .protocols = "ic", .locks = 1, .final_region = 0.8},
          try_all, 250, 0.6);
}

START_TEST(every_start_of_three_tasks_with_all_rules)
{
    check((struct dense_recipe){3, 3, 4, .protocols = "iiccsmn", .locks = 2, SOME_OF_EACH}, try_all,
          100, 0.6);
}

START_TEST(every_start_of_four_tasks_with_nested_locks)
{
    check((struct dense_recipe){4, 4, 3, .protocols = "ic", .locks = 2, .nested = 0.7,
                                .unpreempted = 0.1, .final_region = 0.2},
          try_all, 8, 0.6);
}

START_TEST(all_rules_on_one_core)
{
    check((struct dense_recipe){3, 6, 7, .protocols = "iiiccsmn", SOME_OF_EACH}, climb, 800, 0.4);
}

START_TEST(inheritance_among_ceilings)
{
    check((struct dense_recipe){4, 5, 8, .protocols = "ic", .nested = 0.6, .whole_job = 0.05},
          climb, 1400, 0.7);
}

START_TEST(inheritance_among_thresholds_and_final_regions)
{
    check((struct dense_recipe){3, 3, 12, .protocols = "i", .locks = 1, .frequent = 0.4,
                                .unpreempted = 0.3, .threshold = 0.3, .final_region = 0.2},
          climb, 1600, 0.4);
    check((struct dense_recipe){4, 5, 9, .protocols = "i", .locks = 2, .nested = 0.8,
                                .unpreempted = 0.4, .final_region = 0.2},
          climb, 1000, 0.5);
}

START_TEST(spin_locks_across_cores)
{
    check((struct dense_recipe){4, 6, 7, 3, .protocols = "ssm", .nested = 0.5, .handler = 0.2},
          climb, 600, 0.4);
}

START_TEST(all_rules_on_bound_cores)
{
    check((struct dense_recipe){3, 6, 7, 2, .protocols = "iccssmn", SOME_OF_EACH}, climb, 800, 0.3);
}

START_TEST(chains_among_other_tasks)
{
    struct dense_recipe recipe = {3,
                                  6,
                                  5,
                                  .frequent = 0.6,
                                  .unpreempted = 0.1,
                                  .equal = 0.1,
                                  .jitter = 0.1,
                                  .burst = 0.05,
                                  .triggered = 0.5};
    check(recipe, climb, 400, 0.4);
    recipe.cores = 2;
    check(recipe, climb, 200, 0.6);
    recipe.shared_queue = true;
    check(recipe, climb, 100, 0.4);
}

START_TEST(all_rules_on_a_shared_queue)
{
    check((struct dense_recipe){4, 6, 7, 2, true, .frequent = 0.6, .unpreempted = 0.6}, climb, 160,
          0.3);
    check((struct dense_recipe){4, 6, 7, 2, true, SOME_OF_EACH}, climb, 200, 0.3);
    check((struct dense_recipe){4, 6, 7, 2, true, .protocols = "iicsmn", SOME_OF_EACH}, climb, 300,
          0.05);
}

START_TEST(waits_and_threads)
{
    check((struct dense_recipe){2, 4, 4, .frequent = 0.7, .jitter = 0.2, .waits = 0.6}, climb, 300,
          0.3);
    check((struct dense_recipe){3, 4, 5, .protocols = "i", .locks = 2, .frequent = 0.3,
                                .unpreempted = 0.3, .threshold = 0.2, .waits = 0.6, .sibling = 0.2},
          climb, 500, 0.1);
    struct dense_recipe recipe = {
        3, 6, 5, .protocols = "iiicmnn", SOME_OF_EACH, .waits = 0.4, .sibling = 0.2};
    check(recipe, climb, 500, 0.1);
    recipe.cores = 2;
    check(recipe, climb, 300, 0.1);
    recipe.shared_queue = true;
    check(recipe, climb, 200, 0.02);
}

START_TEST(locks_that_do_not_lift_their_holder)
{
    check((struct dense_recipe){3, 5, 6, .protocols = "nnic", SOME_OF_EACH}, climb, 500, 0.2);
    check((struct dense_recipe){3, 5, 6, 2, .protocols = "iiinc", .locks = 2, .frequent = 0.4,
                                .unpreempted = 0.2, .threshold = 0.2, .handler = 0.15},
          climb, 500, 0.1);
    check((struct dense_recipe){3, 6, 6, 2, true, .protocols = "nic", .frequent = 0.4,
                                .nested = 0.3, .whole_job = 0.3, .unpreempted = 0.2},
          climb, 300, 0.02);
}

SUITE("worst cases", every_start_of_two_tasks_with_a_lock_and_final_regions,
      every_start_of_three_tasks_with_all_rules, every_start_of_four_tasks_with_nested_locks,
      all_rules_on_one_core, inheritance_among_ceilings,
      inheritance_among_thresholds_and_final_regions, spin_locks_across_cores,
      all_rules_on_bound_cores, chains_among_other_tasks, all_rules_on_a_shared_queue,
      waits_and_threads, locks_that_do_not_lift_their_holder)
