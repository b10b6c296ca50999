/* One task on a shared queue, and all that can keep it from a core. */
#ifndef OPAM_ANALYSIS_QUEUE_WINDOW_H
#define OPAM_ANALYSIS_QUEUE_WINDOW_H

#include "analysis/fixed_point.h"
#include "analysis/holdups.h"

/* What a rival runs in a window, and for how long that surely grows as fast as the window. */
struct rival_work {
    ticks work, rise;
};

struct keyed_index {
    ticks key;
    size_t index;
};

/* Room to work in, for a shared queue. */
struct queue_scratch {
    const struct premises *premises;
    struct effort *effort;
    struct keyed_index *rivals; /* what one job of each runs */
    struct charges direct;      /* the time in which one other job is enough to hold the task up */
    bool *wanted;               /* by lock */
    struct rival_work *workloads, *carried;
    struct keyed_index *blockers, *gains;
};

struct interference {
    const struct premises *premises;
    struct queue_scratch *scratch;
    task_id task;
    size_t cores;          /* less those that tasks without a bound may keep for good */
    size_t rival_count;    /* higher and equal tasks with a bound */
    size_t blocker_count;  /* the longest stretches of lower jobs, one for a core */
    task_id unbounded;     /* the highest task that may keep a core for good, or NO_TASK */
    ticks tail;            /* the last part of a job, in which it keeps its core */
    ticks rest;            /* all but the first tick of that, which follows at once */
    bool limited_carry_in; /* the argument for it needs a task that yields, and is yielded to */
    bool meets_deferrers;  /* a rival may come back between its releases */
    double load;           /* of the rivals */
    double direct_load;
};

/* What the task asks of a window: `own` ticks on a core, for so many of its jobs. */
struct queue_query {
    ticks own;
    int64_t jobs;
};

/* Keeps the `room` largest keys, in a heap with the least on top. */
void opam_keep_largest(struct keyed_index *heap, size_t *count, size_t room,
                       struct keyed_index entry);
/* Fills the scratch's workloads, the rivals' and then the blockers', and returns by how much they
 * exceed what it takes to deny the request. It is granted if that is negative. */
wide opam_queue_excess(const struct interference *others, struct queue_query request, ticks window);
/* The time that is charged directly in a window. */
ticks opam_direct_time(const struct interference *others, ticks window);
/* Raises `*window` to the shortest that grants the request; false beyond `limit` or the effort. */
bool opam_queue_solve(const struct interference *others, struct queue_query request, ticks limit,
                      ticks *window);

#endif
