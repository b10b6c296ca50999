/* The level in force: see the table in opam-model(7). Handlers, thresholds, final regions and the
 * lock protocols change nothing but this. */
#ifndef OPAM_SIM_ENGINE_LEVELS_H
#define OPAM_SIM_ENGINE_LEVELS_H

#include "sim/engine/dealing.h"

static inline level higher(level a, level b)
{
    return a < b ? a : b;
}

static inline level unpreempted_level(const struct scheduler *scheduler, const struct task *task)
{
    return task->isr ? LEVEL_UNPREEMPTED_HANDLER : scheduler->unpreempted;
}

static inline level level_from_lock(const struct scheduler *scheduler,
                                    const struct live_job *holder, size_t id)
{
    const struct lock *lock = &scheduler->system->locks[id];
    level in_force = scheduler->locks[id].holder_level;
    for (size_t u = 0; lock->protocol == PROTOCOL_INHERIT && u < lock->users.count; u++) {
        const struct task_state *user = &scheduler->tasks[lock->users.ids[u]];
        for (size_t slot = 0, seen = 0; user != holder->task && seen < user->live_count; slot++) {
            seen += user->slots[slot].state != JOB_ABSENT;
            if (stands_before(&user->slots[slot], id))
                in_force = higher(in_force, key_level(user->slots[slot].key));
        }
    }
    return in_force;
}

static inline bool is_in_final_region(const struct live_job *job)
{
    const ticks switch_cost = job->task->task->switch_cost;
    return job->task->final_region > 0 && job->position > switch_cost &&
           job->position > job->length - switch_cost - job->task->final_region;
}

static inline level level_in_force(const struct scheduler *scheduler, const struct live_job *job)
{
    const struct task_state *state = job->task;
    const struct task *task = state->task;
    level in_force = job->under_way ? state->when_under_way : state->own;
    if (job->under_way && is_in_final_region(job))
        in_force = unpreempted_level(scheduler, task);
    for (size_t k = 0; state->holds_job_locks && !state->has_new_hold && k < task->job_locks.count;
         k++)
        in_force = higher(in_force, level_from_lock(scheduler, job, task->job_locks.ids[k]));
    for (size_t i = job->spinning ? job->next_section : job->innermost; i != NOT_FOUND;
         i = task->sections[i].outer)
        in_force = higher(in_force, level_from_lock(scheduler, job, task->sections[i].lock));
    return in_force;
}

/* NOLINTBEGIN(misc-no-recursion): inheritance follows waiting jobs, which form no cycle. */
static inline void update_task_levels(struct scheduler *scheduler, struct task_state *task);

static inline void pass_level_on(struct scheduler *scheduler, size_t lock)
{
    if (scheduler->system->locks[lock].protocol == PROTOCOL_INHERIT &&
        scheduler->locks[lock].holder)
        update_task_levels(scheduler, scheduler->locks[lock].holder);
}

/* Gives the job its key afresh, and then the holders of the locks that it stands before. */
static inline void update_level(struct scheduler *scheduler, struct live_job *job)
{
    if (!may_use(LIFTING_FEATURES))
        return;
    const struct task *task = job->task->task;
    const job_key key = key_of(level_in_force(scheduler, job), job->task->own);
    if (key != job->key)
        change_key(scheduler, job, key);
    if (stands_before_job_locks(job))
        for (size_t k = 0; k < task->job_locks.count; k++)
            pass_level_on(scheduler, task->job_locks.ids[k]);
    else if (job->at_section)
        pass_level_on(scheduler, next_lock(job));
}

static inline void update_task_levels(struct scheduler *scheduler, struct task_state *task)
{
    for (size_t slot = 0; slot < slots_per_task(scheduler); slot++)
        if (is_active(&task->slots[slot]))
            update_level(scheduler, &task->slots[slot]);
}
/* NOLINTEND(misc-no-recursion) */

#endif
