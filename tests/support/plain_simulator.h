/* The rules of opam-model(7), tick by tick and with no thought for speed. It shares no code with
 * the scheduler, the evaluator or the analysis, all of which are checked against it. */
#ifndef OPAM_TESTS_PLAIN_SIMULATOR_H
#define OPAM_TESTS_PLAIN_SIMULATOR_H

#include "base/random.h"
#include "model/front.h"
#include "model/sequence.h"

struct plain_job {
    task_id task;
    int64_t number;
    ticks arrival, release, start, finish;
    ticks due, origin; /* the second is the arrival that began its chain */
    ticks execution;
    ticks blocked, spun, waited; /* for how long */
};

/* Jobs are in order of arrival. Free `jobs` afterwards. */
struct plain_schedule {
    size_t count;
    struct plain_job *jobs;
};

/* With `shortener`, about half of the jobs run for a random time below their wcet. */
struct plain_schedule plain_simulate(const struct system *system, const struct sequence *sequence,
                                     const struct assignment *assignment, struct random *shortener);
struct outcome plain_outcome(const struct system *system, const struct sequence *sequence,
                             const struct assignment *assignment);

#endif
