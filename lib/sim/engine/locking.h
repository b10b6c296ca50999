/* A job's way through its locks and waits. */
#ifndef OPAM_SIM_ENGINE_LOCKING_H
#define OPAM_SIM_ENGINE_LOCKING_H

#include "sim/engine/levels.h"

/* Where the job's own execution ends, and its last switch begins. */
static inline ticks execution_end(const struct live_job *job)
{
    return job->length - job->task->task->switch_cost;
}

/* A job that ends early leaves its sections at its end. */
static inline ticks leaving_position(const struct live_job *job)
{
    const struct task *task = job->task->task;
    return job->innermost == NOT_FOUND
               ? NEVER
               : min_i64(task->switch_cost + section_end(&task->sections[job->innermost]),
                         execution_end(job));
}

/* A job that ends early skips the sections that it has not reached. */
static inline ticks entering_position(const struct live_job *job)
{
    const struct task *task = job->task->task;
    if (job->next_section == task->section_count)
        return NEVER;
    const ticks start = task->switch_cost + task->sections[job->next_section].start;
    return start < execution_end(job) ? start : NEVER;
}

/* It skips those waits too. */
static inline ticks waiting_position(const struct live_job *job)
{
    const struct task *task = job->task->task;
    if (!may_use(FEATURE_WAITS) || job->next_wait == task->wait_count)
        return NEVER;
    const ticks place = task->switch_cost + task->waits[job->next_wait].place;
    return place < execution_end(job) ? place : NEVER;
}

/* The first position at which it has run some of its final region. */
static inline ticks final_position(const struct live_job *job)
{
    const ticks start =
        max_i64(execution_end(job) - job->task->final_region, job->task->task->switch_cost);
    return job->task->final_region > 0 && job->position <= start ? start + 1 : NEVER;
}

/* Finds the milestone after the job's position, and whether it stands before a section. */
static inline void find_milestone(struct live_job *job)
{
    const ticks entering = entering_position(job);
    job->at_section = entering == job->position;
    job->milestone =
        min_i64(min_i64(job->length, final_position(job)),
                min_i64(min_i64(entering, waiting_position(job)), leaving_position(job)));
}

static inline void block(struct scheduler *scheduler, struct live_job *job, size_t lock)
{
    job->next_waiter = scheduler->locks[lock].blocked;
    scheduler->locks[lock].blocked = job;
    job->state = JOB_BLOCKED;
    job->under_way = false;
    update_level(scheduler, job);
}

/* For a job in transit that has the locks of its position: whether it falls asleep there. */
HOT bool begins_to_wait(struct scheduler *scheduler, struct live_job *job)
{
    const struct task *task = job->task->task;
    while (waiting_position(job) == job->position) {
        const size_t wait = job->next_wait++;
        const ticks length = scheduler->sequence
                                 ? track_wait(&scheduler->sequence->tracks[job->job.task],
                                              (size_t)job->job.number - 1, task, wait)
                                 : task->waits[wait].length;
        find_milestone(job);
        if (length > 0) {
            job->state = JOB_WAITING;
            job->under_way = false;
            job->joined_at = scheduler->now + length;
            timer_set(scheduler->releases, job->job.task, job->joined_at);
            return true;
        }
    }
    return false;
}

static inline void take_job_locks(struct scheduler *scheduler, struct task_state *state)
{
    for (size_t k = 0; k < state->task->job_locks.count; k++)
        scheduler->locks[state->task->job_locks.ids[k]].holder = state;
    state->holds_job_locks = true;
    state->has_new_hold = may_use(LIFTING_FEATURES) && slots_per_task(scheduler) > 1;
    if (state->has_new_hold)
        scheduler->new_holders[scheduler->new_holder_count++] = state;
}

static inline void enter_section(struct scheduler *scheduler, struct live_job *job)
{
    scheduler->locks[next_lock(job)].holder = job->task;
    job->innermost = job->next_section++;
    find_milestone(job);
}

static inline void start_spinning(struct lock_state *lock, struct live_job *job)
{
    struct live_job **link = &lock->first_spinner;
    while (*link)
        link = &(*link)->next_waiter;
    *link = job;
    job->next_waiter = NULL;
    job->spinning = true;
}

/* In its turn, a job takes the locks that it stands before, or spins. False if it is blocked. */
static inline bool take_locks(struct scheduler *scheduler, struct live_job *job)
{
    while (!is_spinning(job) && (is_at_section(job) || stands_before_job_locks(job))) {
        const size_t awaited = awaited_lock(scheduler, job);
        if (awaited == NOT_FOUND && stands_before_job_locks(job)) {
            take_job_locks(scheduler, job->task);
        } else if (awaited == NOT_FOUND) {
            enter_section(scheduler, job);
        } else if (may_use(FEATURE_SPIN | FEATURE_MASK) &&
                   lock_spins(&scheduler->system->locks[awaited])) {
            start_spinning(&scheduler->locks[awaited], job);
        } else {
            block(scheduler, job, awaited);
            return false;
        }
    }
    return true;
}

static inline void hand_to_spinner(struct scheduler *scheduler, struct lock_state *lock)
{
    struct live_job *job = lock->first_spinner;
    lock->first_spinner = job->next_waiter;
    if (job->state == JOB_RUNNING)
        preempt(scheduler, job);
    job->spinning = false;
    enter_section(scheduler, job);
}

/* The waiters become ready, and the first to get a core takes the lock. */
static inline void free_lock(struct scheduler *scheduler, size_t id)
{
    struct lock_state *lock = &scheduler->locks[id];
    lock->holder = NULL;
    if (may_use(FEATURE_SPIN | FEATURE_MASK) && lock->first_spinner)
        hand_to_spinner(scheduler, lock);
    for (; lock->blocked; lock->blocked = lock->blocked->next_waiter)
        make_ready(scheduler, lock->blocked);
}

/* The task's overlapping jobs lose their hold too, and must take the locks again. */
static inline void free_job_locks(struct scheduler *scheduler, struct task_state *state)
{
    state->holds_job_locks = false;
    for (size_t k = 0; k < state->task->job_locks.count; k++)
        free_lock(scheduler, state->task->job_locks.ids[k]);
    if (!may_use(FEATURE_OVERLAP) || state->live_count == 1)
        return;
    for (size_t slot = 0; slot < scheduler->slots_per_task; slot++)
        if (state->slots[slot].state == JOB_RUNNING)
            preempt(scheduler, &state->slots[slot]);
    update_task_levels(scheduler, state);
}

/* For a job in transit: it leaves what ends at its position. */
static inline void leave_locks(struct scheduler *scheduler, struct live_job *job)
{
    while (may_use(FEATURE_SECTIONS) && leaving_position(job) == job->position) {
        const struct section *section = &job->task->task->sections[job->innermost];
        job->innermost = section->outer;
        free_lock(scheduler, section->lock);
    }
    if (job->position == job->length && job->task->holds_job_locks)
        free_job_locks(scheduler, job->task);
}

/* For a job in transit that has not ended: it waits, is blocked, or is ready for its next turn. */
static inline void pass_milestone(struct scheduler *scheduler, struct live_job *job)
{
    find_milestone(job);
    if (!job->at_section && begins_to_wait(scheduler, job))
        return;
    const size_t awaited = awaited_lock(scheduler, job);
    if (awaited != NOT_FOUND && !lock_spins(&scheduler->system->locks[awaited])) {
        block(scheduler, job, awaited);
        return;
    }
    update_level(scheduler, job);
    make_ready(scheduler, job);
}

#endif
