/* Audsley's scheme, which fills the ranks from the lowest up, for the methods that build on it. */
#ifndef OPAM_ASSIGN_AUDSLEY_H
#define OPAM_ASSIGN_AUDSLEY_H

#include "assign/partial.h"

/* Who gets the rank, or NO_TASK if none will do. */
typedef task_id rank_choice(struct candidates *candidates);

/* Drops the hard candidates, unless there are no others. */
void opam_prefer_soft(struct candidates *candidates);
/* The first that meets its deadline; and the first that does or is soft. */
rank_choice opam_first_in_time, opam_first_safe;

/* Rearranges the draft's order, and fits it to the levels. Where no task will do, a soft one gets
 * the rank, or else the one with the longest deadline. */
void opam_audsley(struct assigner *assigner, rank_choice *choose, struct assignment *draft);

/* Whether an unplaced task will do on the open level. If so, it must also do on any higher one. */
struct level_test {
    bool (*passes)(const struct partial *partial, task_id task, void *context);
    void *context;
};

/* Passes a task that meets its deadline or is soft. */
extern const struct level_test opam_test_of_safety;

/* Completes the assignment by giving each level every task that passes there, which takes the
 * fewest levels (Audsley 2001). False if there are too few. */
bool opam_fill_levels(struct partial *partial, struct level_test test);
/* The same from the start, and then splits levels. It adopts the outcome if that is proved safe. */
bool opam_adopt_filled_levels(struct assigner *assigner, struct level_test test);

/* Whether the result of opam_audsley() stands: it is proved safe, or no order is. */
bool opam_audsley_settles(struct assigner *assigner);
/* Trials assume that all other tasks are in time, so a late soft task can mislead them. */
bool opam_has_soft_task(const struct system *system);
/* A trial is weaker than a whole proof, so where a search fails a simpler order may still be
 * proved. This adopts the first that is: the fewest levels; with `search_again`, a search that
 * ranks soft tasks lowest; dkc, dm and rm; and the given order. */
void opam_fall_back(struct assigner *assigner, bool search_again);

#endif
