/* The kernel's entry, written once for every instruction set: see vectors.h. */
#ifndef OPAM_SIM_SIMD_KERNEL_H
#define OPAM_SIM_SIMD_KERNEL_H

#include "sim/simd/any_cores.h"
#include "sim/simd/one_core.h"

KERNEL bool run_episodes(struct lane_run *run, const struct workload *workload)
{
    const struct system *system = run->model->system;
    const bool any_can_block = uses(system, LOCK_FEATURES) || uses(system, FEATURE_NONPREEMPTIVE);
    if (run->model->needs_no_clock && any_can_block)
        set_started_keys(run);
    struct queue queue;
    start_queue(&queue, system);
    bool ok = true;
    for (size_t i = 0; ok && i < workload->episode_count; i++) {
        const struct arrivals arrivals = episode_arrivals(workload, &workload->episodes[i]);
        run->weight = (int32_t)workload->episodes[i].weight;
        if (run->model->needs_no_clock && any_can_block)
            ok = run_on_one_core(run, arrivals, true);
        else if (run->model->needs_no_clock)
            ok = run_on_one_core(run, arrivals, false);
        else if (uses(system, LOCK_FEATURES))
            ok = run_on_any_cores(run, &queue, arrivals, true);
        else
            ok = run_on_any_cores(run, &queue, arrivals, false);
    }
    return ok;
}

KERNEL bool run_kernel(const struct lane_job *job)
{
    struct finished_job finished[MOST_FINISHED];
    struct lane_run run;
    start_run(&run, job, finished);
    run.visits_per_job = (int64_t)(job->lane_count * job->model->visits_per_job);
    /* Some visits are allowed in advance, since the queue is often longest at the start. */
    run.visits_left = run.visits_per_job * (job->workload->distinct_jobs / 16 + 128);
    if (!run_episodes(&run, job->workload))
        return false;
    end_run(&run, job);
    return true;
}

#endif
