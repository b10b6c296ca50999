/* The proved assignment that is nearest to what the user wants, by some measure of distance.
 *
 * A beam search with a lower bound fills the levels from the lowest up. The beam widens until it
 * leaves no branch out, or the budget is spent. */
#ifndef OPAM_ASSIGN_NEAREST_H
#define OPAM_ASSIGN_NEAREST_H

#include "assign/audsley.h"

struct weighted_rival {
    task_id task;
    double work;   /* the least that it brings in that time */
    double weight; /* of putting it beneath */
};

/* crowding.c: its rivals bring more work than fits before its deadline, so some must go beneath it.
 */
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

/* It starts from the given order. */
struct branch {
    struct partial partial;
    int64_t distance; /* that it has incurred so far */
    size_t in_place;  /* for `repair`: the unplaced ranks above this one may yet stay */
};

/* A task for the open level, and what becomes of the branch. */
struct placement {
    task_id task;
    int64_t further_distance;
    size_t in_place;
};

struct branch_search;
void opam_branch_on(struct branch_search *search, struct placement placement);

struct distance {
    struct assigner *assigner;
    int64_t (*measure)(const struct distance *distance, const struct assignment *assignment);
    /* Calls opam_branch_on() for the safe placements on the open level. It returns true if one of
     * them is so good that no further level need be opened. */
    bool (*branch)(const struct distance *distance, const struct branch *branch,
                   struct branch_search *search);
    /* The whole part is a lower bound on the distance to come. The fraction breaks ties. */
    double (*estimate)(const struct distance *distance, const struct branch *branch);
    pair_weight *weight;
    bool keeps_ties;          /* the table's equals may share a level even where there are enough */
    struct crowding crowding; /* set by opam_find_nearest() */
};

/* Replaces the result, which must be proved safe, with the nearest that it finds. At equal distance
 * it prefers that fewer tasks change the numbers that `numbering` gives them. */
void opam_find_nearest(struct distance *distance, const struct priority_rules *numbering);
/* single_moves.c: the last part of that search. */
void opam_try_single_moves(const struct distance *distance, const struct priority_rules *numbering);

/* Grows with `amount`, from 0 to below a half. */
static inline double tie_breaker(double amount)
{
    return amount / (2 * amount + 1);
}

#endif
