#include "search/run.h"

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
