/* Figures on the margins that an order leaves, in memory that does not grow with the jobs.
 * Functions return false only when memory runs out. */
#ifndef OPAM_SIM_MARGINS_H
#define OPAM_SIM_MARGINS_H

#include "sim/scheduler.h"

/* All but the counts are meaningless without jobs. */
struct margins {
    int64_t jobs, misses;
    ticks least, greatest;
    ticks middle[2]; /* the median is their mean */
    wide sum;
    ticks max_response;
};

enum grouping {
    BY_TASK, /* a figure for each task */
    BY_TYPE  /* one for each task_type, and at TYPE_COUNT one for all jobs with a deadline */
};

struct worst_job {
    ticks margin; /* NEVER if no hard task has a job */
    struct job job;
    const struct sequence *sequence;
};

struct simulation {
    const struct system *system;
    struct scheduler *scheduler;
    const struct sequence *sequences;
    size_t sequence_count;
    const struct assignment *assignment;
    /* Null, or by sequence: the same levels, with the equals in an order of its own. */
    const struct assignment *by_sequence;
    /* Null, or zeroed: measuring leaves the worst job there, which saves simulating for it again.
     */
    struct worst_job *worst;
};

static inline const struct assignment *assignment_for(const struct simulation *trial,
                                                      size_t sequence)
{
    return trial->by_sequence ? &trial->by_sequence[sequence] : trial->assignment;
}

bool opam_measure_margins(const struct simulation *trial, enum grouping grouping,
                          struct margins *figures);

/* The first job with the least margin among those with hard deadlines. */
bool opam_find_worst_job(const struct simulation *trial, struct worst_job *worst);

#endif
