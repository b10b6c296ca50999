/* The kernel for any number of cores, with locks and triggers. Between two arrivals, each lane
 * steps from one finish to the next on a clock of its own. */
#ifndef OPAM_SIM_SIMD_ANY_CORES_H
#define OPAM_SIM_SIMD_ANY_CORES_H

#include "sim/simd/run.h"

struct slot {
    lanes key;       /* the least runs first; IDLE where the job cannot run */
    lanes remaining; /* once it has finished, minus the time at which it did */
    lanes arrival;   /* IDLE until it is triggered */
    lanes conflicts;
    lanes lock; /* its bit among the holders */
    mask running;
    struct slot *younger; /* the task's next job */
    int32_t tiebreak;     /* the low bits of its key: its place in the task, then the task's lock */
    task_id task;
    bool wakes; /* its end may let another job run */
};

_Static_assert(sizeof(struct slot) <= SLOT_SIZE, "see lane_scratch_size()");

struct queue {
    lanes holders; /* a bit for each task that holds its locks */
    lanes pending; /* jobs that have arrived and not finished */
    size_t cores;
    bool one_at_a_time; /* a task's job must wait for the one before, though a core is free */
    size_t count, spare_count, slots_used;
    struct slot *live[MOST_LANE_SLOTS], *spare[MOST_LANE_SLOTS];
};

/* Sets the keys of a task's jobs. */
KERNEL void review_task(const struct queue *queue, const struct lane_tally *tally)
{
    mask open = everywhere();
    for (struct slot *slot = tally->oldest; slot; slot = slot->younger) {
        const mask unfinished = less(all(0), slot->remaining);
        const mask ready = both(both(open, unfinished), less(slot->arrival, all(IDLE)));
        slot->key = choose(ready, tally->rank | all(slot->tiebreak), all(IDLE));
        if (queue->one_at_a_time)
            open = unless(open, unfinished);
    }
}

/* In each lane, the trigger goes to the task's oldest slot that is still waiting for one. */
KERNEL void fire_trigger(struct queue *queue, const struct lane_tally *tally, mask fired, lanes now)
{
    queue->pending += where(fired, all(1));
    for (struct slot *slot = tally->oldest; slot; slot = slot->younger) {
        const mask taken = both(fired, equal(slot->arrival, all(IDLE)));
        slot->arrival = choose(taken, now, slot->arrival);
        fired = unless(fired, taken);
    }
    review_task(queue, tally);
}

KERNEL void wake_others(const struct lane_run *run, struct queue *queue, task_id task,
                        mask finished, lanes now)
{
    const struct id_list *triggers = &run->model->system->tasks[task].triggers;
    for (size_t k = 0; k < triggers->count; k++)
        fire_trigger(queue, &run->tallies[triggers->ids[k]], finished, now);
    if (queue->one_at_a_time)
        review_task(queue, &run->tallies[task]);
}

KERNEL ALWAYS_INLINE mask unblocked(const struct slot *slot, lanes holders, bool locks)
{
    return locks ? disjoint(holders, slot->conflicts) : everywhere();
}

/* The least key from `floor` up of a job that is not blocked, or IDLE. Keys below the floor wrap
 * round to large numbers, which saves comparing them. */
KERNEL ALWAYS_INLINE lanes next_key(const struct queue *queue, lanes floor, lanes holders,
                                    bool locks)
{
    lane_bits best = (lane_bits)(IDLE - floor);
    for (size_t i = 0; i < queue->count; i++)
        best = least_where(unblocked(queue->live[i], holders, locks), best,
                           (lane_bits)(queue->live[i]->key - floor));
    return (lanes)best + floor;
}

KERNEL lanes lock_of(lanes key)
{
    return one_shifted_by(key & LOCK_MASK);
}

/* Returns a key above those of all jobs that get a core. Only `active` lanes take locks. */
KERNEL ALWAYS_INLINE lanes find_cutoff(struct queue *queue, mask active, bool locks)
{
    if (!locks && queue->count <= queue->cores)
        return all(IDLE);
    lanes cutoff = all(0);
    lanes holders = queue->holders;
    for (size_t round = min_size(queue->cores, queue->count); round > 0; round--) {
        const lanes key = next_key(queue, cutoff, holders, locks);
        cutoff = least(key, all(IDLE - 1)) + 1;
        if (locks)
            holders |= lock_of(key);
    }
    queue->holders = choose(active, holders, queue->holders);
    return cutoff;
}

/* Takes each lane to its next finish, or to `until`. */
KERNEL ALWAYS_INLINE lanes step(const struct lane_run *run, struct queue *queue, lanes now,
                                lanes until, bool locks)
{
    const lanes cutoff = find_cutoff(queue, less(now, until), locks);
    const size_t count = queue->count;
    lanes holders = queue->holders;
    lanes length = until - now;
    for (size_t i = 0; i < count; i++) {
        struct slot *slot = queue->live[i];
        const mask running = both(less(slot->key, cutoff), unblocked(slot, holders, locks));
        slot->running = running;
        length = (lanes)least_where(running, (lane_bits)length, (lane_bits)slot->remaining);
    }
    now += length;
    for (size_t i = 0; i < count; i++) {
        struct slot *slot = queue->live[i];
        const lanes remaining = slot->remaining - where(slot->running, length);
        const mask finished = equal(remaining, all(0));
        slot->remaining = remaining - where(finished, now);
        slot->key = greatest(slot->key, where(finished, all(IDLE)));
        queue->pending += where(finished, all(-1));
        if (locks)
            holders &= ~where(finished, slot->lock);
        if (slot->wakes && any(finished))
            wake_others(run, queue, slot->task, finished, now);
    }
    queue->holders = holders;
    return now;
}

/* Frees the slots of the jobs that have finished in every lane. Which have is hard to predict, so
 * the loop writes for both cases, and does not branch. */
KERNEL ALWAYS_INLINE void retire(struct lane_run *run, struct queue *queue)
{
    const size_t count = queue->count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        struct slot *slot = queue->live[i];
        struct lane_tally *tally = &run->tallies[slot->task];
        const bool unfinished = any(less(all(0), slot->remaining));
        void *ignored = NULL;
        *(unfinished ? &ignored : &tally->oldest) = slot->younger;
        note_finish(run, run->finished_count + i - kept, slot->task,
                    (lanes)(-(lane_bits)slot->remaining - (lane_bits)slot->arrival));
        queue->live[kept] = queue->spare[queue->spare_count + i - kept] = slot;
        kept += unfinished;
    }
    queue->count = kept;
    queue->spare_count += count - kept;
    set_finished_count(run, run->finished_count + count - kept);
}

KERNEL ALWAYS_INLINE void run_until(struct lane_run *run, struct queue *queue, int32_t from,
                                    int32_t until, bool locks)
{
    lanes now = all(from);
    do {
        now = step(run, queue, now, all(until), locks);
        run->visits_left -= (int64_t)(queue->count * (min_size(queue->cores, queue->count) + 4));
    } while (any(both(less(now, all(until)), less(all(0), queue->pending))));
    retire(run, queue);
}

KERNEL ALWAYS_INLINE bool add_slot(struct lane_run *run, struct queue *queue, task_id id,
                                   int32_t time)
{
    const struct lane_task *task = &run->model->tasks[id];
    struct lane_tally *tally = &run->tallies[id];
    struct slot *elder = tally->oldest ? tally->youngest : NULL;
    const int32_t tiebreak = elder ? elder->tiebreak + (1 << LOCK_BITS) : task->lock & LOCK_MASK;
    if (queue->count == MOST_LANE_SLOTS || tiebreak >= (1 << RANK_SHIFT) - (1 << LOCK_BITS))
        return false;
    struct slot *slot = queue->spare_count > 0 ? queue->spare[--queue->spare_count]
                                               : (struct slot *)run->slots + queue->slots_used++;
    slot->key = time == IDLE ? all(IDLE) : tally->rank | all(tiebreak);
    slot->remaining = all(task->wcet);
    slot->arrival = all(time);
    slot->younger = NULL;
    slot->tiebreak = tiebreak;
    slot->conflicts = all(task->conflicts);
    slot->lock = all((int32_t)(1U << task->lock));
    slot->task = id;
    slot->wakes = task->has_triggers;
    queue->live[queue->count++] = tally->youngest = slot;
    if (elder)
        elder->younger = slot;
    else
        tally->oldest = slot;
    if (elder && queue->one_at_a_time) {
        elder->wakes = true;
        slot->key = choose(less(all(0), elder->remaining), all(IDLE), slot->key);
    }
    run->visits_left += run->visits_per_job;
    return true;
}

/* The jobs that this one will trigger get their slots now, since lanes fire them at different
 * times. */
KERNEL ALWAYS_INLINE bool admit(struct lane_run *run, struct queue *queue, task_id task,
                                int32_t time)
{
    size_t next = queue->count;
    if (!add_slot(run, queue, task, time))
        return false;
    queue->pending += 1;
    for (; run->model->tasks[task].has_triggers && next < queue->count; next++) {
        const struct id_list *triggers =
            &run->model->system->tasks[queue->live[next]->task].triggers;
        for (size_t k = 0; k < triggers->count; k++)
            if (!add_slot(run, queue, (task_id)triggers->ids[k], IDLE))
                return false;
    }
    return true;
}

KERNEL void start_queue(struct queue *queue, const struct system *system)
{
    queue->holders = queue->pending = all(0);
    queue->cores = system->cores;
    queue->one_at_a_time = system->cores > 1 && !system->overlap;
    queue->count = queue->spare_count = queue->slots_used = 0;
}

KERNEL ALWAYS_INLINE bool run_on_any_cores(struct lane_run *run, struct queue *queue,
                                           struct arrivals arrivals, bool locks)
{
    for (size_t next = 0; next < arrivals.count;) {
        const int32_t now = (int32_t)arrival_time(arrivals.words[next]);
        int32_t until = now;
        while (until == now) {
            if (!admit(run, queue, arrival_task(arrivals.words[next++]), now))
                return false;
            until = next < arrivals.count ? (int32_t)arrival_time(arrivals.words[next]) : IDLE;
        }
        run_until(run, queue, now, until, locks);
        if (run->visits_left < 0)
            return false;
    }
    return true;
}

#endif
