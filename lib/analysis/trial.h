/* A question about one task: what if it were lower, or were delayed more? */
#ifndef OPAM_ANALYSIS_TRIAL_H
#define OPAM_ANALYSIS_TRIAL_H

#include "model/task.h"

struct trial {
    task_id task;
    /* It is tried at the level of this rank, which is its own or a lower one. The others that are
     * on that level or higher count as above it, in any order. */
    size_t rank;
    ticks interference; /* further work, once in each busy window */
    ticks blocking;     /* as if a lower job could not be preempted for so long */
};

#endif
