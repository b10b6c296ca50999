#include "adversary/stress.h"

#include <stdatomic.h>

#include "adversary/window.h"
#include "analysis/analysis.h"
#include "model/clone.h"
#include "model/ties.h"

/* A lower job blocks for longest if it begins an instant before the victim arrives. A hundredth of
 * a tick leaves room for a chain of holders, each an instant ahead of the next. */
enum { FINER_PLACES = 2, TICK_SUBDIVISION = 100 };

struct stress_run {
    struct target target;
    const struct stress_options *options;
    struct attacks *attacks;
    struct window *windows; /* by worker */
    size_t worker_count;
    struct victim_goal *goals; /* by task */

    /* Samples below `long_samples` last for the target's reach, and the others end sooner. */
    size_t samples, long_samples, round_start;
    ticks short_end;
    atomic_bool failed;
};

static bool has_rival_equals(const struct system *system, const struct assignment *assignment)
{
    return system->ties != TIES_ROWS && has_tie(system, assignment);
}

static bool has_timing_choices(const struct system *system)
{
    return system->has_free_tasks ||
           uses(system, SEQUENCE_FEATURES | FEATURE_BACKGROUND | FEATURE_WAITS);
}

bool opam_stress_has_choices(const struct system *system, const struct assignment *assignment)
{
    return has_timing_choices(system) || has_rival_equals(system, assignment);
}

/* Liu and Layland's critical instant, which is sample 0. */
static bool together_is_worst(const struct system *system, const struct assignment *assignment)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].offset != 0)
            return false;
    return supports(FEATURE_BOUND_CORES | FEATURE_HANDLERS | FEATURE_SHORT_JOBS |
                        FEATURE_SWITCH_COST | FEATURE_BURSTS,
                    opam_assignment_features(system, assignment)) &&
           !has_rival_equals(system, assignment);
}

/* No blocker can begin before time 0, so periodic tasks first meet one together at the end of the
 * default horizon. The attack therefore goes on for one response time more. */
static void lengthen_horizon(struct stress_run *run, const struct bound *bounds)
{
    struct attacks *attacks = run->attacks;
    const struct system *system = attacks->system;
    const ticks horizon = run->target.reach = system->horizon;
    if (run->options->keep_horizon || system->horizon_is_stated || horizon > MAX_TICKS / 4 ||
        !has_timing_choices(system) || together_is_worst(system, &attacks->assignment))
        return;
    ticks response = 0;
    ticks gap = system->has_free_tasks ? horizon : 0;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (task->arrives != ARRIVES_IN_BACKGROUND)
            response = max_i64(response, max_i64(task->end_to_end, bounds[id].response == NEVER
                                                                       ? task->deadline
                                                                       : bounds[id].response));
        if (task->arrives == ARRIVES_FREELY)
            gap = min_i64(gap, task->max_gap);
    }
    struct system *longer = attacks->longer = opam_system_clone(system);
    attacks->arena.failed |= !longer;
    if (!longer)
        return;
    /* An arrival table's horizon is its last listed arrival, so one must follow the attack. */
    const ticks reach = horizon + min_i64(response, horizon);
    longer->horizon = reach + gap;
    if (opam_check_densest(longer, &(struct error){0}) &&
        opam_sample_jobs(longer, reach) <= TUNING.sample.long_jobs) {
        attacks->system = longer;
        run->target.reach = reach;
    }
}

/* The tick matters where a job can keep a core or a lock because it came first, and where
 * several cores can share out the work of one tick. */
static void choose_tick(struct attacks *attacks, const struct stress_options *options)
{
    const struct system *system = attacks->system;
    struct assignment *assignment = &attacks->assignment;
    if (options->keep_tick || system->tick_is_stated || !has_timing_choices(system) ||
        !(opam_assignment_features(system, assignment) &
          (LOCK_FEATURES | FEATURE_NONPREEMPTIVE | ASSIGNMENT_FEATURES | FEATURE_SHARED_QUEUE |
           FEATURE_THREADS | FEATURE_WAITS)))
        return;
    struct system *finer = opam_system_rescale(system, FINER_PLACES);
    ticks *regions = ARENA_NEW(&attacks->arena, ticks, system->task_count);
    if (!finer || !regions || !opam_check_densest(finer, &(struct error){0})) {
        opam_system_free(finer);
        return;
    }
    for (size_t id = 0; id < system->task_count; id++)
        regions[id] = TICK_SUBDIVISION *
                      min_i64(final_region_of(system, assignment, id), system->tasks[id].wcet);
    assignment->final_regions = regions;
    attacks->system = attacks->finer = finer;
    attacks->subdivision = TICK_SUBDIVISION;
}

/* Halves `end` until a sample has about so many jobs at most. */
static ticks end_within(const struct system *system, ticks end, int64_t jobs)
{
    while (end > 0 && opam_sample_jobs(system, end) > jobs + 4 * (int64_t)system->task_count)
        end /= 2;
    return end;
}

static void plan_effort(struct stress_run *run)
{
    struct target *target = &run->target;
    const struct system *system = target->system;
    const int64_t divisor = max_i64(1, run->options->effort_divisor);
    target->reach = end_within(system, target->reach, TUNING.sample.long_jobs);
    run->samples = run->long_samples = 1;
    if (together_is_worst(system, target->assignment))
        return;
    const int64_t share = TUNING.effort.search / (int64_t)system->task_count;
    target->effort =
        clamp_time(share, TUNING.effort.least_search, TUNING.effort.most_search) / divisor + 1;
    if (!has_timing_choices(system))
        return;
    run->short_end = end_within(system, target->reach, TUNING.sample.short_jobs);
    /* A third of the effort goes to long samples. */
    const int64_t effort = TUNING.effort.sampling / divisor;
    const int64_t long_price = opam_sample_jobs(system, target->reach) + TUNING.price.per_sample;
    const int64_t short_price = opam_sample_jobs(system, run->short_end) + TUNING.price.per_sample;
    const int64_t samples = effort / 3 / long_price + 2 * effort / 3 / short_price;
    run->long_samples = (size_t)max_i64(1, effort / 3 / long_price);
    run->samples = (size_t)clamp_time(samples, TUNING.sample.least, TUNING.sample.most / divisor);
}

/* The least margin that the bounds allow, in the caller's ticks. */
static ticks least_margin(const struct task *task, const struct bound *bound)
{
    if (bound->response == NEVER || (task->end_to_end > 0 && bound->end_to_end == NEVER))
        return -NEVER;
    return min_i64(task->deadline - bound->response,
                   task->end_to_end > 0 ? task->end_to_end - bound->end_to_end : NEVER);
}

static void find_enough(struct stress_run *run, const struct system *system,
                        const struct bound *bounds)
{
    const ticks grain = run->target.grain;
    for (size_t id = 0; id < system->task_count; id++) {
        const wide least = (wide)least_margin(&system->tasks[id], &bounds[id]) * grain;
        /* Blockers come an instant early, so a bound can be approached but not met. */
        run->goals[id].enough = run->options->past_bounds || least < -MAX_TICKS || least > MAX_TICKS
                                    ? -NEVER
                                    : (ticks)least + grain / 10;
        if (run->options->until_miss)
            run->goals[id].enough = max_i64(run->goals[id].enough, -1);
    }
}

static bool choose_target(struct stress_run *run)
{
    struct attacks *attacks = run->attacks;
    const struct system *system = attacks->system;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    const struct bound *bounds = opam_analysis_bounds(analysis, &attacks->assignment);
    lengthen_horizon(run, bounds);
    choose_tick(attacks, run->options);
    run->target.system = attacks->system;
    run->target.grain = attacks->subdivision;
    run->target.reach *= attacks->subdivision;
    opam_order_ranks(attacks->assignment.order, system->task_count, run->target.ranks);
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].thread != id)
            run->target.shares_thread[id] = run->target.shares_thread[system->tasks[id].thread] =
                true;
    find_enough(run, system, bounds);
    plan_effort(run);
    opam_analysis_free(analysis);
    return !attacks->arena.failed;
}

static void simulate_sample(void *context, size_t item, size_t worker)
{
    struct stress_run *run = context;
    struct window *window = &run->windows[worker];
    const size_t number = run->round_start + item;
    const ticks end = number < run->long_samples ? run->target.reach : run->short_end;
    if (run->failed || (number > 0 && !monitor_step(run->target.monitor, 0)))
        return;
    if (!opam_draw_sample(&run->target, number, end, &window->whole) ||
        !opam_find_late_jobs(&run->target, window->scheduler, &window->whole,
                             run->target.assignment, end, window->latest))
        run->failed = true;
    for (size_t id = 0; id < run->target.system->task_count; id++) {
        window->latest[id].sample = number;
        opam_keep_late_job(&window->found[id], window->latest[id]);
    }
}

static bool is_settled(const struct victim_goal *goal)
{
    return goal->sampled.count > 0 && goal->sampled.items[0].margin <= goal->enough;
}

/* Returns whether any victim is unsettled. A settled one ignores later rounds, since it is the
 * other victims that decide whether those take place. */
static bool collect_late_jobs(struct stress_run *run)
{
    bool any_open = false;
    for (size_t i = 0; i < run->attacks->sequences.count; i++) {
        const task_id id = run->attacks->items[i].victim;
        struct victim_goal *goal = &run->goals[id];
        if (is_settled(goal))
            continue;
        for (size_t worker = 0; worker < run->worker_count; worker++)
            for (struct late_jobs *found = &run->windows[worker].found[id]; found->count > 0;)
                opam_keep_late_job(&goal->sampled, found->items[--found->count]);
        any_open |= !is_settled(goal);
    }
    return any_open;
}

static void attack_victim(void *context, size_t index, size_t worker)
{
    struct stress_run *run = context;
    struct attack *attack = &run->attacks->items[index];
    if (!opam_search_victim(&run->windows[worker], &run->goals[attack->victim], attack,
                            &run->attacks->sequences.items[index]))
        run->failed = true;
    (void)monitor_step(run->target.monitor, 1);
}

static bool list_victims(struct stress_run *run, struct arena *scratch)
{
    struct attacks *attacks = run->attacks;
    const struct system *system = attacks->system;
    const bool reorders =
        !run->options->keep_order && has_rival_equals(system, &attacks->assignment);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if ((run->options->victims && !run->options->victims[id]) ||
            (task->deadline == NO_DEADLINE && task->end_to_end == 0))
            continue;
        attacks->items[attacks->sequences.count] =
            (struct attack){(task_id)id, NEVER, attacks->assignment};
        run->goals[id].order =
            reorders ? ARENA_NEW(&attacks->arena, task_id, system->task_count) : NULL;
        if (!opam_sequence_set_add(&attacks->sequences, system, task->name))
            return false;
    }
    for (size_t i = 0; i < run->worker_count; i++)
        if (!opam_window_init(&run->windows[i], &run->target, scratch))
            return false;
    return !attacks->arena.failed;
}

bool opam_stress(const struct system *system, const struct assignment *assignment,
                 const struct stress_options *options, struct workers *workers,
                 struct attacks *attacks)
{
    const size_t count = system->task_count;
    *attacks = (struct attacks){system, 1, *assignment};
    attacks->items = ARENA_NEW(&attacks->arena, struct attack, count);
    struct arena scratch = {0};
    struct stress_run run = {.target = {.assignment = &attacks->assignment,
                                        .seed = options->seed,
                                        .monitor = &options->monitor},
                             .options = options,
                             .attacks = attacks,
                             .windows =
                                 ARENA_NEW(&scratch, struct window, opam_workers_count(workers)),
                             .worker_count = opam_workers_count(workers),
                             .goals = ARENA_NEW(&scratch, struct victim_goal, count)};
    const bool ready = !scratch.failed && choose_target(&run) && list_victims(&run, &scratch);
    for (size_t end = 1; ready && attacks->sequences.count > 0 && run.round_start < run.samples;
         end = min_size(8 * end, run.samples)) {
        opam_workers_run(workers, end - run.round_start, simulate_sample, &run);
        run.round_start = collect_late_jobs(&run) && !run.failed ? end : run.samples;
    }
    if (ready && !run.failed)
        opam_workers_run(workers, attacks->sequences.count, attack_victim, &run);
    for (size_t i = 0; run.windows && i < run.worker_count; i++)
        opam_window_free(&run.windows[i]);
    opam_arena_free(&scratch);
    return ready && !run.failed;
}

void opam_attacks_free(struct attacks *attacks)
{
    opam_sequence_set_free(&attacks->sequences);
    opam_system_free(attacks->finer);
    opam_system_free(attacks->longer);
    opam_arena_free(&attacks->arena);
}
