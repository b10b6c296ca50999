/* The event-driven scheduler, with every rule of opam-model(7). Its time grows with the jobs,
 * never with the ticks, and its memory only with the backlog. */
#ifndef OPAM_SIM_SCHEDULER_H
#define OPAM_SIM_SCHEDULER_H

#include "base/budget.h"
#include "model/assignment.h"
#include "sim/workload.h"

struct job {
    task_id task;
    int64_t number; /* within its task, from 1 */
    ticks arrival, release;
    ticks deadline;      /* from its arrival; an end-to-end deadline may shorten it, even below 0 */
    ticks start, finish; /* of a finished job */
    ticks origin; /* the arrival that began its chain of triggers, if any has an end_to_end */
};

static inline ticks job_margin(const struct job *job)
{
    return job->deadline - (job->finish - job->arrival);
}

enum activity { ACTIVITY_RUNNING, ACTIVITY_SPINNING, ACTIVITY_BLOCKED, ACTIVITY_WAITING };

struct dealt_job {
    struct job job;
    enum activity activity;
    size_t lock; /* that it spins for or is blocked by; else NOT_FOUND */
};

/* The jobs that have a core, in the order of their turns, and in `blocked` those that wait, or
 * would have one but for a lock. */
struct deal {
    ticks time;
    size_t running_count, blocked_count;
    const struct dealt_job *running, *blocked;
};

/* `dealt` may be null. */
struct observer {
    void (*finished)(void *context, const struct job *job);
    void (*dealt)(void *context, const struct deal *deal);
    void *context;
};

/* One for each thread; null when memory runs out. */
struct scheduler *opam_scheduler_new(const struct system *system);
void opam_scheduler_free(struct scheduler *scheduler);
/* The monitor counts the arrivals of opam_simulate(), and may cut a sequence short. */
void opam_scheduler_monitor(struct scheduler *scheduler, struct monitor monitor);

/* Runs a sequence, within its limits, until all jobs have finished. False when memory runs out. */
bool opam_simulate(struct scheduler *scheduler, const struct sequence *sequence,
                   const struct assignment *assignment, struct observer observer);

/* The same for a workload. Each episode runs once, and `*weight` says meanwhile how often it
 * occurs. */
bool opam_simulate_workload(struct scheduler *scheduler, const struct workload *workload,
                            const struct assignment *assignment, struct observer observer,
                            int64_t *weight);

/* The same in steps: any number of episodes, each from time 0, under one assignment, whose order
 * must stay valid throughout. Triggered jobs have no delay and run for their wcet, and all waits
 * are as stated. */
void opam_scheduler_start(struct scheduler *scheduler, const struct assignment *assignment,
                          struct observer observer);
bool opam_simulate_episode(struct scheduler *scheduler, struct arrivals arrivals);

#endif
