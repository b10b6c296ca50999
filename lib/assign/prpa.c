/* Davis and Burns's probabilistic robust priority assignment (2009): it minimises the greatest
 * chance that a hard task misses its deadline under random faults.
 *
 * The chances are dear to compute, and the order of `rpa` is often the best already. So this starts
 * there, and asks whether the levels can be filled with every chance below some limit. */
#include <math.h>

#include "analysis/faults.h"
#include "assign/audsley.h"

struct chance_limit {
    double limit;
    double least_refused; /* if the levels cannot be filled, no limit up to this will do */
};

static double chance_of_miss(struct assigner *assigner, struct trial trial)
{
    const struct system *system = assigner->system;
    const struct task *task = &system->tasks[trial.task];
    const ticks response = opam_trial_bound(assigner, trial, task->deadline);
    if (response == NEVER)
        return INFINITY;
    const ticks cost = max_i64(system->fault_cost, task->preemptive ? 1 : task->wcet);
    const int64_t faults = min_i64((task->deadline - response) / cost + 1, FAULTS_FOLLOWED);
    const int64_t before = assigner->trials.effort;
    const double chance = opam_trials_miss_probability(&assigner->trials, trial);
    opam_charge_trial(assigner, before);
    charge(assigner, (size_t)(faults * faults), STEPS_PER_PAIR_OF_FAULTS);
    return chance;
}

static bool passes_below_limit(const struct partial *partial, task_id task)
{
    struct chance_limit *test = partial->context;
    if (!has_steps_left(partial->assigner))
        return false;
    double chance = -1;
    FOR_ROWS_OF_UNIT(row, partial->assigner->rules, task)
        if (partial->assigner->system->tasks[row].hard)
            chance = fmax(chance, chance_of_miss(partial->assigner, partial_trial(partial, row)));
    if (chance >= test->limit)
        test->least_refused = fmin(test->least_refused, chance);
    return chance < test->limit;
}

/* Among the hard tasks that a proposal can help or harm. */
static double worst_chance(struct assigner *assigner)
{
    const struct system *system = assigner->system;
    const struct assignment *result = assigner->result;
    double worst = 0;
    assigner->trials = opam_trials_start(assigner->analysis);
    opam_prepare_trials(assigner, result);
    for (size_t rank = system->task_count, last = rank - 1; rank-- > 0;) {
        const struct task *task = &system->tasks[result->order[rank]];
        if (system->ties == TIES_ROWS || level_at(result, last) != level_at(result, rank))
            last = rank;
        if (task->hard && rank >= assigner->rules->fixed_handlers)
            worst =
                fmax(worst, chance_of_miss(assigner, (struct trial){result->order[rank], last}));
    }
    return worst;
}

void opam_assign_prpa(struct assigner *assigner)
{
    if (!opam_find_any_proved(assigner, ASSIGN_RPA))
        return;
    assigner->budget.spent = 0;
    double least = 0;
    double worst = worst_chance(assigner);
    /* The limit alternates between the best so far and the geometric middle of what is open. */
    for (bool bisects = false; least < worst && has_steps_left(assigner); bisects = !bisects) {
        const double middle = sqrt(fmax(least, worst * 1e-12)) * sqrt(worst);
        struct chance_limit test = {bisects && middle > least ? fmin(middle, worst) : worst,
                                    INFINITY};
        if (opam_adopt_filled_levels(assigner, passes_below_limit, &test))
            worst = fmin(worst_chance(assigner), nextafter(test.limit, 0));
        else
            least = test.least_refused;
    }
    assigner->cut_short |= !has_steps_left(assigner);
}
