/* What the files of this folder share. */
#ifndef OPAM_CHECK_PARTS_H
#define OPAM_CHECK_PARTS_H

#include "check/check.h"
#include "model/load.h"

/* check.c: the highest hard task that is overloaded, or NO_TASK. */
task_id opam_find_overloaded(const struct verdict *verdict, enum overload_of whose);
/* what_if.c: warns where the proof would be lost if a setting that nobody stated were otherwise.
 * False when memory runs out. */
bool opam_warn_of_defaults(const struct verdict *verdict, const struct warnings *warnings);

#endif
