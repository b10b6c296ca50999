/* Prints chosen columns of a grid for the next command, for awk, or for a page. */
#ifndef OPAM_CLI_GRID_FORMS_H
#define OPAM_CLI_GRID_FORMS_H

#include "table/csv/grid.h"
#include "table/csv/writer.h"

enum grid_form { GRID_AS_CSV, GRID_AS_TABS, GRID_AS_HTML };

struct grid_selection {
    struct grid grid;
    size_t count;
    size_t *columns; /* of the grid, as they are printed */
    const char **headings;
};

bool grid_print(struct writer *writer, struct grid_selection *table, enum grid_form form,
                struct error *error);

#endif
