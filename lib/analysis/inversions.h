/* Unbounded priority inversion: a level may wait for a job that runs below it, or on another core.
 * A task that waits so puts off its work, which can then fall on the tasks below it all at once. So
 * one such task leaves its whole level without a bound. */
#ifndef OPAM_ANALYSIS_INVERSIONS_H
#define OPAM_ANALYSIS_INVERSIONS_H

#include "analysis/premises.h"

struct missing_bound opam_find_inversion(const struct premises *premises, size_t core,
                                         priority_level level);
/* Whether it could find one under some order. */
bool opam_may_have_inversions(const struct system_terms *terms);

#endif
