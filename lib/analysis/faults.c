/* The chance of a miss when faults come at random, after Broster et al. (2002) and Davis and Burns
 * (2009). With R(k) the bound under k faults, a job is late if, for every R(k) within its deadline,
 * more than k faults fall in R(k). That chance is summed directly, since it is often near 1e-20. */
#include "analysis/faults.h"

#include <math.h>

#include "analysis/bounds.h"

/* A job is taken to be late after more faults than this, which can only raise the result. */
enum { MOST_FAULTS = 400 };
#define NEGLIGIBLE 1e-300

/* Fills chances[n] for n faults where `mean` are expected, and tails[n] for n or more, up to
 * n = last. Returns the last n that is not negligible. */
static size_t fill_poisson(double mean, size_t last, double *chances, double *tails)
{
    const double log_mean = log(mean);
    double log_chance = -mean;
    double below = 0;
    size_t count = 0;
    for (; count <= last && ((double)count <= mean || log_chance > log(NEGLIGIBLE)); count++) {
        below += chances[count] = exp(log_chance);
        log_chance += log_mean - log((double)count + 1);
    }
    double beyond = fmax(0, 1 - below);
    if (mean < (double)count) {
        beyond = 0;
        double term = exp(log_chance);
        for (size_t n = count + 1; term > beyond * 1e-17; n++) {
            beyond += term;
            term *= mean / (double)n;
        }
    }
    for (size_t n = count; n-- > 0;)
        beyond = tails[n] = beyond + chances[n];
    return count - 1;
}

/* `responses` has R(k) for each k below `count`, and `rate` is in faults a tick. */
static double chance_of_overrun(const ticks *responses, size_t count, double rate)
{
    double unfinished[MOST_FAULTS + 1] = {1}; /* by the number of faults so far */
    double chances[MOST_FAULTS + 1] = {0};
    double tails[MOST_FAULTS + 1] = {0};
    double late = 0;
    for (size_t k = 0; k < count; k++) {
        const double mean = rate * (double)(responses[k] - (k > 0 ? responses[k - 1] : 0));
        if (mean <= 0)
            continue;
        const size_t most = fill_poisson(mean, count - k, chances, tails);
        for (size_t n = count; n-- > k;) {
            const double chance = unfinished[n];
            if (chance < NEGLIGIBLE)
                continue;
            late += count - n <= most ? chance * tails[count - n] : 0;
            unfinished[n] = chance * chances[0];
            for (size_t more = 1; more <= most && n + more < count; more++)
                unfinished[n + more] += chance * chances[more];
        }
    }
    return count > 0 ? fmin(late, 1) : 1;
}

/* A job that cannot be preempted is a frame, and a fault may have the longest one sent again. */
static wide cost_of_fault(const struct premises *premises, struct trial trial)
{
    const struct system *system = premises->system;
    const struct task *task = &system->tasks[trial.task];
    const priority_level level = level_of_rank(premises, trial.rank);
    ticks longest = 0;
    for (size_t id = 0; !task->preemptive && id < system->task_count; id++)
        if (system->tasks[id].core == task->core && level_of(premises, id) <= level)
            longest = max_i64(longest, system->tasks[id].wcet);
    return (wide)system->fault_cost + longest;
}

/* Chernoff's bound on the chance of more than `faults`, where `mean` are expected. */
static bool is_negligible(size_t faults, double mean)
{
    const double count = (double)faults + 1;
    return count * (1 + log(mean / count)) < log(NEGLIGIBLE);
}

static double chance_of_missing(struct trials *trials, struct trial trial, ticks deadline)
{
    const struct system *system = trials->analysis->premises.system;
    const wide cost = cost_of_fault(&trials->analysis->premises, trial);
    const double rate = system->fault_rate * opam_decimal_to_double(system->tick) / 1000;
    ticks responses[MOST_FAULTS];
    size_t count = 0;
    for (; count < MOST_FAULTS && trial.interference != NEVER; count++) {
        responses[count] = opam_trials_bound(trials, trial, deadline);
        if (responses[count] == NEVER)
            break;
        if (cost == 0 || is_negligible(count, rate * (double)responses[count]))
            return 0;
        trial.interference = to_ticks(trial.interference + cost);
    }
    return chance_of_overrun(responses, count, rate);
}

double opam_trials_miss_probability(struct trials *trials, struct trial trial)
{
    const struct task *task = &trials->analysis->premises.system->tasks[trial.task];
    return chance_of_missing(trials, trial, response_limit(task));
}

/* The tasks that lead up to this one are taken to keep their bounds. */
double opam_analysis_bound_miss_probability(struct analysis *analysis, task_id task)
{
    const struct task *given = &analysis->premises.system->tasks[task];
    const struct bound *bound = &analysis->premises.bounds[task];
    if (!meets_deadlines(given, bound))
        return 1;
    const struct trial trial = {task, order_rank_of(analysis->premises.ranking.order, task)};
    const ticks before = bound->end_to_end - bound->response;
    const ticks deadline = given->end_to_end > 0
                               ? min_i64(given->deadline, given->end_to_end - before)
                               : given->deadline;
    analysis->core.demands[given->core].is_open = false;
    return chance_of_missing(&(struct trials){analysis}, trial, deadline);
}
