/* Chooses the columns that a terminal has room for, and their widths. */
#ifndef OPAM_CLI_COLUMN_FIT_H
#define OPAM_CLI_COLUMN_FIT_H

#include "formats/document/grid.h"

enum { COLUMN_GAP = 2 };

enum column_place { PLACE_IN_ROW, PLACE_BELOW_ROW, PLACE_LEFT_OUT };

struct screen_column {
    const char *title;
    struct column_style style;
    bool has_text, has_numbers; /* an empty column has neither */
    bool repeats;               /* all its cells are the same */
    size_t cell_width;
    size_t fraction_width; /* of its numbers, from the decimal point on */

    /* What columns_fit() chooses. */
    enum column_place place;
    size_t width;       /* text that is wider must be shortened */
    size_t title_break; /* the byte at which the title goes on in a second line, or 0 */
};

/* Rounds a column of the grid, and measures it for columns_fit(). */
struct screen_column column_prepare(struct grid *grid, size_t index);
/* The characters of a number from its decimal point or exponent on. */
size_t fraction_width(const char *number);

/* The unit that belongs under the title, or null. */
static inline const char *column_unit(const struct screen_column *column)
{
    return column->has_numbers ? column->style.unit : NULL;
}

/* Does as little as it must, in this order: it leaves out empty columns and keys that repeat,
 * breaks titles in two, moves notes and lists below their rows, shortens long text, and leaves out
 * the columns that matter least. */
void columns_fit(struct screen_column *columns, size_t count, size_t width);

#endif
