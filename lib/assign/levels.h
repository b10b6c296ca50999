/* Assignments for a kernel that has fewer levels than there are tasks. */
#ifndef OPAM_ASSIGN_LEVELS_H
#define OPAM_ASSIGN_LEVELS_H

#include "assign/partial.h"

/* Whether an unplaced task will do on the open level. If so, it must also do on any higher one. */
struct level_test {
    bool (*passes)(const struct partial *partial, task_id task, void *context);
    void *context;
};

/* Passes a task that meets its deadline or is soft. */
extern const struct level_test opam_test_of_safety;

/* Whether it has more tasks than levels, and whether any band has. */
bool opam_band_is_scarce(const struct system *system, enum band band);
bool opam_levels_are_scarce(const struct system *system);

/* Completes the assignment by giving each level every task that passes there, which takes the
 * fewest levels (Audsley 2001). False if there are too few. */
bool opam_fill_levels(struct partial *partial, struct level_test test);
/* Both, from the start. The result is changed only to an assignment that is proved safe. */
bool opam_adopt_filled_levels(struct assigner *assigner, struct level_test test);

#endif
