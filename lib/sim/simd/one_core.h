/* The kernel for one core without triggers, which needs no clock. Pending jobs run in a fixed order
 * until the next arrival, so each has a planned finish. A new job finishes its own length after
 * the last of those ahead of it, and delays by as much all that are behind it. */
#ifndef OPAM_SIM_SIMD_ONE_CORE_H
#define OPAM_SIM_SIMD_ONE_CORE_H

#include "sim/simd/run.h"

/* A job that has started stands this far ahead of its rank, so that those whom it blocks fit in
 * between it and its own task's next job. */
enum { STARTED_LEAD = 1 << (RANK_SHIFT - 1) };

/* Keys order the jobs, the least first. A job that can block others, by its locks or by not being
 * preemptive, has three: while it is blocked, while it waits, and once it has started. */
struct planned_job {
    lanes finish, key;
    lanes start, started_key;
    lanes freed, blocked_key; /* it is blocked until `freed`, just behind the holder */
    arrival word;
};

struct plan {
    size_t count;
    struct planned_job *items;
};

_Static_assert(2 * sizeof(struct planned_job) <= SLOT_SIZE, "a slot holds one of each kind");

KERNEL ALWAYS_INLINE void note_planned_finish(const struct lane_run *run, size_t place,
                                              const struct planned_job *item)
{
    note_finish(run, place, arrival_task(item->word),
                item->finish - all((int32_t)arrival_time(item->word)));
}

/* Drops the jobs that have finished in every lane by `now`, and closes their gaps. */
KERNEL ALWAYS_INLINE void drop_finished(struct lane_run *run, struct plan *open, int32_t now,
                                        bool can_block)
{
    struct planned_job *place = open->items;
    const struct planned_job *end = open->items + open->count;
    size_t finished = run->finished_count;
    for (const struct planned_job *item = open->items; item < end; item++) {
        const bool unfinished = any(less(all(now), item->finish));
        note_planned_finish(run, finished, item);
        place->finish = item->finish;
        place->word = item->word;
        place->key = item->key;
        if (can_block) {
            place->start = item->start;
            place->started_key = item->started_key;
            place->freed = item->freed;
            place->blocked_key = item->blocked_key;
        }
        place += unfinished;
        finished += !unfinished;
    }
    open->count = (size_t)(place - open->items);
    set_finished_count(run, finished);
}

/* A new job, on its way into the order. */
struct arriving_job {
    lanes now, key, wcet, start;
};

KERNEL ALWAYS_INLINE void make_room(const struct plan *open, struct arriving_job *job,
                                    bool can_block)
{
    lanes start = job->start;
#pragma GCC unroll 2
    for (struct planned_job *item = open->items; item < open->items + open->count; item++) {
        lanes key = item->key;
        if (can_block) {
            const mask blocked = less(job->now, item->freed);
            const mask started = less(item->start, job->now);
            key = choose(started, item->started_key, choose(blocked, item->blocked_key, key));
            item->start += where(unless(less(job->key, key), started), job->wcet);
            item->freed += where(both(blocked, less(job->key, key & -STARTED_LEAD)), job->wcet);
        }
        const lanes finish = item->finish;
        const mask behind = less(job->key, key);
        start = greatest(start, finish - where(behind, finish));
        item->finish = finish + where(both(behind, less(job->now, finish)), job->wcet);
    }
    job->start = start;
}

/* With plain locks, a job waits for the lowest preempted holder of any of its locks. */
KERNEL void find_blocker(const struct lane_run *run, const struct plan *blockers, int32_t conflicts,
                         lanes now, struct planned_job *fresh)
{
    for (const struct planned_job *item = blockers->items; item < blockers->items + blockers->count;
         item++) {
        if (!((uint32_t)conflicts >> run->model->tasks[arrival_task(item->word)].lock & 1))
            continue;
        const mask blocks = both(both(less(item->start, now), less(now, item->finish)),
                                 less(fresh->blocked_key, item->started_key));
        fresh->blocked_key =
            choose(blocks, item->started_key + 1 + (fresh->key >> RANK_SHIFT), fresh->blocked_key);
        fresh->freed = choose(blocks, item->finish, fresh->freed);
    }
}

KERNEL ALWAYS_INLINE void add_to_plan(const struct lane_run *run, struct plan open[2], arrival word,
                                      bool any_can_block)
{
    const struct lane_task *task = &run->model->tasks[arrival_task(word)];
    const struct lane_tally *tally = &run->tallies[arrival_task(word)];
    const lanes now = all((int32_t)arrival_time(word));
    struct arriving_job job = {now, tally->rank, all(task->wcet), now};
    struct plan *own = &open[any_can_block && task->can_block];
    struct planned_job *fresh = &own->items[own->count];
    fresh->key = tally->rank;
    if (any_can_block && task->can_block) {
        fresh->started_key = tally->started_key;
        fresh->blocked_key = tally->rank;
        fresh->freed = all(0);
        find_blocker(run, &open[1], task->conflicts, now, fresh);
        job.key = fresh->blocked_key;
    }
    make_room(&open[0], &job, false);
    if (any_can_block) {
        make_room(&open[1], &job, true);
        fresh->start = job.start;
    }
    fresh->finish = job.start + job.wcet;
    fresh->word = word;
    own->count++;
}

KERNEL ALWAYS_INLINE bool run_on_one_core(struct lane_run *run, struct arrivals arrivals,
                                          bool any_can_block)
{
    struct plan open[2] = {{0, run->slots},
                           {0, (struct planned_job *)run->slots + MOST_LANE_SLOTS}};
    int32_t now = 0;
    size_t tidy_at = 8;
    for (size_t next = 0; next < arrivals.count; next++) {
        const int32_t time = (int32_t)arrival_time(arrivals.words[next]);
        /* Finished jobs do no harm, so they are cleared away only now and then. */
        if (open[0].count + open[1].count >= tidy_at && time > now) {
            drop_finished(run, &open[0], time, false);
            if (any_can_block)
                drop_finished(run, &open[1], time, true);
            tidy_at = (open[0].count + open[1].count) * 5 / 4 + 6;
        }
        run->visits_left += run->visits_per_job - (int64_t)(open[0].count + 3 * open[1].count);
        if (open[0].count + open[1].count == MOST_LANE_SLOTS || run->visits_left < 0)
            return false;
        now = time;
        add_to_plan(run, open, arrivals.words[next], any_can_block);
    }
    drop_finished(run, &open[0], IDLE, false);
    if (any_can_block)
        drop_finished(run, &open[1], IDLE, true);
    return true;
}

/* Under `ceiling` a job that has started stands just ahead of the highest user of its locks. */
KERNEL void set_started_keys(const struct lane_run *run)
{
    const struct system *system = run->model->system;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        lanes key = task->preemptive ? run->tallies[id].rank : all(-(1 << RANK_SHIFT));
        for (size_t k = 0; k < task->job_locks.count; k++) {
            const struct lock *lock = &system->locks[task->job_locks.ids[k]];
            for (size_t u = 0; lock->protocol == PROTOCOL_CEILING && u < lock->users.count; u++)
                key = least(key, run->tallies[lock->users.ids[u]].rank);
        }
        run->tallies[id].started_key = key - STARTED_LEAD;
    }
}

#endif
