/* Turns the scheduler's deals into slices: stretches in which a job runs, spins, is blocked or
 * waits. */
#ifndef OPAM_SIM_SLICES_H
#define OPAM_SIM_SLICES_H

#include "sim/scheduler.h"

struct slice {
    struct dealt_job dealt; /* the job's start and finish are the slice's */
    size_t core;            /* if it runs or spins */
};

typedef void slice_function(void *context, const struct slice *slice);

/* Reports each slice as it ends. False when memory runs out. */
bool opam_simulate_slices(struct scheduler *scheduler, const struct system *system,
                          const struct sequence *sequence, const struct assignment *assignment,
                          slice_function *report, void *context);

#endif
