/* A system on a finer tick. A lower job blocks for longest if it begins an instant before the
 * victim arrives, and a whole tick earlier can be too early. */
#ifndef OPAM_SEARCH_ADVERSARY_FINER_TICK_H
#define OPAM_SEARCH_ADVERSARY_FINER_TICK_H

#include "model/assignment.h"
#include "model/sequence.h"

/* Leaves room for a chain of holders, each an instant ahead of the next. */
enum { TICK_SUBDIVISION = 100 };

/* A copy in `arena`, which shares the original's names and lists. Null if its times would be past
 * the limits, or if memory ran out. */
const struct system *opam_subdivide_system(const struct system *system, struct arena *arena);
/* Fills `regions`, by task, with the assignment's final regions in the ticks of that copy. */
void opam_subdivide_final_regions(const struct system *system, const struct assignment *assignment,
                                  ticks *regions);
/* Multiplies every time of a sequence by `factor`. */
void opam_subdivide_sequence(struct sequence *sequence, ticks factor);

#endif
