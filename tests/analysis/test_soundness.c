/* The bounds against the plain simulator, on seeded systems. */
#include <stdlib.h>

#include "analysis/analysis.h"
#include "analysis/trials.h"
#include "model/order.h"
#include "sim/scheduler.h"
#include "support/plain_simulator.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 8 };

struct worst_times {
    ticks response[MOST_TASKS], end_to_end[MOST_TASKS];
};

static void raise_to_simulated(struct worst_times *worst, const struct system *system,
                               const struct sequence *sequence, struct random *shortener)
{
    const struct plain_schedule schedule =
        plain_simulate(system, sequence, &system->given, shortener);
    for (const struct plain_job *job = schedule.jobs; job < schedule.jobs + schedule.count; job++) {
        worst->response[job->task] =
            max_i64(worst->response[job->task], job->finish - job->arrival);
        worst->end_to_end[job->task] =
            max_i64(worst->end_to_end[job->task], job->finish - job->origin);
    }
    free(schedule.jobs);
}

/* Gives some periodic tasks a period between two ticks, as a rate does. */
static void add_rates(struct system *system, struct random *random)
{
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        if (task->arrives == ARRIVES_BY_PERIOD && random_chance(random, 0.3)) {
            task->period = (struct ratio){3 * task->min_gap + random_between(random, 1, 2), 3};
            task->max_gap++;
        }
    }
}

/* Returns how many tasks have a bound. */
static size_t check_soundness(uint64_t seed, unsigned features)
{
    struct random random = random_seeded(seed, STREAM_TASKS, features);
    struct system *system = random_system(&random, MOST_TASKS, features);
    add_rates(system, &random);
    struct worst_times worst = {0};
    for (int round = 0; round < 4; round++) {
        struct sequence sequence;
        random_sequence(&sequence, system, &random);
        raise_to_simulated(&worst, system, &sequence, round % 2 ? &random : NULL);
        opam_sequence_free(&sequence);
    }
    struct analysis *analysis = opam_analysis_new(system);
    const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
    size_t bounded = 0;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        EXPECT(worst.response[id] <= bounds[id].response &&
                   worst.end_to_end[id] <= bounds[id].end_to_end,
               "seed %d: task %zu takes %d, past its bound of %d, or from end to end", (int)seed,
               id, (int)worst.response[id], (int)bounds[id].response);
        const bool in_time = bounds[id].response <= task->deadline &&
                             (task->end_to_end == 0 || bounds[id].end_to_end <= task->end_to_end);
        EXPECT((bounds[id].verdict == VERDICT_YES) == (in_time || task->type == TYPE_BACKGROUND),
               "seed %d: task %zu has the wrong verdict", (int)seed, id);
        bounded += bounds[id].response != NEVER;
    }
    opam_analysis_free(analysis);
    opam_system_free(system);
    return bounded;
}

/* SOUNDNESS_SYSTEMS asks for a longer run. */
static uint64_t system_count(void)
{
    const char *text = getenv("SOUNDNESS_SYSTEMS");
    return text ? strtoull(text, NULL, 10) : 2500;
}

static void check_many(unsigned features)
{
    size_t bounded = 0;
    for (uint64_t seed = 0; seed < system_count(); seed++)
        bounded += check_soundness(seed, features);
    ck_assert_uint_gt(bounded, 2 * system_count());
}

START_TEST(no_response_passes_its_bound)
{
    check_many(WITH_ALL_RULES);
}

START_TEST(nor_on_one_core)
{
    check_many(WITH_EVERYTHING & ~(WITH_CORES | WITH_BOUND_CORES));
}

START_TEST(nor_with_one_queue_and_no_locks)
{
    check_many(WITH_CORES | WITH_TRIGGERS | WITH_NONPREEMPTIVE | WITH_OFFSETS);
}

enum { LONGEST_RUN = 3000 };

/* The first time at which the victim and the periodic tasks above it can all be released. */
static ticks common_release(const struct system *system, task_id victim)
{
    for (ticks time = 30; time < LONGEST_RUN; time++) {
        bool all = true;
        for (size_t rank = 0; all && (rank == 0 || system->given.order[rank - 1] != victim);
             rank++) {
            const struct task *task = &system->tasks[system->given.order[rank]];
            const ticks since = time - task->jitter - task->offset;
            all = task->arrives != ARRIVES_BY_PERIOD || task->core != system->tasks[victim].core ||
                  (since >= 0 && since % task->period.numerator == 0);
        }
        if (all)
            return time;
    }
    return NEVER;
}

static void keep_least_margin(void *margins, const struct job *job)
{
    ticks *least = &((ticks *)margins)[job->task];
    *least = min_i64(*least, job_margin(job));
}

/* All are released at `start`, as late as their jitter allows, and then come at their densest.
 * None waits. */
static ticks least_margin_from(struct system *system, task_id victim, ticks start)
{
    struct sequence sequence;
    system->horizon = start + LONGEST_RUN;
    bool ok = opam_sequence_init(&sequence, system);
    ticks margins[MOST_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct track *track = &sequence.tracks[id];
        margins[id] = NEVER;
        for (ticks time = start - task->jitter;
             task->arrives == ARRIVES_FREELY && time <= system->horizon; time += task->min_gap)
            for (int64_t job = 0; job < task->burst; job++)
                ok &= track_append(track, time);
        for (size_t k = 0; k < track->count && track_time(track, k) < start; k++)
            ok &= job_times_append(&track->delays,
                                   min_i64(task->jitter, start - track_time(track, k)));
        for (size_t k = 0; k < LONGEST_RUN * task->wait_count; k++)
            ok &= job_times_append(&track->wait_times, 0);
    }
    struct scheduler *scheduler = opam_scheduler_new(system);
    EXPECT(ok && opam_simulate(scheduler, &sequence, &system->given,
                               (struct observer){keep_least_margin, NULL, margins}),
           "out of memory");
    opam_scheduler_free(scheduler);
    opam_sequence_free(&sequence);
    return margins[victim];
}

/* Returns how many bounds had to be reached, or misses to happen, and did. */
static size_t check_exactness(uint64_t seed, unsigned features, bool all_exact)
{
    struct random random = random_seeded(seed, STREAM_TASKS, features);
    struct system *system = random_system(&random, 5, features);
    add_rates(system, &random);
    struct analysis *analysis = opam_analysis_new(system);
    const task_id id = (task_id)random_below(&random, system->task_count);
    const struct bound bound = opam_analysis_bounds(analysis, &system->given)[id];
    const bool exact = all_exact && opam_analysis_is_exact(analysis) && bound.response != NEVER;
    const ticks start =
        exact || bound.cause == CAUSE_EXACT_MISS ? common_release(system, id) : NEVER;
    if (start != NEVER) {
        const ticks margin = least_margin_from(system, id, start);
        EXPECT(exact ? margin == system->tasks[id].deadline - bound.response &&
                           bound.verdict != VERDICT_UNKNOWN
                     : margin < 0,
               "seed %d: task %d has a margin of %d", (int)seed, id, (int)margin);
    }
    opam_analysis_free(analysis);
    opam_system_free(system);
    return start != NEVER;
}

START_TEST(independent_tasks_reach_their_bounds_when_they_are_released_together)
{
    size_t reached = 0;
    for (uint64_t seed = 0; seed < system_count(); seed++)
        reached += check_exactness(seed,
                                   WITH_CORES | WITH_BOUND_CORES | WITH_OFFSETS | WITH_HANDLERS |
                                       WITH_JITTER | WITH_BURSTS | WITH_SWITCH_COST,
                                   true);
    ck_assert_uint_gt(reached, system_count() / 5);
}

START_TEST(every_miss_that_is_called_certain_happens)
{
    size_t reached = 0;
    for (uint64_t seed = 0; seed < 4 * system_count(); seed++)
        reached += check_exactness(seed, WITH_ALL_RULES, false);
    ck_assert_uint_gt(reached, system_count() / 10);
}

/* What is left are locks that pass on no priority, and tasks that ask for too much. */
START_TEST(on_one_core_every_mix_of_rules_has_a_bound)
{
    for (uint64_t seed = 0; seed < system_count(); seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system_with(
            &random, MOST_TASKS, WITH_EVERYTHING & ~(WITH_CORES | WITH_TRIGGERS | WITH_BACKGROUND),
            WITH_PROTOCOLS);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        for (size_t id = 0; id < system->task_count; id++) {
            const enum cause cause = bounds[id].cause;
            const bool excused = bounds[id].verdict == VERDICT_NO || cause == CAUSE_HIGH_LOAD ||
                                 uses(system, FEATURE_PLAIN_LOCKS) ||
                                 (uses(system, FEATURE_CEILING) && uses(system, FEATURE_INHERIT) &&
                                  uses(system, FEATURE_NESTED_LOCKS));
            EXPECT(bounds[id].response != NEVER || excused, "seed %d: task %zu has none", (int)seed,
                   id);
        }
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
}

/* A trial at a lower rank gives the bound of the task moved there, which is no better. */
START_TEST(where_bounds_depend_on_sets_a_trial_gives_the_true_one)
{
    size_t tried = 0;
    for (uint64_t seed = 0; seed < 2 * system_count(); seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system =
            random_system(&random, MOST_TASKS, WITH_EVERYTHING & ~WITH_HANDLERS);
        struct analysis *analysis = opam_analysis_new(system);
        const struct assignment assignment = {system->given.order};
        const size_t to = random_below(&random, system->task_count);
        const size_t from = random_below(&random, to + 1);
        const struct trial trial = {assignment.order[from], to};
        if (opam_analysis_depends_on_sets(analysis)) {
            const ticks higher = opam_analysis_bounds(analysis, &assignment)[trial.task].response;
            struct trials trials = opam_trials_start(analysis);
            opam_trials_prepare(&trials, &assignment);
            const ticks bound = opam_trials_bound(&trials, trial, MAX_TICKS);
            const bool admitted = opam_trials_admit(&trials, trial);
            opam_order_move(assignment.order, from, to);
            EXPECT(bound == opam_analysis_bounds(analysis, &assignment)[trial.task].response &&
                       bound >= higher && admitted == (bound <= system->tasks[trial.task].deadline),
                   "seed %d: the trial gives %d", (int)seed, (int)bound);
            tried++;
        }
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(tried, system_count() / 4);
}

START_TEST(a_proof_agrees_with_the_bounds)
{
    for (uint64_t seed = 0; seed < system_count(); seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, MOST_TASKS, WITH_ALL_RULES);
        struct analysis *analysis = opam_analysis_new(system);
        const size_t from = random_below(&random, system->task_count);
        const size_t to = from + random_below(&random, system->task_count - from + 1);
        const bool proved = opam_analysis_proves(analysis, &system->given, from, to);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        bool safe = true;
        for (size_t rank = from; rank < to; rank++) {
            const task_id id = system->given.order[rank];
            safe &= !system->tasks[id].hard || bounds[id].verdict == VERDICT_YES;
        }
        EXPECT(proved == safe, "seed %d: the proof says %d", (int)seed, proved);
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
}

START_TEST(the_answers_alone_are_those_of_the_bounds)
{
    size_t cut_short = 0;
    for (uint64_t seed = 0; seed < system_count(); seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(
            &random, MOST_TASKS, seed % 2 ? WITH_ALL_RULES : WITH_NONPREEMPTIVE | WITH_JITTER);
        struct analysis *whole = opam_analysis_new(system);
        struct analysis *quick = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(whole, &system->given);
        const struct bound *answers = opam_analysis_answers(quick, &system->given);
        for (size_t id = 0; id < system->task_count; id++) {
            const bool same = answers[id].response == bounds[id].response;
            EXPECT(answers[id].verdict == bounds[id].verdict &&
                       (same || bounds[id].verdict != VERDICT_YES),
                   "seed %d: task %zu differs", (int)seed, id);
            cut_short += !same;
        }
        opam_analysis_free(whole);
        opam_analysis_free(quick);
        opam_system_free(system);
    }
    ck_assert_uint_gt(cut_short, 0);
}

SUITE("soundness", no_response_passes_its_bound, nor_on_one_core, nor_with_one_queue_and_no_locks,
      independent_tasks_reach_their_bounds_when_they_are_released_together,
      on_one_core_every_mix_of_rules_has_a_bound,
      where_bounds_depend_on_sets_a_trial_gives_the_true_one,
      every_miss_that_is_called_certain_happens, a_proof_agrees_with_the_bounds,
      the_answers_alone_are_those_of_the_bounds)
