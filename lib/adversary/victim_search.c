/* The search for one victim's worst sequence. */
#include "adversary/window.h"

/* The worst that the victim has met so far. */
struct worst_case {
    struct late_job job;
    struct sequence *sequence;
    struct assignment *assignment;
};

/* Simulates `whole`, and keeps it if it is the worst so far. */
static void try_whole(struct window *window, ticks end, struct worst_case *worst)
{
    budget_charge(&window->budget, opam_sequence_jobs(window->target->system, &window->whole));
    window->failed =
        window->failed || !opam_find_late_jobs(window->target, window->scheduler, &window->whole,
                                               &window->assignment, end, window->latest);
    if (window->failed || window->latest[window->victim.id].margin >= worst->job.margin)
        return;
    worst->job = window->latest[window->victim.id];
    *worst->assignment = window->assignment;
    window->failed |= !opam_sequence_copy(worst->sequence, &window->whole);
}

/* Replays the window in a whole sequence, after sparse arrivals and then after dense ones. */
static void confirm(struct window *window, struct worst_case *worst)
{
    const ticks reach = window->target->reach;
    const struct job *job = &window->result.worst;
    const enum spacing first = window->span.from > 0 ? SPACING_DENSE : SPACING_SPARSE;
    for (enum spacing before = SPACING_SPARSE;
         window->result.margin != NEVER && job_margin(job) < worst->job.margin;
         before = SPACING_DENSE) {
        const struct late_job *seen = &window->latest[window->victim.id];
        ticks end = min_i64(reach, max_i64(window->span.to, job->finish));
        do {
            end += min_i64(reach - end, end - window->span.from + 1);
            opam_window_export(window, before, end);
            try_whole(window, end, worst);
        } while (seen->finish > end && end < reach);
        if (before == first)
            break;
    }
}

/* A time at which a periodic task arrives, or any time. Early ones are cheaper to confirm. */
static ticks draw_start_time(struct window *window)
{
    const struct target *target = window->target;
    const struct victim *victim = &window->victim;
    struct random *random = &window->random;
    const ticks time = min_i64(target->reach, draw_distance(target, random, target->reach));
    task_id id = victim->id;
    if (target->system->tasks[id].arrives != ARRIVES_BY_PERIOD && victim->blockers.count > 0)
        id = draw_task_from(&victim->blockers, random);
    const struct task *task = &target->system->tasks[id];
    if (task->arrives != ARRIVES_BY_PERIOD)
        return max_i64(time, min_i64(victim->longest_lead, target->reach / 2));
    struct track track = {0};
    opam_track_regular(&track, task->offset, task->period, target->reach);
    const size_t index = opam_track_count_until(&track, time) + random_below(random, 3);
    return track.count > 0 ? track_time(&track, index % track.count) : time;
}

/* Two windows in three lie around the worst sampled jobs in turn, and the third lies anywhere. */
static void open_new_window(struct window *window, const struct late_jobs *sampled, size_t number,
                            const struct worst_case *worst)
{
    const ticks reach = window->target->reach;
    struct late_job job = {.margin = NEVER, .begin = draw_start_time(window)};
    if (number % 3 != 1 && sampled->count > 0) {
        job = sampled->items[(number - (number + 1) / 3) % sampled->count];
    } else {
        const ticks length = min_i64(reach, worst->job.finish - worst->job.begin);
        job.finish = job.begin + min_i64(reach - job.begin, length);
        job.end =
            job.finish +
            min_i64((reach - job.finish) / 2, length / 2 + window->victim.longest_lead / 2) * 2;
        job.end = reach - job.end <= 1 ? reach : job.end;
        job.sample = number % 2 == 1 ? 0 : number;
    }
    window->failed |= !opam_draw_sample(window->target, job.sample, job.end, &window->whole);
    budget_charge(&window->budget, opam_sequence_jobs(window->target->system, &window->whole) /
                                       TUNING.price.jobs_per_draw);
    opam_window_open(window, &window->whole, job);
}

/* A hard task that nearly misses gets more steps: a miss overlooked there would mislead most. */
static int64_t effort_for(const struct window *window, const struct victim_goal *goal, ticks margin)
{
    const struct task *task = task_at(window, window->victim.id);
    const ticks deadline = min_i64(task->deadline, task->end_to_end > 0 ? task->end_to_end : NEVER);
    const bool nearly_misses = task->hard && goal->enough < 0 && margin >= 0 &&
                               margin <= deadline / TUNING.effort.near_miss_divisor;
    return window->target->effort * (nearly_misses ? TUNING.effort.near_miss_factor : 1);
}

static void search_windows(struct window *window, const struct victim_goal *goal,
                           struct worst_case *worst)
{
    const struct task *task = task_at(window, window->victim.id);
    window->budget = (struct budget){0};
    for (size_t number = 0; worst->job.margin > goal->enough && !window->failed; number++) {
        const int64_t effort = effort_for(window, goal, worst->job.margin);
        if (window->budget.spent >= effort || !monitor_step(window->target->monitor, 0))
            break;
        window->end_to_end = task->end_to_end > 0 &&
                             (task->end_to_end <= task->deadline ||
                              random_chance(&window->random, TUNING.window.against_end_to_end));
        /* The first window and the last part of the effort go to the worst case so far. */
        if (worst->job.margin != NEVER &&
            (number == 0 || window->budget.spent > effort * TUNING.window.refine_percent / 100))
            opam_window_open(window, worst->sequence, worst->job);
        else
            open_new_window(window, &goal->sampled, number, worst);
        budget_allow(&window->budget, window->target->effort / TUNING.window.least + 1);
        opam_window_search(window, goal->enough);
        confirm(window, worst);
    }
}

bool opam_search_victim(struct window *window, const struct victim_goal *goal,
                        struct attack *attack, struct sequence *sequence)
{
    const struct target *target = window->target;
    struct worst_case worst = {
        {.margin = NEVER, .end = target->reach}, sequence, &attack->assignment};
    if (goal->sampled.count > 0)
        worst.job = goal->sampled.items[0];
    window->failed |= !opam_draw_sample(target, worst.job.sample, worst.job.end, sequence);
    if (target->effort > 0 && worst.job.margin > goal->enough && monitor_step(target->monitor, 0)) {
        window->assignment = *target->assignment;
        window->random = random_seeded(target->seed, STREAM_STRESS, attack->victim);
        opam_study_victim(&window->victim, target, attack->victim);
        if (goal->order && opam_put_last_of_equals(&window->victim, target, goal->order)) {
            window->assignment.order = goal->order;
            window->failed |= !opam_draw_sample(target, 0, target->reach, &window->whole);
            try_whole(window, target->reach, &worst);
        }
        if (window->victim.adjustable.count > 0)
            search_windows(window, goal, &worst);
    }
    attack->margin = worst.job.margin;
    return !window->failed && opam_finish_sequence(target->system, sequence);
}
