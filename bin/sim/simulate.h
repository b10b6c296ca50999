/* What opam-sim does with one subject. */
#ifndef OPAM_SIM_SIMULATE_H
#define OPAM_SIM_SIMULATE_H

#include "cli/conclusion.h"
#include "cli/machine.h"
#include "cli/subjects.h"

struct sim_request {
    size_t view;
    const char *priorities, *arrivals, *sequence;
    bool check, concludes, with_priorities;
    struct phrase typed_flags; /* those that bring the same schedules back */
    struct conclusions conclusions;
    int64_t seed, threads;
    struct machine machine;
    struct subject_source source;
    struct catalog fronts;
};

/* A subject_function, whose context is the request. */
bool simulate_subject(struct cli *cli, struct subject *subject, size_t index, void *context);

#endif
