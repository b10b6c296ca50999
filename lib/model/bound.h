/* What response-time analysis says of one task: see opam-rta(1). */
#ifndef OPAM_MODEL_BOUND_H
#define OPAM_MODEL_BOUND_H

#include <math.h>

#include "model/system.h"

/* To "are the deadlines met?". A `no` means that one can really be missed. */
enum answer { VERDICT_YES, VERDICT_NO, VERDICT_UNKNOWN };

enum cause {
    CAUSE_NONE,
    CAUSE_NO_DEADLINE,
    /* A deadline can really be missed. */
    CAUSE_EXACT_MISS,
    CAUSE_LONG_JOB,
    CAUSE_LATE_RELEASE,
    CAUSE_LONG_WAIT,
    CAUSE_LONG_CHAIN,
    CAUSE_OVERLOAD,
    /* There is no bound. */
    CAUSE_UNSUPPORTED,
    CAUSE_PLAIN_LOCK,
    CAUSE_LOCK_ACROSS_CORES,
    CAUSE_LOCK_ON_SHARED_QUEUE,
    CAUSE_NESTED_CEILING,
    CAUSE_NESTED_INHERIT,
    CAUSE_ENDLESS_SPIN,
    CAUSE_BACKGROUND,
    CAUSE_OVERLAP,
    CAUSE_UNBOUNDED_TRIGGER,
    CAUSE_UNBOUNDED_RIVAL,
    CAUSE_HIGH_LOAD,
    CAUSE_DIVERGES,
    CAUSE_LONG_WINDOW,
    /* The bound exceeds the deadline, but perhaps no job reaches it. */
    CAUSE_OFFSETS,
    CAUSE_EQUALS,
    CAUSE_BLOCKING,
    CAUSE_JITTER,
    CAUSE_WAITS,
    CAUSE_SHARED_QUEUE,
    CAUSE_CLOSED_FORM,
    CAUSE_END_TO_END,
    /* The bound is within the deadline, but a doubt withholds the proof. */
    CAUSE_WITHHELD,
    CAUSE_COUNT
};

enum delay_kind {
    DELAY_OWN,
    DELAY_JITTER,
    DELAY_PREEMPTION,
    DELAY_BLOCKING,
    DELAY_SPIN,
    DELAY_WAIT
};

/* One part of a bound. */
struct delay {
    enum delay_kind kind;
    task_id source; /* the task to blame */
    uint32_t lock;  /* or NO_RESOURCE */
    int64_t jobs;   /* of the source */
    ticks time;
};

struct bound {
    ticks blocking, response; /* NEVER where there is no bound */
    enum answer verdict;
    enum cause cause;
    task_id culprit;  /* the task to blame for a missing bound, perhaps itself */
    ticks end_to_end; /* from the arrival that began its chain of triggers; NEVER likewise */
    /* Only for `no`. Under overload it has no time, and its source has the greatest load. */
    struct delay largest;
};

/* Only hard tasks decide whether a system is safe. `bounds` are by task. */
static inline enum answer hard_verdict(const struct system *system, const struct bound *bounds,
                                       size_t task)
{
    return system->tasks[task].hard ? bounds[task].verdict : VERDICT_YES;
}

/* Whether the task comes nearer to its `end_to_end` than to its own deadline. */
static inline bool chain_binds(const struct task *task, const struct bound *bound)
{
    return task->end_to_end > 0 && bound->end_to_end != NEVER &&
           (wide)bound->end_to_end * task->deadline > (wide)bound->response * task->end_to_end;
}

/* A share of a deadline, as verdicts and pictures state it: rounded up within the deadline, and
 * never down to 100 past it. */
static inline double deadline_percent(double share)
{
    return share <= 1 ? ceil(100 * share - 1e-9) : fmax(101, round(100 * share));
}

/* How far execution times may grow with every hard task proved. */
struct headroom {
    int64_t most;       /* 0 if no value is proved, and NEVER if every one is */
    task_id limited_by; /* the first to lose its proof past `most`; NO_TASK with NEVER */
};

/* A core, or all the cores of one queue. */
struct core_headroom {
    size_t task_count;
    double load;
    struct headroom scale; /* in thousandths */
};

static inline size_t queue_count(const struct system *system)
{
    return system->bound ? system->cores : 1;
}

#endif
