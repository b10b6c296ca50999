/* Trials of one task at a time, for methods that fill the levels from the lowest up. A trial takes
 * all other tasks to meet their deadlines, and those without any to be harmless. So it
 * proves nothing by itself: give the finished assignment to opam_analysis_proves(). */
#ifndef OPAM_ANALYSIS_TRIALS_H
#define OPAM_ANALYSIS_TRIALS_H

#include "analysis/trial.h"
#include "model/assignment.h"

/* The trials of one search, which share a budget. They borrow the analysis, and own nothing. */
struct trials {
    struct analysis *analysis;
    int64_t effort; /* so far; a count of steps, not a time */
};

struct trials opam_trials_start(struct analysis *analysis);
/* Call this before the first trial, after changing the assignment, and after a proof or bounds.
 * Only the tried task's own threshold and final region may change without it. */
void opam_trials_prepare(struct trials *trials, const struct assignment *assignment);
/* The bound, or NEVER if there is none within `limit`. */
ticks opam_trials_bound(struct trials *trials, struct trial trial, ticks limit);
/* Whether the bound is within the task's deadline. This is faster than asking for it. */
bool opam_trials_admit(struct trials *trials, struct trial trial);
/* Whether a trial or a proof has failed, since the start, only because the effort ran out. */
bool opam_trials_ran_out(const struct trials *trials);

#endif
