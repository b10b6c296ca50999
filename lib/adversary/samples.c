/* The adversary's first step: numbered sequences, and each task's worst jobs in them. */
#include "adversary/target.h"

/* After so many listed arrivals past the attack a task falls silent, to keep memory bounded. */
enum { MOST_TRAILING_ARRIVALS = 100000 };

struct sample_style {
    const struct target *target;
    struct random random;
    ticks end;
    ticks first, interval; /* the instants at which tasks try to be released together */
    /* The chances that a job is released at such an instant, else comes at once, and is short. */
    double aligned, dense, shortened;
};

static double draw_chance(struct random *random)
{
    static const double chances[] = {0, 0.5, 0.9, 1};
    return chances[random_below(random, COUNT_OF(chances))];
}

static void draw_style(struct sample_style *style)
{
    const struct target *target = style->target;
    const struct system *system = target->system;
    struct random *random = &style->random;
    task_id id = 0;
    do
        id = (task_id)random_below(random, system->task_count);
    while (system->tasks[id].arrives == ARRIVES_BY_TRIGGER);
    const struct task *pace = &system->tasks[id];
    const ticks gap = least_gap(pace);
    style->interval =
        gap * (gap <= style->end / 4 ? random_between(random, 1, TUNING.sample.most_interval) : 1);
    style->first = pace->offset % style->interval;
    if (random_chance(random, TUNING.sample.after_jitter))
        style->first = (style->first + pace->jitter) % style->interval;
    /* A periodic blocker cannot come early, so the others come late. */
    if (opam_can_block(target, id) && random_chance(random, TUNING.sample.blocker_first))
        style->first += opam_draw_blocking_start(target, id, random) % style->interval;
    style->aligned = draw_chance(random);
    style->dense = draw_chance(random);
    style->shortened = random_chance(random, TUNING.sample.whole_jobs)
                           ? 0
                           : random_unit(random) * TUNING.sample.most_shortened;
}

/* From `time` to the next instant, or to `lead` before it. */
static ticks wait_for_instant(const struct sample_style *style, ticks time, ticks lead)
{
    const ticks past = (time - style->first + lead % style->interval) % style->interval;
    return past > 0 ? style->interval - past : -past;
}

static ticks draw_arrival(struct sample_style *style, task_id id, ticks earliest, ticks latest)
{
    const struct target *target = style->target;
    struct random *random = &style->random;
    if (random_chance(random, style->aligned)) {
        const ticks lead =
            opam_can_block(target, id) && random_chance(random, TUNING.sample.blocker_first)
                ? opam_draw_blocking_start(target, id, random)
                : target->system->tasks[id].jitter;
        const ticks wait = wait_for_instant(style, earliest, lead);
        if (wait <= latest - earliest)
            return earliest + wait;
    }
    return random_chance(random, style->dense) ? earliest
                                               : draw_time(target, random, earliest, latest);
}

static bool draw_arrivals(struct sample_style *style, task_id id, struct track *track)
{
    const struct task *task = &style->target->system->tasks[id];
    const bool is_free = task->arrives == ARRIVES_FREELY;
    /* Background jobs get room to finish, or their backlog would decide when they take a lock. */
    const ticks spacing =
        is_free ? 1 : random_between(&style->random, 1, TUNING.sample.most_background_spacing);
    const ticks least = min_i64(least_gap(task), MAX_TICKS / spacing) * spacing;
    const ticks most = is_free ? task->max_gap : min_i64(least, MAX_TICKS / 4) * 3 + least / 4;
    ticks time = random_chance(&style->random, TUNING.sample.late_start)
                     ? draw_time(style->target, &style->random, 0, least - 1)
                     : 0;
    for (time = draw_arrival(style, id, time, max_i64(least, most)); time <= style->end;) {
        if (!track_append(track, time))
            return false;
        if (least > style->end - time || (!is_free && track->count == MOST_BACKGROUND_JOBS))
            break;
        time = draw_arrival(style, id, time + least,
                            time + clamp_time(style->end + 1 - time, least, most));
    }
    const bool is_whole = random_chance(&style->random, TUNING.sample.whole_bursts);
    return opam_make_bursts(track, task, NULL, is_whole ? NULL : &style->random);
}

static ticks draw_extreme(struct sample_style *style, ticks least, ticks most)
{
    const uint64_t kind = random_below(&style->random, 3);
    return kind == 0   ? least
           : kind == 1 ? most
                       : draw_time(style->target, &style->random, least, most);
}

static bool draw_details(struct sample_style *style, const struct task *task, struct track *track,
                         size_t jobs)
{
    for (size_t k = 0; task->jitter > 0 && k < jobs; k++) {
        ticks delay = draw_extreme(style, 0, task->jitter);
        if (k < track->count && random_chance(&style->random, style->aligned)) {
            const ticks wait = wait_for_instant(style, track_time(track, k), 0);
            delay = wait <= task->jitter ? wait : 0;
        }
        if (!job_times_append(&track->delays, delay))
            return false;
    }
    for (size_t k = 0; task->bcet < task->wcet && style->shortened > 0 && k < jobs; k++)
        if (!job_times_append(&track->executions, random_chance(&style->random, style->shortened)
                                                      ? draw_extreme(style, task->bcet, task->wcet)
                                                      : task->wcet))
            return false;
    for (size_t k = 0; style->shortened > 0 && k < jobs * task->wait_count; k++) {
        const ticks length = task->waits[k % task->wait_count].length;
        if (!job_times_append(&track->wait_times, random_chance(&style->random, style->shortened)
                                                      ? draw_extreme(style, 0, length)
                                                      : length))
            return false;
    }
    return true;
}

/* Whether a task with a deadline ranks below this one. */
static bool can_starve_others(const struct target *target, task_id id)
{
    const struct system *system = target->system;
    for (size_t rank = target->ranks[id] + 1U; rank < system->task_count; rank++)
        if (system->tasks[target->assignment->order[rank]].arrives != ARRIVES_IN_BACKGROUND)
            return true;
    return false;
}

/* The instant lies at the longest jitter, so that every job can be delayed until then. */
static bool make_critical_instant(const struct target *target, ticks end, struct sequence *sequence)
{
    const struct system *system = target->system;
    ticks instant = 0;
    for (size_t id = 0; id < system->task_count; id++)
        instant = max_i64(instant, has_rate(&system->tasks[id]) ? system->tasks[id].jitter : 0);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct track *track = &sequence->tracks[id];
        if (task->arrives == ARRIVES_FREELY)
            opam_track_regular(track, (instant - task->jitter) % task->min_gap, task->period, end);
        if (task->arrives == ARRIVES_IN_BACKGROUND && can_starve_others(target, (task_id)id))
            for (ticks k = 0; k <= end / least_gap(task) && k < MOST_BACKGROUND_JOBS; k++)
                if (!track_append(track, k * least_gap(task)))
                    return false;
        if (!opam_make_bursts(track, task, NULL, NULL))
            return false;
        for (size_t k = 0; task->jitter > 0 && k < track->count && track_time(track, k) < instant;
             k++)
            if (!job_times_append(&track->delays,
                                  min_i64(instant - track_time(track, k), task->jitter)))
                return false;
    }
    return true;
}

bool opam_draw_sample(const struct target *target, size_t number, ticks end,
                      struct sequence *sequence)
{
    const struct system *system = target->system;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        opam_track_clear(&sequence->tracks[id]);
        if (task->arrives == ARRIVES_BY_PERIOD)
            opam_track_regular(&sequence->tracks[id], task->offset, task->period, end);
    }
    if (number == 0)
        return make_critical_instant(target, end, sequence);
    struct sample_style style = {
        target, random_seeded(target->seed, STREAM_STRESS, MAX_TASKS + number), end};
    draw_style(&style);
    for (size_t id = 0; id < system->task_count; id++)
        if (is_movable(&system->tasks[id]) &&
            !draw_arrivals(&style, (task_id)id, &sequence->tracks[id]))
            return false;
    size_t jobs[MAX_TASKS];
    opam_count_jobs(system, sequence, end, jobs);
    for (size_t id = 0; id < system->task_count; id++)
        if (!draw_details(&style, &system->tasks[id], &sequence->tracks[id], jobs[id]))
            return false;
    return true;
}

int64_t opam_sample_jobs(const struct system *system, ticks end)
{
    int64_t jobs = 0;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count;
         task++) {
        if (has_rate(task))
            jobs += opam_count_regular(task->offset, task->period, end) * task->burst *
                    task->chain_jobs;
        else if (task->arrives == ARRIVES_IN_BACKGROUND)
            jobs += min_i64(end / least_gap(task) / 4 + 1, MOST_BACKGROUND_JOBS) * task->chain_jobs;
    }
    return jobs;
}

struct lateness_watch {
    const struct task *tasks;
    ticks known_until; /* later arrivals could change the schedule from then on */
    struct late_job *worst;
};

static void note_lateness(void *context, const struct job *job)
{
    const struct lateness_watch *watch = context;
    struct late_job *worst = &watch->worst[job->task];
    const ticks margin = job->deadline - (min_i64(job->finish, watch->known_until) - job->arrival);
    /* Among equally late jobs, prefer one after time 0: a blocker can come before it. */
    if (job->arrival < watch->known_until &&
        (margin < worst->margin || (margin == worst->margin && worst->begin == 0))) {
        worst->margin = margin;
        worst->begin = watch->tasks[job->task].end_to_end > 0 ? job->origin : job->arrival;
        worst->finish = job->finish;
    }
}

bool opam_find_late_jobs(const struct target *target, struct scheduler *scheduler,
                         const struct sequence *sequence, const struct assignment *assignment,
                         ticks end, struct late_job *worst)
{
    const struct system *system = target->system;
    for (size_t id = 0; id < system->task_count; id++)
        worst[id] = (struct late_job){.margin = NEVER, .end = end};
    struct lateness_watch watch = {system->tasks, end < system->horizon ? end + 1 : NEVER, worst};
    return opam_simulate(scheduler, sequence, assignment,
                         (struct observer){note_lateness, NULL, &watch});
}

void opam_keep_late_job(struct late_jobs *kept, struct late_job job)
{
    size_t place = kept->count;
    for (; place > 0; place--) {
        const struct late_job *other = &kept->items[place - 1];
        if (job.margin != other->margin ? job.margin > other->margin : job.sample >= other->sample)
            break;
    }
    if (place == KEPT_LATE_JOBS || job.margin == NEVER)
        return;
    kept->count = min_size(kept->count + 1, KEPT_LATE_JOBS);
    memmove(&kept->items[place + 1], &kept->items[place], (kept->count - 1 - place) * sizeof job);
    kept->items[place] = job;
}

/* Uses the longest gaps, so that no new arrival falls in the part that was simulated. */
static bool continue_freely(struct track *track, const struct task *task, ticks horizon)
{
    ticks time = track->count > 0 ? track->times[track->count - 1] : 0;
    if (task->min_gap == task->max_gap && task->burst == 1) {
        opam_track_regular(track, track->count > 0 ? track->times[0] : task->max_gap, task->period,
                           horizon);
        return true;
    }
    for (size_t k = 0; k < MOST_TRAILING_ARRIVALS && task->max_gap <= horizon - time; k++)
        if (!track_append(track, time += task->max_gap))
            return false;
    return true;
}

static void trim(struct job_times *list, size_t jobs, ticks usual)
{
    list->count = min_size(list->count, jobs);
    while (list->count > 0 && list->times[list->count - 1] == usual)
        list->count--;
}

bool opam_finish_sequence(const struct system *system, struct sequence *sequence)
{
    for (size_t id = 0; id < system->task_count; id++) {
        struct track *track = &sequence->tracks[id];
        if (!track_is_listed(track))
            opam_track_regular(track, track->first, track->gap, system->horizon);
        else if (system->tasks[id].arrives == ARRIVES_FREELY &&
                 !continue_freely(track, &system->tasks[id], system->horizon))
            return false;
    }
    size_t jobs[MAX_TASKS];
    opam_count_jobs(system, sequence, NEVER, jobs);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct job_times *waits = &sequence->tracks[id].wait_times;
        trim(&sequence->tracks[id].delays, jobs[id], 0);
        trim(&sequence->tracks[id].executions, jobs[id], task->wcet);
        waits->count = min_size(waits->count, jobs[id] * task->wait_count);
        while (waits->count > 0 && waits->times[waits->count - 1] ==
                                       task->waits[(waits->count - 1) % task->wait_count].length)
            waits->count--;
    }
    return true;
}
