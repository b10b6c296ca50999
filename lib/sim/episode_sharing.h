/* Scores a batch of assignments one episode at a time. An episode's schedule depends only on how
 * its own tasks are ranked, so assignments that agree on those share one simulation of it. */
#ifndef OPAM_SIM_EPISODE_SHARING_H
#define OPAM_SIM_EPISODE_SHARING_H

#include "model/front.h"
#include "sim/workload.h"

enum { MOST_SHARING_ROWS = 16 };

/* Whether the system's rules and size allow it, and the assignments differ only in order and
 * levels. */
bool opam_sharing_suits(const struct system *system, const struct assignment *assignments,
                        size_t count);

/* One for each thread; null when memory runs out. */
struct episode_sharing *opam_sharing_new(const struct system *system);
void opam_sharing_free(struct episode_sharing *sharing);

/* For a workload that is not streamed. The outcomes are those of sim/tally.h, bit for bit. */
bool opam_sharing_run(struct episode_sharing *sharing, const struct workload *workload,
                      const struct assignment *assignments, size_t count, struct outcome *outcomes);

#endif
