/* Moves jobs between the ready ones and the cores. An event changes few of them, so nothing is
 * dealt afresh: the first ready job displaces the last running one for as long as it goes first. */
#ifndef OPAM_SIM_ENGINE_DEALING_H
#define OPAM_SIM_ENGINE_DEALING_H

#include "sim/engine/state.h"

HOT bool is_listed(const struct live_job *job)
{
    return (may_use(LIFTING_FEATURES) && (uint16_t)job->key != NOT_LIFTED) ||
           (may_use(FEATURE_OVERLAP) && job->is_extra);
}

HOT void job_set_add(struct job_set *set, struct live_job *job)
{
    if (!is_listed(job)) {
        if (set->in_one_word)
            set->ranks.words[0] |= (uint64_t)1 << job->rank % 64;
        else
            rank_set_add(&set->ranks, job->rank);
        return;
    }
    struct live_job **link = &set->listed;
    while (*link && goes_before(*link, job))
        link = &(*link)->next_in_set;
    job->next_in_set = *link;
    *link = job;
}

HOT void job_set_remove(struct job_set *set, const struct live_job *job)
{
    if (!is_listed(job)) {
        if (set->in_one_word)
            set->ranks.words[0] &= ~((uint64_t)1 << job->rank % 64);
        else
            rank_set_remove(&set->ranks, job->rank);
        return;
    }
    struct live_job **link = &set->listed;
    while (*link && *link != job)
        link = &(*link)->next_in_set;
    *link = job->next_in_set;
}

/* Finds the earliest release on a `fifo` level, starting from the level's first rank in the set; or
 * the latest, starting from its last. */
HOT struct live_job *search_level(const struct scheduler *scheduler, const struct job_set *set,
                                  size_t rank, bool first)
{
    struct live_job *found = scheduler->by_rank[rank];
    const size_t from = first ? rank + 1 : scheduler->level_spans[rank].first;
    const size_t end = first ? scheduler->level_spans[rank].end : rank;
    for (size_t word = from / 64; from < end && word <= (end - 1) / 64; word++) {
        for (uint64_t bits = rank_set_part(&set->ranks, word, from, end - 1); bits;
             bits &= bits - 1) {
            struct live_job *job = scheduler->by_rank[word * 64 + (size_t)__builtin_ctzll(bits)];
            found = goes_before(job, found) == first ? job : found;
        }
    }
    return found;
}

/* The set's first or last rank; NOT_FOUND if it has none. */
HOT size_t end_rank(const struct job_set *set, bool first)
{
    const uint64_t word = set->ranks.words[0];
    if (set->in_one_word)
        return word == 0 ? NOT_FOUND
                         : (size_t)(first ? __builtin_ctzll(word) : 63 - __builtin_clzll(word));
    if (set->ranks.occupied == 0)
        return NOT_FOUND;
    return first ? rank_set_first(&set->ranks) : rank_set_last(&set->ranks);
}

HOT struct live_job *first_listed(const struct job_set *set)
{
    return may_use(LIFTING_FEATURES | FEATURE_OVERLAP) ? set->listed : NULL;
}

HOT struct live_job *end_of_level(const struct scheduler *scheduler, const struct job_set *set,
                                  size_t rank, bool first)
{
    return may_use(FEATURE_FIFO_LEVELS) && scheduler->fifo_levels
               ? search_level(scheduler, set, rank, first)
               : scheduler->by_rank[rank];
}

HOT struct live_job *first_ready(const struct scheduler *scheduler, const struct run_queue *queue)
{
    const struct job_set *set = &queue->ready;
    struct live_job *listed = first_listed(set);
    const size_t rank = end_rank(set, true);
    if (rank == NOT_FOUND)
        return listed;
    struct live_job *job = end_of_level(scheduler, set, rank, true);
    return listed && goes_before(listed, job) ? listed : job;
}

/* Whether every ready job has a greater key, which takes no search within a level. */
HOT bool all_ready_are_below(const struct scheduler *scheduler, const struct run_queue *queue,
                             job_key key)
{
    const struct live_job *listed = first_listed(&queue->ready);
    const size_t rank = end_rank(&queue->ready, true);
    return (!listed || key < listed->key) &&
           (rank == NOT_FOUND || key < scheduler->by_rank[rank]->key);
}

HOT bool is_shared(const struct run_queue *queue)
{
    return may_use(FEATURE_SHARED_QUEUE) && queue->core_count > 1;
}

HOT size_t only_core(const struct run_queue *queue)
{
    return may_use(FEATURE_BOUND_CORES) ? queue->first_core : 0;
}

/* The running job that another would displace; null if a core is idle. */
HOT struct live_job *last_running(const struct scheduler *scheduler, const struct run_queue *queue)
{
    if (!is_shared(queue))
        return scheduler->on_core[only_core(queue)];
    if (queue->idle_count > 0)
        return NULL;
    const struct job_set *set = &queue->running;
    struct live_job *listed = first_listed(set);
    while (listed && listed->next_in_set)
        listed = listed->next_in_set;
    const size_t rank = end_rank(set, false);
    if (rank == NOT_FOUND)
        return listed;
    struct live_job *job = end_of_level(scheduler, set, rank, false);
    return listed && goes_before(job, listed) ? listed : job;
}

HOT struct timers milestones_of(const struct scheduler *scheduler)
{
    return (struct timers){may_use(CORE_FEATURES) ? scheduler->milestones.leaves : 1,
                           scheduler->milestones.tree};
}

HOT void note_change(struct scheduler *scheduler, struct run_queue *queue)
{
    if (!may_use(FEATURE_BOUND_CORES))
        return;
    scheduler->changed[scheduler->changed_count] = queue;
    scheduler->changed_count += !queue->changed;
    queue->changed = true;
}

HOT void make_ready(struct scheduler *scheduler, struct live_job *job)
{
    struct run_queue *queue = queue_of(scheduler, job->task);
    job->state = JOB_READY;
    job_set_add(&queue->ready, job);
    note_change(scheduler, queue);
}

/* The core must next be given to another job, or be left idle. */
HOT size_t stop_running(struct scheduler *scheduler, struct live_job *job)
{
    struct run_queue *queue = queue_of(scheduler, job->task);
    const size_t core = is_shared(queue) ? job->core : only_core(queue);
    if (!is_spinning(job))
        job->position =
            job->milestone - (timer_at(milestones_of(scheduler), core) - scheduler->now);
    job->state = JOB_IN_TRANSIT;
    if (is_shared(queue))
        job_set_remove(&queue->running, job);
    return core;
}

HOT void leave_core(struct scheduler *scheduler, struct live_job *job)
{
    struct run_queue *queue = queue_of(scheduler, job->task);
    const size_t core = stop_running(scheduler, job);
    timer_set(milestones_of(scheduler), core, NEVER);
    scheduler->on_core[core] = NULL;
    if (is_shared(queue))
        queue->idle[queue->idle_count++] = (uint16_t)core;
    note_change(scheduler, queue);
}

static inline void preempt(struct scheduler *scheduler, struct live_job *job)
{
    leave_core(scheduler, job);
    make_ready(scheduler, job);
}

/* A job in transit takes the core of `displaced`, or an idle one if that is null. */
HOT void take_core(struct scheduler *scheduler, struct live_job *job, struct live_job *displaced)
{
    struct run_queue *queue = queue_of(scheduler, job->task);
    size_t core = only_core(queue);
    if (displaced) {
        core = stop_running(scheduler, displaced);
        make_ready(scheduler, displaced);
    } else if (is_shared(queue)) {
        core = queue->idle[--queue->idle_count];
    }
    job->state = JOB_RUNNING;
    scheduler->on_core[core] = job;
    if (is_shared(queue)) {
        job->core = (uint16_t)core;
        job_set_add(&queue->running, job);
    }
    timer_set(milestones_of(scheduler), core,
              is_spinning(job) ? NEVER : scheduler->now + job->milestone - job->position);
}

/* Keeps the job's place in its set right. */
static inline void change_key(struct scheduler *scheduler, struct live_job *job, job_key key)
{
    struct run_queue *queue = queue_of(scheduler, job->task);
    struct job_set *set = job->state == JOB_READY ? &queue->ready : NULL;
    if (job->state == JOB_RUNNING && is_shared(queue))
        set = &queue->running;
    if (set)
        job_set_remove(set, job);
    job->key = key;
    if (set)
        job_set_add(set, job);
    note_change(scheduler, queue);
}

/* A ready job whose turn for a core has come, and the job that it would displace. */
struct turn {
    struct live_job *job, *displaced;
};

/* Its `job` is null if there is none. */
HOT struct turn next_turn(const struct scheduler *scheduler, const struct run_queue *queue)
{
    const struct live_job *running = scheduler->on_core[only_core(queue)];
    if (may_use(FEATURE_FIFO_LEVELS) && scheduler->fifo_levels && !is_shared(queue) && running &&
        all_ready_are_below(scheduler, queue, running->key))
        return (struct turn){0};
    struct live_job *job = first_ready(scheduler, queue);
    struct live_job *last = job ? last_running(scheduler, queue) : NULL;
    return (struct turn){last && !goes_before(job, last) ? NULL : job, last};
}

HOT void forget_change(struct scheduler *scheduler, struct run_queue *queue)
{
    size_t place = --scheduler->changed_count;
    while (scheduler->changed[place] != queue)
        place--;
    scheduler->changed[place] = scheduler->changed[scheduler->changed_count];
    queue->changed = false;
}

/* The next turn on any core. Cores that share no lock may go in any order. */
HOT struct turn next_turn_anywhere(struct scheduler *scheduler)
{
    if (!may_use(FEATURE_BOUND_CORES))
        return next_turn(scheduler, scheduler->queues);
    struct turn first = {0};
    for (size_t i = scheduler->changed_count; i-- > 0;) {
        struct run_queue *queue = scheduler->changed[i];
        const struct turn turn = next_turn(scheduler, queue);
        if (!turn.job) {
            queue->changed = false;
            scheduler->changed[i] = scheduler->changed[--scheduler->changed_count];
        } else if (!uses(scheduler->system, FEATURE_REMOTE_LOCKS)) {
            return turn;
        } else if (!first.job || goes_before(turn.job, first.job)) {
            first = turn;
        }
    }
    return first;
}

#endif
