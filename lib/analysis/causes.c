#include "analysis/causes.h"

#include <stdlib.h>

#include "analysis/bounds.h"

struct parts {
    struct delay *delays;
    size_t count;
};

/* One that has the kind, source and lock of the last is added to that. */
static void add_delay(struct parts *parts, struct delay delay)
{
    struct delay *last = &parts->delays[max_size(parts->count, 1) - 1];
    if (parts->count > 0 && last->kind == delay.kind && last->source == delay.source &&
        last->lock == delay.lock) {
        last->jobs = time_sum(last->jobs, delay.jobs);
        last->time = time_sum(last->time, delay.time);
    } else {
        parts->delays[parts->count++] = delay;
    }
}

static struct delay *delay_for(struct parts *parts, enum delay_kind kind, task_id source,
                               uint32_t lock)
{
    struct delay *delay = parts->delays;
    while (delay < parts->delays + parts->count &&
           (delay->kind != kind || delay->source != source || delay->lock != lock))
        delay++;
    if (delay == parts->delays + parts->count)
        parts->delays[parts->count++] = (struct delay){kind, source, lock};
    return delay;
}

static void add_charge(struct parts *parts, struct delay blame, int64_t jobs, wide time)
{
    struct delay *delay = delay_for(parts, blame.kind, blame.source, blame.lock);
    delay->jobs = max_i64(delay->jobs, jobs);
    delay->time = min_i64(to_ticks(delay->time + time), MAX_TICKS);
}

/* The work of a delay's source that has not yet arrived by `end`. */
static ticks still_to_come(const struct busy_window *window, const struct window_job *job,
                           task_id source, ticks end)
{
    const struct premises *premises = window->scratch->premises;
    const size_t first = window->scratch->first_streams[source];
    wide jobs = 0;
    for (size_t i = first; i < first + premises->arrivals[source].count; i++) {
        const wide left =
            opam_window_jobs(window, job, i) - streams_jobs(&window->level->streams[i], 1, end);
        jobs += left > 0 ? left : 0;
    }
    return to_ticks(jobs * cost_of(premises, source));
}

/* Takes off the delays what runs before the job arrives: the blocking first, then by priority. Once
 * the effort is used up, the rest of that time is dealt out in one step. */
static void drop_earlier_work(struct parts *parts, const struct busy_window *window,
                              const struct window_job *job)
{
    struct effort *effort = window->scratch->effort;
    const struct level_demand *level = window->level;
    ticks now = 0;
    effort_allow_bound(effort, level->stream_count);
    while (now < job->arrival) {
        budget_charge(&effort->budget, 8 * (int64_t)level->stream_count);
        const ticks next =
            !effort_is_used_up(effort)
                ? min_i64(job->arrival, opam_streams_next(level->streams, level->stream_count, now))
                : job->arrival;
        for (size_t i = 0; i < parts->count && now < next; i++) {
            struct delay *delay = &parts->delays[i];
            const ticks later = delay->kind == DELAY_PREEMPTION
                                    ? still_to_come(window, job, delay->source, next)
                                    : 0;
            const ticks runs = max_i64(0, min_i64(delay->time - later, next - now));
            delay->time -= runs;
            now += runs;
        }
        now = next;
    }
}

static void add_preemptions(struct parts *parts, const struct busy_window *window,
                            const struct window_job *job)
{
    const struct premises *premises = window->scratch->premises;
    for (size_t i = 0; job->response > 0 && i < window->level->stream_count; i++) {
        const task_id source = window->level->streams[i].task;
        if (source == window->task ||
            (job->without_chain && never_meets(premises, window->task, source)))
            continue;
        const wide work = (wide)opam_window_jobs(window, job, i) * cost_of(premises, source);
        add_delay(parts, (struct delay){DELAY_PREEMPTION, source, NO_RESOURCE, 0,
                                        min_i64(to_ticks(work), MAX_TICKS)});
    }
    if (job->without_chain)
        return;
    drop_earlier_work(parts, window, job);
    /* What is left belongs to the task's earlier jobs. */
    wide backlog = (wide)job->finish - max_i64(0, job->arrival) - window->cost;
    for (size_t i = 0; i < parts->count; i++)
        backlog -= parts->delays[i].time;
    if (backlog > 0)
        add_delay(parts,
                  (struct delay){DELAY_OWN, window->task, NO_RESOURCE, 0, to_ticks(backlog)});
}

/* The terms of suspension.c, but for the job's own waits. The blocking comes again after each. */
static void add_suspension(struct parts *parts, const struct busy_window *window,
                           const struct window_job *job)
{
    const struct premises *premises = window->scratch->premises;
    const struct suspension *suspension = window->scratch->suspension;
    const struct task *task = &premises->system->tasks[window->task];
    const struct stretch naps = suspension->lower_naps;
    const struct blocking_query query =
        blocking_of(window->scratch, task->core, suspension->holdups.floor, NO_TASK);
    parts->count = opam_list_blocking(&query, parts->delays);
    for (size_t i = 0; i < parts->count; i++)
        parts->delays[i].time *= 1 + (int64_t)task->wait_count;
    if (naps.time > 0)
        add_charge(parts, blame_on(DELAY_BLOCKING, naps.task, naps.lock), 1, naps.time);
    for (size_t i = 0; job->response > 0 && i < window->level->stream_count; i++) {
        const struct stream *stream = &window->level->streams[i];
        const int64_t jobs = opam_window_jobs(window, job, i);
        if (stream->task != window->task &&
            !(job->without_chain && never_meets(premises, window->task, stream->task)))
            add_charge(parts, suspension->charges.blames[i], jobs,
                       (wide)jobs * stream_job_cost(stream));
    }
    if (job->jobs > 1 && !job->without_chain)
        add_charge(parts, blame_on(DELAY_OWN, window->task, NO_RESOURCE), 0,
                   (wide)(job->jobs - 1) * window->cost);
}

/* These two add the delays that others cause to the worst job, and return the jitter that it meets.
 */
static ticks explain_on_core(struct parts *parts, struct core_scratch *scratch, task_id id)
{
    const size_t core = scratch->premises->system->tasks[id].core;
    scratch->demands[core].is_open = false;
    const struct level_demand *level =
        opam_open_level_for(scratch, (struct trial){id}, level_of(scratch->premises, id));
    if (!has_bound(level))
        return 0;
    const struct busy_window window =
        opam_core_window(scratch, level, (struct trial){id}, level->level);
    const struct window_job worst = opam_window_follow(&window, MAX_TICKS, 0).worst;
    if (level->suspends) {
        add_suspension(parts, &window, &worst);
    } else {
        const struct blocking_query query =
            blocking_of(scratch, core, level->level, worst.without_chain ? id : NO_TASK);
        parts->count = opam_list_blocking(&query, parts->delays);
        add_preemptions(parts, &window, &worst);
    }
    return worst.without_chain ? window.jitter : max_i64(0, -worst.arrival);
}

/* The job waits only while all cores are taken, so each task gets its share of that time. */
static ticks explain_on_queue(struct parts *parts, struct queue_scratch *scratch, task_id id)
{
    const struct premises *premises = scratch->premises;
    const priority_level level = level_of(premises, id);
    const struct queue_job job =
        opam_queue_worst_job(scratch, (struct trial){id}, level, premises->bounds[id].response);
    if (job.response == NEVER)
        return 0;
    const struct interference others = opam_queue_gather(scratch, id, level, job.method);
    const struct queue_query request = {job.request.own + opam_direct_time(&others, job.window),
                                        job.request.jobs};
    (void)opam_queue_excess(&others, request, job.window);
    const ticks wait = job.window - request.own;
    for (size_t i = 0; i < others.rival_count + others.blocker_count; i++) {
        const task_id source = i >= others.rival_count
                                   ? (task_id)scratch->blockers[i - others.rival_count].index
                                   : (task_id)scratch->rivals[i].index;
        const ticks work = min_i64(scratch->workloads[i].work, wait);
        const enum delay_kind kind =
            level_of(premises, source) > level ? DELAY_BLOCKING : DELAY_PREEMPTION;
        add_delay(parts, (struct delay){kind, source, NO_RESOURCE,
                                        ceil_div(work, cost_of(premises, source)), work});
    }
    for (size_t i = 0; i < scratch->direct.count; i++) {
        const struct stream *stream = &scratch->direct.streams[i];
        const int64_t arrivals = stream_arrivals(stream, job.window);
        add_charge(parts, scratch->direct.blames[i], to_ticks((wide)arrivals * stream->jobs),
                   (wide)arrivals * stream->work * (wide)others.cores);
    }
    const wide earlier = (wide)(job.request.jobs - 1) * cost_of(premises, id) * (wide)others.cores;
    add_delay(parts,
              (struct delay){DELAY_OWN, id, NO_RESOURCE, 0, min_i64(to_ticks(earlier), MAX_TICKS)});
    return max_i64(0, -job.arrival);
}

/* Scales the delays so that they add up to `total`. That changes them only where a bound is not the
 * time of one job: on a shared queue, and from the closed form. */
static void share_out(struct parts *parts, task_id id, ticks total)
{
    wide sum = 0;
    for (size_t i = 0; i < parts->count; i++)
        sum += parts->delays[i].time;
    if (sum == 0)
        add_delay(parts, (struct delay){DELAY_OWN, id, NO_RESOURCE, 0, total});
    wide passed = 0;
    ticks dealt = 0;
    for (size_t i = 0; sum > 0 && sum != total && i < parts->count; i++) {
        passed += parts->delays[i].time;
        const long double share = (long double)total * (long double)passed / (long double)sum;
        const ticks until =
            passed == sum ? total : max_i64(dealt, min_i64(total, (ticks)(share + 0.5L)));
        parts->delays[i].time = until - dealt;
        dealt = until;
    }
}

/* Returns their sum. */
static ticks add_spinning(struct parts *parts, const struct premises *premises, task_id id)
{
    const struct system *system = premises->system;
    const struct task_terms *terms = &premises->terms.tasks[id];
    ticks sum = 0;
    for (size_t k = 0; premises->terms.spin_holds && k < terms->use_count; k++) {
        for (size_t core = 0; core < system->cores; core++) {
            const struct stretch *hold =
                &premises->terms.spin_holds[terms->uses[k].lock * system->cores + core];
            if (core == system->tasks[id].core || hold->time == 0)
                continue;
            struct delay *delay = delay_for(parts, DELAY_SPIN, hold->task, hold->lock);
            delay->jobs++;
            delay->time += hold->time;
            sum += hold->time;
        }
    }
    return sum;
}

static int largest_first(const void *left, const void *right)
{
    const struct delay *a = left;
    const struct delay *b = right;
    return ORDER_BY(COMPARE(b->time, a->time),
                    ORDER_BY(COMPARE(a->kind, b->kind),
                             ORDER_BY(COMPARE(a->source, b->source), COMPARE(a->lock, b->lock))));
}

size_t opam_analysis_delays(struct analysis *analysis, task_id task, const struct delay **delays)
{
    const struct premises *premises = &analysis->premises;
    const ticks response = premises->bounds[task].response;
    const ticks cost = cost_of(premises, task);
    struct parts parts = {analysis->delays};
    *delays = parts.delays;
    if (response == NEVER)
        return 0;
    analysis->effort.budget =
        (struct budget){BUDGET_FOR_BOUNDS / (int64_t)premises->system->task_count};
    const ticks found = premises->terms.shared_queue
                            ? explain_on_queue(&parts, &analysis->queue, task)
                            : explain_on_core(&parts, &analysis->core, task);
    const struct task *given = &premises->system->tasks[task];
    const ticks jitter = min_i64(found, response - cost - given->wait_time);
    share_out(&parts, task, response - cost - given->wait_time - jitter);
    add_charge(&parts, blame_on(DELAY_WAIT, task, NO_RESOURCE), 1, given->wait_time);
    delay_for(&parts, DELAY_JITTER, task, NO_RESOURCE)->time = jitter;
    struct delay *own = delay_for(&parts, DELAY_OWN, task, NO_RESOURCE);
    own->jobs = 1 + ceil_div(own->time, cost);
    own->time += cost - add_spinning(&parts, premises, task);
    for (struct delay *delay = parts.delays; delay < parts.delays + parts.count; delay++)
        if (delay->kind == DELAY_PREEMPTION && delay->jobs == 0)
            delay->jobs = ceil_div(delay->time, cost_of(premises, delay->source));
    qsort(parts.delays, parts.count, sizeof *parts.delays, largest_first);
    while (parts.delays[parts.count - 1].time == 0)
        parts.count--;
    return parts.count;
}
