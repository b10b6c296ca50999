/* What describes one sample: quantiles, and intervals for its mean at the level 1 - alpha. */
#ifndef OPAM_STATS_SUMMARY_H
#define OPAM_STATS_SUMMARY_H

#include "stats/mann_whitney.h"

/* Not finite where there is none. */
struct interval {
    double low, high;
};

/* Between the two nearest values: type 7 of Hyndman and Fan (1996), as in R. */
double opam_quantile(const struct sample *sample, double share);
struct interval opam_student_interval(const struct sample *sample, double alpha);
/* Wilson's (1927), for a sample of zeros and ones, without a correction for continuity. */
struct interval opam_wilson_interval(const struct sample *sample, double alpha);

#endif
