/* Takes a bound apart: who delays the worst job after its arrival, and for how long. */
#ifndef OPAM_ANALYSIS_CAUSES_H
#define OPAM_ANALYSIS_CAUSES_H

#include "model/bound.h"

struct analysis;

/* The parts of the task's last bound, which it leaves as it is. They add up to it, come largest
 * first, and last until the next call. There are none without a bound. */
size_t opam_analysis_delays(struct analysis *analysis, task_id task, const struct delay **delays);

#endif
