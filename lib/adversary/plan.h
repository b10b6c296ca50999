/* One task's jobs within a span of time, in a form that is easy to change. Functions return false
 * only when memory runs out. */
#ifndef OPAM_ADVERSARY_PLAN_H
#define OPAM_ADVERSARY_PLAN_H

#include "synth/sampling.h"

struct span {
    ticks from, to; /* both included */
};

/* Zeroed, a job waits as stated. It may skip any of its waits, and shorten one more. */
struct wait_choice {
    uint32_t skipped; /* by wait_bit() */
    uint32_t shortened;
    ticks shortening;
};

static inline uint32_t wait_bit(size_t wait)
{
    return (uint32_t)1 << wait % 32;
}

static inline void choose_wait(struct wait_choice *choice, const struct task *task, size_t wait,
                               ticks length)
{
    choice->skipped =
        length == 0 ? choice->skipped | wait_bit(wait) : choice->skipped & ~wait_bit(wait);
    if (choice->shortened == wait || (length > 0 && length < task->waits[wait].length)) {
        choice->shortened = (uint32_t)wait;
        choice->shortening = task->waits[wait].length - length;
    }
}

/* The jobs of a burst are all alike. A triggered job's time is only where it was last seen. */
struct planned_arrival {
    ticks time, delay, execution;
    int64_t jobs;
    struct wait_choice waits;
};

/* Starts zeroed. */
struct job_plan {
    size_t count, capacity;
    struct planned_arrival *items;
};

enum spacing {
    SPACING_DENSE,
    SPACING_SPARSE,
    SPACING_KEPT /* as near to the old arrivals as the range of gaps allows, with their jobs */
};

/* One arrival at a chosen time, and how the others lie around it. */
struct arrival_placement {
    ticks time; /* may lie just outside the span */
    enum spacing before, after;
};

bool opam_plan_copy(struct job_plan *to, const struct job_plan *from);
/* The arrival that is nearest to `time`; 0 in an empty plan. */
size_t opam_plan_nearest(const struct job_plan *plan, ticks time);
/* Rebuilds a free or background task's plan from `old`, whose nearest arrival is replaced. */
bool opam_plan_place(struct job_plan *plan, const struct job_plan *old, const struct task *task,
                     struct arrival_placement placement, struct span span);

/* Takes jobs `first` to `end` of a track, the last one excluded. */
bool opam_plan_read(struct job_plan *plan, const struct track *track, const struct task *task,
                    size_t first, size_t end);
/* Adds the plan's arrivals to a listed track. */
bool opam_plan_write_arrivals(const struct job_plan *plan, struct track *track);
/* Sets the track's delays, executions and waits; its first `earlier` jobs are punctual and whole.
 */
bool opam_plan_write_details(const struct job_plan *plan, const struct task *task, size_t earlier,
                             struct track *track);
/* Lists a free task's arrivals from 0 to `end`: the plan's, and legal ones on either side. */
bool opam_plan_write_whole(const struct job_plan *plan, const struct task *task, struct span span,
                           enum spacing before, ticks end, struct track *track);

#endif
