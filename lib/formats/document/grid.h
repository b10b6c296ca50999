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
void grid_free(struct grid *grid);

/* Whether the column has numbers, and no text. */
bool grid_is_numeric(const struct grid *grid, size_t column);
/* Rounds its CELL_REAL cells for people. */
void grid_round(struct grid *grid, size_t column);

/* Where the width is short, the columns are kept in this order. */
enum importance {
    IMPORTANCE_ANSWER, /* what the table is for; it stays even if all rows agree */
    IMPORTANCE_KEY,    /* says what a row is about */
    IMPORTANCE_HIGH,
    IMPORTANCE_MEDIUM,
    IMPORTANCE_UNKNOWN, /* such as a user's own column */
    IMPORTANCE_LOW,
    IMPORTANCE_COUNT
};

/* How a column is shown to people. Its title decides, whichever table it is in. */
struct column_style {
    enum importance importance;
    const char *unit;   /* of its numbers; may be null */
    size_t lines_below; /* if not 0, its cells may move below their rows, onto this many lines */
    bool close_values;  /* its reals get the digits that it takes to tell them apart */
};

struct column_style column_style_of(const char *title);

typedef bool record_function(void *context, const struct record *record, struct error *error);
/* Calls `take` for each record of a table that our commands wrote, headers included. */
bool read_records(FILE *file, const char *name, record_function *take, void *context,
                  struct error *error);

#endif
