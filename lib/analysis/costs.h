/* How long each job and each section takes on its core, with switches and spinning. */
#ifndef OPAM_ANALYSIS_COSTS_H
#define OPAM_ANALYSIS_COSTS_H

#include "analysis/system_terms.h"

/* Call it again whenever the system's execution times have changed. */
void opam_measure_costs(struct system_terms *terms);

/* Enough where only this task has changed, and no core spins for another. */
void opam_measure_job(const struct system_terms *terms, size_t id);

#endif
