/* Tells an observer who has a core, who would have one but for a lock, and who waits. */
#include "sim/engine/turns.h"

static size_t list_running(const struct scheduler *scheduler)
{
    size_t count = 0;
    for (size_t core = 0; core < scheduler->system->cores; core++)
        if (scheduler->on_core[core])
            scheduler->sorted[count++] = scheduler->on_core[core];
    sort_by_turn(scheduler, scheduler->sorted, count);
    for (size_t i = 0; i < count; i++) {
        const struct live_job *job = scheduler->sorted[i];
        scheduler->reported[i] =
            (struct dealt_job){job->job, job->spinning ? ACTIVITY_SPINNING : ACTIVITY_RUNNING,
                               job->spinning ? awaited_lock(scheduler, job) : NOT_FOUND};
    }
    return count;
}

static const struct live_job *oldest_job(const struct scheduler *scheduler,
                                         const struct task_state *task)
{
    const struct live_job *oldest = NULL;
    for (const struct live_job *job = task->slots; job < task->slots + scheduler->slots_per_task;
         job++)
        if (is_active(job) && (!oldest || job->job.number < oldest->job.number))
            oldest = job;
    return oldest;
}

/* Whether a blocked job would run. It would displace a holder that has inherited its level. */
static bool deserves_core(const struct scheduler *scheduler, const struct live_job *job)
{
    const struct run_queue *queue = job->task->queue;
    for (size_t core = queue->first_core; core < queue->first_core + queue->core_count; core++)
        if (!scheduler->on_core[core] ||
            key_level(turn_of(scheduler, scheduler->on_core[core])) >= key_level(job->key))
            return true;
    return false;
}

static size_t list_blocked(const struct scheduler *scheduler, struct dealt_job *blocked)
{
    const struct system *system = scheduler->system;
    size_t count = 0;
    for (size_t rank = 0; uses(system, LOCK_FEATURES | FEATURE_WAITS) && rank < system->task_count;
         rank++) {
        const struct task_state *task = scheduler->by_rank[rank]->task;
        if (task->rank != rank)
            continue;
        if (task->slots->state == JOB_WAITING)
            blocked[count++] = (struct dealt_job){task->slots->job, ACTIVITY_WAITING, NOT_FOUND};
        const struct live_job *job = task->live_count > 0 ? oldest_job(scheduler, task) : NULL;
        const size_t lock = job ? awaited_lock(scheduler, job) : NOT_FOUND;
        if (lock != NOT_FOUND && !lock_spins(&system->locks[lock]) && deserves_core(scheduler, job))
            blocked[count++] = (struct dealt_job){job->job, ACTIVITY_BLOCKED, lock};
    }
    return count;
}

void opam_report_deal(const struct scheduler *scheduler)
{
    const size_t running_count = list_running(scheduler);
    struct dealt_job *blocked = scheduler->reported + running_count;
    const struct deal deal = {scheduler->now, running_count, list_blocked(scheduler, blocked),
                              scheduler->reported, blocked};
    scheduler->observer.dealt(scheduler->observer.context, &deal);
}
