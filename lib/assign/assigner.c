#include "assign/assigner.h"

struct assigner opam_assigner(struct analysis *analysis, const struct priority_rules *rules,
                              struct assignment *result, struct arena *arena,
                              struct assign_effort effort)
{
    const size_t tasks =
        min_size(max_size(rules->system->task_count, FEWEST_BUDGETED_TASKS), MOST_BUDGETED_TASKS);
    return (struct assigner){
        analysis,
        rules->system,
        rules,
        result,
        arena,
        effort,
        .budget = {(int64_t)(effort.factor * BUDGET_PER_TASK * (double)tasks)}};
}

void opam_tell_monitor(struct assigner *assigner)
{
    if (assigner->budget.limit > 0 &&
        !monitor_step(&assigner->effort.monitor,
                      assigner->untold * 1000000 / assigner->budget.limit))
        assigner->budget.limit = 0;
    assigner->untold = 0;
}

void opam_prepare_trials(struct assigner *assigner, const struct assignment *assignment)
{
    charge(assigner, assigner->system->task_count, STEPS_TO_RANK_A_TASK);
    opam_trials_prepare(&assigner->trials, assignment);
}

/* The analysis's effort leaves out the search for blocking, and the listing of rivals on one queue.
 */
static void charge_blocking(struct assigner *assigner, size_t bounds)
{
    if (uses(assigner->system, LOCK_FEATURES | FEATURE_SHARED_QUEUE))
        charge(assigner, bounds * assigner->system->task_count, STEPS_TO_SURVEY_LOCKS);
}

void opam_charge_trial(struct assigner *assigner, int64_t effort_before)
{
    charge_blocking(assigner, 1);
    charge(assigner, 1,
           STEPS_PER_TRIAL + STEPS_PER_EFFORT * (assigner->trials.effort - effort_before));
}

bool opam_admits(struct assigner *assigner, struct trial trial)
{
    const int64_t before = assigner->trials.effort;
    const bool admitted = opam_trials_admit(&assigner->trials, trial);
    opam_charge_trial(assigner, before);
    return admitted;
}

ticks opam_trial_bound(struct assigner *assigner, struct trial trial, ticks limit)
{
    const int64_t before = assigner->trials.effort;
    const ticks bound = opam_trials_bound(&assigner->trials, trial, limit);
    opam_charge_trial(assigner, before);
    return bound;
}

void opam_charge_proof(struct assigner *assigner)
{
    charge_blocking(assigner, assigner->system->task_count);
    charge(assigner, 2 * assigner->system->task_count, STEPS_TO_RANK_A_TASK);
    charge(assigner, 1, STEPS_PER_EFFORT * opam_analysis_proof_effort(assigner->analysis));
}

bool opam_proves_ranks(struct assigner *assigner, const struct assignment *assignment, size_t from,
                       size_t to)
{
    const bool proved = opam_analysis_proves(assigner->analysis, assignment, from, to);
    opam_charge_proof(assigner);
    return proved;
}

bool opam_adopt_if_proved(struct assigner *assigner, const struct assignment *draft)
{
    if (!is_proved(assigner, draft))
        return false;
    opam_assignment_copy(assigner->result, assigner->system, draft);
    return true;
}
