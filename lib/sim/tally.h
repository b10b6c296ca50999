/* Prices finished jobs one at a time. Costs are summed for each task, and at the end over the
 * tasks, so that the sum does not depend on which path simulated them. */
#ifndef OPAM_SIM_TALLY_H
#define OPAM_SIM_TALLY_H

#include "model/front.h"
#include "sim/price.h"
#include "sim/scheduler.h"

/* A cache of costs by lateness, since most jobs repeat an earlier lateness. Starts zeroed. */
enum { KNOWN_COSTS = 2048 };
struct known_cost {
    double lateness, cost;
};

struct tally {
    const struct task *tasks;
    double per_tick;          /* 1 / scale */
    int64_t weight;           /* how many jobs each one stands for */
    double *costs;            /* by task; all 0 before and after */
    struct known_cost *known; /* KNOWN_COSTS of them, for this `per_tick` */
    struct outcome outcome;
};

static inline struct tally tally_open(const struct system *system, double *costs,
                                      struct known_cost *known)
{
    return (struct tally){system->tasks, 1 / (double)system->scale, 1, costs, known, NO_OUTCOME};
}

/* Counts the job's margin and its miss, and returns its cost for the caller to add. */
static inline double tally_margin(struct tally *tally, const struct job *job)
{
    const ticks margin = job_margin(job);
    struct outcome *outcome = &tally->outcome;
    outcome->min_margin = min_i64(outcome->min_margin, margin);
    if (margin < 0) {
        const bool hard = tally->tasks[job->task].hard;
        *(hard ? &outcome->hard_misses : &outcome->soft_misses) += tally->weight;
        outcome->hard_lateness = max_i64(outcome->hard_lateness, hard ? -margin : 0);
    }
    const double lateness = (double)(job->finish - job->arrival) - (double)job->deadline;
    struct known_cost *known = &tally->known[(uint64_t)margin % KNOWN_COSTS];
    if (known->lateness != lateness || known->cost == 0)
        *known = (struct known_cost){lateness, job_cost(lateness * tally->per_tick)};
    return (double)tally->weight * known->cost;
}

static inline void tally_job(struct tally *tally, const struct job *job)
{
    tally->costs[job->task] += tally_margin(tally, job);
}

static inline struct outcome tally_close(struct tally *tally, size_t task_count)
{
    for (size_t id = 0; id < task_count; id++) {
        tally->outcome.cost += tally->costs[id];
        tally->costs[id] = 0;
    }
    return tally->outcome;
}

#endif
