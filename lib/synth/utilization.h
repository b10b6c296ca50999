/* Task utilisations, drawn uniformly from all that lie in [0, 1] and have a given sum. Two methods
 * give that one distribution: UUniFast-Discard (Davis and Burns, 2011) and Stafford's RandFixedSum
 * (Emberson, Stafford and Davis, 2010), which never discards and so suits any load. */
#ifndef OPAM_SYNTH_UTILIZATION_H
#define OPAM_SYNTH_UTILIZATION_H

#include "base/error.h"
#include "base/memory.h"
#include "base/random.h"

enum utilization_method { UUNIFAST_DISCARD, RAND_FIXED_SUM };

/* Read-only once made. */
struct utilization_sampler {
    enum utilization_method method;
    size_t count;
    double total;
    size_t most_ones, most_zeros;
    double *log_volumes; /* of the faces; null when every utilisation must be 1 */
};

/* For a total above 0 and up to `count`. Refuses one at which nearly every draw would be discarded.
 */
bool opam_utilization_init(struct utilization_sampler *sampler, enum utilization_method method,
                           size_t count, double total, struct arena *arena, struct error *error);

/* The share of UUniFast's draws that hold no utilisation above 1. */
double opam_uunifast_yield(const struct utilization_sampler *sampler);
void opam_draw_utilizations(const struct utilization_sampler *sampler, struct random *random,
                            double *utilizations);

#endif
