/* What a reader expects of a table, and what the user has said about it. */
#ifndef OPAM_TABLE_CSV_SCHEMA_H
#define OPAM_TABLE_CSV_SCHEMA_H

#include "base/error.h"
#include "table/csv/unit.h"

enum column_kind {
    COLUMN_TEXT,
    COLUMN_KEYWORDS, /* a list whose case does not matter, unless it gives names with '=' */
    COLUMN_CHOICE,
    COLUMN_FLAG,
    COLUMN_NUMBER, /* a real; this and the kinds below hold figures */
    COLUMN_INTEGER,
    COLUMN_RATE,   /* which may be given as its period */
    COLUMN_PERIOD, /* which may be given as a rate; this and the kinds below hold times */
    COLUMN_TIME,
    COLUMN_TIME_LIST
};

/* Which way a time that is not exact is rounded to the nanosecond, so as to stay safe. */
enum time_rounding { NEVER_ROUNDED, ROUNDED_DOWN, ROUNDED_UP, SETS_THE_GRID, SETS_THE_KERNEL_TICK };

struct row;
struct value;

/* Reads a cell that is not blank. */
typedef bool value_reader(const struct row *row, size_t field, struct value *value,
                          struct error *error);

struct column_spec {
    const char *name;
    enum column_kind kind;
    bool required;
    /* Other names, in lower case without punctuation, separated by spaces; may be null. Where a
     * header has several, the name or else the earliest of these counts. */
    const char *aliases;
    /* More of them, which may well mean something else, and count only if their cells fit. */
    const char *usual_titles;
    bool tentative; /* older tables may use even its name for something else */
    enum time_rounding rounding;
    bool recent;     /* tentative, and its name too counts only if all its cells fit */
    bool stands_in;  /* under its name or an alias, for a missing column of names */
    bool identifies; /* with the others that do, it tells a row from the rest of its subject */
    bool gives_pace; /* a row needs one of the columns that have this */

    /* For a table that is read as values: see tasks/value.h. */
    const char *const *choices;
    int64_t least, most;  /* of an integer; a time is above 0 if `least` is */
    bool may_be_off_grid; /* so it does not make the tick finer */
    value_reader *read;   /* null if the kind says all */
    bool (*accept)(const char *text, void *target, struct error *error); /* checks keywords */
    size_t offset, size; /* of a setting's member in `struct settings` */
};

enum { MAX_COLUMN_CHOICES = 64 };

/* Starts zeroed. */
struct reading_hints {
    size_t choice_count;
    const char *choices[MAX_COLUMN_CHOICES]; /* "title=name", or "title=" to ignore a column */
    struct decimal clock, kernel_tick;       /* in Hz and in ms; 0 if unknown */
    bool allows_free_cores;                  /* some tasks may have a core and others none */
    bool has_fine_grid;                      /* times below a nanosecond are meant */
};

/* For text that was made from another file: the line there of each of its own, from the first. */
struct line_origins {
    size_t count;
    const size_t *lines;
};

static inline size_t origin_of_line(struct line_origins origins, size_t line)
{
    return line >= 1 && line <= origins.count ? origins.lines[line - 1] : line;
}

/* The columns that one kind of table may have. A "field" is an index into `specs`. */
struct schema {
    const struct column_spec *specs;
    size_t count;
    bool header_may_change; /* in joined files, for a reader that asks each row for its header */
    const struct reading_hints *hints;         /* may be null */
    bool (*is_summary)(const struct row *row); /* picks the rows to pass over; may be null */
    /* Whether a row of a long table may leave memory; it notes in the header what is needed of it.
     * May be null. */
    bool (*may_spool)(const struct row *row);
    struct line_origins origins;
    const char *other_table, *advice; /* a title that shows another kind of table, and what to do */
    bool defers_faults; /* see `faults` in the header; never in a table of several subjects */
};

static inline bool is_tentative(const struct column_spec *spec)
{
    return spec->tentative || spec->recent;
}

static inline bool holds_figures(const struct column_spec *spec)
{
    return spec->kind >= COLUMN_NUMBER;
}

static inline bool holds_times(const struct column_spec *spec)
{
    return spec->kind >= COLUMN_PERIOD;
}

/* A rate may be given as its period, and a time between arrivals as a rate. */
static inline bool takes_unit(const struct column_spec *spec, const struct unit *unit)
{
    if (spec->kind == COLUMN_RATE)
        return true;
    return holds_times(spec) &&
           (unit->kind == UNIT_OF_TIME || spec->rounding == ROUNDED_DOWN ||
            (spec->rounding != NEVER_ROUNDED && spec->rounding != SETS_THE_KERNEL_TICK &&
             unit->kind != UNIT_OF_RATE));
}

#endif
