/* The tasks of another tool's model, while they are gathered. */
#ifndef OPAM_FORMATS_DRAFT_H
#define OPAM_FORMATS_DRAFT_H

#include "formats/tree.h"

typedef wide picoseconds;
#define NANOSECOND ((picoseconds)1000)
#define MILLISECOND (1000000 * NANOSECOND)
/* Some 30 years. Longer times are cut to it, and it counts as no time limit at all. */
#define ENDLESS (1000000000000 * MILLISECOND)

enum { BYTES_A_STEP = 32 }; /* of text that is read again, towards the limit of draft_step() */

enum rounding { ROUND_DOWN, ROUND_UP };

/* `amount` * 10^exponent / `divisor` ms, for amount >= 0 and divisor > 0. It is rounded to whole
 * nanoseconds, unless the divisor is 1 and the result is a whole number of picoseconds. */
picoseconds time_of(struct decimal amount, int exponent, struct decimal divisor,
                    enum rounding rounding);
#define UNDIVIDED ((struct decimal){1, 0})

/* A time of 0 stands for an empty cell. */
struct draft_task {
    const char *name;
    size_t line;
    const char *type; /* null leaves it to the other columns */
    bool has_priority, isr, soft, nonpreemptive;
    int64_t priority, burst;
    size_t core;
    picoseconds wcet, period, offset, min_gap, max_gap, jitter, deadline, end_to_end;
    const char *resources, *waits, *thread, *arrivals, *can_id; /* may be null */
};

struct draft_trigger {
    struct draft_task *from, *to;
};

/* Start it as `(struct draft){.import = ...}`. */
struct draft {
    struct import *import;
    struct draft_task *tasks; /* they never move */
    size_t task_count;
    struct draft_trigger *triggers;
    size_t trigger_count, trigger_capacity;

    bool bound; /* the tasks' `core` counts */
    size_t cores;
    picoseconds horizon, switch_cost;
    const char *kernel, *ties; /* may be null */
    struct names locks;        /* each as name=protocol */

    size_t steps; /* taken in following the model's references */
};

static inline struct draft_task *draft_end(const struct draft *draft)
{
    return draft->tasks ? draft->tasks + draft->task_count : NULL;
}

/* Reads a number that is not negative, and returns where it ends, or null. What is too large to
 * hold is taken for 10^MAX_EXPONENT. */
const char *scan_model_number(const char *text, struct decimal *value);
/* These read an attribute. If it is absent, or bad, which fails the import, they give `otherwise`.
 * A time is then 0, and else as for time_of(). */
struct decimal node_number(const struct node *node, const char *name, struct decimal otherwise);
int64_t node_integer(const struct node *node, const char *name, int64_t otherwise);
picoseconds node_time(const struct node *node, const char *name, int exponent,
                      struct decimal divisor, enum rounding rounding);
#define NO_NUMBER ((struct decimal){0})

static inline picoseconds node_ms(const struct node *node, const char *name)
{
    return node_time(node, name, 0, UNDIVIDED, ROUND_DOWN);
}

/* Charges the work of reading a node, which may be null, `depth` references deep: a model can refer
 * to itself, or expand exponentially. False if the import has failed, for this or any reason. */
bool draft_step(struct draft *draft, const struct node *place, size_t depth);

/* Null after a failure. */
struct draft_task *draft_add_task(struct draft *draft, const char *name, size_t line);
bool draft_add_trigger(struct draft *draft, struct draft_task *from, struct draft_task *to);
/* Returns the name that the table can hold. */
const char *draft_add_lock(struct draft *draft, const char *name, const char *protocol);
/* Numbers the tasks from 1 up, the shortest of `keys` highest, and equal ones alike. */
void draft_rank_by(struct draft *draft, const picoseconds *keys);

/* Writes the import's table, unless that has failed, and frees the draft. */
void draft_finish(struct draft *draft);

static inline struct number_text ms_text(picoseconds time)
{
    struct number_text cell;
    opam_format_decimal(cell.text, time, -9);
    return cell;
}

static inline picoseconds longer_of(picoseconds a, picoseconds b)
{
    return a > b ? a : b;
}

/* Where 0 is no limit. */
static inline picoseconds tighter_of(picoseconds a, picoseconds b)
{
    return a == 0 || (b != 0 && b < a) ? b : a;
}

enum { MAX_TRACED_SECTIONS = 1000 };

struct traced_section {
    const char *lock;
    picoseconds start, end;
    bool open;
};

/* One job's way through a model: how long it runs, and when it holds which lock.
 * Start it as `(struct job_trace){.draft = ...}`. */
struct job_trace {
    struct draft *draft;
    picoseconds elapsed;
    struct traced_section sections[MAX_TRACED_SECTIONS];
    size_t section_count, open_count;
    bool nests;
};

static inline void trace_run(struct job_trace *trace, picoseconds time)
{
    trace->elapsed = trace->elapsed + time < ENDLESS ? trace->elapsed + time : ENDLESS;
}

/* `place` is blamed for a failure. */
void trace_lock(struct job_trace *trace, const struct node *place, const char *name,
                const char *protocol);
void trace_unlock(struct job_trace *trace, const struct node *place, const char *name,
                  const char *protocol);
/* The shortest execution that holds all the sections so far. */
picoseconds trace_needed_by_sections(const struct job_trace *trace);
/* Sets the task's `wcet` and `resources`. */
bool trace_finish(struct job_trace *trace, const struct node *place, struct draft_task *task);

#endif
