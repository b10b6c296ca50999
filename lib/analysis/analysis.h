/* Response-time analysis: bounds that hold for all arrivals, and all execution times up to wcet.
 *
 * Each file here uses only those before it:
 *   what a bound rests on   streams, system_terms, costs, lock_groups, ranking, premises
 *   one task's bound        blocking, holdups; level_demand, suspension, busy_window, own_core;
 *                           queue_window, shared_queue
 *   all of them             bounds
 *   what is made of them    causes, trials, faults, analysis (verdicts), headroom */
#ifndef OPAM_ANALYSIS_ANALYSIS_H
#define OPAM_ANALYSIS_ANALYSIS_H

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
struct bound *opam_analysis_bounds(struct analysis *analysis, const struct assignment *assignment);

/* The same verdicts, and the same bounds for the tasks that are in time. A late task may have any
 * response past its deadline, and no largest cause. Near full load this is far faster. */
struct bound *opam_analysis_answers(struct analysis *analysis, const struct assignment *assignment);

/* The least time between arrivals. A triggered task has the least among the roots of its chains,
 * and a task without a rate has NEVER. */
ticks opam_analysis_shortest_gap(const struct analysis *analysis, task_id task);

/* The effort of the proof, or of the verdicts, that has just ended. */
int64_t opam_analysis_proof_effort(const struct analysis *analysis);

#endif
