/* The frame of `fnr-pa` and `opta`: a search, and then the least limits that still prove it. */
#include "assign/assigner.h"

static void clear_limits(const struct system *system, const struct preemption_limit *limit,
                         struct assignment *assignment)
{
    for (size_t rank = system->handler_count; rank < system->task_count; rank++)
        limit->set(system, assignment, rank, 0);
}

static bool suffices(struct assigner *assigner, const struct preemption_limit *limit,
                     struct assignment *draft, size_t rank, int64_t amount)
{
    limit->set(assigner->system, draft, rank, amount);
    return opam_proves_ranks(assigner, draft, rank, rank + 1);
}

/* From the lowest up, as a task's limit only delays those above it (Wang and Saksena 1999). */
static bool adopt_with_least_limits(struct assigner *assigner, const struct preemption_limit *limit,
                                    struct assignment *draft)
{
    const struct system *system = assigner->system;
    clear_limits(system, limit, draft);
    for (size_t rank = system->task_count; rank-- > system->handler_count;) {
        if (-budget_left(&assigner->budget) >
            assigner->budget.limit / 100 * PERCENT_OVERDRAWN_FOR_LIMITS)
            return false;
        if (suffices(assigner, limit, draft, rank, 0))
            continue;
        int64_t enough = limit->most(system, draft, rank);
        if (!suffices(assigner, limit, draft, rank, enough))
            return false;
        for (int64_t too_little = 0; enough - too_little > 1;) {
            const int64_t middle = too_little + (enough - too_little) / 2;
            *(suffices(assigner, limit, draft, rank, middle) ? &enough : &too_little) = middle;
        }
        limit->set(system, draft, rank, enough);
    }
    return opam_adopt_if_proved(assigner, draft);
}

static bool adopt_searched(struct assigner *assigner, const struct preemption_limit *limit,
                           struct assignment *draft)
{
    assigner->trials = opam_trials_start(assigner->analysis);
    assigner->budget.spent = 0;
    const bool is_found = limit->search(assigner, draft);
    assigner->cut_short =
        !is_found && (!has_steps_left(assigner) || opam_trials_ran_out(&assigner->trials));
    if (!is_found)
        return false;
    bool adopted = opam_adopt_if_proved(assigner, draft);
    adopted |= adopt_with_least_limits(assigner, limit, draft);
    if (assigner->rules->is_scarce) {
        opam_split_levels(assigner->rules, draft);
        adopted |= adopt_with_least_limits(assigner, limit, draft);
    }
    return adopted;
}

static bool adopt_plain_order(struct assigner *assigner, const struct preemption_limit *limit,
                              struct assignment *draft)
{
    opam_assignment_copy(draft, assigner->system, assigner->result);
    if (adopt_with_least_limits(assigner, limit, draft))
        return true;
    opam_sort_by_rule(assigner, ASSIGN_DKC, draft->order);
    opam_fit_order(assigner->rules, draft);
    if (adopt_with_least_limits(assigner, limit, draft))
        return true;
    opam_mend_given(assigner->rules, draft);
    return adopt_with_least_limits(assigner, limit, draft);
}

void opam_assign_with_limits(struct assigner *assigner, const struct preemption_limit *limit)
{
    /* Jobs that overlap can have no such limits. */
    if (!assigner->system->overlap) {
        clear_limits(assigner->system, limit, assigner->result);
        if (opam_find_any_proved(assigner, ASSIGN_OPA))
            return;
        struct assignment draft =
            opam_assignment_new(assigner->arena, assigner->system, assigner->result);
        if (!draft.order || adopt_searched(assigner, limit, &draft) ||
            adopt_plain_order(assigner, limit, &draft))
            return;
    }
    const bool cut_short = assigner->cut_short;
    opam_assignment_copy(assigner->result, assigner->system, &assigner->system->given);
    (void)opam_find_any_proved(assigner, ASSIGN_OPA);
    assigner->cut_short |= cut_short;
}
