/* Bounds for tasks that always run on one core: how each stands in the busy window of its level. */
#ifndef OPAM_ANALYSIS_OWN_CORE_H
#define OPAM_ANALYSIS_OWN_CORE_H

#include "analysis/busy_window.h"
#include "analysis/suspension.h"

/* Without a verdict, and with a cause that applies if the deadline is exceeded. It gives up, with
 * no bound, on a response beyond `limit`. */
struct bound opam_core_bound(struct core_scratch *scratch, task_id id, ticks limit);
/* The same as if the task were at that level. */
ticks opam_core_trial(struct core_scratch *scratch, struct trial trial, priority_level at,
                      ticks limit);
bool opam_core_admits(struct core_scratch *scratch, struct trial trial, priority_level at);
/* The task's window in an open level, if its own level is `own`. */
struct busy_window opam_core_window(struct core_scratch *scratch, const struct level_demand *level,
                                    struct trial trial, priority_level own);
/* Whether it misses with no help from equals, lower tasks or triggers, if all can coincide. */
bool opam_core_surely_misses(struct core_scratch *scratch, task_id id);

#endif
