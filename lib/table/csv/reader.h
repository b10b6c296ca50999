/* Reads any of our tables row by row, in whatever dialect it was saved: see opam-tables(5). */
#ifndef OPAM_TABLE_CSV_READER_H
#define OPAM_TABLE_CSV_READER_H

#include <stdio.h>

#include "table/csv/header.h"

struct row {
    struct header *header;
    size_t line;
    const char **cells; /* by column, one for each title */
    size_t origin;      /* in a catalog: the number of its header there */
    size_t packed_size; /* of all its cells with their zero bytes, if they lie in a row; else 0 */
};

/* The row is valid during the call; its header, as long as the arena. */
typedef bool row_function(void *context, const struct row *row, struct error *error);

/* Calls `take` for every data row, until it returns false. A table without rows is an error.
 * `name` and `schema` must outlive the arena, and messages start with the name and the line. */
bool opam_read_table(FILE *file, const char *name, struct schema schema, struct arena *arena,
                     row_function *take, void *context, struct error *error);

/* Makes a row outlast the call that brought it; false when memory runs out. */
bool opam_row_keep(struct row *kept, const struct row *row, struct arena *arena);

#endif
