/* A lower bound on the distance to a proved assignment. A task is crowded if its rivals bring more
 * work than fits before its deadline, so some of them must go beneath it. */
#ifndef OPAM_ASSIGN_CROWDING_H
#define OPAM_ASSIGN_CROWDING_H

#include "assign/partial.h"

struct weighted_rival {
    task_id task;
    double work;   /* the least that it brings in that time */
    double weight; /* of putting it beneath */
};

struct crowded_task {
    task_id task;
    double time; /* that it can spare for them */
    size_t rival_count;
    struct weighted_rival *rivals; /* the most work for its weight first */
};

struct crowding {
    size_t count;
    struct crowded_task tasks[MOST_CROWDED];
};

/* What it costs if `upper` does not outrank `lower`. */
typedef int64_t pair_weight(const struct priority_rules *rules, task_id upper, task_id lower);

/* A task's rivals are those with a weight over it. */
void opam_find_crowding(struct crowding *crowding, struct assigner *assigner, pair_weight *weight);

/* For each crowded task above the rank `end`, the least weight of unplaced rivals that must go
 * beneath it (a fractional knapsack); 0 for the others. */
void opam_least_relief(const struct crowding *crowding, const struct partial *partial, size_t end,
                       double *reliefs);

#endif
