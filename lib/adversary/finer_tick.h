/* A system on a finer tick. A lower job blocks for longest if it begins an instant before the
 * victim arrives, and a whole tick earlier can be too early. */
#ifndef OPAM_ADVERSARY_FINER_TICK_H
#define OPAM_ADVERSARY_FINER_TICK_H

#include "model/assignment.h"
#include "model/sequence.h"

/* Leaves room for a chain of holders, each an instant ahead of the next. */
enum { TICK_SUBDIVISION = 100 };

/* A clone on that tick, to be freed. The assignment gets final regions in its ticks, which the
 * clone owns. Null, with the assignment unchanged, if it is past the limits or memory ran out. */
struct system *opam_finer_system(const struct system *system, struct assignment *assignment);
/* Multiplies every time of a sequence by `factor`. */
void opam_subdivide_sequence(struct sequence *sequence, ticks factor);

#endif
