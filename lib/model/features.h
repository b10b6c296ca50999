/* The rules that a system uses. The scheduler has them all. Every fast path and every analysis
 * lists those that it supports, so that a rule it has never heard of sends the system elsewhere. */
#ifndef OPAM_MODEL_FEATURES_H
#define OPAM_MODEL_FEATURES_H

#include "base/util.h"

enum feature {
    FEATURE_SHARED_QUEUE = 1 << 0, /* several cores, and any job may take any */
    FEATURE_BOUND_CORES = 1 << 1,  /* several cores, each with its own tasks */
    FEATURE_OVERLAP = 1 << 2,      /* on a shared queue; elsewhere it changes nothing */
    FEATURE_TRIGGERS = 1 << 3,
    FEATURE_END_TO_END = 1 << 4,

    /* Only locks that can delay someone count: those with two users, `spin` and `mask`. */
    FEATURE_JOB_LOCKS = 1 << 5,
    FEATURE_SECTIONS = 1 << 6,
    FEATURE_NESTED_LOCKS = 1 << 7,  /* a section inside another, or inside a whole-job lock */
    FEATURE_REMOTE_LOCKS = 1 << 8,  /* users on different bound cores */
    FEATURE_HANDLER_LOCKS = 1 << 9, /* a lock that can block, between a handler and a thread */
    FEATURE_PLAIN_LOCKS = 1 << 10,
    FEATURE_INHERIT = 1 << 11,
    FEATURE_CEILING = 1 << 12,
    FEATURE_SPIN = 1 << 13,
    FEATURE_MASK = 1 << 14,

    FEATURE_NONPREEMPTIVE = 1 << 15,
    FEATURE_HANDLERS = 1 << 16,
    FEATURE_FIFO_LEVELS = 1 << 17, /* tasks share a level, and the earlier release goes first */
    FEATURE_THRESHOLDS = 1 << 18,
    FEATURE_FINAL_REGIONS = 1 << 19,

    FEATURE_JITTER = 1 << 20,
    FEATURE_SHORT_JOBS = 1 << 21, /* executions below the wcet */
    FEATURE_SWITCH_COST = 1 << 22,
    FEATURE_BURSTS = 1 << 23,
    FEATURE_BACKGROUND = 1 << 24,

    FEATURE_ISR_LIMIT =
        1 << 25,               /* there are `mask` locks, and a handler that they do not hold off */
    FEATURE_THREADS = 1 << 26, /* rows share a thread */
    FEATURE_WAITS = 1 << 27,
    FEATURE_LAST = FEATURE_WAITS
};

typedef uint32_t feature_set;

#define LOCK_FEATURES ((feature_set)(FEATURE_JOB_LOCKS | FEATURE_SECTIONS))
/* What an assignment adds to its system, and what a sequence decides for itself. */
#define ASSIGNMENT_FEATURES                                                                        \
    ((feature_set)(FEATURE_FIFO_LEVELS | FEATURE_THRESHOLDS | FEATURE_FINAL_REGIONS))
#define SEQUENCE_FEATURES ((feature_set)(FEATURE_JITTER | FEATURE_SHORT_JOBS))

static inline bool supports(feature_set supported, feature_set used)
{
    return (used & ~supported) == 0;
}

static inline feature_set feature_if(bool used, enum feature feature)
{
    return used ? (feature_set)feature : 0;
}

#endif
