/* Merges a sequence's tracks into one stream in time order, a bounded window at a time. */
#ifndef OPAM_SIM_MERGE_H
#define OPAM_SIM_MERGE_H

#include "model/sequence.h"

/* An arrival in one word: its time after some base, then its task. Words sort as arrivals do. */
typedef uint64_t arrival;
enum { TASK_BITS = 12 };
#define LONGEST_SPAN (((ticks)1 << (63 - TASK_BITS)) - 1)

static inline arrival arrival_of(ticks time, size_t task)
{
    return (arrival)time << TASK_BITS | task;
}

static inline ticks arrival_time(arrival word)
{
    return (ticks)(word >> TASK_BITS);
}

static inline task_id arrival_task(arrival word)
{
    return (task_id)(word & (MAX_TASKS - 1));
}

struct job_detail {
    ticks delay;
    ticks execution; /* 0 for the wcet */
};

struct arrivals {
    ticks base;
    size_t count;
    const arrival *words;
    const struct job_detail *details; /* beside the words; null if the sequence lists none */
    bool by_release; /* the words hold releases, in their order, so each job arrived `delay` earlier
                      */
};

/* Starts zeroed, and keeps its memory from one sequence to the next. */
struct merger {
    const struct sequence *sequence;
    struct cursor *cursors;
    arrival *words, *spare;
    size_t cursor_capacity, capacity, spare_capacity;
    bool detailed;
    struct job_detail *details;
    size_t detail_capacity;
};

/* Both are false when memory runs out. A window is valid until the next; an empty one is the end.
 */
bool opam_merge_start(struct merger *merger, const struct sequence *sequence);
bool opam_merge_next(struct merger *merger, struct arrivals *window);
void opam_merger_free(struct merger *merger);

#endif
