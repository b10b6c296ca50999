/* Synthetic task sets, by the paper's procedure or the automotive benchmark: see opam-gen(1). */
#ifndef OPAM_SYNTH_GENERATOR_H
#define OPAM_SYNTH_GENERATOR_H

#include "model/system.h"
#include "synth/utilization.h"

/* The automotive law draws execution times and the number of tasks too. Its `most` is a second,
 * and a millisecond must be a whole number of ticks. */
enum period_law { PERIODS_LOG_UNIFORM, PERIODS_UNIFORM, PERIODS_LISTED, PERIODS_AUTOMOTIVE };
enum deadline_law { DEADLINES_IMPLICIT, DEADLINES_CONSTRAINED, DEADLINES_ARBITRARY };

struct period_choice {
    enum period_law law;
    ticks least, most, granularity; /* above 0; a list needs only `most`, its largest */
    size_t count;
    const ticks *list;
};

struct recipe {
    size_t task_count;
    double utilization;
    double least_load, most_load; /* of one task; a `most_load` of 0 is 1 */
    enum utilization_method method;
    struct period_choice periods;
    enum deadline_law deadlines;
    double aperiodic_ratio; /* from 0 to 1 */
    double range_factor;    /* at least 1 */
    size_t resource_count;
    double section_ratio; /* the longest section, as a share of the wcet; 0 for whole-job locks */
    double jitter_ratio;  /* the most jitter, as a share of the period */
    size_t handler_count, chain_count;
    double wait_ratio; /* the longest wait, as a share of the period less the wcet */
    bool has_offsets, may_wait_in_locks;
    struct decimal tick;
    ticks horizon; /* negative for the longest period times the range factor */
    enum highest highest, isr_highest;
    uint64_t seed;
    const char *name_labels; /* such as "-u0.5", for the middle of each name; may be null */
};

struct generator {
    struct recipe recipe; /* with its horizon settled */
    struct utilization_sampler sampler;
    struct arena arena;
};

/* Refuses a recipe that no task set can follow, naming opam-gen's flags. Free it even then. */
bool opam_generator_init(struct generator *generator, const struct recipe *recipe,
                         struct error *error);
void opam_generator_free(struct generator *generator);

/* A linked system on one core, which depends on the recipe and `number` alone; null on failure. */
struct system *opam_generate(const struct generator *generator, uint64_t number,
                             struct error *error);

#endif
