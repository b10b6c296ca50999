/* The levels that an assignment gives to tasks and locks. */
#include "sim/engine/levels.h"

static level level_of_rank(const struct scheduler *scheduler, size_t rank)
{
    return (level)(LEVEL_HANDLERS + rank + (rank >= scheduler->unmasked_count) +
                   (rank < scheduler->system->handler_count ? 0 : UNPREEMPTED_LEVELS));
}

/* A thread has the place of its highest row. */
static void rank_threads(const struct scheduler *scheduler)
{
    struct task_state *const end = scheduler->tasks + scheduler->system->task_count;
    for (const struct task_state *row = scheduler->tasks; row < end; row++)
        if (row->first_row && row->rank < row->first_row->rank)
            row->first_row->rank = row->rank;
    for (struct task_state *row = scheduler->tasks; row < end; row++)
        if (row->first_row)
            row->rank = row->slots->rank = row->first_row->rank;
}

static void set_task_levels(const struct scheduler *scheduler, const struct assignment *assignment,
                            struct task_state *state)
{
    const struct system *system = scheduler->system;
    const struct task *task = state->task;
    const task_id threshold = threshold_of(system, assignment, state->id);
    state->own = level_of_rank(scheduler, scheduler->fifo_levels ? level_at(assignment, state->rank)
                                                                 : state->rank);
    state->when_under_way = state->own;
    if (threshold != state->id)
        state->when_under_way = higher(
            state->own,
            level_of_rank(scheduler, level_at(assignment, scheduler->tasks[threshold].rank)));
    if (!task->preemptive)
        state->when_under_way = unpreempted_level(scheduler, task);
    state->final_region = final_region_of(system, assignment, state->id);
    state->is_plain = state->when_under_way == state->own && state->final_region == 0 &&
                      !state->has_job_locks && task->section_count == 0 && task->wait_count == 0 &&
                      !state->first_row;
}

static level holder_level(const struct scheduler *scheduler, const struct lock *lock)
{
    if (lock->protocol == PROTOCOL_MASK)
        return scheduler->masked;
    /* A thread that a handler lifted may come down to find a spin lock's holder waiting for its
     * core. If it could keep the core, it might spin there for ever. */
    if (lock->protocol == PROTOCOL_SPIN)
        return (level)(scheduler->unpreempted - uses(scheduler->system, FEATURE_HANDLER_LOCKS));
    level ceiling = UINT16_MAX;
    for (size_t u = 0; lock->protocol == PROTOCOL_CEILING && u < lock->users.count; u++)
        ceiling = higher(ceiling, scheduler->tasks[lock->users.ids[u]].own);
    return ceiling;
}

void opam_set_levels(struct scheduler *scheduler, const struct assignment *assignment)
{
    const struct system *system = scheduler->system;
    size_t unmasked = 0;
    while (uses(system, FEATURE_ISR_LIMIT) && unmasked < system->handler_count &&
           system->tasks[assignment->order[unmasked]].unmasked)
        unmasked++;
    scheduler->unmasked_count = unmasked;
    scheduler->masked = (level)(unmasked > 0 ? LEVEL_HANDLERS + unmasked : LEVEL_MASKED);
    scheduler->unpreempted = level_of_rank(scheduler, system->handler_count) - 1;
    scheduler->fifo_levels = scheduler->features & FEATURE_FIFO_LEVELS;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        struct task_state *state = &scheduler->tasks[assignment->order[rank]];
        state->rank = state->slots->rank = (uint16_t)rank;
        scheduler->by_rank[rank] = state->slots;
    }
    for (size_t rank = system->task_count, end = rank; scheduler->fifo_levels && rank-- > 0;) {
        scheduler->level_spans[rank] =
            (struct level_span){level_at(assignment, rank), (uint16_t)end};
        end = level_at(assignment, rank) == rank ? rank : end;
    }
    if (uses(system, FEATURE_THREADS))
        rank_threads(scheduler);
    for (size_t id = 0; id < system->task_count; id++)
        set_task_levels(scheduler, assignment, &scheduler->tasks[id]);
    for (size_t lock = 0; lock < system->lock_count; lock++)
        scheduler->locks[lock].holder_level = holder_level(scheduler, &system->locks[lock]);
}
