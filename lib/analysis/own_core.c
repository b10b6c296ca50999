#include "analysis/own_core.h"

/* From when a job has `tail` left, only the tasks above `level` preempt it. */
static void add_phase(struct busy_window *window, ticks tail, priority_level level)
{
    const struct level_demand *demand = window->level;
    const struct job_phase *last = window->phase_count ? window->phases : NULL;
    size_t preemptors = 0;
    while (preemptors < demand->stream_count &&
           level_of(window->scratch->premises, demand->streams[preemptors].task) < level)
        preemptors++;
    if (tail > 0 && preemptors < (last ? last->preemptors : demand->stream_count))
        window->phases[window->phase_count++] = (struct job_phase){tail, preemptors};
}

/* A job that is blocked loses its threshold and its final region, so they count only after its
 * last lock that may block. So does its own level, in the window of a lower one. */
static void add_phases(struct busy_window *window, priority_level own, ticks unblocked_tail)
{
    const struct premises *premises = window->scratch->premises;
    const struct task *task = &premises->system->tasks[window->task];
    const priority_level raised = opam_raised_level(&premises->ranking, window->task, own);
    const ticks region =
        final_region_of(premises->system, &premises->ranking.assignment, window->task);
    if (raised < own || own < window->level->level)
        add_phase(window, unblocked_tail, raised < own ? raised : (priority_level)(own + 1));
    if (region > 0)
        add_phase(window, min_i64(unblocked_tail, region + task->switch_cost),
                  unpreempted_priority(task));
}

static struct busy_window bare_window(struct core_scratch *scratch,
                                      const struct level_demand *level, task_id id)
{
    const struct premises *premises = scratch->premises;
    effort_allow_bound(scratch->effort, level->stream_count);
    return (struct busy_window){scratch,
                                level,
                                id,
                                level->streams + scratch->first_streams[id],
                                premises->arrivals[id].count,
                                cost_of(premises, id),
                                premises->system->tasks[id].jitter,
                                .closed = true};
}

/* A job that wakes, or is lifted from afar, may come in above a threshold. It comes in above a job
 * that cannot be preempted only through a handler or another core. */
static bool keeps_its_core(const struct premises *premises, task_id id)
{
    const struct task *task = &premises->system->tasks[id];
    return !task->preemptive && task->wait_count == 0 && !premises->terms.stalls_switches &&
           !uses(premises->system, FEATURE_HANDLER_LOCKS | FEATURE_REMOTE_LOCKS);
}

struct busy_window opam_core_window(struct core_scratch *scratch, const struct level_demand *level,
                                    struct trial trial, priority_level own)
{
    const struct premises *premises = scratch->premises;
    struct busy_window window = bare_window(scratch, level, trial.task);
    const ticks blocking = blocking_with(level->blocking, trial.blocking);
    window.delay = window.delay_by_others = time_sum(blocking, trial.interference);
    window.closed = premises->terms.departures.late_arbitration ||
                    (level->blocking.whole && (level->blocking.time > 0 || blocking == 0));
    if (!level->suspends || keeps_its_core(premises, trial.task))
        add_phases(&window, own, premises->terms.tasks[trial.task].unblocked_tail);
    if (level->suspends)
        window.cost = scratch->suspension->cost;
    window.has_followers = premises->arrivals[trial.task].subtree > 1 && !level->suspends;
    window.avoids_chain = may_avoid_its_chain(premises, trial.task);
    if (window.avoids_chain && level->blocking.time > 0 && !level->suspends) {
        const size_t core = premises->system->tasks[trial.task].core;
        const struct blocking_query query = blocking_of(scratch, core, level->level, trial.task);
        const struct blocking others = opam_find_blocking(&query);
        window.delay_by_others =
            time_sum(blocking_with(others, trial.blocking), trial.interference);
    }
    return window;
}

/* The lowest level of the tasks that lead up to this one on its core, without a gap. */
static priority_level lowest_in_chain(const struct premises *premises, task_id id)
{
    const struct task *tasks = premises->system->tasks;
    priority_level lowest = level_of(premises, id);
    for (size_t at = id; has_one_path(&premises->arrivals[at]) &&
                         premises->arrivals[at].triggers.count > 0 && tasks[at].jitter == 0;) {
        at = premises->arrivals[at].triggers.ids[0];
        if (tasks[at].core != tasks[id].core)
            break;
        lowest = level_of(premises, at) > lowest ? level_of(premises, at) : lowest;
    }
    return lowest;
}

/* Those tasks lie in one busy window of that level, which counts each other job only once. */
static ticks finish_with_chain(struct core_scratch *scratch, task_id id)
{
    const struct premises *premises = scratch->premises;
    const priority_level own = level_of(premises, id);
    const priority_level lowest = lowest_in_chain(premises, id);
    if (lowest == own)
        return NEVER;
    const struct level_demand *level =
        opam_open_level(scratch, premises->system->tasks[id].core, lowest);
    if (!has_bound(level) || level->suspends)
        return NEVER;
    struct busy_window window = opam_core_window(scratch, level, (struct trial){id}, own);
    window.avoids_chain = false;
    return opam_window_follow(&window, MAX_TICKS, 0).from_root;
}

/* A finish counts in the levels that have the triggered task but do not follow its trigger, and
 * wherever a chain may have ceased to end within its period. */
void opam_core_find_stale(const struct premises *premises, bool *stale)
{
    const struct system *system = premises->system;
    const struct task *tasks = system->tasks;
    priority_level lowest[MAX_TASKS];
    bool all = false;
    for (task_id id = 0; id < system->task_count; id++) {
        const struct arrival_model *model = &premises->arrivals[id];
        lowest[id] = lowest_in_chain(premises, id);
        all |= model->has_grown && has_one_path(model) &&
               (model->subtree > 1 || model->triggers.count > 0) &&
               !ends_within_period(premises, id);
    }
    memset(stale, all, system->task_count * sizeof *stale);
    for (size_t sender = 0; sender < system->task_count; sender++) {
        const struct id_list *woken = &tasks[sender].triggers;
        for (size_t k = 0; premises->arrivals[sender].has_grown && k < woken->count; k++) {
            const struct task *next = &tasks[woken->ids[k]];
            const priority_level from = level_of(premises, woken->ids[k]);
            const priority_level to = next->core == tasks[sender].core && next->jitter == 0
                                          ? level_of(premises, sender)
                                          : PRIORITY_NONE;
            for (size_t id = 0; from < to && id < system->task_count; id++)
                stale[id] |= tasks[id].core == next->core && lowest[id] >= from &&
                             level_of(premises, id) < to;
        }
        premises->arrivals[sender].has_grown = false;
    }
}

/* Why the bound may be out of reach of every job. */
static enum cause source_of_pessimism(const struct premises *premises,
                                      const struct level_demand *level, task_id id)
{
    enum cause cause = CAUSE_OFFSETS;
    for (size_t i = 0; i < level->stream_count; i++) {
        const struct stream *stream = &level->streams[i];
        if (premises->system->tasks[stream->task].wait_count > 0)
            return CAUSE_WAITS;
        if (stream->task != id && level_of(premises, stream->task) == level->level)
            return CAUSE_EQUALS;
        if (stream->task != stream->root && cause == CAUSE_OFFSETS)
            cause = CAUSE_JITTER;
        if (cost_of(premises, stream->task) > job_length(&premises->system->tasks[stream->task]))
            cause = CAUSE_BLOCKING;
    }
    return level->blocking.time > 0 || level->suspends || premises->system->tasks[id].contends
               ? CAUSE_BLOCKING
               : cause;
}

/* All that a job loses to tasks below it or on other cores, and to the naps of any. */
static ticks blocking_with_gaps(const struct busy_window *window, const struct window_job *job)
{
    const struct premises *premises = window->scratch->premises;
    const struct level_demand *level = window->level;
    wide time = (wide)window->delay + window->cost - cost_of(premises, window->task) -
                premises->system->tasks[window->task].wait_time;
    for (size_t i = window->scratch->suspension->level_streams; i < level->stream_count; i++)
        time += (wide)opam_window_jobs(window, job, i) * stream_job_cost(&level->streams[i]);
    return to_ticks(time);
}

struct bound opam_core_bound(struct core_scratch *scratch, task_id id, ticks limit)
{
    const struct premises *premises = scratch->premises;
    const struct task *task = &premises->system->tasks[id];
    scratch->demands[task->core].is_open &= !uses(premises->system, FEATURE_TRIGGERS);
    const struct level_demand *level =
        opam_open_level_for(scratch, (struct trial){id}, level_of(premises, id));
    const struct missing_bound inversion = level->inversion;
    const bool blames_lock = level->suspends && inversion.cause != CAUSE_NONE;
    const struct missing_bound missing =
        level->missing.cause == CAUSE_UNBOUNDED_RIVAL && blames_lock ? inversion : level->missing;
    if (missing.cause != CAUSE_NONE)
        return no_bound(level->blocking.time, missing.cause,
                        missing.culprit == NO_TASK ? id : missing.culprit);
    if (level->fill == FILL_OVER)
        return no_bound(level->blocking.time, CAUSE_HIGH_LOAD, id);

    const struct busy_window window =
        opam_core_window(scratch, level, (struct trial){id}, level->level);
    const struct window_bound found = opam_window_follow(&window, limit, 0);
    struct bound bound = no_bound(window.delay_by_others, CAUSE_LONG_WINDOW, id);
    const bool is_late = found.worst.response > limit && limit < MAX_TICKS;
    if (found.most == NEVER && !is_late)
        return bound;
    bound.response = is_late ? found.worst.response : found.most;
    bound.cause = found.worst.response <= response_limit(task)
                      ? CAUSE_CLOSED_FORM
                      : source_of_pessimism(premises, level, id);
    if (level->suspends)
        bound.blocking = blocking_with_gaps(&window, &found.worst);
    if (blames_lock) {
        bound.cause = inversion.cause;
        bound.culprit = inversion.culprit;
    }
    if (!is_late)
        bound.end_to_end = min_i64(found.from_root, finish_with_chain(scratch, id));
    return bound;
}

ticks opam_core_trial(struct core_scratch *scratch, struct trial trial, priority_level at,
                      ticks limit)
{
    const struct level_demand *level = opam_open_level_for(scratch, trial, at);
    if (!has_bound(level))
        return NEVER;
    const struct busy_window window = opam_core_window(scratch, level, trial, at);
    const struct window_bound found = opam_window_follow(&window, limit, 0);
    scratch->effort->ran_out |= found.worst.response <= limit && found.most > limit;
    return found.most;
}

bool opam_core_admits(struct core_scratch *scratch, struct trial trial, priority_level at)
{
    const struct task *task = &scratch->premises->system->tasks[trial.task];
    const ticks limit = response_limit(task);
    struct level_demand *level = opam_open_level_for(scratch, trial, at);
    if (!has_bound(level))
        return false;
    const struct busy_window window = opam_core_window(scratch, level, trial, at);
    const bool in_chain = window.has_followers || task->arrives == ARRIVES_BY_TRIGGER;
    const ticks due = limit - task->jitter;
    if (!in_chain && level->first_jobs + window.delay > due)
        return false;
    if (opam_window_closes_by(level, &window, due))
        return true;
    /* Such a task's first job ends only when the window does. */
    if (!in_chain && window.phase_count == 0 && limit <= task->min_gap && level->busy > due)
        return false;
    const struct window_bound found = opam_window_follow(&window, limit, limit);
    scratch->effort->ran_out |= found.worst.response <= limit && found.most > limit;
    return found.most <= limit;
}

ticks opam_core_slack(struct core_scratch *scratch, task_id id, ticks *due)
{
    const struct task *task = &scratch->premises->system->tasks[id];
    const struct level_demand *level =
        opam_open_level(scratch, task->core, level_of(scratch->premises, id));
    *due = response_limit(task) - task->jitter;
    if (!has_bound(level) || *due <= 0)
        return -1;
    wide work = level->blocking.time;
    for (const struct stream *stream = level->streams;
         stream < level->streams + level->stream_count; stream++)
        work += (wide)stream_arrivals(stream, *due) * stream->work;
    return work > *due ? -1 : *due - (ticks)work;
}

/* The last part of a job in which a lock may keep it ahead of higher tasks; 0 if it is back at its
 * own level before it ends or enters its final region. */
static ticks locked_tail(const struct premises *premises, task_id id)
{
    const struct task *task = &premises->system->tasks[id];
    if (task->job_locks.count > 0 && task->contends)
        return job_length(task);
    for (size_t i = 0; i < task->section_count; i++)
        if (section_end(&task->sections[i]) >=
            task->wcet - premises->ranking.tasks[id].final_region)
            return task->wcet - task->sections[i].start + task->switch_cost;
    return 0;
}

/* The same equation gives a lower bound if it has only the higher free and periodic tasks, and the
 * job gets all the protection that its threshold, its final region and its locks could give. */
bool opam_core_surely_misses(struct core_scratch *scratch, task_id id)
{
    const struct premises *premises = scratch->premises;
    const struct task *task = &premises->system->tasks[id];
    const struct ranked_task *ranked = &premises->ranking.tasks[id];
    if (!has_rate(task) ||
        opam_find_inversion(premises, task->core, ranked->level, NULL).cause != CAUSE_NONE)
        return false;
    const struct level_demand *level = opam_open_sure_level(scratch, id);
    struct busy_window window = bare_window(scratch, level, id);
    window.cost = job_length(task);
    const ticks locked = locked_tail(premises, id);
    if (locked == 0)
        add_phases(&window, ranked->level, window.cost);
    else
        add_phase(&window,
                  ranked->raised < ranked->level
                      ? window.cost
                      : max_i64(locked, ranked->final_region + task->switch_cost),
                  PRIORITY_MASKED);
    const ticks limit = response_limit(task);
    return has_bound(level) && opam_window_follow(&window, limit, limit).worst.response > limit;
}
