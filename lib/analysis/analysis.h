/* Response-time analysis: bounds that hold for all arrivals, and all execution times up to wcet. */
#ifndef OPAM_ANALYSIS_ANALYSIS_H
#define OPAM_ANALYSIS_ANALYSIS_H

#include "analysis/trials.h"
#include "model/assignment.h"
#include "model/bound.h"

/* One for each thread; null when memory runs out. Nothing below allocates. */
struct analysis *opam_analysis_new(const struct system *system);
void opam_analysis_free(struct analysis *analysis);
const struct system *opam_analysis_system(const struct analysis *analysis);

/* Whether a hard task that is not proved safe can really miss its deadline, under every order that
 * shares no level and keeps the table's thresholds and final regions. (Within a hair of full load,
 * a busy window may still be too long to follow to its end.) */
bool opam_analysis_is_exact(const struct analysis *analysis);

/* Whether a task's verdict depends only on the set of tasks above and beside it, and never gets
 * worse when it moves up. Audsley's method is then optimal by these bounds, and a trial gives the
 * task's true bound. Thresholds that an assignment adds are not covered. */
bool opam_analysis_depends_on_sets(const struct analysis *analysis);

/* Whether every hard task with a rank in [from, to) is proved to meet its deadlines. Where verdicts
 * depend on sets, reordering whole levels in [from, to) changes none outside them. */
bool opam_analysis_proves(struct analysis *analysis, const struct assignment *assignment,
                          size_t from, size_t to);

/* By task. They last until the analysis is used again. */
const struct bound *opam_analysis_bounds(struct analysis *analysis,
                                         const struct assignment *assignment);

/* These two are about the last bounds, and leave them as they are. The delays add up to the task's
 * bound, the largest first, and last until the next call. There are none without a bound. */
size_t opam_analysis_delays(struct analysis *analysis, task_id task, const struct delay **delays);
double opam_analysis_bound_miss_probability(struct analysis *analysis, task_id task);

/* The least time between arrivals. A triggered task has the least among the roots of its chains,
 * and a task without a rate has NEVER. */
ticks opam_analysis_shortest_gap(const struct analysis *analysis, task_id task);

/* Starts a search, with a fresh allowance of effort. Effort is a count of steps, not a time. */
void opam_analysis_start_trials(struct analysis *analysis);
/* Call this before the first trial, after changing the assignment, and after a proof or bounds.
 * Only the tried task's own threshold and final region may change without it. */
void opam_analysis_try_assignment(struct analysis *analysis, const struct assignment *assignment);
/* The bound, or NEVER if there is none within `limit`. */
ticks opam_analysis_trial_bound(struct analysis *analysis, struct trial trial, ticks limit);
/* Whether the bound is within the task's deadline. This is faster than asking for it. */
bool opam_analysis_admits(struct analysis *analysis, struct trial trial);
/* The chance that a job misses its deadline under the system's faults; 1 if it may without any. */
double opam_analysis_miss_probability(struct analysis *analysis, struct trial trial);
/* Whether a trial of this search failed only because the effort ran out. */
bool opam_analysis_ran_out(const struct analysis *analysis);
/* The effort of this search's trials so far, and that of a proof that has just ended. */
int64_t opam_analysis_trial_effort(const struct analysis *analysis);
int64_t opam_analysis_proof_effort(const struct analysis *analysis);

#endif
