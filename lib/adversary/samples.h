/* The adversary's first step: numbered sequences, and each task's worst jobs in them. */
#ifndef OPAM_ADVERSARY_SAMPLES_H
#define OPAM_ADVERSARY_SAMPLES_H

#include "adversary/target.h"
#include "sim/scheduler.h"

/* A task's worst job in a sequence whose arrivals end at `end`. */
struct late_job {
    ticks margin; /* counted only up to `end`, so no later arrival changes it; NEVER if no job */
    ticks begin, finish; /* an end-to-end deadline makes it begin with its chain */
    ticks end;
    size_t sample;
};

enum { KEPT_LATE_JOBS = 12 };

/* The worst first. Starts zeroed. */
struct late_jobs {
    size_t count;
    struct late_job items[KEPT_LATE_JOBS];
};

/* Sample 0 releases all that it can at one instant, and then as often as they may come. The others
 * release tasks together at regular instants, and some blockers just before, with random delays and
 * executions. Arrivals end at `end`. Functions return false only when memory runs out. */
bool opam_draw_sample(const struct target *target, size_t number, ticks end,
                      struct sequence *sequence);
/* About the most jobs that a sample can have. */
int64_t opam_sample_jobs(const struct system *system, ticks end);

/* Simulates a sequence whose arrivals end at `end`, and fills `worst` by task. */
bool opam_find_late_jobs(const struct target *target, struct scheduler *scheduler,
                         const struct sequence *sequence, const struct assignment *assignment,
                         ticks end, struct late_job *worst);
/* The result does not depend on the order in which jobs of different samples are added. */
void opam_keep_late_job(struct late_jobs *kept, struct late_job job);

/* Continues such a sequence to the horizon, and drops what its lists need not say. */
bool opam_finish_sequence(const struct system *system, struct sequence *sequence);

#endif
