#include "adversary/victim_search.h"

#include <stdlib.h>

enum { NEAR_MISS_FACTOR = 4, LEAST_STARTS = 12 };

bool opam_victim_search_init(struct victim_search *search, const struct target *target)
{
    search->scheduler = opam_scheduler_new(target->system);
    search->worst = calloc(target->system->task_count, sizeof *search->worst);
    return search->scheduler && search->worst &&
           opam_sequence_init(&search->whole, target->system) &&
           opam_window_init(&search->window, target, search->scheduler);
}

void opam_victim_search_free(struct victim_search *search)
{
    opam_window_free(&search->window);
    opam_sequence_free(&search->whole);
    free(search->worst);
    opam_scheduler_free(search->scheduler);
}

/* The worst that the victim has met so far. */
struct worst_case {
    struct late_job job;
    struct sequence *sequence;
    struct assignment *assignment;
};

/* Simulates `whole`, and keeps it if it is the worst so far. */
static bool try_whole(struct victim_search *search, ticks end, struct worst_case *worst)
{
    struct window *window = &search->window;
    window->effort += opam_sequence_jobs(window->target->system, &search->whole);
    if (!opam_find_late_jobs(window->target, search->scheduler, &search->whole, window->assignment,
                             end, search->worst))
        return false;
    if (search->worst[window->victim.id].margin >= worst->job.margin)
        return true;
    worst->job = search->worst[window->victim.id];
    *worst->assignment = *window->assignment;
    return opam_sequence_copy(worst->sequence, &search->whole);
}

/* Tries the window's jobs with something before them, and for long enough that the victim's ends.
 */
static bool confirm(struct victim_search *search, struct worst_case *worst)
{
    const struct window *window = &search->window;
    const ticks reach = window->target->reach;
    const struct job *job = &window->result.worst;
    const enum spacing first = window->span.from > 0 ? SPACING_DENSE : SPACING_SPARSE;
    for (enum spacing before = SPACING_SPARSE;
         window->result.margin != NEVER && job_margin(job) < worst->job.margin;
         before = SPACING_DENSE) {
        const struct late_job *seen = &search->worst[window->victim.id];
        ticks end = min_i64(reach, max_i64(window->span.to, job->finish));
        do {
            end += min_i64(reach - end, end - window->span.from + 1);
            if (!opam_window_export(window, before, end, &search->whole) ||
                !try_whole(search, end, worst))
                return false;
        } while (seen->finish > end && end < reach);
        if (before == first)
            break;
    }
    return true;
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
static bool open_new_window(struct victim_search *search, const struct late_jobs *sampled,
                            size_t number, const struct worst_case *worst)
{
    struct window *window = &search->window;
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
    if (!opam_draw_sample(window->target, job.sample, job.end, &search->whole))
        return false;
    window->effort += opam_sequence_jobs(window->target->system, &search->whole) / 8;
    opam_window_open(window, &search->whole, job);
    return true;
}

/* A hard task that only just holds is where a lucky escape would mislead most. */
static int64_t effort_for(const struct task *task, const struct victim_goal *goal, ticks margin)
{
    const bool may_miss = task->hard && margin >= 0 && goal->enough < 0;
    const ticks deadline =
        task->end_to_end > 0 ? min_i64(task->deadline, task->end_to_end) : task->deadline;
    return goal->effort * (may_miss && margin <= deadline / 4 ? NEAR_MISS_FACTOR : 1);
}

static bool search_windows(struct victim_search *search, const struct victim_goal *goal,
                           struct worst_case *worst)
{
    struct window *window = &search->window;
    const struct task *task = &window->target->system->tasks[window->victim.id];
    window->effort = 0;
    for (size_t number = 0; worst->job.margin > goal->enough && monitor_step(goal->monitor, 0);
         number++) {
        const int64_t effort = effort_for(task, goal, worst->job.margin);
        if (window->effort >= effort)
            break;
        window->end_to_end = task->end_to_end > 0 && (task->end_to_end <= task->deadline ||
                                                      random_chance(&window->random, 0.5));
        /* The first window and the last third of the effort go to the worst case so far. */
        if (worst->job.margin != NEVER && (number == 0 || window->effort > effort * 7 / 10))
            opam_window_open(window, worst->sequence, worst->job);
        else if (!open_new_window(search, goal->sampled, number, worst))
            return false;
        opam_window_search(window, goal->effort / LEAST_STARTS + 1, goal->enough);
        if (window->failed || !confirm(search, worst))
            return false;
    }
    return true;
}

bool opam_search_victim(struct victim_search *search, const struct victim_goal *goal,
                        struct attack *attack, struct sequence *sequence)
{
    struct window *window = &search->window;
    const struct target *target = window->target;
    struct worst_case worst = {
        {.margin = NEVER, .end = target->reach}, sequence, &attack->assignment};
    if (goal->sampled->count > 0)
        worst.job = goal->sampled->items[0];
    bool ok = opam_draw_sample(target, worst.job.sample, worst.job.end, sequence);
    if (ok && goal->effort > 0 && worst.job.margin > goal->enough) {
        struct assignment assignment = *target->assignment;
        window->assignment = &assignment;
        window->random = random_seeded(target->seed, STREAM_STRESS, attack->victim);
        opam_study_victim(&window->victim, target, attack->victim);
        if (goal->order && opam_put_last_of_equals(&window->victim, target, goal->order)) {
            assignment.order = goal->order;
            ok = opam_draw_sample(target, 0, target->reach, &search->whole) &&
                 try_whole(search, target->reach, &worst);
        }
        ok = ok && (window->victim.adjustable.count == 0 || search_windows(search, goal, &worst));
        window->assignment = NULL;
    }
    attack->margin = worst.job.margin;
    return ok && opam_finish_sequence(target->system, sequence);
}
