/* Finds out when a job must be released to begin blocking at a given time, or when it does begin.
 * Its own execution does not tell, because higher jobs get in its way. The same goes for waits. */
#include <stdlib.h>

#include "adversary/window.h"

/* Watching the cores costs a look at every task for each event, so in a large window we guess. */
static bool is_too_large(const struct window *window)
{
    const struct system *system = window->target->system;
    return opam_sequence_jobs(system, &window->sequence) >
           TUNING.window.most_watched / (int64_t)system->task_count;
}

static void ignore_finish(void *context, const struct job *job)
{
    (void)context;
    (void)job;
}

/* Lists the stretches of time before `until` in which higher jobs leave the task a core. */
struct free_time_watch {
    struct window *window;
    task_id id;
    ticks until;
    size_t count;
    bool is_free;
};

static void note_free_time(void *context, const struct deal *deal)
{
    struct free_time_watch *watch = context;
    struct window *window = watch->window;
    const struct target *target = window->target;
    const struct system *system = target->system;
    size_t higher = 0;
    for (size_t i = 0; i < deal->running_count; i++) {
        const task_id other = deal->running[i].job.task;
        higher += system->tasks[other].core == system->tasks[watch->id].core &&
                  target->ranks[other] < target->ranks[watch->id];
    }
    const bool is_free = higher < (system->bound ? 1 : system->cores);
    if (deal->time >= watch->until || is_free == watch->is_free)
        return;
    if (!is_free)
        window->stretches[watch->count - 1].to = deal->time;
    else if (RESERVE(window->stretches, window->stretch_capacity, watch->count + 1))
        window->stretches[watch->count++] = (struct span){deal->time, watch->until};
    else
        window->failed = true;
    watch->is_free = is_free;
}

ticks opam_latest_release(struct window *window, task_id id, ticks work, ticks time)
{
    window->failed |= !RESERVE(window->stretches, window->stretch_capacity, 1);
    if (window->failed || is_too_large(window))
        return time - work;
    struct free_time_watch watch = {window, id, time, 1, true};
    window->stretches[0] = (struct span){window->span.from, time};
    opam_window_simulate(window, (struct observer){ignore_finish, note_free_time, &watch});
    while (watch.count-- > 0) {
        const struct span stretch = window->stretches[watch.count];
        if (stretch.to - stretch.from >= work)
            return stretch.to - work;
        work -= max_i64(0, stretch.to - stretch.from);
    }
    return window->span.from;
}

struct progress_watch {
    task_id id;
    ticks work, near;
    int64_t job; /* the one that ran last; it has run for `done`, up to `since` */
    ticks done, since;
    bool is_running;
    ticks found;
};

static void note_progress(void *context, const struct deal *deal)
{
    struct progress_watch *watch = context;
    const ticks missing = watch->work - watch->done;
    if (watch->is_running && missing > 0 && missing <= deal->time - watch->since &&
        llabs(watch->since + missing - watch->near) < llabs(watch->found - watch->near))
        watch->found = watch->since + missing;
    watch->done += watch->is_running ? deal->time - watch->since : 0;
    watch->since = deal->time;
    watch->is_running = false;
    for (size_t i = 0; i < deal->running_count && !watch->is_running; i++) {
        const struct dealt_job *dealt = &deal->running[i];
        if (dealt->job.task != watch->id || dealt->activity != ACTIVITY_RUNNING)
            continue;
        watch->done = dealt->job.number == watch->job ? watch->done : 0;
        watch->job = dealt->job.number;
        watch->is_running = true;
    }
}

ticks opam_time_of_progress(struct window *window, task_id id, ticks work, ticks near)
{
    if (is_too_large(window))
        return near;
    struct progress_watch watch = {
        .id = id, .work = work, .near = max_i64(near, 0), .found = NEVER};
    opam_window_simulate(window, (struct observer){ignore_finish, note_progress, &watch});
    return watch.found == NEVER ? near : watch.found;
}

/* Draws one of the times at which the set of waiting jobs changes. */
struct wait_watch {
    struct window *window;
    task_id only; /* or NO_TASK for all */
    uint64_t waiting, changes;
    ticks drawn;
};

static void note_waits(void *context, const struct deal *deal)
{
    struct wait_watch *watch = context;
    const struct job *worst = &watch->window->result.worst;
    uint64_t waiting = 0;
    for (size_t i = 0; i < deal->blocked_count; i++) {
        const task_id id = deal->blocked[i].job.task;
        if (deal->blocked[i].activity == ACTIVITY_WAITING &&
            (watch->only == NO_TASK || watch->only == id))
            waiting += scramble(id + 1U);
    }
    const bool is_near = deal->time <= worst->finish &&
                         worst->arrival - deal->time <=
                             (watch->only == NO_TASK ? watch->window->victim.longest_lead : 0);
    if (waiting != watch->waiting && is_near &&
        random_below(&watch->window->random, ++watch->changes) == 0)
        watch->drawn = deal->time;
    watch->waiting = waiting;
}

ticks opam_draw_wait_event(struct window *window, task_id only)
{
    struct wait_watch watch = {window, only, .drawn = window->result.worst.release};
    if (!is_too_large(window))
        opam_window_simulate(window, (struct observer){ignore_finish, note_waits, &watch});
    return watch.drawn;
}
