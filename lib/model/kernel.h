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
    bool one_kernel_lock;  /* a `spin` or `mask` section holds up the switches of every core */
    bool flat_handlers;    /* handlers do not preempt each other */
    bool serial_triggers; /* a thread sends its triggers one by one, and may be preempted between */
};

/* A configuration macro that must be at least a priority's magnitude plus `spare`. */
struct kernel_macro {
    const char *name; /* null for none */
    int64_t spare;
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

    struct number_range numbers;                    /* that its threads can have */
    bool numbers_may_widen;                         /* those are only its default configuration */
    struct kernel_macro most_macro, negative_macro; /* for numbers from 0, and for those below */
    feature_set handler_protocols; /* of the locks that can block, those that a handler may take */
    bool internal_resources;       /* the tasks of one threshold share a resource at their highest
                                      priority */
    bool single_activation;        /* by default a task's activation is lost while it has a job */
    double most_load;              /* that a core's threads get by default; 0 for no limit */
    int64_t
        threaded_irq_priority; /* the default of the threads that serve interrupts; 0 for none */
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
