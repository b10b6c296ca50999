/* The numbers that express a proposal, and how far it is from the table's own. */
#ifndef OPAM_PRIORITY_NUMBERS_H
#define OPAM_PRIORITY_NUMBERS_H

#include "priority/rules.h"

/* Fills `priorities`, by task. Named numbers are chosen so that the most tasks keep theirs.
 * Otherwise the table's own are dealt out afresh or, where those are too few, 1 to n. */
void opam_number_tasks(const struct priority_rules *rules, const struct assignment *assignment,
                       int64_t *priorities);
/* The number for a task's `threshold` cell, beside those priorities. */
int64_t opam_proposal_threshold(const struct system *system, const struct assignment *assignment,
                                const int64_t *priorities, size_t task);

/* apply.c: the system as the written table reads back: a linked clone with the proposal's numbers,
 * thresholds and final regions. A verdict on a proposal is one on this. Null when memory runs out.
 */
struct system *opam_apply_proposal(const struct priority_rules *rules,
                                   const struct assignment *assignment);

/* moves.c: the fewest threads that must move to turn the given assignment into this one. `moved`,
 * by task, says which, unless it is null. */
size_t opam_count_moves(const struct priority_rules *rules, const struct assignment *assignment,
                        bool *moved);

#endif
