/* One task in the busy window of a level on one core. Time 0 is the window's start, so a job with
 * jitter may arrive before it. */
#ifndef OPAM_ANALYSIS_BUSY_WINDOW_H
#define OPAM_ANALYSIS_BUSY_WINDOW_H

#include "analysis/level_demand.h"

/* Once a job has only `tail` left, only the level's first `preemptors` streams get in before it. */
struct job_phase {
    ticks tail;
    size_t preemptors;
};

struct busy_window {
    const struct core_scratch *scratch;
    const struct level_demand *level;
    task_id task;
    const struct stream *own; /* the task's streams in the level */
    size_t own_count;
    ticks cost, jitter; /* of one job */
    ticks delay;        /* blocking, and any further interference */
    /* Whether a job that arrives at the very instant when a phase would begin gets in first. It
     * does not if blocking has brought everything forward by an instant. */
    bool closed;
    size_t phase_count;
    struct job_phase phases[2]; /* by falling tail */
    bool has_followers;         /* it may trigger tasks of the level */
    bool avoids_chain;
    ticks delay_by_others; /* without the blocking by its own chain */
    ticks packed_until;    /* below this time, the scratch has its streams packed */
};

/* One job of the window, at its latest. */
struct window_job {
    ticks arrival;
    int64_t jobs; /* of its task, up to itself */
    ticks phase_starts[2], finish;
    ticks response;
    bool without_chain; /* the response is that of leaving its own chain's work out */
};

/* The worst response lies between that of `worst` and `most`, which are equal once the window has
 * been followed to its end. */
struct window_bound {
    struct window_job worst;
    ticks most;
    ticks from_root; /* the latest finish after the arrival that began its chain, or NEVER */
};

/* Whether all of the level's work is done by `due`. That is the same question for every task of the
 * level, so what one call finds out is kept there for the next. */
bool opam_window_closes_by(struct level_demand *level, const struct busy_window *window, ticks due);
/* It stops at a response beyond `limit`, and as soon as it has a bound within `enough`. */
struct window_bound opam_window_follow(const struct busy_window *given, ticks limit, ticks enough);
/* How many jobs of another task's stream can run before this job finishes. */
int64_t opam_window_jobs(const struct busy_window *window, const struct window_job *job,
                         size_t stream);

#endif
