#include "analysis/trials.h"

#include "analysis/bounds.h"

/* Hard trials share the budget. Past the most effort, every trial fails. */
enum { MOST_EFFORT = 1 << 29 };

struct trials opam_trials_start(struct analysis *analysis)
{
    analysis->effort.ran_out = false;
    analysis->premises.assumes_deadlines = false;
    return (struct trials){analysis};
}

void opam_trials_prepare(struct trials *trials, const struct assignment *assignment)
{
    if (!trials->analysis->premises.assumes_deadlines)
        opam_premises_reset(&trials->analysis->premises, true);
    opam_set_assignment(trials->analysis, assignment);
}

static bool resume(const struct trials *trials)
{
    trials->analysis->effort.budget = (struct budget){BUDGET_FOR_TRIALS, trials->effort};
    trials->analysis->effort.ran_out |= trials->effort > MOST_EFFORT;
    return trials->effort <= MOST_EFFORT;
}

ticks opam_trials_bound(struct trials *trials, struct trial trial, ticks limit)
{
    struct analysis *analysis = trials->analysis;
    if (!resume(trials))
        return NEVER;
    const priority_level level = level_of_rank(&analysis->premises, trial.rank);
    const ticks response =
        analysis->premises.terms.shared_queue
            ? opam_queue_worst_job(&analysis->queue, trial, level, limit).response
            : opam_core_trial(&analysis->core, trial, level, limit);
    trials->effort = analysis->effort.budget.spent;
    return response <= limit ? response : NEVER;
}

bool opam_trials_admit(struct trials *trials, struct trial trial)
{
    struct analysis *analysis = trials->analysis;
    if (!resume(trials))
        return false;
    const priority_level level = level_of_rank(&analysis->premises, trial.rank);
    const bool admitted = analysis->premises.terms.shared_queue
                              ? opam_queue_admits(&analysis->queue, trial, level)
                              : opam_core_admits(&analysis->core, trial, level);
    trials->effort = analysis->effort.budget.spent;
    return admitted;
}

bool opam_trials_ran_out(const struct trials *trials)
{
    return trials->analysis->effort.ran_out;
}
