/* Bounds for a whole assignment. They depend on one another through triggers, waits and locks, and
 * among rivals on a shared queue, so all are raised in rounds until they agree. */
#ifndef OPAM_ANALYSIS_BOUNDS_H
#define OPAM_ANALYSIS_BOUNDS_H

#include "analysis/own_core.h"
#include "analysis/shared_queue.h"

struct analysis {
    struct premises premises;
    struct effort effort;
    struct core_scratch core;
    struct queue_scratch queue; /* only with a shared queue */
    struct delay *delays;       /* room for causes.c */
    struct arena arena;
};

/* Its arrays must stay as they are while it is in use. */
void opam_set_assignment(struct analysis *analysis, const struct assignment *assignment);
/* Fills the premises' bounds, without verdicts. False if the system has a rule that they lack.
 * With `stops_when_late`, a task on whose bound no other rests is followed only to its deadline. */
bool opam_find_bounds(struct analysis *analysis, const struct assignment *assignment,
                      bool stops_when_late);
/* The hard task with a rank in [from, to) that is first found not to be proved, or NO_TASK. It
 * may pass over those that `known`, by task and unless null, says are proved. */
task_id opam_find_unproved(struct analysis *analysis, const struct assignment *assignment,
                           size_t from, size_t to, int64_t budget, const bool *known);
/* A guess at whether the suspect meets its deadlines, after the costs of `changed` have changed. It
 * takes the other bounds from the last proof, and spoils them. A miss that is slow to find counts
 * as none. */
bool opam_seems_proved(struct analysis *analysis, task_id changed, task_id suspect);

/* Whether a task's bound can be had without those of the others, unless its level suspends. */
static inline bool bounds_stand_alone(const struct premises *premises)
{
    return !premises->terms.shared_queue && !uses(premises->system, FEATURE_TRIGGERS);
}

#endif
