/* One row of a task table, with every time in ticks. */
#ifndef OPAM_MODEL_TASK_H
#define OPAM_MODEL_TASK_H

#include "base/decimal.h"

enum { MAX_TASKS = 4096 };

/* A task's row in its system, from 0. */
typedef uint16_t task_id;
#define NO_TASK ((task_id)UINT16_MAX)

enum task_type { TYPE_PERIODIC, TYPE_SPORADIC, TYPE_APERIODIC, TYPE_BACKGROUND, TYPE_COUNT };
/* Null-terminated, in the order of the enum. */
extern const char *const opam_type_names[];

enum arrival_kind { ARRIVES_BY_PERIOD, ARRIVES_FREELY, ARRIVES_BY_TRIGGER, ARRIVES_IN_BACKGROUND };

/* The deadline of a background task: no job reaches it. */
#define NO_DEADLINE MAX_TICKS

/* Tasks or locks by number, without repeats. */
struct id_list {
    size_t count;
    uint32_t *ids;
};

/* A period in ticks, in lowest terms. Only a rate gives a denominator above 1. */
struct ratio {
    int64_t numerator, denominator;
};

/* A critical section. Its start counts in the job's own execution, after the first switch. */
struct section {
    uint32_t lock;
    ticks start, length;
    bool floats;    /* the table gave no start, so bounds must hold wherever it lies */
    size_t outer;   /* the section just around it, or NOT_FOUND; set by opam_system_link() */
    bool whole_job; /* a `spin` or `mask` lock that was named without a length */
};

#define NO_RESOURCE UINT32_MAX

/* A time for which a job sleeps without its core. Its place counts as a section's start does. */
struct wait {
    ticks length, place;
    uint32_t lock;  /* which the table says is held meanwhile, or NO_RESOURCE */
    bool floats;    /* the table gave no place: opam_system_link() chooses one to simulate */
    size_t section; /* the innermost at that place, or NOT_FOUND; set by opam_system_link() */
};

/* Of a frame on a bus, where the table tells. */
enum frame_format { FRAME_UNSTATED, FRAME_STANDARD, FRAME_EXTENDED };

struct task {
    const char *name;
    enum task_type type;
    enum arrival_kind arrives;
    bool hard;
    bool preemptive;
    bool isr;      /* an interrupt handler; any other task is a thread */
    uint16_t core; /* 0 unless the system is `bound` */
    /* As the table says; `given` in the system has the order. */
    int64_t priority, threshold;
    bool has_threshold;
    bool lacks_priority; /* its cell is empty, so the reader ranked it */
    bool fixed;          /* no proposal may change its number or its core */
    bool has_core;       /* the table pins it, though it may leave others free */
    uint16_t pinned_core;
    enum frame_format frame_format;
    task_id thread;          /* the first row of the thread that serves it: often itself */
    const char *thread_name; /* null unless the table names one */

    ticks wcet, deadline;
    ticks bcet;         /* opam_system_link() turns 0 into `wcet` */
    ticks jitter;       /* the longest delay from arrival to release */
    ticks final_region; /* the last stretch of a job, which cannot be preempted */
    ticks end_to_end;   /* a deadline from the start of the chain of triggers; 0 for none */

    /* Bounds on the time between arrivals; 0 without a rate. They are equal for a periodic task,
     * unless it has a rate whose period falls between two ticks. */
    ticks min_gap, max_gap;
    ticks offset;        /* ARRIVES_BY_PERIOD only */
    struct ratio period; /* {min_gap, 1} for ARRIVES_FREELY */
    int64_t burst;       /* the most jobs that one arrival brings */
    /* A triggered task may state a gap that is not its chain's. Only the bounds count that second
     * source of jobs. 0 for none. */
    ticks own_gap;

    struct id_list job_locks; /* taken together before all else, and held until the job ends */
    size_t section_count;
    struct section *sections; /* opam_system_link() sorts them by start, the outer first */
    size_t wait_count;
    struct wait *waits; /* opam_system_link() sorts them by place */
    struct id_list triggers, above;
    struct id_list prefer; /* the tasks that it would rather outrank, each with a weight */
    int64_t *prefer_weights;

    /* Set by opam_system_link(). */
    ticks switch_cost; /* paid before and after each job; 0 for a handler */
    bool contends;     /* another task uses one of its locks */
    bool unmasked;     /* a handler above the `isr_limit`, which a `mask` lock does not hold off */
    ticks wait_time;   /* of all its waits, capped as below */
    /* One job and all that it triggers, capped at MAX_TICKS + 1. `chain_jitter` has the others'
     * jitter, and everyone's waits. */
    int64_t chain_jobs;
    ticks chain_work, chain_jitter;
};

/* Whether `period` bounds its arrivals. */
static inline bool has_rate(const struct task *task)
{
    return task->arrives == ARRIVES_BY_PERIOD || task->arrives == ARRIVES_FREELY;
}

/* The longest that one job needs a core. */
static inline ticks job_length(const struct task *task)
{
    return task->wcet + 2 * task->switch_cost;
}

static inline ticks section_end(const struct section *section)
{
    return section->start + section->length;
}

#endif
