/* Tests over subjects, each of which gives one value for every method: see Demsar (2006). */
#ifndef OPAM_STATS_PAIRED_H
#define OPAM_STATS_PAIRED_H

#include "stats/mann_whitney.h"

struct signed_rank_test {
    size_t above, below; /* the subjects on which a's value is the greater, and the lesser */
    double v;            /* the sum of the ranks of the first kind */
    bool a_is_greater;   /* by those ranks */
    double p;
    bool approximate;
};

/* Wilcoxon's (1945), two-sided, without the subjects on which a and b agree. With P_VALUE_AUTO it
 * is R 4.2's wilcox.test(a, b, paired = TRUE). False when memory runs out. */
bool opam_signed_rank_test(const double *a, const double *b, size_t subjects, enum p_value p_value,
                           struct signed_rank_test *test);

/* Friedman's (1937), corrected for ties. `values` has all subjects for one method after another.
 * The least value has rank 1. False when memory runs out. */
bool opam_friedman_test(const double *values, size_t methods, size_t subjects, double *mean_ranks,
                        double *p);
/* Nemenyi's (1963): mean ranks that lie further apart differ at the level `alpha`. */
double opam_critical_difference(size_t methods, size_t subjects, double alpha);

#endif
