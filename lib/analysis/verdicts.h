/* A bound past the deadline is a `no` only where a miss can really happen. */
#ifndef OPAM_ANALYSIS_VERDICTS_H
#define OPAM_ANALYSIS_VERDICTS_H

#include "analysis/bounds.h"

/* Gives each of the last bounds its verdict. */
void opam_judge_bounds(struct analysis *analysis);

#endif
