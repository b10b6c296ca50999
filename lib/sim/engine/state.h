/* What the parts of the engine share. events.h moves time and jobs, dealing.h hands out the cores,
 * levels.h finds each job's level in force, locking.h leads a job through its locks and waits, and
 * threads.h chooses among the rows of a thread. */
#ifndef OPAM_SIM_ENGINE_STATE_H
#define OPAM_SIM_ENGINE_STATE_H

#include "sim/engine/backlog.h"
#include "sim/engine/live_job.h"
#include "sim/engine/timers.h"
#include "sim/rank_set.h"

/* Jobs in the order of their turns. Most stand at their own level, where a bit for the rank is
 * enough; the few others are in a sorted list. */
struct job_set {
    struct live_job *listed;
    bool in_one_word; /* so are all ranks, and `occupied` is not kept */
    struct rank_set ranks;
};

/* One bound core, or all the cores. */
struct run_queue {
    bool changed; /* since it was last dealt */
    size_t core_count, first_core;
    struct job_set ready;
    /* On a single core `on_core` serves instead of these three. */
    size_t idle_count;
    uint16_t *idle;
    struct job_set running;
};

struct task_state {
    const struct task *task;
    struct run_queue *queue;
    task_id id;
    uint16_t rank;
    level own, when_under_way; /* the second by its threshold, or for not being preemptive */
    ticks final_region;
    ticks wcet, switches, deadline; /* copied from `task`, to have them close by */
    bool has_triggers;
    bool is_plain; /* its jobs keep their own level and thread, and meet no lock or wait */
    bool has_job_locks, holds_job_locks;
    bool has_new_hold; /* with `overlap`: it lifts the task's jobs only from the next deal */

    /* Null unless several rows share its thread. The first row has the thread's state. */
    struct task_state *first_row, *next_row;
    enum { THREAD_IDLE, THREAD_CHOOSING, THREAD_BUSY } thread_state;

    /* Its oldest job; with `overlap`, up to one for each core. */
    struct live_job *slots;
    size_t live_count;
    bool has_fresh_job; /* a live job has not started, so later ones need not compete yet */
    int64_t activated;  /* how many of its jobs have become live */

    /* Of the jobs that are not yet live. The last three are kept only if `detailed`. */
    struct backlog arrivals, releases, executions, origins;
    ticks last_release;
};

/* The ranks [first, end) share a level. */
struct level_span {
    uint16_t first, end;
};

struct lock_state {
    struct task_state *holder;
    level holder_level; /* the least level in force that holding it gives */
    struct live_job *first_spinner, *blocked;
};

struct scheduler {
    const struct system *system;
    const struct sequence *sequence; /* null when it is fed in steps */
    const struct engine_variant *variant;
    feature_set features; /* of the system, the assignment and the observer */
    struct observer observer;
    struct monitor monitor;
    ticks now, last_deal;
    bool must_deal, failed;
    bool detailed;    /* jobs differ in more than their arrival */
    bool fifo_levels; /* the assignment has some */
    level masked, unpreempted;
    size_t unmasked_count; /* the first ranks, which are above the `isr_limit` */

    size_t slots_per_task;
    struct task_state *tasks;
    struct live_job *
        *by_rank; /* each task's first slot; at a thread's rank, the job that it serves */
    struct level_span *level_spans; /* by rank; kept only with `fifo_levels` */
    struct lock_state *locks;
    struct run_queue **changed;
    size_t changed_count;
    struct task_state **new_holders;
    size_t new_holder_count;
    struct task_state **choosing; /* the threads that take their next job at the next deal */
    size_t choosing_count;

    struct timers milestones; /* by core */
    struct timers releases;   /* by task; also the ends of waits */

    struct live_job **sorted; /* scratch, one for each core */
    struct dealt_job *reported;
    struct merger merger;
    struct arena arena;
    struct live_job *on_core[MAX_CORES];
    struct run_queue queues[];
};

void opam_set_levels(struct scheduler *scheduler, const struct assignment *assignment);
void opam_report_deal(const struct scheduler *scheduler);

HOT struct run_queue *queue_of(struct scheduler *scheduler, const struct task_state *task)
{
    return may_use(FEATURE_BOUND_CORES) ? task->queue : scheduler->queues;
}

HOT size_t slots_per_task(const struct scheduler *scheduler)
{
    return may_use(FEATURE_OVERLAP) ? scheduler->slots_per_task : 1;
}

HOT bool is_plain(const struct task_state *task)
{
    return !may_use(LOCK_FEATURES | LIFTING_FEATURES | FEATURE_THREADS | FEATURE_WAITS) ||
           task->is_plain;
}

HOT bool is_detailed(const struct scheduler *scheduler)
{
    return may_use(DETAIL_FEATURES) && scheduler->detailed;
}

HOT bool is_spinning(const struct live_job *job)
{
    return may_use(FEATURE_SPIN | FEATURE_MASK) && job->spinning;
}

/* Whether it wants a core, or would but for a lock. */
static inline bool is_active(const struct live_job *job)
{
    return job->state >= JOB_READY;
}

static inline bool stands_before_job_locks(const struct live_job *job)
{
    return may_use(FEATURE_JOB_LOCKS) && job->task->has_job_locks && !job->task->holds_job_locks &&
           is_active(job);
}

HOT bool is_at_section(const struct live_job *job)
{
    return may_use(FEATURE_SECTIONS) && job->at_section;
}

static inline size_t next_lock(const struct live_job *job)
{
    return job->task->task->sections[job->next_section].lock;
}

static inline bool stands_before(const struct live_job *job, size_t lock)
{
    const struct task *task = job->task->task;
    if (!stands_before_job_locks(job))
        return is_active(job) && is_at_section(job) && next_lock(job) == lock;
    for (size_t k = 0; k < task->job_locks.count; k++)
        if (task->job_locks.ids[k] == lock)
            return true;
    return false;
}

/* A lock that the job stands before, and that another holds; NOT_FOUND if there is none. */
static inline size_t awaited_lock(const struct scheduler *scheduler, const struct live_job *job)
{
    if (!stands_before_job_locks(job))
        return is_at_section(job) && scheduler->locks[next_lock(job)].holder ? next_lock(job)
                                                                             : NOT_FOUND;
    const struct id_list *locks = &job->task->task->job_locks;
    for (size_t k = 0; k < locks->count; k++)
        if (scheduler->locks[locks->ids[k]].holder)
            return locks->ids[k];
    return NOT_FOUND;
}

#endif
