/* The kernel for independent tasks of which many are pending. Only the running jobs stand in
 * vectors. Each lane keeps its waiting ones apart, by rank, so that their number costs nothing. */
#ifndef OPAM_SIM_SIMD_LONG_QUEUES_H
#define OPAM_SIM_SIMD_LONG_QUEUES_H

#include "sim/rank_set.h"
#include "sim/simd/run.h"

/* A job that is unfinished in some lane. */
struct open_job {
    lanes finish; /* 0 where it has none yet */
    int32_t arrival, wcet;
    int32_t younger; /* the number of its task's next job, or NO_JOB */
    int32_t lanes_left;
    task_id task;
};

enum { NO_JOB = -1, MOST_OPEN_JOBS = SLOT_SIZE / sizeof(struct open_job) * MOST_LANE_SLOTS };

/* What a core runs. The key is the job's rank, and then the core's number. */
struct lane_core {
    lanes key, finish, job;
};

enum { CORE_BITS = 8, IDLE_RANK = MAX_TASKS };
_Static_assert(MAX_CORES <= 1 << CORE_BITS, "a key holds any core");

struct waiting_job {
    int32_t job, remaining;
};

_Static_assert(LANES * sizeof(struct waiting_job) <= SLOT_SIZE / 2, "see lane_scratch_size()");

struct long_queues {
    struct lane_core cores[MAX_CORES];
    size_t core_count;
    unsigned lanes_in_use;
    struct rank_set waiting_ranks[LANES];
    struct waiting_job (*waiting)[LANES]; /* by rank */
    struct open_job *jobs;
    int32_t jobs_used, spare_count;
    int32_t spare[MOST_OPEN_JOBS + 1];
};

KERNEL lanes idle_key(size_t core)
{
    return all(IDLE_RANK << CORE_BITS | (int32_t)core);
}

/* The core goes to the task's next job, or else to the first that waits. */
KERNEL ALWAYS_INLINE void pass_core_on(struct long_queues *queues, size_t lane, int32_t number,
                                       int32_t now)
{
    struct lane_core *core = &queues->cores[number];
    const struct open_job *job = &queues->jobs[core->job[lane]];
    struct rank_set *ranks = &queues->waiting_ranks[lane];
    if (job->younger != NO_JOB) {
        core->job[lane] = job->younger;
        core->finish[lane] = now + job->wcet;
    } else if (ranks->occupied == 0) {
        core->key[lane] = IDLE_RANK << CORE_BITS | number;
        core->finish[lane] = IDLE;
    } else {
        const size_t rank = rank_set_first(ranks);
        rank_set_remove(ranks, rank);
        core->key[lane] = (int32_t)rank << CORE_BITS | number;
        core->job[lane] = queues->waiting[rank][lane].job;
        core->finish[lane] = now + queues->waiting[rank][lane].remaining;
    }
}

KERNEL ALWAYS_INLINE void finish_jobs(struct lane_run *run, struct long_queues *queues,
                                      int32_t until)
{
    for (;;) {
        lanes earliest = all(IDLE);
        lanes first_core = all(0);
        for (size_t core = 0; core < queues->core_count; core++) {
            first_core =
                choose(less(queues->cores[core].finish, earliest), all((int32_t)core), first_core);
            earliest = least(earliest, queues->cores[core].finish);
        }
        unsigned due = queues->lanes_in_use & ~bits_of(less(all(until), earliest));
        if (due == 0)
            return;
        const int32_t spare_before = queues->spare_count;
        int32_t spare = spare_before;
        for (; due != 0; due &= due - 1) {
            const size_t lane = (size_t)__builtin_ctz(due);
            const int32_t number = queues->cores[first_core[lane]].job[lane];
            queues->jobs[number].finish[lane] = earliest[lane];
            queues->spare[spare] = number;
            spare += --queues->jobs[number].lanes_left == 0;
            pass_core_on(queues, lane, first_core[lane], earliest[lane]);
        }
        queues->spare_count = spare;
        for (int32_t i = spare_before; i < spare; i++) {
            const struct open_job *job = &queues->jobs[queues->spare[i]];
            if (job->younger == NO_JOB)
                run->tallies[job->task].youngest = NULL;
            note_finish(run, run->finished_count, job->task, job->finish - job->arrival);
            set_finished_count(run, run->finished_count + 1);
        }
    }
}

/* A job that is alone in its task displaces the last running job, or else waits. */
KERNEL ALWAYS_INLINE void contend(struct long_queues *queues, int32_t number, lanes rank,
                                  mask alone)
{
    const struct open_job *job = &queues->jobs[number];
    lanes last = all(0);
    for (size_t core = 0; core < queues->core_count; core++)
        last = greatest(last, queues->cores[core].key);
    const mask wins = both(alone, less(rank, last >> CORE_BITS));
    const lanes displaced = choose(wins, last, all(-1));
    const lanes key = rank << CORE_BITS | (last & ((1 << CORE_BITS) - 1));
    const lanes finish = all(job->arrival + job->wcet);
    lanes loser = all(number);
    lanes loser_finish = finish;
    for (struct lane_core *core = queues->cores; core < queues->cores + queues->core_count;
         core++) {
        const mask taken = equal(core->key, displaced);
        loser = choose(taken, core->job, loser);
        loser_finish = choose(taken, core->finish, loser_finish);
        *core =
            (struct lane_core){choose(taken, key, core->key), choose(taken, finish, core->finish),
                               choose(taken, all(number), core->job)};
    }
    const lanes loser_rank = greatest(rank, last >> CORE_BITS);
    const lanes remaining = loser_finish - job->arrival;
    for (unsigned left =
             queues->lanes_in_use & bits_of(both(alone, less(loser_rank, all(IDLE_RANK))));
         left != 0; left &= left - 1) {
        const size_t lane = (size_t)__builtin_ctz(left);
        rank_set_add(&queues->waiting_ranks[lane], (size_t)loser_rank[lane]);
        queues->waiting[loser_rank[lane]][lane] =
            (struct waiting_job){loser[lane], remaining[lane]};
    }
}

KERNEL ALWAYS_INLINE bool open_job(const struct lane_run *run, struct long_queues *queues,
                                   arrival word, int32_t lane_count)
{
    if (queues->spare_count == 0 && queues->jobs_used == MOST_OPEN_JOBS)
        return false;
    const int32_t number =
        queues->spare_count > 0 ? queues->spare[--queues->spare_count] : queues->jobs_used++;
    const task_id task = arrival_task(word);
    struct lane_tally *tally = &run->tallies[task];
    struct open_job *elder = tally->youngest;
    queues->jobs[number] = (struct open_job){
        all(0), (int32_t)arrival_time(word), run->model->tasks[task].wcet, NO_JOB, lane_count,
        task};
    tally->youngest = &queues->jobs[number];
    if (elder)
        elder->younger = number;
    contend(queues, number, tally->rank >> RANK_SHIFT,
            elder ? less(all(0), elder->finish) : everywhere());
    return true;
}

KERNEL void start_long_queues(struct long_queues *queues, const struct lane_run *run,
                              size_t lane_count)
{
    queues->core_count = run->model->system->cores;
    for (size_t core = 0; core < queues->core_count; core++)
        queues->cores[core] = (struct lane_core){idle_key(core), all(IDLE), all(NO_JOB)};
    queues->lanes_in_use = (1U << lane_count) - 1;
    memset(queues->waiting_ranks, 0, lane_count * sizeof *queues->waiting_ranks);
    queues->waiting = (void *)(run->tallies + run->model->system->task_count);
    queues->jobs = run->slots;
    queues->jobs_used = queues->spare_count = 0;
}

KERNEL bool run_long_queues(const struct lane_job *job)
{
    struct finished_job finished[PRICING_BATCH];
    struct lane_run run;
    struct long_queues queues;
    start_run(&run, job, finished);
    start_long_queues(&queues, &run, job->lane_count);
    for (size_t i = 0; i < job->workload->episode_count; i++) {
        const struct arrivals arrivals =
            episode_arrivals(job->workload, &job->workload->episodes[i]);
        run.weight = (int32_t)job->workload->episodes[i].weight;
        for (size_t next = 0; next < arrivals.count; next++) {
            if (!open_job(&run, &queues, arrivals.words[next], (int32_t)job->lane_count))
                return false;
            const ticks until =
                next + 1 < arrivals.count ? arrival_time(arrivals.words[next + 1]) : IDLE - 1;
            if (until > arrival_time(arrivals.words[next]))
                finish_jobs(&run, &queues, (int32_t)until);
        }
    }
    end_run(&run, job);
    return true;
}

KERNEL bool long_queues_hold(const struct lane_model *model, const struct workload *workload)
{
    return model->suits_long_queues && lanes_hold(model, workload);
}

static const struct lane_kernel long_queue_kernel = {LANES, long_queues_hold, run_long_queues};

#endif
