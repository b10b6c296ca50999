#include "adversary/window.h"

#include <stdlib.h>

bool opam_window_init(struct window *window, const struct target *target, struct arena *arena)
{
    const size_t count = target->system->task_count;
    window->target = target;
    window->scheduler = opam_scheduler_new(target->system);
    window->latest = ARENA_NEW(arena, struct late_job, count);
    window->found = ARENA_NEW(arena, struct late_jobs, count);
    window->plans = ARENA_NEW(arena, struct job_plan, count);
    window->old_plans = ARENA_NEW(arena, struct job_plan, count);
    return window->scheduler && !arena->failed &&
           opam_sequence_init(&window->whole, target->system) &&
           opam_sequence_init(&window->sequence, target->system);
}

void opam_window_free(struct window *window)
{
    for (size_t id = 0; id < window->sequence.task_count; id++) {
        free(window->plans[id].items);
        free(window->old_plans[id].items);
    }
    opam_sequence_free(&window->whole);
    free(window->spare_plan.items);
    free(window->stretches);
    opam_sequence_free(&window->sequence);
    opam_scheduler_free(window->scheduler);
}

static void write_plan(struct window *window, task_id id)
{
    const struct task *task = task_at(window, id);
    struct track *track = &window->sequence.tracks[id];
    opam_track_clear(track);
    window->failed |= (task->arrives != ARRIVES_BY_TRIGGER &&
                       !opam_plan_write_arrivals(&window->plans[id], track)) ||
                      !opam_plan_write_details(&window->plans[id], task, 0, track);
}

static void swap_plans(struct job_plan *a, struct job_plan *b)
{
    const struct job_plan plan = *a;
    *a = *b;
    *b = plan;
}

struct job_plan *opam_window_change(struct window *window, task_id id)
{
    if (!window->is_changed[id]) {
        window->is_changed[id] = true;
        window->changed.ids[window->changed.count++] = id;
        window->failed |= !opam_plan_copy(&window->old_plans[id], &window->plans[id]);
    }
    return &window->plans[id];
}

void opam_window_place(struct window *window, task_id id, struct arrival_placement placement)
{
    struct job_plan *plan = opam_window_change(window, id);
    placement.time = clamp_time(placement.time, window->span.from - 1, window->span.to + 1);
    window->failed |=
        !opam_plan_place(&window->spare_plan, plan, task_at(window, id), placement, window->span);
    swap_plans(plan, &window->spare_plan);
}

void opam_window_simulate(struct window *window, struct observer observer)
{
    const struct system *system = window->target->system;
    for (size_t i = 0; i < window->changed.count; i++)
        write_plan(window, window->changed.ids[i]);
    window->failed |=
        !opam_simulate(window->scheduler, &window->sequence, &window->assignment, observer);
    const int64_t tasks = (int64_t)system->task_count;
    const int64_t per_job = observer.dealt ? 2 + tasks / TUNING.price.tasks_per_watch : 1;
    budget_charge(&window->budget, opam_sequence_jobs(system, &window->sequence) * per_job +
                                       tasks / TUNING.price.tasks_per_step +
                                       TUNING.price.per_window);
}

struct window_watch {
    struct window *window;
    struct window_result *result;
    size_t count;
    struct job recent[RECENT_JOBS];
};

static void watch_job(void *context, const struct job *job)
{
    struct window_watch *watch = context;
    const struct window *window = watch->window;
    const struct task *task = task_at(window, job->task);
    const struct job_plan *plan = &window->plans[job->task];
    watch->recent[watch->count++ % RECENT_JOBS] = *job;
    if (task->arrives == ARRIVES_BY_TRIGGER && (size_t)job->number <= plan->count)
        plan->items[job->number - 1].time = job->arrival;
    if (job->task != window->victim.id)
        return;
    const ticks margin = window->end_to_end ? task->end_to_end - (job->finish - job->origin)
                                            : task->deadline - (job->finish - job->arrival);
    if (margin > watch->result->margin)
        return;
    watch->result->margin = margin;
    watch->result->worst = *job;
    watch->result->recent_count = min_size(watch->count, RECENT_JOBS);
    memcpy(watch->result->recent, watch->recent, watch->result->recent_count * sizeof *job);
}

static void evaluate(struct window *window, struct window_result *result)
{
    struct window_watch watch; /* clearing `recent` each time would be slow */
    watch.window = window;
    watch.result = result;
    watch.count = 0;
    result->margin = NEVER;
    result->recent_count = 0;
    opam_window_simulate(window, (struct observer){watch_job, NULL, &watch});
}

/* Equal results are kept too: most gains need several tasks to be in place. */
void opam_window_settle_move(struct window *window)
{
    struct window_result result;
    evaluate(window, &result);
    const bool kept = result.margin <= window->result.margin;
    if (kept && result.margin != NEVER)
        window->result = result;
    while (window->changed.count > 0) {
        const task_id id = window->changed.ids[--window->changed.count];
        window->is_changed[id] = false;
        if (!kept) {
            swap_plans(&window->plans[id], &window->old_plans[id]);
            write_plan(window, id);
        }
    }
}

static void cut_out(struct window *window, const struct sequence *whole)
{
    const struct system *system = window->target->system;
    size_t first[MAX_TASKS];
    size_t end[MAX_TASKS];
    opam_count_jobs(system, whole, window->span.from - 1, first);
    opam_count_jobs(system, whole, window->span.to, end);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        /* Spare entries, since a move may trigger it more often. */
        if (task->arrives == ARRIVES_BY_TRIGGER)
            end[id] += has_job_choices(task) ? end[id] - first[id] + 2 : 0;
        window->failed |= !opam_plan_read(&window->plans[id], &whole->tracks[id], task, first[id],
                                          window->victim.relevant[id] ? end[id] : first[id]);
        write_plan(window, (task_id)id);
    }
}

void opam_window_open(struct window *window, const struct sequence *whole, struct late_job job)
{
    const struct system *system = window->target->system;
    const ticks begin = min_i64(job.begin, job.end);
    const ticks finish = min_i64(job.finish, job.end);
    /* Short windows allow more moves, and long ones more causes, so they vary. */
    const ticks reach_back = window->victim.longest_lead >> random_between(&window->random, 1, 3);
    const ticks room = min_i64(job.end / 4, (finish - begin) / 2 + reach_back) + 1;
    ticks lead = room * random_between(&window->random, 1, 3);
    window->span.to = finish + min_i64(job.end - finish, max_i64(room, window->target->grain));
    window->result.worst = (struct job){
        .arrival = begin, .release = begin, .origin = begin, .start = begin, .finish = finish};
    do {
        window->span.from =
            max_i64(0, begin - lead) / window->target->grain * window->target->grain;
        lead = 2 * min_i64(lead, MAX_TICKS / 2);
        cut_out(window, whole);
        evaluate(window, &window->result);
    } while (job.margin != NEVER && window->span.from > 0 &&
             (window->result.margin == NEVER || job_margin(&window->result.worst) > job.margin) &&
             opam_sequence_jobs(system, &window->sequence) < TUNING.window.most_jobs &&
             !window->failed);
}

void opam_window_export(struct window *window, enum spacing before, ticks end)
{
    const struct system *system = window->target->system;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct track *track = &window->whole.tracks[id];
        opam_track_clear(track);
        if (task->arrives == ARRIVES_IN_BACKGROUND)
            window->failed |= !opam_plan_write_arrivals(&window->plans[id], track);
        else if (task->arrives == ARRIVES_FREELY && window->victim.relevant[id])
            window->failed |=
                !opam_plan_write_whole(&window->plans[id], task, window->span, before, end, track);
        else if (task->arrives == ARRIVES_FREELY)
            space_evenly(track, task->max_gap, end);
        else if (task->arrives == ARRIVES_BY_PERIOD)
            opam_track_regular(track, task->offset, task->period, end);
    }
    size_t earlier[MAX_TASKS];
    opam_count_jobs(system, &window->whole, window->span.from - 1, earlier);
    for (size_t id = 0; id < system->task_count; id++)
        if (window->victim.relevant[id])
            window->failed |= !opam_plan_write_details(&window->plans[id], &system->tasks[id],
                                                       earlier[id], &window->whole.tracks[id]);
}
