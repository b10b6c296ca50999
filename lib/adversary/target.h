/* What the adversary attacks, who can affect one victim, and the samples that it starts from. */
#ifndef OPAM_ADVERSARY_TARGET_H
#define OPAM_ADVERSARY_TARGET_H

#include "adversary/tuning.h"
#include "base/budget.h"
#include "model/assignment.h"
#include "sim/scheduler.h"
#include "synth/sampling.h"

struct target {
    const struct system *system;
    const struct assignment *assignment;
    uint64_t seed;
    ticks grain;    /* the table's own tick: random times are multiples of it */
    ticks reach;    /* attacks end by then: the horizon, unless that holds too many jobs */
    int64_t effort; /* steps for one victim; 0 if sample 0 cannot be beaten */
    const struct monitor *monitor;
    /* By task. */
    uint16_t ranks[MAX_TASKS];
    bool shares_thread[MAX_TASKS];
};

struct task_list {
    size_t count;
    task_id ids[MAX_TASKS];
};

struct victim {
    task_id id;
    bool relevant[MAX_TASKS]; /* by task: it can delay or trigger the victim, through any others */
    bool in_chain[MAX_TASKS]; /* it is the victim, or leads to it by triggers */
    /* Among the relevant, from the highest down: those with any choice, and those that block. */
    struct task_list adjustable, blockers;
    ticks longest_lead; /* how long before a job something may have to arrive to delay it */
};

void opam_study_victim(struct victim *victim, const struct target *target, task_id id);

/* Fills `order` with the assignment's, but with the victim and its chain last on their levels.
 * False if that changes nothing. */
bool opam_put_last_of_equals(const struct victim *victim, const struct target *target,
                             task_id *order);

/* Whether a job of this task can keep one waiting that would otherwise go first. */
bool opam_can_block(const struct target *target, task_id id);
/* How long such a job has run when one of its blocking stretches has just begun. */
ticks opam_draw_blocking_start(const struct target *target, task_id id, struct random *random);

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

/* In samples.c. Sample 0 releases all that it can at one instant, and then as often as they may
 * come. The others release tasks together at regular instants, and some blockers just before, with
 * random delays and executions. Arrivals end at `end`. Functions return false only when memory runs
 * out. */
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

static inline bool has_job_choices(const struct task *task)
{
    return task->jitter > 0 || task->bcet < task->wcet || task->burst > 1 || task->wait_count > 0;
}

static inline ticks clamp_time(ticks time, ticks least, ticks most)
{
    return max_i64(least, min_i64(time, most));
}

/* From `least` to `most`, in steps of the table's tick. */
static inline ticks draw_time(const struct target *target, struct random *random, ticks least,
                              ticks most)
{
    return least + target->grain * random_between(random, 0, (most - least) / target->grain);
}

/* From the table's tick to `most`, with every order of magnitude as likely. */
static inline ticks draw_distance(const struct target *target, struct random *random, ticks most)
{
    const ticks steps = max_i64(1, most / target->grain);
    const uint64_t bits = 64 - (uint64_t)__builtin_clzll((uint64_t)steps);
    return target->grain * random_between(random, 1, steps >> random_below(random, bits));
}

static inline task_id draw_task_from(const struct task_list *list, struct random *random)
{
    return list->ids[random_below(random, list->count)];
}

#endif
