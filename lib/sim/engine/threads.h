/* Threads that serve several rows. A thread takes its next job only when the cores are dealt, by
 * which time all jobs of that instant have been released. */
#ifndef OPAM_SIM_ENGINE_THREADS_H
#define OPAM_SIM_ENGINE_THREADS_H

#include "sim/engine/levels.h"

static inline void wake_thread(struct scheduler *scheduler, struct task_state *thread)
{
    if (thread->thread_state != THREAD_IDLE)
        return;
    thread->thread_state = THREAD_CHOOSING;
    scheduler->choosing[scheduler->choosing_count++] = thread;
}

/* The one released first, and then the earlier row. */
static inline void serve_next_job(struct scheduler *scheduler, struct task_state *thread)
{
    struct live_job *first = NULL;
    for (const struct task_state *row = thread; row; row = row->next_row)
        if (row->slots->state == JOB_QUEUED &&
            (!first || row->slots->job.release < first->job.release))
            first = row->slots;
    thread->thread_state = first ? THREAD_BUSY : THREAD_IDLE;
    if (!first)
        return;
    scheduler->by_rank[first->rank] = first;
    make_ready(scheduler, first);
    update_level(scheduler, first);
}

#endif
