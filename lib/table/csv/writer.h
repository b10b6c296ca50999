/* Writes one table, cell by cell: as RFC 4180, or to a display. */
#ifndef OPAM_TABLE_CSV_WRITER_H
#define OPAM_TABLE_CSV_WRITER_H

#include <stdio.h>

#include "base/decimal.h"

enum cell_kind { CELL_TEXT, CELL_EXACT, CELL_REAL };

/* Takes the cells in place of the CSV, and prints them on the writer's file in a form of its own.
 * Each function is false when memory runs out. */
struct table_display {
    bool (*add_cell)(void *context, const char *text, enum cell_kind kind);
    bool (*end_row)(void *context);
    bool (*flush)(void *context, bool at_end);
    void *context;
};

enum { MAX_LABELS = 64 };

struct writer_label {
    const char *title, *value;
    size_t column; /* the table's own column that it fills, or NOT_FOUND */
};

/* Start it as `(struct writer){.file = ...}`, with or without a display. A failure sticks in
 * `failure`, and drops what follows, so that callers may check once a row or only at the end. */
struct writer {
    FILE *file; /* if null, the CSV stays in `text` */
    struct table_display display;
    int failure;   /* an errno value */
    size_t rows;   /* ended so far, the header included */
    bool verbatim; /* formulas and comments are not guarded: for a copy of the user's own cells */

    /* A writer that continues another's table takes over `rows` and these. */
    size_t label_count;
    struct writer_label labels[MAX_LABELS];

    char *text;
    size_t size, capacity;
    size_t column;
    char *list;
    size_t list_size, list_capacity;
};

static inline bool writer_has_display(const struct writer *writer)
{
    return writer->display.add_cell != NULL;
}

/* Writes comma-separated titles as the header, unless the table has begun. Call it before each
 * subject's rows, and a table whose subjects were all refused stays empty. */
void opam_write_header(struct writer *writer, const char *titles);

/* Gives the rows from now on a label, such as "label_u", which goes last in each. If the table has
 * a column of that title, or `method` for "label_method", a value that is not empty fills it
 * instead. Name every label before the header is written. Neither text is copied. */
void opam_set_label(struct writer *writer, const char *title, const char *value);

/* Quoted where needed, and guarded against being run as a formula. */
void opam_write_text(struct writer *writer, const char *text);
void opam_write_integer(struct writer *writer, int64_t value);
void opam_write_decimal(struct writer *writer, wide digits, int exponent);
/* The shortest form that reads back exactly. */
void opam_write_real(struct writer *writer, double value);

static inline void write_time(struct writer *writer, ticks count, struct decimal tick)
{
    opam_write_decimal(writer, (wide)count * tick.digits, tick.exponent);
}

static inline void write_flag(struct writer *writer, bool value)
{
    opam_write_text(writer, value ? "yes" : "no");
}

/* Collects items for the list cell that opam_write_list() then writes. */
void opam_write_item(struct writer *writer, const char *text);
/* Adds to the last item. */
void opam_extend_item(struct writer *writer, const char *text, size_t size);
void opam_write_list(struct writer *writer);

void opam_end_row(struct writer *writer);
/* Only between rows. */
void opam_writer_flush(struct writer *writer);
/* Writes out what is buffered and frees the buffers; the file stays open. Returns `failure`. */
int opam_writer_finish(struct writer *writer);

#endif
