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

/* For each crowded task that is unplaced, the least weight of unplaced rivals that must go
 * beneath it (a fractional knapsack); 0 for the others. */
void opam_least_relief(const struct crowding *crowding, const struct partial *partial,
                       double *reliefs);

/* It starts from the given order. */
struct branch {
    struct partial partial;
    int64_t distance; /* that it has incurred so far */
};

/* A task for the open level, and what becomes of the branch. */
struct placement {
    task_id task;
    int64_t further_distance;
    wide skipped; /* positions that a new level passes over */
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
    bool counts_numbers; /* it matters which number a level has, and other cores may have it too */
    bool may_share;      /* tasks may share a level even where there are enough */
    bool is_hasty; /* set for the first pass, in which `branch` may leave unlikely placements out */
    struct crowding crowding; /* set by opam_find_nearest() */
};

/* Replaces the result, which must be proved safe, with the nearest that it finds. At equal distance
 * it prefers fewer changed numbers, and then fewer moves. */
void opam_find_nearest(struct distance *distance);

/* single_moves.c: these two are its first and last part. One makes a few moves from the given
 * assignment, with a beam of at most that width; the other moves the result's changed tasks again.
 * `best` is the result's distance, or INT64_MAX if it is not proved; so is what it returns. */
int64_t opam_move_from_given(const struct distance *distance, int64_t best, size_t widest);
void opam_move_changed_tasks(const struct distance *distance);
/* How many threads and handlers have another number. The fraction grows with how far it is. */
double opam_count_changes(struct assigner *assigner, const struct assignment *assignment);

/* Grows with `amount`, from 0 to below a half. */
static inline double tie_breaker(double amount)
{
    return amount / (2 * amount + 1);
}

#endif
