/* All that we know of each kernel, in one table. opam-kernels(7) has it in words. */
#ifndef OPAM_MODEL_KERNEL_H
#define OPAM_MODEL_KERNEL_H

#include "model/system.h"

/* Where a kernel departs from the rules of opam-model(7). These only raise bounds. */
struct kernel_departures {
    bool nests_job_locks;  /* it takes a task's whole-job locks one by one, in an unknown order */
    bool not_transitive;   /* a holder that is already waiting passes on no priority */
    bool keeps_inherited;  /* until all mutexes are given back */
    bool drops_inherited;  /* giving back an inner mutex may end what the outer one brought */
    bool hands_over;       /* a freed lock goes straight to a waiter, however low */
    bool slices_time;      /* also between a task and a holder that is lifted to its level */
    bool late_arbitration; /* a job that arrives just as the core falls idle competes */
};

struct kernel_facts {
    const char *title; /* as its makers write it */
    /* The defaults of these settings. */
    enum highest highest, isr_highest;
    enum protocol protocol;
    bool handlers_follow_threads; /* `isr_highest` defaults to `highest` instead */

    feature_set protocols;  /* of its own locks that can block */
    bool is_bus;            /* its tasks are frames, and none is preempted */
    bool cooperative_signs; /* a negative priority is not preempted, also when inherited */
    struct kernel_departures departures;
};

/* By `enum kernel`, KERNEL_NONE included. */
extern const struct kernel_facts opam_kernels[];

static inline const struct kernel_facts *kernel_of(const struct system *system)
{
    return &opam_kernels[system->kernel];
}

/* Whether the kernel never preempts a thread with this priority. */
static inline bool is_cooperative_number(const struct system *system, int64_t priority)
{
    return kernel_of(system)->cooperative_signs && priority < 0;
}

static inline bool is_cooperative_thread(const struct system *system, const struct task *task)
{
    return !task->isr && is_cooperative_number(system, task->priority);
}

#endif
