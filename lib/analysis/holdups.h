/* Who can hold up a thread that is pending but not ready: the holders of the locks in the groups
 * that it wants. Their work counts by its rate, with a job carried in, which rests on their own
 * bounds. That is sound by induction: none is passed before the first job that passes its own. */
#ifndef OPAM_ANALYSIS_HOLDUPS_H
#define OPAM_ANALYSIS_HOLDUPS_H

#include "analysis/blocking.h"

/* Streams of time by which others delay a thread, each with what a cause says of it. */
struct charges {
    size_t count;
    struct stream *streams;
    struct delay *blames; /* by stream; their jobs and times are not set */
    task_id unbounded;    /* the first task that was left out for lack of a bound, or NO_TASK */
};

struct holdups {
    const struct premises *premises;
    bool *wanted;         /* by lock: the groups in which the thread may be held up */
    priority_level level; /* the thread's */
    /* The lowest level at which one of their holders may stand, and whose that is: NO_TASK if
     * several stand there, or the thread itself does. */
    priority_level floor;
    task_id lowest;
};

/* What one job spends in the wanted groups. */
struct holding {
    ticks run, nap_time;
    int64_t naps;
    uint32_t lock; /* one of them, or NO_RESOURCE */
};

void opam_lower_floor(struct holdups *holdups, task_id holder);
struct holding opam_holding(const struct holdups *holdups, task_id id);
/* How long one job can run while the thread or a holder is ready; `held` of that as a holder. */
ticks opam_work_above_floor(const struct holdups *holdups, task_id id, ticks held);
/* Charges `time` for each job of the blame's source. A job spends `spent` of that before it ends,
 * so ceil((t + R - spent) / T) of them count in a window of t. */
void opam_charge(struct charges *charges, const struct premises *premises, struct delay blame,
                 ticks time, ticks spent);

static inline bool is_wanted(const struct holdups *holdups, const struct lock_use *use)
{
    const struct grouped_use grouped = group_of(holdups->premises, use);
    return grouped.is_outermost && holdups->wanted[grouped.group];
}

static inline struct delay blame_on(enum delay_kind kind, size_t source, uint32_t lock)
{
    return (struct delay){kind, (task_id)source, lock};
}

#endif
