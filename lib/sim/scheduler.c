/* Makes a scheduler, and runs it on the variant of the engine that suits the features in use. */
#include <stdlib.h>

#include "sim/engine/state.h"

static void set_up_queues(struct scheduler *scheduler, size_t queue_count, uint16_t *idle)
{
    const size_t core_count = scheduler->system->cores / queue_count;
    const bool is_small = scheduler->system->task_count <= 64;
    for (size_t core = 0; core < scheduler->system->cores; core++)
        idle[core] = (uint16_t)core;
    for (size_t i = 0; i < queue_count; i++)
        scheduler->queues[i] = (struct run_queue){.core_count = core_count,
                                                  .first_core = i,
                                                  .idle_count = core_count,
                                                  .idle = idle + i,
                                                  .ready.in_one_word = is_small,
                                                  .running.in_one_word = is_small};
}

static void set_up_tasks(struct scheduler *scheduler, struct live_job *slots)
{
    const struct system *system = scheduler->system;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct task_state *state = &scheduler->tasks[id];
        *state = (struct task_state){task,
                                     &scheduler->queues[task->core],
                                     (task_id)id,
                                     .wcet = task->wcet,
                                     .switches = 2 * task->switch_cost,
                                     .deadline = task->deadline,
                                     .has_triggers = task->triggers.count > 0,
                                     .has_job_locks = task->contends && task->job_locks.count > 0,
                                     .slots = slots};
        if (task->thread != id) {
            struct task_state *last = state->first_row = &scheduler->tasks[task->thread];
            last->first_row = last;
            while (last->next_row)
                last = last->next_row;
            last->next_row = state;
        }
        for (size_t slot = 0; slot < scheduler->slots_per_task; slot++)
            *slots++ = (struct live_job){.job.task = (task_id)id,
                                         .task = state,
                                         .is_extra = slot > 0,
                                         .innermost = NOT_FOUND};
    }
}

struct scheduler *opam_scheduler_new(const struct system *system)
{
    const size_t count = system->task_count;
    const size_t queue_count = system->bound ? system->cores : 1;
    const size_t slots_per_task = uses(system, FEATURE_OVERLAP) ? system->cores : 1;
    struct arena arena = {0};
    struct scheduler *scheduler =
        opam_arena_alloc(&arena, 1, sizeof *scheduler + queue_count * sizeof(struct run_queue));
    struct live_job *slots = ARENA_NEW(&arena, struct live_job, count * slots_per_task);
    uint16_t *idle = ARENA_NEW(&arena, uint16_t, system->cores);
    const struct scheduler fresh = {
        .system = system,
        .slots_per_task = slots_per_task,
        .tasks = ARENA_NEW(&arena, struct task_state, count),
        .by_rank = ARENA_NEW(&arena, struct live_job *, count),
        .level_spans = ARENA_NEW(&arena, struct level_span, count),
        .locks = ARENA_NEW(&arena, struct lock_state, system->lock_count),
        .changed = ARENA_NEW(&arena, struct run_queue *, queue_count + 1),
        .new_holders = ARENA_NEW(&arena, struct task_state *, count),
        .choosing = ARENA_NEW(&arena, struct task_state *, count),
        .milestones = timers_new(system->cores, &arena),
        .releases = timers_new(count, &arena),
        .sorted = ARENA_NEW(&arena, struct live_job *, system->cores),
        .reported = ARENA_NEW(&arena, struct dealt_job, count + system->cores),
    };
    if (arena.failed) {
        opam_arena_free(&arena);
        return NULL;
    }
    *scheduler = fresh;
    scheduler->arena = arena;
    set_up_queues(scheduler, queue_count, idle);
    set_up_tasks(scheduler, slots);
    return scheduler;
}

void opam_scheduler_free(struct scheduler *scheduler)
{
    if (!scheduler)
        return;
    for (size_t id = 0; id < scheduler->system->task_count; id++) {
        const struct task_state *task = &scheduler->tasks[id];
        free(task->arrivals.runs);
        free(task->releases.runs);
        free(task->executions.runs);
        free(task->origins.runs);
    }
    opam_merger_free(&scheduler->merger);
    opam_arena_free(&scheduler->arena);
}

void opam_scheduler_monitor(struct scheduler *scheduler, struct monitor monitor)
{
    scheduler->monitor = monitor;
}

static void use_features(struct scheduler *scheduler, feature_set features)
{
    static const struct engine_variant *const fastest_first[] = {&opam_independent_one_core,
                                                                 &opam_independent_shared_queue,
                                                                 &opam_any_on_one_core,
                                                                 &opam_plain_locks_shared_queue,
                                                                 &opam_shared_queue,
                                                                 &opam_bound_cores,
                                                                 &opam_any_system};
    const struct engine_variant *const *variant = fastest_first;
    while (!supports((*variant)->supported, features))
        variant++;
    scheduler->variant = *variant;
    scheduler->features = features;
    scheduler->detailed = features & DETAIL_FEATURES;
}

void opam_scheduler_start(struct scheduler *scheduler, const struct assignment *assignment,
                          struct observer observer)
{
    scheduler->observer = observer;
    scheduler->sequence = NULL;
    /* Jobs are delayed or short only if the sequence says so. */
    use_features(scheduler,
                 (opam_assignment_features(scheduler->system, assignment) & ~SEQUENCE_FEATURES) |
                     (observer.dealt ? DEALS_OBSERVED : 0));
    for (size_t id = 0; id < scheduler->system->task_count; id++)
        scheduler->tasks[id].activated = 0;
    opam_set_levels(scheduler, assignment);
}

static void feed(struct scheduler *scheduler, struct arrivals arrivals)
{
    if (arrivals.details && !supports(scheduler->features, SEQUENCE_FEATURES))
        use_features(scheduler, scheduler->features | SEQUENCE_FEATURES);
    scheduler->variant->feed(scheduler, arrivals);
}

static bool drain(struct scheduler *scheduler)
{
    scheduler->variant->advance(scheduler, NEVER);
    scheduler->now = 0;
    for (size_t id = 0; scheduler->detailed && id < scheduler->system->task_count; id++)
        scheduler->tasks[id].last_release = 0;
    return !scheduler->failed;
}

bool opam_simulate(struct scheduler *scheduler, const struct sequence *sequence,
                   const struct assignment *assignment, struct observer observer)
{
    opam_scheduler_start(scheduler, assignment, observer);
    scheduler->sequence = sequence;
    struct arrivals window = {.count = 1};
    bool ok = opam_merge_start(&scheduler->merger, sequence);
    while (ok && window.count > 0) {
        ok = opam_merge_next(&scheduler->merger, &window);
        feed(scheduler, window);
        if (!monitor_step(&scheduler->monitor, (int64_t)window.count))
            break;
    }
    return drain(scheduler) && ok;
}

bool opam_simulate_episode(struct scheduler *scheduler, struct arrivals arrivals)
{
    feed(scheduler, arrivals);
    return drain(scheduler);
}

bool opam_simulate_workload(struct scheduler *scheduler, const struct workload *workload,
                            const struct assignment *assignment, struct observer observer,
                            int64_t *weight)
{
    *weight = 1;
    if (workload->streamed)
        return opam_simulate(scheduler, &workload->sequence, assignment, observer);
    bool ok = true;
    opam_scheduler_start(scheduler, assignment, observer);
    for (size_t i = 0; ok && i < workload->episode_count; i++) {
        *weight = workload->episodes[i].weight;
        ok = opam_simulate_episode(scheduler, episode_arrivals(workload, &workload->episodes[i]));
    }
    return ok;
}
