/* Compares every pair of several samples: the U test, Holm's correction over those pairs, and the
 * A12 of Vargha and Delaney (2000). */
#ifndef OPAM_STATS_COMPARISON_H
#define OPAM_STATS_COMPARISON_H

#include "stats/mann_whitney.h"

enum effect_size { EFFECT_NEGLIGIBLE, EFFECT_SMALL, EFFECT_MEDIUM, EFFECT_LARGE };

struct comparison {
    size_t a, b; /* indices of samples, a < b */
    struct u_test test;
    double p_holm, a12;
    enum effect_size effect;
};

static inline size_t pair_count(size_t samples)
{
    return samples * (samples - 1) / 2;
}

/* Holm's (1979) correction, in place. False when memory runs out. */
bool opam_correct_by_holm(double *p_values, size_t count);

/* Fills pair_count(count) comparisons, ordered by a and then b. False when memory runs out. */
bool opam_compare_samples(struct exact_tests *exact, enum p_value p_value,
                          const struct sample *samples, size_t count,
                          struct comparison *comparisons);

/* The better sample of the two, or NOT_FOUND if they do not differ at the level `alpha`. */
size_t opam_better_sample(const struct comparison *comparison, bool maximised, double alpha);

#endif
