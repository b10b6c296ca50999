/* With one queue for m cores, a task has run `own` ticks within the least window t for which
 *
 *     sum of min(W_j(t), X) over its rivals and blockers j  <  m X,  where X = t - own + 1
 *
 * since it waits only while they fill every core: Guan et al. (2009). The window is stretched back
 * for as long as they filled the cores, which leaves at most m - 1 of them with a job to carry in.
 *
 * That is for arrivals on the tick. Between ticks a job may wait for any time beyond X - 1, so the
 * sum must also be at most m (X - 1) with X - 1 for X. It is concave, so those two cover the rest.
 */
#include "analysis/queue_window.h"

void opam_keep_largest(struct keyed_index *heap, size_t *count, size_t room,
                       struct keyed_index entry)
{
    size_t place = 0;
    if (*count < room) {
        for (place = (*count)++; place > 0 && heap[(place - 1) / 2].key > entry.key;
             place = (place - 1) / 2)
            heap[place] = heap[(place - 1) / 2];
    } else if (entry.key > heap[0].key) {
        for (size_t child = 1; child < room; place = child, child = 2 * child + 1) {
            child += child + 1 < room && heap[child + 1].key < heap[child].key;
            if (heap[child].key >= entry.key)
                break;
            heap[place] = heap[child];
        }
    } else {
        return;
    }
    heap[place] = entry;
}

/* W = floor(x / T) C + min(x mod T, C), with x = window + early: the most that a task runs in a
 * window if its jobs may arrive up to `early` ticks before it. */
static struct rival_work densest(const struct premises *premises, struct keyed_index rival,
                                 ticks window, ticks early)
{
    const struct arrival_model *model = &premises->arrivals[rival.index];
    const ticks cost = rival.key;
    wide work = 0;
    ticks rise = 0;
    for (const struct stream *stream = model->streams; stream < model->streams + model->count;
         stream++) {
        const ticks gap = stream_gap(stream);
        const ticks span = window + (early + stream->jitter);
        const int64_t whole = span < gap ? 0 : span / gap;
        const ticks last = min_i64(span - whole * gap, cost);
        work += ((wide)whole * cost + last) * stream->jobs;
        rise = max_i64(rise, min_i64(cost, gap) - last);
    }
    return (struct rival_work){min_i64(to_ticks(work), MAX_TICKS), rise};
}

/* With a job carried in, early = R - C. Where the carry-in is limited and only one job is pending,
 * that job ran just before the window. It has at most L left: C - 1 on the tick, and C between
 * ticks. So, with x = window - C,
 *     W = (floor(x / T) + 1) C + clamp(x mod T - (T - R), 0, L) */
static struct rival_work carrying_in(const struct interference *others, struct keyed_index rival,
                                     ticks window)
{
    const struct task *task = &others->premises->system->tasks[rival.index];
    const ticks cost = rival.key;
    const ticks response = others->premises->bounds[rival.index].response;
    if (!others->limited_carry_in || response > task->min_gap || task->burst > 1)
        return densest(others->premises, rival, window, response - cost);
    if (window < cost)
        return (struct rival_work){cost, 0};
    const ticks before_last = window - cost;
    const ticks reach = before_last % task->min_gap - (task->min_gap - response);
    const ticks left = cost - others->premises->system->tick_is_stated;
    const ticks first = max_i64(0, min_i64(reach, left));
    return (struct rival_work){(before_last / task->min_gap + 1) * cost + first,
                               reach < 0 ? 0 : left - first};
}

/* One task runs on one core at a time, so it fills no more than the ticks in question. */
static struct rival_work clipped(struct rival_work load, ticks wait)
{
    if (load.work < wait)
        return load;
    return (struct rival_work){wait,
                               min_i64(to_ticks((wide)load.work - wait + load.rise), MAX_TICKS)};
}

static void measure_rivals(const struct interference *others, ticks window, ticks wait)
{
    const struct premises *premises = others->premises;
    const struct queue_scratch *scratch = others->scratch;
    size_t carriers = 0;
    for (size_t i = 0; i < others->rival_count; i++) {
        const struct keyed_index rival = scratch->rivals[i];
        scratch->workloads[i] = scratch->carried[i] =
            clipped(carrying_in(others, rival, window), wait);
        if (!others->limited_carry_in)
            continue;
        scratch->workloads[i] = clipped(
            densest(premises, rival, window, premises->system->tasks[rival.index].jitter), wait);
        const ticks gain = scratch->carried[i].work - scratch->workloads[i].work;
        if (gain > 0)
            opam_keep_largest(scratch->gains, &carriers, premises->system->cores - 1,
                              (struct keyed_index){gain, i});
    }
    for (size_t i = 0; i < carriers; i++)
        scratch->workloads[scratch->gains[i].index] = scratch->carried[scratch->gains[i].index];
}

/* How often the task can find all cores taken: once, and again after each of its waits and each
 * release of a rival, but at most once a job if it keeps its core. No lower job starts meanwhile,
 * so each time it meets at most one on every core. */
static int64_t count_times(const struct interference *others, ticks window, int64_t own_jobs)
{
    const struct premises *premises = others->premises;
    const struct queue_scratch *scratch = others->scratch;
    const int64_t most = others->tail == cost_of(premises, others->task) ? own_jobs : MAX_TICKS;
    wide times = others->unbounded == NO_TASK && !others->meets_deferrers ? 1 : MAX_TICKS;
    times += (wide)own_jobs * (wide)premises->system->tasks[others->task].wait_count;
    for (size_t i = 0; i < others->rival_count && times < most; i++) {
        const struct arrival_model *model = &premises->arrivals[scratch->rivals[i].index];
        const ticks jitter = premises->system->tasks[scratch->rivals[i].index].jitter;
        times += streams_jobs(model->streams, model->count, window + jitter);
    }
    return min_i64(to_ticks(times), most);
}

static wide excess_over(const struct interference *others, struct queue_query request, ticks window,
                        ticks wait)
{
    const struct premises *premises = others->premises;
    const struct queue_scratch *scratch = others->scratch;
    const size_t count = others->rival_count + others->blocker_count;
    measure_rivals(others, window, wait);
    const int64_t times = others->blocker_count ? count_times(others, window, request.jobs) : 0;
    for (size_t i = 0; i < others->blocker_count; i++) {
        /* Each later time, a rival has one of the cores, unless the task has slept. */
        const bool once = i == 0 && others->blocker_count == premises->system->cores &&
                          premises->system->tasks[others->task].wait_count == 0;
        const ticks work =
            min_i64(to_ticks((wide)(once ? 1 : times) * scratch->blockers[i].key), MAX_TICKS);
        scratch->workloads[others->rival_count + i] = clipped((struct rival_work){work, 0}, wait);
    }
    budget_charge(&scratch->effort->budget, 4 * (int64_t)count + 4);
    wide excess = -(wide)wait * (wide)others->cores;
    for (size_t i = 0; i < count; i++)
        excess += scratch->workloads[i].work;
    return excess;
}

wide opam_queue_excess(const struct interference *others, struct queue_query request, ticks window)
{
    const ticks wait = window - request.own;
    const wide excess = excess_over(others, request, window, wait + 1);
    if (excess >= 0 || others->premises->system->tick_is_stated)
        return excess;
    return excess_over(others, request, window, wait) - 1;
}

/* The least growth of the window that could use up the excess, given how the workloads rise. The
 * published iteration may creep there tick by tick; this is Newton's method on a concave curve. */
static wide least_growth(const struct interference *others, wide excess)
{
    const struct rival_work *workloads = others->scratch->workloads;
    for (wide growth = (wide)NEVER * MAX_TASKS;;) {
        wide risen = excess;
        size_t free_cores = others->cores;
        for (size_t i = 0; i < others->rival_count + others->blocker_count; i++) {
            free_cores -= workloads[i].rise >= growth;
            risen += workloads[i].rise >= growth ? 0 : workloads[i].rise;
        }
        const wide next = risen / (wide)free_cores + 1;
        if (next >= growth)
            return growth;
        growth = next;
    }
}

ticks opam_direct_time(const struct interference *others, ticks window)
{
    const struct charges *direct = &others->scratch->direct;
    wide time = 0;
    budget_charge(&others->scratch->effort->budget, (int64_t)direct->count);
    for (size_t i = 0; i < direct->count; i++)
        time += (wide)stream_arrivals(&direct->streams[i], window) * direct->streams[i].work;
    return to_ticks(time);
}

struct queue_equation {
    const struct interference *others;
    struct queue_query request;
};

static ticks next_window(const void *equation, ticks window)
{
    const struct queue_equation *asked = equation;
    const struct queue_query request = {
        time_sum(asked->request.own, opam_direct_time(asked->others, window)), asked->request.jobs};
    if (request.own > window)
        return request.own;
    const wide excess = opam_queue_excess(asked->others, request, window);
    return excess < 0 ? window : to_ticks(window + least_growth(asked->others, excess));
}

bool opam_queue_solve(const struct interference *others, struct queue_query request, ticks limit,
                      ticks *window)
{
    *window = max_i64(*window, request.own);
    return least_fixed_point(next_window, &(struct queue_equation){others, request},
                             others->scratch->effort, limit, window);
}
