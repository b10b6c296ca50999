/* Systems, written for other tools. */
#ifndef OPAM_FORMATS_EXPORT_H
#define OPAM_FORMATS_EXPORT_H

#include <stdio.h>

#include "base/names.h"
#include "model/system.h"

struct export
{
    FILE *file;
    const struct warnings *warnings;
    struct error *error;
    const char *prefix;     /* of the macros' names: an identifier, or empty */
    bool horizon_is_stated; /* if not, rt-app runs for a few seconds */
};

enum export_unit { MICROSECONDS, NANOSECONDS };
/* A time as a whole number of the unit, and at most INT64_MAX. */
int64_t export_time(const struct system *system, ticks time, enum export_unit unit, bool round_up);

enum { SAFE_NAME_SIZE = 200 };
/* Writes a form of `name` that another tool accepts, in at most SAFE_NAME_SIZE bytes. */
typedef void respell_function(char *safe, const char *name);
/* Fills empty `names` with a different name for each task, and `of_task` with their numbers there.
 * Tasks that would share one get _2, _3 and so on, with a warning. */
bool export_distinct_names(const struct export *export, const struct system *system,
                           respell_function *respell, struct names *names, size_t *of_task);

#endif
