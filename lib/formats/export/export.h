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
    const char *template;   /* a line to write for each thread, in place of the header; or null */
    bool horizon_is_stated; /* if not, rt-app runs for a few seconds */
};

enum export_unit { MICROSECONDS, NANOSECONDS };
/* A time as a whole number of the unit, and at most INT64_MAX. */
int64_t export_time(const struct system *system, ticks time, enum export_unit unit, bool round_up);

/* Of the `size` bytes of a character in UTF-8. */
uint32_t code_point(const char *text, size_t size);

enum { SAFE_NAME_SIZE = 200 };
/* Writes a form of `name` that another tool accepts, in at most SAFE_NAME_SIZE bytes. */
typedef void respell_function(char *safe, const char *name);
/* Starts zeroed; free `all`. */
struct export_names {
    struct names all;
    const char *of_task[MAX_TASKS];
    const char *of_thread[MAX_TASKS]; /* by its first row; null unless the table names it */
};

/* Gives each task and each named thread a different name, though a thread may have that of one of
 * its rows. Those that would share one get _2, _3 and so on, with a warning. */
bool export_distinct_names(const struct export *export, const struct system *system,
                           respell_function *respell, struct export_names *names);

/* Capitals and digits, with one underscore for whatever stands between them. */
respell_function spell_macro_name;
/* Checks that a template has no placeholder but {name}, {NAME} and {priority}. */
bool check_template(const char *template, struct error *error);
void print_template(const struct export *export, const struct system *system,
                    const struct export_names *names);

#endif
