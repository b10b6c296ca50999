/* The chance that a job misses its deadline under the system's faults; 1 if it may without any. */
#ifndef OPAM_ANALYSIS_FAULTS_H
#define OPAM_ANALYSIS_FAULTS_H

#include "analysis/trials.h"

double opam_trials_miss_probability(struct trials *trials, struct trial trial);
/* Under the last bounds, which it leaves as they are. */
double opam_analysis_bound_miss_probability(struct analysis *analysis, task_id task);

#endif
