/* The moves of the adversary's local search. Each releases some jobs at a time at which something
 * else happens, or changes how long they wait and run. */
#include "adversary/events.h"

static enum spacing draw_spacing(struct window *window)
{
    static const enum spacing usual[] = {SPACING_DENSE, SPACING_DENSE, SPACING_DENSE,
                                         SPACING_KEPT,  SPACING_KEPT,  SPACING_SPARSE};
    return usual[random_below(&window->random, COUNT_OF(usual))];
}

/* Releases a job at the placement's time. A movable task's job arrives `delay` earlier; any other
 * task can only use its jitter. */
static void release_at(struct window *window, task_id id, struct arrival_placement placement,
                       ticks delay)
{
    const struct task *task = task_at(window, id);
    const ticks time = clamp_time(placement.time, -1, window->span.to + 1);
    /* Background jobs that follow one another at once mostly get in their own way. */
    if (task->arrives == ARRIVES_IN_BACKGROUND &&
        chance(window, TUNING.release.sparse_background)) {
        placement.before = placement.before == SPACING_DENSE ? SPACING_SPARSE : placement.before;
        placement.after = placement.after == SPACING_DENSE ? SPACING_SPARSE : placement.after;
    }
    placement.time = time - min_i64(delay, max_i64(0, time - window->span.from));
    if (is_movable(task))
        opam_window_place(window, id, placement);
    if (task->jitter == 0)
        return;
    struct job_plan *plan = opam_window_change(window, id);
    const size_t nearest = opam_plan_nearest(plan, placement.time);
    for (size_t k = 0; k < plan->count; k++)
        if (k == nearest || placement.before != SPACING_KEPT)
            plan->items[k].delay = clamp_time(time - plan->items[k].time, 0, task->jitter);
}

/* One to three tasks, at one time or each at its own. */
static void release_some(struct window *window)
{
    ticks time = opam_draw_event(window);
    const bool is_alone = chance(window, TUNING.release.one_task);
    for (int64_t left = is_alone ? 1 : random_between(&window->random, 2, 3); left > 0; left--) {
        const task_id id = draw_task_from(&window->victim.adjustable, &window->random);
        struct arrival_placement placement = {.time = time - opam_draw_lead(window, id)};
        placement.before = draw_spacing(window);
        placement.after = draw_spacing(window);
        release_at(window, id, placement,
                   chance(window, TUNING.release.full_delay) ? task_at(window, id)->jitter : 0);
        if (left > 1 && chance(window, TUNING.release.new_time))
            time = opam_draw_event(window);
    }
}

/* The first task of a chain of triggers that leads to this one; perhaps the task itself. */
static task_id draw_root(struct window *window, task_id id)
{
    const struct system *system = window->target->system;
    while (system->tasks[id].arrives == ARRIVES_BY_TRIGGER) {
        task_id chosen = id;
        for (size_t other = 0, seen = 0; other < system->task_count; other++)
            for (size_t k = 0; k < system->tasks[other].triggers.count; k++)
                if (system->tasks[other].triggers.ids[k] == id &&
                    random_below(&window->random, ++seen) == 0)
                    chosen = (task_id)other;
        id = chosen;
    }
    return id;
}

/* Moves all the task's arrivals, or else the release of its job that is nearest to `near`. */
static void shift(struct window *window, task_id id, ticks near, ticks distance)
{
    const struct task *task = task_at(window, id);
    if (window->plans[id].count == 0 || (!is_movable(task) && task->jitter == 0))
        return;
    struct job_plan *plan = opam_window_change(window, id);
    struct planned_arrival *item = &plan->items[opam_plan_nearest(plan, near)];
    if (!is_movable(task)) {
        item->delay += clamp_time(distance, -item->delay, task->jitter - item->delay);
        return;
    }
    distance =
        clamp_time(distance, window->span.from - 1 - item->time, window->span.to + 1 - item->time);
    for (size_t k = 0; k < plan->count; k++)
        plan->items[k].time += distance;
    opam_window_place(window, id,
                      (struct arrival_placement){item->time, SPACING_KEPT, SPACING_KEPT});
}

/* Shifts one task, and with it a share of the others. */
static void shift_together(struct window *window, double share)
{
    const struct task_list *tasks = &window->victim.adjustable;
    const ticks near = opam_draw_event(window);
    const ticks distance = opam_draw_shift(window);
    const task_id certain = draw_task_from(tasks, &window->random);
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->ids[i] == certain || chance(window, share))
            shift(window, tasks->ids[i], near, distance);
}

/* Shifts a job's chain so that something that happens to the job meets another event. */
static void align_job(struct window *window)
{
    const struct job *job = opam_draw_recent_job(window);
    const ticks from = opam_draw_event_of(window, job);
    const ticks to = maybe_tick_early(window, TUNING.tick_early.alignment, opam_draw_event(window));
    shift(window, draw_root(window, job->task), job->arrival, to - from);
}

/* Lets a job of the task begin to block just before `time`, and returns when it is released. */
static ticks block_at(struct window *window, task_id id, ticks time)
{
    const struct task *task = task_at(window, id);
    const ticks work = opam_draw_blocking_start(window->target, id, &window->random);
    if (task->arrives == ARRIVES_BY_TRIGGER) {
        const ticks now = opam_time_of_progress(window, id, work, time);
        const bool by_jitter = task->jitter > 0 && chance(window, TUNING.block.by_jitter);
        shift(window, by_jitter ? id : draw_root(window, id), now - work, time - now);
        return within_span(window, time - work);
    }
    const bool is_timed =
        chance(window, work > 1 ? TUNING.block.timed_mid_job : TUNING.block.timed_at_start);
    const ticks release =
        within_span(window, is_timed ? opam_latest_release(window, id, work, time) : time - work);
    const bool is_sparse = chance(window, TUNING.block.sparse_before);
    struct arrival_placement placement = {release,
                                          is_sparse ? SPACING_SPARSE : draw_spacing(window)};
    placement.after = draw_spacing(window);
    release_at(window, id, placement, is_movable(task) ? 0 : task->jitter);
    return release;
}

/* Each blocker begins before the next higher one, or on several cores perhaps together with it. */
static void put_blockers_ahead(struct window *window, ticks time, task_id except)
{
    const struct task_list *blockers = &window->victim.blockers;
    const double share = (double)random_between(&window->random, 0, TUNING.block.most_ahead) /
                         (double)max_i64((int64_t)blockers->count, TUNING.block.most_ahead - 1);
    const bool at_once = window->target->system->cores > 1 && chance(window, TUNING.block.at_once);
    for (size_t i = 0; i < blockers->count; i++) {
        const task_id id = blockers->ids[i];
        if (id == except || id == window->victim.id || !chance(window, share))
            continue;
        const ticks release = block_at(window, id, time);
        time = at_once ? time : release;
    }
}

/* Releases all tasks together and then at their fastest rate, with some blockers just ahead. */
static void make_critical_instant(struct window *window)
{
    const struct victim *victim = &window->victim;
    const struct job *worst = &window->result.worst;
    const bool keeps_chain =
        chance(window, TUNING.critical.keep_chain) && window->result.margin != NEVER;
    ticks time = keeps_chain ? worst->release : opam_draw_event(window);
    task_id blocker = NO_TASK;
    if (!keeps_chain && victim->blockers.count > 0 &&
        chance(window, TUNING.critical.meet_blocker)) {
        blocker = draw_task_from(&victim->blockers, &window->random);
        time = opam_draw_blocking_time(window, blocker, time);
    } else if (keeps_chain && chance(window, TUNING.critical.full_delay)) {
        time = worst->arrival + min_i64(task_at(window, victim->id)->jitter, window->span.to);
    }
    time = within_span(window, time);
    struct arrival_placement together = {
        time, chance(window, TUNING.critical.dense_before) ? SPACING_DENSE : SPACING_SPARSE,
        SPACING_DENSE};
    const bool whole_jobs = chance(window, TUNING.critical.whole_jobs);
    for (size_t i = 0; i < victim->adjustable.count; i++) {
        const task_id id = victim->adjustable.ids[i];
        if (id == blocker || (keeps_chain && victim->in_chain[id] && id != victim->id))
            continue;
        const struct task *task = task_at(window, id);
        /* A job that wakes at that time, and later ones that skip their waits, come closest. */
        const bool defers =
            task->wait_count > 0 && id != victim->id && chance(window, TUNING.waits.defer);
        together.time = defers ? within_span(window, time - task->wait_time -
                                                         task->waits[task->wait_count - 1].place)
                               : time;
        release_at(window, id, together, task->jitter);
        struct job_plan *plan = opam_window_change(window, id);
        for (size_t k = 0; (whole_jobs || defers) && k < plan->count; k++) {
            plan->items[k].execution = task->wcet;
            plan->items[k].waits = (struct wait_choice){
                defers && plan->items[k].time > together.time ? UINT32_MAX : 0};
        }
    }
    put_blockers_ahead(window, time, blocker);
}

/* Ending with a section lets it run on into a final region; ending early lets a blocker begin. */
static ticks draw_execution(struct window *window, const struct task *task, ticks old)
{
    struct random *random = &window->random;
    const uint64_t roll = random_below(random, TUNING.execution.faces);
    if (roll < TUNING.execution.wcet)
        return roll < TUNING.execution.bcet ? task->bcet : task->wcet;
    if (roll < TUNING.execution.shifted)
        return old + clamp_time(opam_draw_shift(window), -old, task->wcet - old);
    if (roll >= TUNING.execution.at_section)
        return maybe_tick_early(window, TUNING.tick_early.execution,
                                draw_time(window->target, random, task->bcet, task->wcet));
    if (task->section_count == 0)
        return old - 1;
    const struct section *section = &task->sections[random_below(random, task->section_count)];
    const ticks end = section_end(section);
    if (chance(window, TUNING.jobs.before_section))
        return section->start;
    return maybe_tick_early(window, TUNING.tick_early.section_end,
                            end + min_i64(task->final_region, task->wcet - end));
}

/* Changes one wait, or skips all, of the arrival `first`, and perhaps of all after it. A wait of an
 * instant differs from none: it lets a lower job begin. */
static void change_waits(struct window *window, const struct task *task, struct job_plan *plan,
                         size_t first)
{
    const size_t wait = random_below(&window->random, task->wait_count);
    const ticks stated = task->waits[wait].length;
    const ticks distance = opam_draw_shift(window);
    const ticks lengths[] = {0, 1, stated, stated,
                             clamp_time(distance > 0 ? distance : stated + distance, 0, stated)};
    const ticks length = lengths[random_below(&window->random, COUNT_OF(lengths))];
    const bool skips_all = chance(window, TUNING.waits.skip_all);
    const size_t end = chance(window, TUNING.waits.all_later) ? plan->count : first + 1;
    for (size_t k = first; k < end; k++) {
        plan->items[k].waits.skipped |= skips_all ? UINT32_MAX : 0;
        choose_wait(&plan->items[k].waits, task, wait, skips_all ? 0 : length);
    }
}

/* Changes the delay, execution or burst of one arrival, or of all up to it. */
static void change_jobs(struct window *window, task_id id)
{
    const struct task *task = task_at(window, id);
    struct random *random = &window->random;
    struct job_plan *plan = opam_window_change(window, id);
    if (plan->count == 0)
        return;
    const size_t last = chance(window, TUNING.jobs.near_event)
                            ? opam_plan_nearest(plan, opam_draw_event(window))
                            : random_below(random, plan->count);
    if (task->wait_count > 0 && chance(window, TUNING.waits.change)) {
        change_waits(window, task, plan, last);
        return;
    }
    const bool shortens =
        task->bcet < task->wcet && (task->jitter == 0 || chance(window, TUNING.jobs.shorten));
    const ticks execution =
        shortens ? clamp_time(draw_execution(window, task, plan->items[last].execution), task->bcet,
                              task->wcet)
                 : 0;
    const ticks delay = chance(window, TUNING.jobs.any_delay)
                            ? draw_time(window->target, random, 0, task->jitter)
                        : chance(window, TUNING.jobs.full_delay) ? task->jitter
                                                                 : 0;
    const bool resizes = task->burst > 1 && chance(window, TUNING.jobs.resize);
    const int64_t jobs = chance(window, TUNING.jobs.whole_burst)
                             ? task->burst
                             : random_between(random, 1, task->burst);
    for (size_t k = chance(window, TUNING.jobs.all) ? 0 : last; k <= last; k++) {
        if (resizes)
            plan->items[k].jobs = jobs;
        else if (shortens)
            plan->items[k].execution = execution;
        else
            plan->items[k].delay = delay;
    }
}

static void make_move(struct window *window, bool is_opening)
{
    const struct victim *victim = &window->victim;
    const uint64_t roll = random_below(&window->random, TUNING.move.faces);
    const task_id id = draw_task_from(&victim->adjustable, &window->random);
    const struct task *task = task_at(window, id);
    const bool can_shift = is_movable(task) || task->jitter > 0;
    if (roll < (is_opening ? TUNING.move.opening : TUNING.move.critical)) {
        make_critical_instant(window);
    } else if (roll < TUNING.move.block && victim->blockers.count > 0) {
        const task_id blocker = draw_task_from(&victim->blockers, &window->random);
        block_at(window, blocker, opam_draw_event(window));
    } else if (has_job_choices(task) && (roll >= TUNING.move.jobs || !can_shift)) {
        change_jobs(window, id);
    } else if (roll < TUNING.move.shift_one) {
        shift_together(window, 0);
    } else if (roll < TUNING.move.shift_all) {
        shift_together(window, roll < TUNING.move.shift_half ? EVEN_ODDS : 1);
    } else if (roll < TUNING.move.align) {
        align_job(window);
    } else {
        release_some(window);
    }
}

void opam_window_search(struct window *window, ticks enough)
{
    const size_t patience =
        TUNING.window.patience + TUNING.window.patience_per_task * window->victim.adjustable.count;
    const struct window_result *result = &window->result;
    for (size_t moves = 0, last_gain = 0;
         moves < last_gain + patience && !budget_is_spent(&window->budget) && !window->failed &&
         (result->margin == NEVER || job_margin(&result->worst) > enough);
         moves++) {
        const ticks before = result->margin;
        make_move(window, moves < TUNING.window.opening_moves);
        /* Two changes at once can cross a valley that neither crosses alone. */
        if (chance(window, TUNING.window.two_moves))
            make_move(window, false);
        opam_window_settle_move(window);
        if (result->margin < before - window->target->grain / 2)
            last_gain = moves;
    }
}
