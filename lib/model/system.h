/* A task system, with every time in ticks. It is read-only once built, so threads may share it. */
#ifndef OPAM_MODEL_SYSTEM_H
#define OPAM_MODEL_SYSTEM_H

#include "base/error.h"
#include "base/memory.h"
#include "model/doubt.h"
#include "model/features.h"
#include "model/task.h"

enum { MAX_CORES = 256, MAX_JOBS = 100000000 };

enum protocol { PROTOCOL_NONE, PROTOCOL_INHERIT, PROTOCOL_CEILING, PROTOCOL_SPIN, PROTOCOL_MASK };
enum highest { HIGHEST_MAX, HIGHEST_MIN };
/* Unstated ties are simulated as `rows`, but a proof must hold for any order among equals. */
enum ties { TIES_ROWS, TIES_FIFO, TIES_UNSTATED };
enum kernel {
    KERNEL_FREERTOS,
    KERNEL_ZEPHYR,
    KERNEL_RTEMS,
    KERNEL_OSEK,
    KERNEL_LINUX,
    KERNEL_CAN,
    KERNEL_NONE
};

/* Null-terminated, in the order of the enums. TIES_UNSTATED and KERNEL_NONE have no name. */
extern const char *const opam_protocol_names[];
extern const char *const opam_highest_names[];
extern const char *const opam_ties_names[];
extern const char *const opam_kernel_names[];

struct lock {
    const char *name; /* may be null */
    enum protocol protocol;
    bool has_own_protocol; /* otherwise opam_system_link() gives it the system's */

    /* Set by opam_system_link(). */
    struct id_list users;
    bool remote; /* its users are on different bound cores */
};

/* Whether a job waits for it on its core, where for any other lock it is blocked. */
static inline bool lock_spins(const struct lock *lock)
{
    return lock->protocol == PROTOCOL_SPIN || lock->protocol == PROTOCOL_MASK;
}

/* Whether it can delay anyone. */
static inline bool lock_matters(const struct lock *lock)
{
    return lock->users.count > 1 || lock_spins(lock);
}

/* The priority numbers that a proposal may give: disjoint ranges, ascending. None means any. */
struct number_range {
    int64_t least, greatest;
};

struct number_set {
    size_t range_count;
    struct number_range *ranges;
};

/* All that a search may choose: see model/assignment.h. Only `order` is needed. */
struct assignment {
    /* Every task once, from the highest priority down: handlers first, and equals by row. */
    task_id *order;
    /* These are by task. A level is the rank of its first task; null if every task has its own. */
    uint16_t *levels;
    task_id *thresholds;  /* the task whose level is the threshold, or itself; null: as given */
    ticks *final_regions; /* null: as given */
};

struct system {
    const char *name;
    size_t task_count;
    struct task *tasks;
    size_t lock_count;
    struct lock *locks; /* opam_system_link() makes them if this is null */
    /* The table's own. Set its order, and opam_system_link() finds the rest from the numbers. */
    struct assignment given;

    size_t cores;
    ticks horizon, scale;
    struct decimal tick;
    enum highest highest, isr_highest;
    bool tick_is_stated, highest_is_stated; /* by a flag, a column or, for `highest`, a kernel */
    bool horizon_is_stated, isr_highest_is_stated, levels_are_stated;
    bool has_cmsis_names; /* some priority is written as one */
    bool has_isr_limit;
    int64_t isr_limit;          /* the highest handler's priority that a `mask` lock holds off */
    struct decimal kernel_tick; /* 0 unless stated; it need not lie on the grid */
    enum protocol protocol;
    enum ties ties;
    enum kernel kernel;
    bool overlap;
    bool bound; /* every task runs on its own `core` */
    ticks switch_cost;
    struct number_set levels, isr_levels; /* without `isr_levels`, handlers keep their numbers */
    double fault_rate;                    /* a second; 0 for none */
    ticks fault_cost;
    struct doubts doubts; /* the reader's; check/ finds those that follow from the model */

    /* Set by opam_system_link(). */
    feature_set features;   /* with those of the given assignment */
    task_id *trigger_order; /* every task comes after those that trigger it */
    size_t handler_count;
    bool has_free_tasks; /* some task ARRIVES_FREELY */
    bool has_above;

    struct arena arena; /* owns all of the above, and the struct itself */
};

static inline bool uses(const struct system *system, feature_set any)
{
    return (system->features & any) != 0;
}

/* Zeroed, but with one core, a tick of 1 ms, no kernel, unstated ties, and hard, preemptive tasks
 * in row order, each with a burst of 1 and a thread of its own. */
struct system *opam_system_new(size_t task_count);
void opam_system_free(struct system *system);

/* The task and the column at fault when linking fails; NO_TASK if memory ran out. */
struct link_fault {
    task_id task;
    enum link_column {
        IN_TRIGGERS,
        IN_ABOVE,
        IN_RESOURCES,
        IN_OVERLAP,
        IN_WAITS,
        IN_THREAD
    } column;
};

#endif
