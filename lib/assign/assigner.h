/* What the files of the methods share: one run of a method, and its budget. */
#ifndef OPAM_ASSIGN_ASSIGNER_H
#define OPAM_ASSIGN_ASSIGNER_H

#include "analysis/trials.h"
#include "assign/assign.h"
#include "assign/tuning.h"
#include "base/budget.h"
#include "model/ties.h"
#include "priority/mend.h"

struct assigner {
    struct analysis *analysis;
    const struct system *system;
    const struct priority_rules *rules;
    struct assignment *result; /* starts as the given assignment */
    struct arena *arena;       /* lasts for the run; `failed` ends the search */
    struct assign_effort effort;
    struct budget budget;
    int64_t untold; /* steps that the monitor has not heard of */
    struct trials trials;
    bool cut_short;
};

/* With a full budget, times the effort. */
struct assigner opam_assigner(struct analysis *analysis, const struct priority_rules *rules,
                              struct assignment *result, struct arena *arena,
                              struct assign_effort effort);

/* Takes the budget away if the monitor says to stop. */
void opam_tell_monitor(struct assigner *assigner);

static inline void charge(struct assigner *assigner, size_t count, int64_t steps_each)
{
    budget_charge(&assigner->budget, (int64_t)count * steps_each);
    assigner->untold += (int64_t)count * steps_each;
    if (assigner->untold > STEPS_BETWEEN_REPORTS)
        opam_tell_monitor(assigner);
}

static inline bool has_steps_left(const struct assigner *assigner)
{
    return !budget_is_spent(&assigner->budget) && !assigner->arena->failed;
}

/* The analysis's functions, charged to the budget. */
void opam_prepare_trials(struct assigner *assigner, const struct assignment *assignment);
bool opam_admits(struct assigner *assigner, struct trial trial);
ticks opam_trial_bound(struct assigner *assigner, struct trial trial, ticks limit);
void opam_charge_trial(struct assigner *assigner, int64_t effort_before);
void opam_charge_proof(struct assigner *assigner);
bool opam_proves_ranks(struct assigner *assigner, const struct assignment *assignment, size_t from,
                       size_t to);

static inline bool is_proved(struct assigner *assigner, const struct assignment *assignment)
{
    return opam_proves_ranks(assigner, assignment, 0, assigner->system->task_count);
}

/* Makes it the result, if it is proved safe. */
bool opam_adopt_if_proved(struct assigner *assigner, const struct assignment *draft);

/* Room for an order and its levels. */
struct draft_room {
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
};

/* Another assignment, which shares the result's thresholds and final regions. */
static inline struct assignment draft_in(struct draft_room *room, const struct assigner *assigner)
{
    return (struct assignment){room->order, room->levels, assigner->result->thresholds,
                               assigner->result->final_regions};
}

/* monotonic.c: the order of rm, dm or dkc, without levels. Equal keys keep the given order. */
void opam_sort_by_rule(const struct assigner *assigner, enum assign_method rule, task_id *order);

typedef void method_search(struct assigner *assigner);
method_search opam_assign_opa, opam_assign_opa_mld, opam_assign_rpa, opam_assign_repair,
    opam_assign_epaf, opam_assign_prpa, opam_assign_fnr_pa, opam_assign_opta;

/* single_moves.c: looks briefly for one move that has the given assignment proved safe. */
bool opam_find_proving_move(struct assigner *assigner);

/* Runs `opa`, `opa-mld` or `rpa`, and then the others until the result is proved safe. The later
 * methods start here, so they are proved only if one of those three is, or a single move. */
bool opam_find_any_proved(struct assigner *assigner, enum assign_method first);

/* preemption.c: `fnr-pa` and `opta` both limit how far each thread can be preempted, and by as
 * little as they can. An amount of 0 limits nothing, and a greater one never harms the thread
 * itself. */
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
