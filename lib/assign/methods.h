/* What the files of the methods share. */
#ifndef OPAM_ASSIGN_METHODS_H
#define OPAM_ASSIGN_METHODS_H

#include "assign/assign.h"
#include "model/ties.h"
#include "priority/proposal.h"

/* One run of a method. `result` starts as the given assignment. */
struct assigner {
    struct analysis *analysis;
    const struct system *system;
    struct assignment *result;
    int64_t steps; /* an estimate of the work so far, so that no result depends on the clock */
    bool cut_short, out_of_memory;
};

/* steps.c */

/* An exhaustive search ends after these: well under a second for 30 tasks, and a few at most. */
int64_t opam_most_steps(const struct system *system);
bool opam_has_steps_left(const struct assigner *assigner);

/* The analysis's functions, which these charge to the count of steps. */
void opam_prepare_trials(struct assigner *assigner, const struct assignment *assignment);
bool opam_admits(struct assigner *assigner, struct trial trial);
ticks opam_trial_bound(struct assigner *assigner, struct trial trial, ticks limit);
double opam_trial_miss_probability(struct assigner *assigner, struct trial trial);
bool opam_proves_ranks(struct assigner *assigner, const struct assignment *assignment, size_t from,
                       size_t to);

static inline bool is_proved(struct assigner *assigner, const struct assignment *assignment)
{
    return opam_proves_ranks(assigner, assignment, 0, assigner->system->task_count);
}

/* Room for an order and its levels. */
struct ranking {
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
};

/* Another assignment, which shares the result's thresholds and final regions. */
static inline struct assignment draft_in(struct ranking *room, const struct assigner *assigner)
{
    return (struct assignment){room->order, room->levels, assigner->result->thresholds,
                               assigner->result->final_regions};
}

/* Makes it the result, if it is proved safe. */
static inline bool adopt_if_proved(struct assigner *assigner, const struct assignment *draft)
{
    if (!is_proved(assigner, draft))
        return false;
    opam_assignment_copy(assigner->result, assigner->system, draft);
    return true;
}

/* numbering.c */

/* Among the tasks that may move. Equal numbers on different cores are no tie. */
bool opam_has_ties(const struct system *system);
/* Holds the threads to the numbers from the table's least to its greatest, and returns true, if
 * there are no `levels` or they allow more. */
bool opam_narrow_to_own_range(struct numbering *numbering, const struct system *system);
/* The same, but any `levels` stand. */
void opam_allow_own_range(struct numbering *numbering, const struct system *system);

/* monotonic.c: the order of rm, dm or dkc, without levels. Equal keys keep the given order. */
void opam_sort_by_rule(const struct assigner *assigner, enum assign_method rule, task_id *order);

void opam_assign_opa(struct assigner *assigner);
void opam_assign_opa_mld(struct assigner *assigner);
void opam_assign_rpa(struct assigner *assigner);
void opam_assign_repair(struct assigner *assigner);
void opam_assign_epaf(struct assigner *assigner);
void opam_assign_prpa(struct assigner *assigner);
void opam_assign_fnr_pa(struct assigner *assigner);
void opam_assign_opta(struct assigner *assigner);

/* single_moves.c: looks briefly for one move that has the given assignment proved safe. */
bool opam_find_proving_move(struct assigner *assigner);

/* Runs `opa`, `opa-mld` or `rpa`, and then the others until the result is proved safe. The later
 * methods start here, so they are proved only if one of those three is, or a single move. */
bool opam_find_any_proved(struct assigner *assigner, enum assign_method first);

#endif
