/* Bounds with one queue for several cores: who can keep a task from them, and how its backlog
 * drains. */
#ifndef OPAM_ANALYSIS_SHARED_QUEUE_H
#define OPAM_ANALYSIS_SHARED_QUEUE_H

#include "analysis/queue_window.h"
#include "analysis/trial.h"

/* Each method gives a sound bound, and none is always the least. */
struct queue_method {
    /* The window starts with the job's own release, so the tasks that it never meets are left out,
     * but any rival may carry work in. */
    bool without_chain;
    /* Lower tasks that can block count as rivals, so that their own rates limit them. */
    bool lower_as_rivals;
    /* Holders, spinning and the thread's other rows count by their rates too. Otherwise a task that
     * shares a lock keeps a core for good, and the task itself must need nothing but a core. */
    bool with_holders;
};

/* The worst job of one backlog, which starts with a release at time 0. */
struct queue_job {
    ticks response; /* NEVER if none was found */
    ticks arrival, window;
    struct queue_query request;
    bool piles_up; /* the task can have several jobs at once */
    struct queue_method method;
};

/* Lists the rivals and the blockers in the scratch, as if the task were at that level. */
struct interference opam_queue_gather(struct queue_scratch *scratch, task_id id,
                                      priority_level level, struct queue_method method);
/* By the best method. Without a bound within `limit`, the job is that of the last method. */
struct queue_job opam_queue_worst_job(struct queue_scratch *scratch, struct trial trial,
                                      priority_level level, ticks limit);
/* These two are as for one core: see own_core.h. */
struct bound opam_queue_bound(struct queue_scratch *scratch, task_id id, ticks limit);
bool opam_queue_admits(struct queue_scratch *scratch, struct trial trial, priority_level level);

#endif
