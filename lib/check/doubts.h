/* What doubts.c needs from what_if.c. */
#ifndef OPAM_CHECK_DOUBTS_H
#define OPAM_CHECK_DOUBTS_H

#include "check/check.h"

/* Warns where the proof would be lost if a setting that nobody stated were otherwise.
 * False when memory runs out. */
bool opam_warn_of_defaults(const struct verdict *verdict, const struct warnings *warnings);

#endif
