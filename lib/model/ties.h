/* Tasks of equal priority: which of them share a level, and where that matters. */
#ifndef OPAM_MODEL_TIES_H
#define OPAM_MODEL_TIES_H

#include "model/order.h"

/* Priorities are compared only within a domain, which is below `cores`: each bound core is one,
 * unless a lock joins cores. */
static inline size_t priority_domain(const struct system *system, size_t task)
{
    return uses(system, FEATURE_REMOTE_LOCKS) ? 0 : system->tasks[task].core;
}

static inline bool tasks_compete(const struct system *system, size_t a, size_t b)
{
    return priority_domain(system, a) == priority_domain(system, b);
}

/* Sets the levels of the order as it stands: neighbours with equal keys, by task, share one. A
 * handler never shares with a thread. */
void opam_levels_from_keys(struct assignment *assignment, const struct system *system,
                           const int64_t *keys);
/* Sorts the order by keys, by task and least first, and equals by row; then sets the levels. The
 * keys are less than 2^50 from 0. */
void opam_rank_by_keys(struct assignment *assignment, const struct system *system,
                       const int64_t *keys);

/* Two tasks on one level; both are NO_TASK if there are none. */
struct tie {
    task_id upper, lower;
};

enum tie_scope { TIE_ON_ONE_CORE, TIE_AMONG_COMPETITORS };

/* The highest tie within the ranks [from, to). */
struct tie opam_find_tie_in(const struct system *system, const struct assignment *assignment,
                            size_t from, size_t to, enum tie_scope scope);

/* Whether two tasks that compete share a level. */
static inline bool has_tie(const struct system *system, const struct assignment *assignment)
{
    return opam_find_tie_in(system, assignment, 0, system->task_count, TIE_AMONG_COMPETITORS)
               .lower != NO_TASK;
}

#endif
