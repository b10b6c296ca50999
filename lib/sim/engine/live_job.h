/* A job that takes part in dealing, and the one key by which all such jobs are ordered. */
#ifndef OPAM_SIM_ENGINE_LIVE_JOB_H
#define OPAM_SIM_ENGINE_LIVE_JOB_H

#include "sim/engine/variant.h"

/* A lower number goes first. Handlers' levels start at LEVEL_HANDLERS, with one among them for the
 * `isr_limit`; then come the two unpreempted ones, and the threads'. */
typedef uint16_t level;
enum { LEVEL_MASKED, LEVEL_UNPREEMPTED_HANDLER, LEVEL_HANDLERS, UNPREEMPTED_LEVELS = 2 };

/* The level in force, and then the own level of a job that is lifted there. */
typedef uint32_t job_key;
enum { NOT_LIFTED = UINT16_MAX };

static inline job_key key_of(level in_force, level own)
{
    return (job_key)in_force << 16 | (in_force < own ? own : NOT_LIFTED);
}

static inline level key_level(job_key key)
{
    return (level)(key >> 16);
}

enum job_state {
    JOB_ABSENT,
    JOB_DELAYED, /* not yet released */
    JOB_QUEUED,  /* for its thread, which serves another row */
    JOB_WAITING, /* asleep in one of its waits */
    JOB_READY,
    JOB_RUNNING, /* or spinning */
    JOB_BLOCKED,
    JOB_IN_TRANSIT /* off its core, within an instant */
};

struct live_job {
    struct job job; /* its start is NEVER until it has one */
    struct task_state *task;
    job_key key;
    enum job_state state;
    uint16_t core;
    uint16_t rank; /* its thread's; not kept in an extra slot */
    bool under_way;
    bool is_extra; /* with `overlap`: not in its task's first slot */
    /* How far it has run, switches included; where it next takes or leaves a lock, waits, enters
     * its final region or ends; and where it ends. A running job's position is out of date. */
    ticks position, milestone, length;
    struct live_job *next_in_set;

    /* When it last got a core, and with what key. */
    ticks dealt_at;
    job_key dealt_key;

    ticks joined_at; /* its release, or the end of its last wait */
    size_t next_wait, next_section;
    size_t innermost; /* of the sections that it is in, or NOT_FOUND */
    bool at_section;  /* it stands before the lock of `next_section`, or spins for it */
    bool spinning;
    struct live_job *next_waiter; /* of the jobs that spin for one lock, or are blocked by it */
};

static inline ticks joined_at(const struct live_job *job)
{
    return may_use(FEATURE_WAITS) ? job->joined_at : job->job.release;
}

/* Equal keys arise only within a `fifo` level, and among the overlapping jobs of one task. */
static inline bool goes_before(const struct live_job *a, const struct live_job *b)
{
    if (a->key != b->key || !may_use(FEATURE_FIFO_LEVELS | FEATURE_OVERLAP))
        return a->key < b->key;
    if (joined_at(a) != joined_at(b))
        return joined_at(a) < joined_at(b);
    return a->job.task != b->job.task ? a->rank < b->rank : a->job.number < b->job.number;
}

#endif
