/* What the files behind opam.h share. */
#ifndef OPAM_PARTS_H
#define OPAM_PARTS_H

#include <math.h>

#include "opam.h"
#include "table/tasks/subject.h"

/* Warnings, a line each. Starts zeroed. */
struct warning_log {
    char *text;
    size_t size, capacity;
    bool lost_one;
};

struct warnings opam_warnings_into(struct warning_log *log);

struct opam_table {
    struct subject_source source;
};

struct opam_tasks {
    struct opam_table *own_table; /* null if it belongs to the caller */
    struct subject subject;
    struct opam_system system;
    struct opam_task *tasks;
    struct warning_log warnings;
};

/* Refuses numbers that would change what the table has settled: a sign, or the rows of a thread. */
bool opam_accept_priorities(const struct system *system, const int64_t *priorities,
                            struct error *error);
/* The index of `name` in the null-terminated `names`. */
bool opam_find_method(const char *name, const char *const *names, size_t *method,
                      struct error *error);

static inline void *fail_publicly(struct opam_error *error, const struct error *cause)
{
    if (error)
        (void)snprintf(error->message, sizeof error->message, "%s", cause->message);
    return NULL;
}

/* Through the decimal text, so that 0.3 ms is the same double as the literal. */
static inline double public_time(ticks time, struct decimal tick)
{
    struct decimal number = {0};
    if (time == NEVER)
        return INFINITY;
    if (__builtin_mul_overflow(time, tick.digits, &number.digits))
        return (double)time * opam_decimal_to_double(tick);
    return opam_decimal_to_double(opam_decimal(number.digits, tick.exponent));
}

#endif
