/* A table of text in memory: for the terminal, for documents, and for a study's scripts. */
#ifndef OPAM_FORMATS_GRID_H
#define OPAM_FORMATS_GRID_H

#include "base/memory.h"
#include "table/csv/record.h"
#include "table/csv/writer.h"

struct grid_cell {
    char *text;
    enum cell_kind kind; /* a title that is not CELL_TEXT marks its column as numeric */
};

/* Starts zeroed. */
struct grid {
    size_t width, height;    /* in complete rows; row 0 has the titles */
    struct grid_cell *cells; /* row by row */
    size_t count, capacity;
    struct arena title_texts, cell_texts;
};

static inline struct grid_cell *grid_at(const struct grid *grid, size_t row, size_t column)
{
    return &grid->cells[row * grid->width + column];
}

static inline char *grid_text(const struct grid *grid, size_t row, size_t column)
{
    return grid_at(grid, row, column)->text;
}

/* Both are false when memory runs out. A row is padded or cut to the width of the first. */
bool grid_add(struct grid *grid, const char *text, enum cell_kind kind);
bool grid_end_row(struct grid *grid);
/* Keeps the titles. */
void grid_drop_rows(struct grid *grid);
void grid_free(struct grid *grid);

/* Whether the column has numbers, and no text. */
bool grid_is_numeric(const struct grid *grid, size_t column);
/* Rounds its CELL_REAL cells for people. */
void grid_round(struct grid *grid, size_t column);

typedef bool record_function(void *context, const struct record *record, struct error *error);
/* Calls `take` for each record of a table that our commands wrote, headers included. */
bool read_records(FILE *file, const char *name, record_function *take, void *context,
                  struct error *error);

#endif
