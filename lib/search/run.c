#include "search/run.h"

#include "analysis/trials.h"
#include "assign/assign.h"

bool opam_prover_init(struct prover *prover, const struct system *system, int64_t spare)
{
    if (spare > 0)
        system = prover->longer = opam_with_spare(system, spare);
    prover->analysis = system ? opam_analysis_new(system) : NULL;
    return prover->analysis != NULL;
}

void opam_prover_free(struct prover *prover)
{
    opam_analysis_free(prover->analysis);
    opam_system_free(prover->longer);
}

/* On one queue, a trial takes one look at the whole deadline where a proof iterates. If every task
 * passes its trial, the proof would hold too, and most candidates do. */
static bool passes_every_trial(struct analysis *analysis, const struct assignment *assignment,
                               int64_t *effort)
{
    enum {
        TRIALS_SUFFICE =
            FEATURE_SHARED_QUEUE | FEATURE_HANDLERS | FEATURE_SWITCH_COST | SEQUENCE_FEATURES
    };
    const struct system *system = opam_analysis_system(analysis);
    if (!uses(system, FEATURE_SHARED_QUEUE) || !supports(TRIALS_SUFFICE, system->features))
        return false;
    size_t rank = system->task_count;
    while (rank > 0 && !system->tasks[assignment->order[rank - 1]].hard)
        rank--;
    struct trials trials = opam_trials_start(analysis);
    opam_trials_prepare(&trials, assignment);
    while (rank > 0 &&
           opam_trials_admit(&trials, (struct trial){assignment->order[rank - 1], rank - 1}))
        rank--;
    *effort = trials.effort;
    return rank == 0;
}

bool opam_prover_proves(const struct prover *prover, const struct assignment *assignment,
                        size_t from, size_t to, int64_t *effort)
{
    /* No search changes final regions, and the longer system has its own. */
    const struct assignment ranking = {assignment->order, assignment->levels};
    *effort = 0;
    if (passes_every_trial(prover->analysis, &ranking, effort))
        return true;
    const bool holds = opam_analysis_proves(prover->analysis, &ranking, from, to);
    *effort += opam_analysis_proof_effort(prover->analysis);
    return holds;
}

bool opam_list_seeds(const struct prover *prover, const struct priority_rules *rules,
                     struct front *seeds)
{
    struct priority_rules same = *rules;
    same.system = opam_analysis_system(prover->analysis);
    return opam_front_add(seeds, same.system, &same.system->given) &&
           opam_classical_proposals(prover->analysis, &same, seeds);
}

static bool still_wanted(void *monitor, int64_t steps)
{
    (void)steps;
    return monitor_step(monitor, 0);
}

struct monitor opam_uncounted(struct monitor *monitor)
{
    return (struct monitor){still_wanted, monitor};
}

static bool take_snapshot(struct run *run)
{
    struct snapshots *snapshots = run->snapshots;
    if (!RESERVE(snapshots->fronts, snapshots->capacity, snapshots->count + 1))
        return false;
    struct front *front = &snapshots->fronts[snapshots->count++];
    *front = (struct front){0};
    if (!run->export_rows(run->method, front) || !run_score(run, front))
        return false;
    opam_front_settle(front);
    return true;
}

static bool snapshot_is_due(const struct run *run)
{
    return run->options.every > 0 && run->export_rows && !run->failed &&
           (int64_t)run->snapshots->count <
               min_i64(run->cycles.spent, run->cycles.limit - 1) / run->options.every;
}

void opam_run_advance(struct run *run, int64_t cycles)
{
    budget_charge(&run->cycles, cycles);
    while (snapshot_is_due(run))
        run->failed = !take_snapshot(run);
    run->stopped |= run->failed || !monitor_step(&run->options.monitor, cycles);
}
