#include "search/run.h"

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

/* No search changes final regions, and the longer system has its own. */
bool opam_prover_proves(const struct prover *prover, const struct assignment *assignment,
                        size_t from, size_t to)
{
    return opam_analysis_proves(
        prover->analysis, &(struct assignment){assignment->order, assignment->levels}, from, to);
}

bool opam_list_seeds(const struct prover *prover, const struct priority_rules *rules,
                     struct front *seeds)
{
    struct priority_rules same = *rules;
    same.system = opam_analysis_system(prover->analysis);
    return opam_front_add(seeds, same.system, &same.system->given) &&
           opam_classical_proposals(prover->analysis, &same, seeds);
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
