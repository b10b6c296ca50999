/* A table for people to read: in aligned columns that fit a terminal, with units and few digits.
 * Rows are gathered and shown in blocks, each with its own titles and choice of columns. */
#ifndef OPAM_CLI_SCREEN_TABLE_H
#define OPAM_CLI_SCREEN_TABLE_H

#include "formats/document/grid.h"

/* Starts zeroed but for the file and the width. */
struct screen_table {
    FILE *file;
    size_t width;

    struct grid grid; /* the titles, and the rows that are not yet shown */
    size_t text_size;
    size_t blocks_shown;
};

/* For a writer's `display`. The table must stay in place while the writer is in use. */
struct table_display screen_table_display(struct screen_table *table);
void screen_table_free(struct screen_table *table);

#endif
