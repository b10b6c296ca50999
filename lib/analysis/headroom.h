/* How far execution times may grow under the table's priorities. Both are false when memory runs
 * out. */
#ifndef OPAM_ANALYSIS_HEADROOM_H
#define OPAM_ANALYSIS_HEADROOM_H

#include "base/budget.h"
#include "model/bound.h"

/* By task: its greatest wcet. Sections and final regions keep their lengths, so it is never so
 * short that they, or a stated bcet, would not fit. The monitor, which may be null, gets a step for
 * each task; if it stops the work, the remaining tasks keep what `by_task` had. */
bool opam_find_wcet_headroom(const struct system *system, struct headroom *by_task,
                             const struct monitor *monitor);

/* By queue: the greatest factor for all its executions, sections and final regions. A task of
 * another core that is not proved as it stands is left out of account. */
bool opam_find_core_headroom(const struct system *system, struct core_headroom *by_queue);

#endif
