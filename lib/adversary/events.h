/* The times that the moves aim at, drawn from what the window last showed. */
#ifndef OPAM_ADVERSARY_EVENTS_H
#define OPAM_ADVERSARY_EVENTS_H

#include "adversary/window.h"

#define EVEN_ODDS 0.5

static inline bool chance(struct window *window, double probability)
{
    return random_chance(&window->random, probability);
}

static inline ticks maybe_tick_early(struct window *window, double probability, ticks time)
{
    return time - chance(window, probability);
}

static inline ticks within_span(const struct window *window, ticks time)
{
    return clamp_time(time, window->span.from, window->span.to);
}

ticks opam_draw_event_of(struct window *window, const struct job *job);
const struct job *opam_draw_recent_job(struct window *window);
ticks opam_draw_blocking_time(struct window *window, task_id id, ticks near);
/* A time at which something happens to the victim's worst job, or shortly before it. */
ticks opam_draw_event(struct window *window);
/* How much earlier than an event a job should come: to block first, to trigger another job on time,
 * or to be still running or back again by then. */
ticks opam_draw_lead(struct window *window, task_id id);
ticks opam_draw_shift(struct window *window);

#endif
