/* The q-th job of a task with cost C, in a busy window that starts with blocking B, finishes at
 *
 *     f(q) = the least t = B + q C + sum of n_j(t) C_j over the level's other streams j
 *     n_j(t) = jobs_j ceil((t + J_j) / T_j)
 *     R = the greatest f(q) - arrival(q), for q = 1, 2, ... until the window closes
 *
 * The first job need not be the worst when deadlines pass the period or jobs are not preempted:
 * Lehoczky (1990), with the thresholds of Wang and Saksena (1999) and Regehr (2002), and the final
 * regions of Bril et al. (2007). It assumes that the core is never idle or below the level while
 * one of the level's jobs is pending, but for B. */
#include "analysis/busy_window.h"

#include <math.h>

enum { JOBS_BEFORE_PACKING = 4 };

/* Whether the stream's jobs in this window all stem from jobs of the task that are done. */
static bool is_follower(const struct busy_window *window, const struct stream *stream)
{
    const struct arrival_model *arrivals = window->scratch->premises->arrivals;
    return window->has_followers && stream->head == window->own->head &&
           leads_to(&arrivals[window->task], &arrivals[stream->task]);
}

static wide jobs_before(const struct busy_window *window, const struct stream *stream, ticks end,
                        int64_t own_jobs_done)
{
    const wide jobs = (wide)stream_arrivals(stream, end) * stream->jobs;
    return jobs > own_jobs_done && is_follower(window, stream) ? own_jobs_done : jobs;
}

/* Of the other tasks, among the streams in [from, to). */
static wide others_work(const struct busy_window *window, size_t from, size_t to, ticks end,
                        int64_t own_jobs_done)
{
    const struct stream *streams = window->level->streams;
    wide work = 0;
    const task_id head = window->has_followers ? window->own->head : NO_TASK;
    for (const struct stream *stream = streams + from; stream < streams + to; stream++) {
        if (stream->task == window->task)
            continue;
        work += stream->head == head
                    ? jobs_before(window, stream, end, own_jobs_done) * stream_job_cost(stream)
                    : (wide)stream_arrivals(stream, end) * stream->work;
    }
    return work;
}

/* t = work + the others' work in t, among the first `count` streams */
struct window_equation {
    const struct busy_window *window;
    wide work;
    size_t count;
    int64_t own_jobs_done;
};

static inline ticks demand(const void *equation, ticks time)
{
    const struct window_equation *asked = equation;
    budget_charge(&asked->window->scratch->effort->budget, (int64_t)asked->count + 2);
    const struct busy_window *window = asked->window;
    if (time < window->packed_until && asked->count == window->level->stream_count)
        return to_ticks(asked->work +
                        opam_packed_work(window->scratch->packed, asked->count, time));
    return to_ticks(asked->work +
                    others_work(asked->window, 0, asked->count, time, asked->own_jobs_done));
}

static bool solve(struct window_equation asked, ticks limit, ticks *time)
{
    return least_fixed_point(demand, &asked, asked.window->scratch->effort, limit, time);
}

/* The equation for when the level has done so many of the task's jobs. */
static struct window_equation until_done(const struct busy_window *window, int64_t jobs)
{
    return (struct window_equation){window, window->delay + (wide)jobs * window->cost,
                                    window->level->stream_count, jobs};
}

bool opam_window_closes_by(struct level_demand *level, const struct busy_window *window, ticks due)
{
    if (window->delay < level->delay || level->busy == 0)
        level->busy = to_ticks(level->first_jobs + window->delay);
    level->delay = window->delay;
    if (level->busy > due)
        return false;
    budget_charge(&window->scratch->effort->budget, (int64_t)level->stream_count);
    const struct busy_window whole = {window->scratch, level, NO_TASK, .delay = window->delay};
    return whole.delay + others_work(&whole, 0, level->stream_count, due, 0) <= due ||
           solve(until_done(&whole, 0), due, &level->busy);
}

/* A phase starts at the least s = B + q C - tail + sum of n_j(s) C_j. From then on only its
 * preemptors bring more. `job->finish` starts as a lower bound on the first such s. */
static bool find_finish(const struct busy_window *window, struct window_job *job, ticks limit)
{
    struct window_equation asked = until_done(window, job->jobs);
    asked.own_jobs_done--;
    for (size_t k = 0; k < window->phase_count; k++) {
        const struct job_phase *phase = &window->phases[k];
        struct window_equation head = asked;
        head.work -= phase->tail - window->closed;
        if (!solve(head, limit, &job->finish))
            return false;
        job->phase_starts[k] = job->finish;
        asked.work +=
            others_work(window, phase->preemptors, asked.count, job->finish, asked.own_jobs_done);
        asked.count = phase->preemptors;
    }
    return solve(asked, limit, &job->finish);
}

int64_t opam_window_jobs(const struct busy_window *window, const struct window_job *job,
                         size_t stream)
{
    ticks end = job->finish;
    for (size_t k = window->phase_count; k-- > 0;)
        end = stream >= window->phases[k].preemptors ? job->phase_starts[k] : end;
    return to_ticks(jobs_before(window, &window->level->streams[stream], end, job->jobs - 1));
}

/* R = J + C + B + sum of n_j(finish) C_j over the tasks that the job can meet. The rest of its
 * chain ran before its arrival, but what that held up may fall on it, so these count for the whole
 * window. */
static ticks response_without_chain(const struct busy_window *window, const struct window_job *job)
{
    const struct level_demand *level = window->level;
    wide response = (wide)window->jitter + window->cost + window->delay_by_others;
    for (size_t i = 0; i < level->stream_count; i++) {
        const struct stream *stream = &level->streams[i];
        if (stream->task != window->task &&
            !never_meets(window->scratch->premises, window->task, stream->task))
            response += (wide)opam_window_jobs(window, job, i) * stream_job_cost(stream);
    }
    return to_ticks(response);
}

/* No job that arrives at time t of the window takes longer than first - t * slope. */
struct line {
    double first, slope;
};

/* With U for a load, a stream gets at most U_j (t + J_j) + C_j (1 - U_j) done in t. So
 *     first = (B + C + U J + sum of (U_j J_j + C_j (1 - U_j))) / (1 - sum of U_j)
 *     slope = 1 - U / (1 - sum of U_j)
 * This assumes a load of at most 1. The small constants leave room for rounding. */
static struct line closed_form(const struct busy_window *window)
{
    const struct level_demand *level = window->level;
    if (level->fill != FILL_FITS)
        return (struct line){INFINITY, 0};
    double work = (double)window->delay;
    double own_load = 0;
    for (size_t i = 0; i < level->stream_count; i++) {
        const struct stream *stream = &level->streams[i];
        const bool own = stream->task == window->task;
        const ticks early = stream->jitter + (stream->period.denominator > 1);
        work += (double)stream->work * (own ? 1 : 1 - stream->load + 1e-15) +
                stream->load * (double)early;
        own_load += own ? stream->load : 0;
    }
    const double idle = fmax(0, 1 - level->load - 1e-15 * (double)level->stream_count);
    const double share = idle + own_load;
    return (struct line){work / share * (1 + 1e-12), idle / share * (1 - 1e-12)};
}

static ticks at_most(struct line line, ticks arrival, ticks known)
{
    const double later = line.first - (double)arrival * line.slope * (arrival < 0 ? 1 + 3e-12 : 1);
    return later < 0x1p62 ? max_i64(known, (ticks)fmax(0, later)) : NEVER;
}

/* At full load a window may never close, but no job takes longer than the one a hyperperiod before
 * it. NEVER if that is too long, or if the load leaves the closed form to end the window. */
static ticks hyperperiod(const struct level_demand *level)
{
    ticks common = level->fill == FILL_FITS && level->load > 0.999 ? 1 : NEVER;
    for (size_t i = 0; i < level->stream_count && common != NEVER; i++) {
        const int64_t period = level->streams[i].work > 0 ? level->streams[i].period.numerator : 1;
        common = to_ticks(common / gcd_wide(common, period) * period);
    }
    return common;
}

static bool find_response(const struct busy_window *window, struct window_job *job, ticks limit)
{
    const wide due = window->avoids_chain ? MAX_TICKS : (wide)job->arrival + limit;
    const bool settled = find_finish(window, job, min_i64(MAX_TICKS, to_ticks(due)));
    job->response =
        min_i64(to_ticks((wide)min_i64(job->finish, MAX_TICKS + 1) - job->arrival), MAX_TICKS + 1);
    if (window->avoids_chain) {
        const ticks response = settled ? response_without_chain(window, job) : 0;
        job->without_chain = response < job->response;
        job->response = min_i64(job->response, response);
    }
    return settled;
}

/* Where one path leads to the task, its jobs keep the order of the root's. So each is followed from
 * the earliest arrival of its own root, though it cannot itself arrive before the window. */
struct window_bound opam_window_follow(const struct busy_window *given, ticks limit, ticks enough)
{
    struct busy_window copy = *given;
    struct busy_window *window = &copy;
    const bool from_root = has_one_path(&window->scratch->premises->arrivals[window->task]);
    struct window_bound bound = {.most = NEVER, .from_root = NEVER};
    struct line line = {INFINITY, 0};
    const ticks repeats = hyperperiod(window->level);
    int64_t jobs_followed = 0;
    ticks worst_from_root = 0;
    ticks worst_with_chain = 0;
    /* When the level has done the task's jobs so far. A plain first job ends after all the others'.
     */
    const bool is_plain =
        window->phase_count == 0 && !window->has_followers && window->own_count == 1;
    ticks drained =
        is_plain
            ? max_i64(1, min_i64(MAX_TICKS, to_ticks(window->level->first_jobs + window->delay)))
            : 1;
    for (ticks origin = from_root ? -window->own->jitter : -window->jitter;;) {
        struct window_job job = {max_i64(origin, -window->jitter),
                                 to_ticks(streams_jobs(window->own, window->own_count, origin + 1)),
                                 .finish = drained};
        bool settled = find_response(window, &job, limit);
        bound.worst = job.response > bound.worst.response ? job : bound.worst;
        worst_from_root = max_i64(worst_from_root, to_ticks((wide)job.finish - origin));
        worst_with_chain = max_i64(worst_with_chain, to_ticks((wide)job.finish - job.arrival));
        if (bound.worst.response > limit)
            return (struct window_bound){bound.worst, NEVER, NEVER};
        drained = job.finish;
        if (settled && (window->phase_count > 0 || window->has_followers))
            settled = solve(until_done(window, job.jobs), MAX_TICKS, &drained);
        if (settled)
            origin = opam_streams_next(window->own, window->own_count, origin);
        if (settled && (drained <= origin || origin >= repeats - window->jitter))
            return (struct window_bound){
                bound.worst, drained <= origin ? bound.worst.response : worst_with_chain,
                from_root ? worst_from_root : NEVER};

        if (++jobs_followed == JOBS_BEFORE_PACKING && !window->has_followers &&
            !window->level->suspends)
            window->packed_until =
                opam_pack_streams(window->scratch->packed, window->level->streams,
                                  window->level->stream_count, window->task);
        line = line.first == INFINITY ? closed_form(window) : line;
        bound.most = at_most(line, max_i64(origin, -window->jitter), bound.worst.response);
        bound.from_root = from_root ? at_most(line, origin, worst_from_root) : NEVER;
        if (!settled || bound.most <= enough ||
            (bound.most == bound.worst.response &&
             (!from_root || bound.from_root == worst_from_root)))
            return bound;
    }
}
