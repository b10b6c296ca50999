/* The laws behind the tests and intervals. `alpha` is the chance of lying beyond the critical
 * value, which is infinite if that is 0. */
#ifndef OPAM_STATS_DISTRIBUTIONS_H
#define OPAM_STATS_DISTRIBUTIONS_H

#include "base/util.h"

/* These two are two-sided. */
double opam_critical_normal(double alpha);
double opam_critical_t(double alpha, size_t degrees);
/* Of the range of `count` standard normal values: Tukey's q with infinite degrees of freedom. */
double opam_critical_range(double alpha, size_t count);
/* The chance of a value above x. */
double opam_chi_square_tail(double x, size_t degrees);

#endif
