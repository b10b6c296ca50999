/* Reals with as few digits as people need. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/document/column_styles.h"
#include "formats/document/grid.h"

enum { USUAL_DIGITS = 4, MOST_DIGITS = 15, SHORT_NUMBER = 6 };

/* Whole digits stay up to a million. Nothing is rounded to 1, where a load turns into overload. */
static struct number_text round_real(double value, int digits)
{
    if (fabs(value) >= 1 && fabs(value) < 1e6)
        digits = (int)fmax(digits, floor(log10(fabs(value))) + 1);
    struct number_text number;
    do
        (void)snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    while (digits++ < 17 && value != 1 && strcmp(number.text, "1") == 0);
    return number;
}

/* Compares neighbours only, as a front comes sorted. */
static int digits_to_tell_apart(const struct grid *grid, size_t column)
{
    int digits = USUAL_DIGITS;
    for (size_t row = 2; row < grid->height; row++) {
        const double a = strtod(grid_text(grid, row - 1, column), NULL);
        const double b = strtod(grid_text(grid, row, column), NULL);
        while (a != b && digits < MOST_DIGITS &&
               strcmp(round_real(a, digits).text, round_real(b, digits).text) == 0)
            digits++;
    }
    return digits;
}

void grid_round(struct grid *grid, size_t column)
{
    const bool is_close = column_style_of(grid_text(grid, 0, column)).close_values;
    const int digits = is_close ? digits_to_tell_apart(grid, column) : USUAL_DIGITS;
    for (size_t row = 1; row < grid->height; row++) {
        struct grid_cell *cell = grid_at(grid, row, column);
        const size_t size = strlen(cell->text);
        if (cell->kind != CELL_REAL || size <= SHORT_NUMBER)
            continue;
        const struct number_text rounded = round_real(strtod(cell->text, NULL), digits);
        if (strlen(rounded.text) < size)
            memcpy(cell->text, rounded.text, strlen(rounded.text) + 1);
    }
}
