/* Moves time on. At each instant running jobs first leave sections and finish, then jobs arrive
 * and are released, and then the cores are dealt. */
#ifndef OPAM_SIM_ENGINE_EVENTS_H
#define OPAM_SIM_ENGINE_EVENTS_H

#include "sim/engine/locking.h"
#include "sim/engine/threads.h"
#include "sim/engine/turns.h"

/* Also at the end of a wait. */
HOT void release(struct scheduler *scheduler, struct live_job *job)
{
    if (is_plain(job->task)) {
        make_ready(scheduler, job);
    } else if (may_use(FEATURE_THREADS) && job->task->first_row && job->state != JOB_WAITING) {
        job->state = JOB_QUEUED;
        wake_thread(scheduler, job->task->first_row);
    } else {
        make_ready(scheduler, job);
        update_level(scheduler, job);
    }
}

HOT bool has_room(const struct scheduler *scheduler, const struct task_state *task)
{
    return task->live_count < slots_per_task(scheduler) &&
           !(may_use(FEATURE_OVERLAP) && task->has_fresh_job);
}

struct new_job {
    ticks arrival, release, execution, origin;
};

HOT void describe(struct job *job, struct task_state *task, struct new_job next)
{
    job->number = ++task->activated;
    job->arrival = next.arrival;
    job->release = next.release;
    job->deadline = task->deadline;
    if (may_use(FEATURE_END_TO_END))
        job->origin = next.origin;
    if (may_use(FEATURE_END_TO_END) && task->task->end_to_end > 0)
        job->deadline =
            min_i64(job->deadline, task->task->end_to_end - (next.arrival - next.origin));
    job->start = NEVER;
}

/* Lets the task's next job take part. */
HOT void activate(struct scheduler *scheduler, struct task_state *task, struct new_job next)
{
    struct live_job *job = task->slots;
    while (may_use(FEATURE_OVERLAP) && job->state != JOB_ABSENT)
        job++;
    task->live_count++;
    if (may_use(FEATURE_OVERLAP))
        task->has_fresh_job = true;
    describe(&job->job, task, next);
    job->key = key_of(task->own, task->own);
    job->position = 0;
    if (may_use(FEATURE_WAITS))
        job->joined_at = next.release;
    job->milestone = job->length = next.execution + task->switches;
    if (may_use(LIFTING_FEATURES | FEATURE_SECTIONS | FEATURE_WAITS) && !is_plain(task)) {
        job->under_way = false;
        job->next_wait = job->next_section = 0;
        find_milestone(job);
    }
    if (!may_use(FEATURE_JITTER) || next.release <= scheduler->now) {
        release(scheduler, job);
    } else {
        job->state = JOB_DELAYED;
        timer_set(scheduler->releases, task->id, next.release);
    }
}

static inline void activate_from_backlog(struct scheduler *scheduler, struct task_state *task)
{
    const ticks time = backlog_pop(&task->arrivals);
    struct new_job next = {time, time, task->wcet, time};
    if (is_detailed(scheduler))
        next = (struct new_job){time, backlog_pop(&task->releases), backlog_pop(&task->executions),
                                backlog_pop(&task->origins)};
    activate(scheduler, task, next);
}

static inline void add_to_backlog(struct scheduler *scheduler, struct task_state *task,
                                  struct new_job job)
{
    scheduler->failed =
        scheduler->failed ||
        (is_detailed(scheduler) && !(backlog_push(&task->releases, job.release) &&
                                     backlog_push(&task->executions, job.execution) &&
                                     backlog_push(&task->origins, job.origin))) ||
        !backlog_push(&task->arrivals, job.arrival);
}

HOT ticks execution_of(const struct task_state *task, struct job_detail detail)
{
    return detail.execution ? detail.execution : task->wcet;
}

HOT struct new_job job_arriving(const struct scheduler *scheduler, struct task_state *task,
                                struct job_detail detail, ticks origin)
{
    const ticks now = scheduler->now;
    struct new_job job = {now, now, task->wcet, origin};
    if (is_detailed(scheduler)) {
        job.release = task->last_release = max_i64(now + detail.delay, task->last_release);
        job.execution = execution_of(task, detail);
    }
    return job;
}

HOT void arrive(struct scheduler *scheduler, struct task_state *task, struct new_job job)
{
    scheduler->must_deal = true;
    if (has_room(scheduler, task) && task->arrivals.count == 0)
        activate(scheduler, task, job);
    else
        add_to_backlog(scheduler, task, job);
}

static inline void trigger(struct scheduler *scheduler, const struct id_list *triggered,
                           ticks origin)
{
    for (size_t k = 0; k < triggered->count; k++) {
        struct task_state *task = &scheduler->tasks[triggered->ids[k]];
        struct job_detail detail = {0};
        if (is_detailed(scheduler) && scheduler->sequence) {
            const struct track *track = &scheduler->sequence->tracks[task->id];
            const size_t index = (size_t)task->activated + task->arrivals.count;
            detail =
                (struct job_detail){track_delay(track, index), track_execution(track, index, 0)};
        }
        arrive(scheduler, task, job_arriving(scheduler, task, detail, origin));
    }
}

HOT void report_finish(const struct scheduler *scheduler, struct live_job *job)
{
    job->job.finish = scheduler->now;
    scheduler->observer.finished(scheduler->observer.context, &job->job);
}

HOT void finish(struct scheduler *scheduler, struct live_job *job)
{
    struct task_state *task = job->task;
    job->state = JOB_ABSENT;
    task->live_count--;
    if (may_use(FEATURE_THREADS) && task->first_row) {
        task->first_row->thread_state = THREAD_IDLE;
        wake_thread(scheduler, task->first_row);
    }
    if (may_use(FEATURE_TRIGGERS) && task->has_triggers)
        trigger(scheduler, &task->task->triggers, job->job.origin);
    if (task->arrivals.count > 0 && has_room(scheduler, task))
        activate_from_backlog(scheduler, task);
}

static inline void sort_by_row(struct live_job **jobs, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        struct live_job *job = jobs[next];
        size_t place = next;
        for (; place > 0 &&
               (jobs[place - 1]->task != job->task ? jobs[place - 1]->task > job->task
                                                   : jobs[place - 1]->job.number > job->job.number);
             place--)
            jobs[place] = jobs[place - 1];
        jobs[place] = job;
    }
}

HOT void reach_milestone(struct scheduler *scheduler, struct live_job *job)
{
    if (is_plain(job->task) || job->position == job->length)
        report_finish(scheduler, job);
    if (!is_plain(job->task))
        leave_locks(scheduler, job);
}

HOT void go_on(struct scheduler *scheduler, struct live_job *job)
{
    if (is_plain(job->task) || job->position == job->length)
        finish(scheduler, job);
    else
        pass_milestone(scheduler, job);
}

/* Every job that reaches a milestone now frees its locks before any asks for one. Triggered jobs
 * arrive in the row order of the jobs that trigger them. */
static inline void reach_milestones(struct scheduler *scheduler, struct live_job *first)
{
    struct live_job **jobs = scheduler->sorted;
    size_t count = 0;
    for (jobs[count++] = first;
         may_use(CORE_FEATURES) && earliest_time(milestones_of(scheduler)) == scheduler->now;
         count++) {
        jobs[count] = scheduler->on_core[earliest_timer(milestones_of(scheduler))];
        leave_core(scheduler, jobs[count]);
    }
    sort_by_turn(scheduler, jobs, count);
    for (size_t i = 0; i < count; i++)
        reach_milestone(scheduler, jobs[i]);
    if (may_use(DETAIL_FEATURES | LIFTING_FEATURES | FEATURE_SECTIONS))
        sort_by_row(jobs, count);
    for (size_t i = 0; i < count; i++)
        go_on(scheduler, jobs[i]);
}

HOT void run_until_milestone(struct scheduler *scheduler)
{
    struct live_job *job = scheduler->on_core[earliest_timer(milestones_of(scheduler))];
    leave_core(scheduler, job);
    if (!may_use(CORE_FEATURES) || earliest_time(milestones_of(scheduler)) != scheduler->now) {
        reach_milestone(scheduler, job);
        go_on(scheduler, job);
    } else {
        reach_milestones(scheduler, job);
    }
}

static inline void release_delayed_job(struct scheduler *scheduler)
{
    const size_t task = earliest_timer(scheduler->releases);
    timer_set(scheduler->releases, task, NEVER);
    release(scheduler, scheduler->tasks[task].slots);
}

HOT void note_start(struct scheduler *scheduler, struct live_job *job)
{
    struct task_state *task = job->task;
    if (may_use(FEATURE_OVERLAP) && job->job.start == NEVER) {
        task->has_fresh_job = false;
        if (task->arrivals.count > 0 && has_room(scheduler, task))
            activate_from_backlog(scheduler, task);
    }
    job->job.start = min_i64(job->job.start, scheduler->now);
}

/* False if the job is blocked, or waits. */
HOT bool give_turn(struct scheduler *scheduler, struct turn turn)
{
    struct live_job *job = turn.job;
    struct task_state *task = job->task;
    struct run_queue *queue = queue_of(scheduler, task);
    job_set_remove(&queue->ready, job);
    job->state = JOB_IN_TRANSIT;
    if (may_use(LIFTING_FEATURES) && may_use(CORE_FEATURES)) {
        job->dealt_at = scheduler->now;
        job->dealt_key = job->key;
    }
    if (!is_plain(task)) {
        if (!take_locks(scheduler, job))
            return false;
        if (begins_to_wait(scheduler, job)) {
            note_start(scheduler, job);
            return false;
        }
        job->under_way = true;
        update_level(scheduler, job);
    }
    take_core(scheduler, job, turn.displaced);
    note_start(scheduler, job);
    return true;
}

HOT void deal(struct scheduler *scheduler)
{
    while (may_use(FEATURE_OVERLAP) && scheduler->new_holder_count > 0) {
        struct task_state *task = scheduler->new_holders[--scheduler->new_holder_count];
        task->has_new_hold = false;
        update_task_levels(scheduler, task);
    }
    while (may_use(FEATURE_THREADS) && scheduler->choosing_count > 0)
        serve_next_job(scheduler, scheduler->choosing[--scheduler->choosing_count]);
    for (struct turn turn; (turn = next_turn_anywhere(scheduler)).job;) {
        if (!give_turn(scheduler, turn))
            continue;
        /* A single core is settled once a job has it. */
        if (!may_use(CORE_FEATURES))
            break;
        if (!may_use(FEATURE_SHARED_QUEUE))
            forget_change(scheduler, turn.job->task->queue);
    }
    scheduler->last_deal = scheduler->now;
    if (may_use(DEALS_OBSERVED) && scheduler->observer.dealt)
        opam_report_deal(scheduler);
}

HOT ticks next_release(const struct scheduler *scheduler)
{
    return may_use(FEATURE_JITTER | FEATURE_WAITS) ? earliest_time(scheduler->releases) : NEVER;
}

/* The cores are not dealt at `until` itself: its arrivals come first. */
HOT void advance(struct scheduler *scheduler, ticks until)
{
    while (scheduler->now < until) {
        if (scheduler->must_deal)
            deal(scheduler);
        const ticks milestone = earliest_time(scheduler->milestones);
        const ticks next = min_i64(milestone, next_release(scheduler));
        if (next > until || next == NEVER) {
            scheduler->now = until;
            scheduler->must_deal = false;
            return;
        }
        scheduler->now = next;
        scheduler->must_deal = true;
        if (milestone == next)
            run_until_milestone(scheduler);
        while (next_release(scheduler) == next)
            release_delayed_job(scheduler);
    }
}

/* Whether an arriving job takes the only core, and ends by `next_arrival` with nothing else
 * happening meanwhile. Most jobs of the fastest tasks do. */
HOT bool runs_undisturbed(const struct scheduler *scheduler, const struct task_state *task,
                          struct new_job job, ticks next_arrival)
{
    const ticks finish = job.release + job.execution + task->switches;
    if (may_use(CORE_FEATURES) || finish > next_arrival || finish >= next_release(scheduler) ||
        job.release > scheduler->now || !is_plain(task) || task->live_count > 0 ||
        (may_use(FEATURE_TRIGGERS) && task->has_triggers) ||
        (may_use(FEATURE_THREADS) && scheduler->choosing_count > 0))
        return false;
    const job_key key = key_of(task->own, task->own);
    const struct live_job *running = scheduler->on_core[0];
    if (running && (running->key <= key || is_spinning(running)))
        return false;
    return all_ready_are_below(scheduler, scheduler->queues, key);
}

/* An undisturbed job only delays the running one, so it needs no deal. */
HOT void run_at_once(struct scheduler *scheduler, struct task_state *task, struct new_job next)
{
    const ticks length = next.execution + task->switches;
    const struct timers milestones = milestones_of(scheduler);
    struct live_job *job = task->slots;
    describe(&job->job, task, next);
    job->job.start = scheduler->now;
    scheduler->now += length;
    timer_set(milestones, 0, timer_at(milestones, 0) + (scheduler->on_core[0] ? length : 0));
    report_finish(scheduler, job);
}

static inline void feed(struct scheduler *scheduler, struct arrivals arrivals)
{
    for (size_t i = 0; i < arrivals.count; i++) {
        const ticks time = arrivals.base + arrival_time(arrivals.words[i]);
        advance(scheduler, time);
        struct task_state *task = &scheduler->tasks[arrival_task(arrivals.words[i])];
        struct new_job job = {time, time, task->wcet, time};
        if (may_use(SEQUENCE_FEATURES) && arrivals.details) {
            const struct job_detail detail = arrivals.details[i];
            job = arrivals.by_release
                      ? (struct new_job){time - detail.delay, time, execution_of(task, detail),
                                         time - detail.delay}
                      : job_arriving(scheduler, task, detail, time);
        }
        if (i + 1 < arrivals.count &&
            runs_undisturbed(scheduler, task, job,
                             arrivals.base + arrival_time(arrivals.words[i + 1])))
            run_at_once(scheduler, task, job);
        else
            arrive(scheduler, task, job);
    }
}

#endif
