/* One task at a time, for methods that build an assignment. */
#include "analysis/state.h"

/* Hard trials share the budget. Past the most effort, every trial fails. */
enum { MOST_EFFORT = 1 << 29 };

void opam_analysis_start_trials(struct analysis *analysis)
{
    analysis->trial_effort = (struct effort){.budget = BUDGET_FOR_TRIALS};
    analysis->ran_out = false;
    analysis->assume_deadlines_met = false;
}

void opam_analysis_try_assignment(struct analysis *analysis, const struct assignment *assignment)
{
    if (!analysis->assume_deadlines_met)
        opam_analysis_assume_deadlines(analysis);
    opam_analysis_set_assignment(analysis, assignment);
}

static bool has_effort_left(struct analysis *analysis)
{
    analysis->effort = analysis->trial_effort;
    analysis->ran_out |= analysis->effort.spent > MOST_EFFORT;
    return analysis->effort.spent <= MOST_EFFORT;
}

static priority_level level_of(const struct analysis *analysis, struct trial trial)
{
    return analysis->tasks[analysis->order[trial.rank]].level;
}

ticks opam_analysis_trial_bound(struct analysis *analysis, struct trial trial, ticks limit)
{
    if (!has_effort_left(analysis))
        return NEVER;
    const priority_level level = level_of(analysis, trial);
    const ticks response = analysis->shared_queue ? opam_queue_trial(analysis, trial, level, limit)
                                                  : opam_core_trial(analysis, trial, level, limit);
    analysis->trial_effort = analysis->effort;
    return response <= limit ? response : NEVER;
}

bool opam_analysis_admits(struct analysis *analysis, struct trial trial)
{
    if (!has_effort_left(analysis))
        return false;
    const priority_level level = level_of(analysis, trial);
    const bool admitted = analysis->shared_queue ? opam_queue_admits(analysis, trial, level)
                                                 : opam_core_admits(analysis, trial, level);
    analysis->trial_effort = analysis->effort;
    return admitted;
}

bool opam_analysis_ran_out(const struct analysis *analysis)
{
    return analysis->ran_out;
}

int64_t opam_analysis_trial_effort(const struct analysis *analysis)
{
    return analysis->trial_effort.spent;
}

int64_t opam_analysis_proof_effort(const struct analysis *analysis)
{
    return analysis->effort.spent;
}

struct trials opam_trials_start(struct analysis *analysis)
{
    opam_analysis_start_trials(analysis);
    return (struct trials){analysis};
}

void opam_trials_prepare(struct trials *trials, const struct assignment *assignment)
{
    opam_analysis_try_assignment(trials->analysis, assignment);
}

ticks opam_trials_bound(struct trials *trials, struct trial trial, ticks limit)
{
    const ticks bound = opam_analysis_trial_bound(trials->analysis, trial, limit);
    trials->effort = trials->analysis->trial_effort.spent;
    return bound;
}

bool opam_trials_admit(struct trials *trials, struct trial trial)
{
    const bool admitted = opam_analysis_admits(trials->analysis, trial);
    trials->effort = trials->analysis->trial_effort.spent;
    return admitted;
}

bool opam_trials_ran_out(const struct trials *trials)
{
    return trials->analysis->ran_out;
}
