/* Turns any order or assignment into a proposal (rules.h), and changes it as little as it can. */
#ifndef OPAM_PRIORITY_MEND_H
#define OPAM_PRIORITY_MEND_H

#include "priority/rules.h"

/* Makes an order keep to the bands and to `above`. One that does so already stays as it is. */
void opam_mend_order(const struct priority_rules *rules, task_id *order);
/* Mends the order, and sets the levels, if the assignment has room for them. Where there are too
 * few, those neighbours share one that delay each other least. */
void opam_fit_order(const struct priority_rules *rules, struct assignment *assignment);
/* The same, for an order with levels: tasks that share one go on doing so where they may. */
void opam_mend_assignment(const struct priority_rules *rules, struct assignment *assignment);
/* The same if proposals may share levels. Otherwise every task gets its own, which is faster. */
void opam_mend_candidate(const struct priority_rules *rules, struct assignment *assignment);
/* The table's own order and levels, mended. Its ties stay only if the numbers are named. */
void opam_mend_given(const struct priority_rules *rules, struct assignment *assignment);

/* Whether mending would leave its order and levels as they are. */
bool opam_is_proposal(const struct priority_rules *rules, const struct assignment *assignment);

/* fit.c: the last step of mending, which merges levels where the numbers are too few. */
void opam_fit_levels(const struct priority_rules *rules, struct assignment *assignment);
/* split.c: splits shared levels while there are numbers to spare, first where that helps most. */
void opam_split_levels(const struct priority_rules *rules, struct assignment *assignment);
void opam_sort_equals_by_row(const struct system *system, struct assignment *assignment);

#endif
