/* What the kernels share: the state of a run, and the pricing of finished jobs, which adds up
 * costs exactly as sim/tally.h does. */
#ifndef OPAM_SIM_SIMD_RUN_H
#define OPAM_SIM_SIMD_RUN_H

#include "sim/price.h"

typedef int32_t lane_counts __attribute__((vector_size(4 * LANES)));

struct lane_tally {
    reals cost[PARTS];
    lanes worst_response;
    lanes rank; /* shifted left by RANK_SHIFT */
    lanes started_key;
    void *oldest, *youngest; /* of the task's slots  */
};

_Static_assert(sizeof(struct lane_tally) <= SLOT_SIZE / 2, "see lane_scratch_size()");

/* A job that has finished in every lane. Such jobs are priced in batches, in a loop whose branches
 * the processor can predict. */
struct finished_job {
    lanes response;
    int32_t weight;
    task_id task;
};

enum { PRICING_BATCH = 48, MOST_FINISHED = PRICING_BATCH + MOST_LANE_SLOTS + 1 };

struct lane_run {
    lane_counts misses[2]; /* soft, hard */
    const struct lane_model *model;
    struct lane_tally *tallies;
    void *slots; /* MOST_LANE_SLOTS times SLOT_SIZE bytes */
    struct finished_job *finished;
    size_t finished_count;
    size_t parts;   /* that have lanes in use */
    int32_t weight; /* of the episode */
    /* The visits to slots that are left before another path would have been faster. */
    int64_t visits_left, visits_per_job;
};

KERNEL bool lanes_hold(const struct lane_model *model, const struct workload *workload)
{
    return !workload->streamed && workload->features == 0 && workload->longest < IDLE &&
           model->system->task_count <= (IDLE >> RANK_SHIFT) + 1 &&
           model->contender_count <= LOCK_MASK;
}

KERNEL mask everywhere(void)
{
    return equal(all(0), all(0));
}

/* The stages of job_cost(), for one part of a job's lanes. Each stage takes a whole batch: in one
 * long chain, every operation would wait for the one before. */
struct partial_cost {
    reals value, tangent, whole_power;
};

KERNEL void split_exponents(struct partial_cost *costs, size_t count)
{
    for (struct partial_cost *cost = costs; cost < costs + count; cost++) {
        const reals capped = least_real(cost->value, all_reals(GREATEST_EXPONENT));
        const reals bounded = greatest_real(capped, all_reals(LEAST_EXPONENT));
        const reals rounded = bounded + ROUNDER;
        *cost = (struct partial_cost){bounded - (rounded - ROUNDER), LN2 * (cost->value - capped),
                                      (reals)(((real_bits)rounded + 1023) << 52)};
    }
}

KERNEL void raise_two(struct partial_cost *costs, size_t count)
{
    for (struct partial_cost *cost = costs; cost < costs + count; cost++) {
        const reals r = cost->value;
        const reals r2 = r * r;
        const reals r4 = r2 * r2;
        cost->value = POWER_OF_TWO(r, r2, r4);
    }
}

KERNEL lanes deadline_of(const struct lane_task *task)
{
    return all((int32_t)min_i64(task->deadline, IDLE));
}

KERNEL void price_batch(struct lane_run *run, const struct finished_job *first, size_t count)
{
    const double per_tick = run->model->per_tick;
    const size_t parts = run->parts;
    struct partial_cost costs[PRICING_BATCH * PARTS];
    struct partial_cost *cost = costs;
    for (const struct finished_job *job = first; job < first + count; job++) {
        const struct lane_task *task = &run->model->tasks[job->task];
        struct lane_tally *tally = &run->tallies[job->task];
        const double deadline = task->exact_deadline;
        for (size_t part = 0; part < PARTS; part++)
            cost[part].value = (widen(&job->response, part) - deadline) * per_tick;
        cost += parts;
        tally->worst_response = greatest(tally->worst_response, job->response);
        run->misses[task->hard] +=
            __builtin_convertvector(deadline_of(task) < job->response, lane_counts) & job->weight;
    }
    split_exponents(costs, count * parts);
    raise_two(costs, count * parts);
    cost = costs;
    for (const struct finished_job *job = first; job < first + count; job++) {
        reals *sum = run->tallies[job->task].cost;
        const double weight = job->weight;
        for (size_t part = 0; part < parts; part++, cost++)
            sum[part] += weight * ((cost->value + cost->tangent) * cost->whole_power);
    }
}

KERNEL void price_finished(struct lane_run *run)
{
    for (size_t done = 0; done < run->finished_count; done += PRICING_BATCH)
        price_batch(run, run->finished + done, min_size(PRICING_BATCH, run->finished_count - done));
    run->finished_count = 0;
}

/* It counts only once set_finished_count() has passed `place`. */
KERNEL ALWAYS_INLINE void note_finish(const struct lane_run *run, size_t place, task_id task,
                                      lanes response)
{
    run->finished[place].response = response;
    run->finished[place].weight = run->weight;
    run->finished[place].task = task;
}

KERNEL ALWAYS_INLINE void set_finished_count(struct lane_run *run, size_t count)
{
    run->finished_count = count;
    /* A little early, so that few batches leave a remainder. */
    if (count >= PRICING_BATCH - 8)
        price_finished(run);
}

KERNEL void start_run(struct lane_run *run, const struct lane_job *job,
                      struct finished_job *finished)
{
    typedef uint16_t plain_ranks __attribute__((vector_size(2 * LANES)));
    char *scratch = job->scratch;
    *run = (struct lane_run){.model = job->model,
                             .tallies = (void *)(scratch + (size_t)MOST_LANE_SLOTS * SLOT_SIZE),
                             .slots = scratch,
                             .finished = finished,
                             .parts = (job->lane_count + LANES_IN_A_PART - 1) / LANES_IN_A_PART};
    for (size_t id = 0; id < run->model->system->task_count; id++) {
        struct lane_tally *tally = &run->tallies[id];
        plain_ranks ranks;
        memcpy(&ranks, &job->ranks[id].lane[job->first_lane], sizeof ranks);
        tally->rank = __builtin_convertvector(ranks, lanes) << RANK_SHIFT;
        for (size_t part = 0; part < PARTS; part++)
            tally->cost[part] = all_reals(0);
        tally->worst_response = all(0);
        tally->oldest = tally->youngest = NULL;
    }
}

KERNEL void end_run(struct lane_run *run, const struct lane_job *job)
{
    const struct system *system = run->model->system;
    reals cost[PARTS] = {{0}};
    lanes margin = all(IDLE);
    lanes lateness = all(0);
    bool has_long_deadlines = false;
    price_finished(run);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct lane_tally *tally = &run->tallies[id];
        const struct lane_task *task = &run->model->tasks[id];
        for (size_t part = 0; part < PARTS; part++)
            cost[part] += tally->cost[part];
        if (task->hard)
            lateness = greatest(lateness, tally->worst_response - deadline_of(task));
        if (task->deadline >= IDLE)
            has_long_deadlines = true;
        else if (tally->worst_response[0] > 0)
            margin = least(margin, deadline_of(task) - tally->worst_response);
    }
    for (size_t lane = 0; lane < job->lane_count; lane++)
        job->outcomes[lane] = (struct outcome){
            cost[lane / LANES_IN_A_PART][lane % LANES_IN_A_PART], run->misses[1][lane],
            run->misses[0][lane], margin[lane] == IDLE ? NEVER : margin[lane], lateness[lane]};
    for (size_t id = 0; has_long_deadlines && id < system->task_count; id++)
        for (size_t lane = 0; lane < job->lane_count && run->tallies[id].worst_response[0] > 0;
             lane++)
            job->outcomes[lane].min_margin =
                min_i64(job->outcomes[lane].min_margin,
                        system->tasks[id].deadline - run->tallies[id].worst_response[lane]);
}

#endif
