/* What `fnr-pa` and `opta` share: both limit how far each thread can be preempted, and by as little
 * as they can. */
#ifndef OPAM_ASSIGN_PREEMPTION_H
#define OPAM_ASSIGN_PREEMPTION_H

#include "assign/assigner.h"

/* An amount of 0 limits nothing, and a greater one never harms the thread at that rank itself. */
struct preemption_limit {
    int64_t (*most)(const struct system *system, const struct assignment *assignment, size_t rank);
    void (*set)(const struct system *system, struct assignment *assignment, size_t rank,
                int64_t amount);
    /* Chooses priorities and limits by trials, from a draft without limits. False if it fails. */
    bool (*search)(struct assigner *assigner, struct assignment *draft);
};

/* The table's own limits of this kind stay only if nothing else is proved safe. */
void opam_assign_with_limits(struct assigner *assigner, const struct preemption_limit *limit);

#endif
