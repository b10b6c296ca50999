/* What follows from a system under any assignment. */
#ifndef OPAM_ANALYSIS_SYSTEM_TERMS_H
#define OPAM_ANALYSIS_SYSTEM_TERMS_H

#include "model/bound.h"
#include "model/kernel.h"

/* With these alone, tasks are independent and preemptive. */
#define EXACT_FEATURES                                                                             \
    ((feature_set)(FEATURE_BOUND_CORES | FEATURE_END_TO_END | FEATURE_HANDLERS |                   \
                   FEATURE_FIFO_LEVELS | FEATURE_JITTER | FEATURE_SHORT_JOBS |                     \
                   FEATURE_SWITCH_COST | FEATURE_BURSTS))

/* With these too, a task's bound depends only on the set of tasks above it, but for inversions. */
#define SET_FEATURES                                                                               \
    ((feature_set)(EXACT_FEATURES | FEATURE_JOB_LOCKS | FEATURE_SECTIONS | FEATURE_NESTED_LOCKS |  \
                   FEATURE_REMOTE_LOCKS | FEATURE_HANDLER_LOCKS | FEATURE_PLAIN_LOCKS |            \
                   FEATURE_INHERIT | FEATURE_CEILING | FEATURE_SPIN | FEATURE_MASK |               \
                   FEATURE_NONPREEMPTIVE | FEATURE_FINAL_REGIONS | FEATURE_ISR_LIMIT |             \
                   FEATURE_BACKGROUND))

/* One task's use of one lock: for its whole job, or in a section. */
struct lock_use {
    uint32_t lock;
    const struct section *section; /* null for the whole job */
    struct lock_use *outer;        /* the section just around it */
    bool may_block;                /* the job may find the lock held */
    bool blocks_inside;            /* the job may be blocked, or wait, while it has this lock */
    int64_t naps;                  /* the waits that may lie inside it */
    ticks nap_time;
    /* With spinning and further switches: its length, that of a priority which it inherits here,
     * and the time from its start to the job's end. */
    ticks length, inherited_length, rest;
};

struct task_terms {
    ticks cost; /* of one job, with switches and spinning; NEVER if it may spin without a bound */
    ticks unblocked_tail; /* the last part of a job, in which it cannot be blocked */
    /* For how long a job may make other cores spin, which is NEVER if that has no bound. */
    ticks spin_time;
    task_id next_row; /* of its thread, or NO_TASK */
    size_t use_count;
    struct lock_use *uses; /* whole-job ones first, and an outer before its inner ones */
};

/* How long one task can keep one lock, or the core, from others. */
struct stretch {
    ticks time;
    task_id task;
    uint32_t lock; /* or NO_RESOURCE */
};

/* The times in it are set by opam_measure_costs(). */
struct system_terms {
    const struct system *system;
    struct kernel_departures departures;
    bool shared_queue; /* several cores take their jobs from one queue */
    bool exact;
    bool stalls_switches; /* a `spin` or `mask` section holds up the other cores */
    struct task_terms *tasks;
    size_t use_count;
    struct lock_use *uses;      /* task after task */
    bool *stalls;               /* by lock: a holder may be blocked without passing on its level */
    struct stretch *spin_holds; /* by lock, then core; null unless a spin lock crosses cores */
};

/* False when memory runs out. */
bool opam_system_terms_init(struct system_terms *terms, const struct system *system,
                            struct arena *arena);
/* Whether two tasks can be released at the same instant, and at their densest from then on. */
bool opam_may_coincide(const struct task *a, const struct task *b);

static inline const struct lock *lock_of(const struct system_terms *terms,
                                         const struct lock_use *use)
{
    return &terms->system->locks[use->lock];
}

static inline bool is_contended(const struct lock *lock)
{
    return lock->users.count > 1;
}

static inline bool can_block(const struct lock *lock)
{
    return is_contended(lock) && !lock_spins(lock);
}

static inline bool nests_job_locks(const struct system_terms *terms, const struct task *task)
{
    return terms->departures.nests_job_locks && task->job_locks.count > 1;
}

#endif
