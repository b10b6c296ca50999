/* Bounds for tasks that always run on one core: how each stands in the busy window of its level. */
#ifndef OPAM_ANALYSIS_OWN_CORE_H
#define OPAM_ANALYSIS_OWN_CORE_H

#include "analysis/busy_window.h"
#include "analysis/suspension.h"

/* Without a verdict, and with a cause that applies if the deadline is exceeded. It stops at a
 * response beyond `limit`, which is then no bound. */
struct bound opam_core_bound(struct core_scratch *scratch, task_id id, ticks limit);
/* The same as if the task were at that level. */
ticks opam_core_trial(struct core_scratch *scratch, struct trial trial, priority_level at,
                      ticks limit);
bool opam_core_admits(struct core_scratch *scratch, struct trial trial, priority_level at);
/* The task's window in an open level, if its own level is `own`. */
struct busy_window opam_core_window(struct core_scratch *scratch, const struct level_demand *level,
                                    struct trial trial, priority_level own);
/* Clears each `has_grown`, and sets `stale`, by task: whether its bound rests on such a finish. It
 * is for levels that do not suspend. */
void opam_core_find_stale(const struct premises *premises, bool *stale);
/* By how much the level's work may grow, with all of it still done by the time `*due` at which the
 * task's job must be. Negative if it is not done by then as it is. */
ticks opam_core_slack(struct core_scratch *scratch, task_id id, ticks *due);
/* Whether it misses with no help from equals, lower tasks or triggers, if all can coincide. */
bool opam_core_surely_misses(struct core_scratch *scratch, task_id id);

#endif
