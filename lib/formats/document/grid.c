#include "formats/document/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_DIGITS = 4, MOST_DIGITS = 15, SHORT_NUMBER = 6 };

bool grid_add(struct grid *grid, const char *text, enum cell_kind kind)
{
    char *kept = opam_arena_text(grid->height == 0 ? &grid->title_texts : &grid->cell_texts, text);
    if (!kept || !RESERVE(grid->cells, grid->capacity, grid->count + 1))
        return false;
    grid->cells[grid->count++] = (struct grid_cell){kept, kind};
    return true;
}

bool grid_end_row(struct grid *grid)
{
    if (grid->height == 0)
        grid->width = grid->count;
    while (grid->count < (grid->height + 1) * grid->width)
        if (!grid_add(grid, "", CELL_TEXT))
            return false;
    grid->count = ++grid->height * grid->width;
    return true;
}

void grid_free(struct grid *grid)
{
    free(grid->cells);
    opam_arena_free(&grid->title_texts);
    opam_arena_free(&grid->cell_texts);
}

bool grid_is_numeric(const struct grid *grid, size_t column)
{
    bool has_numbers = false;
    for (size_t row = 1; row < grid->height; row++) {
        const struct grid_cell *cell = grid_at(grid, row, column);
        if (cell->kind == CELL_TEXT && cell->text[0])
            return false;
        has_numbers |= cell->kind != CELL_TEXT;
    }
    return has_numbers;
}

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

bool read_records(FILE *file, const char *name, record_function *take, void *context,
                  struct error *error)
{
    struct input input;
    struct record record = {.line = 1};
    enum read_result result = opam_input_open(&input, file, error) ? READ_ONE : READ_FAILED;
    while (result == READ_ONE) {
        result = opam_record_read(&record, &input, ',', error);
        if (result == READ_ONE && record.filled > 0 && !take(context, &record, error))
            result = READ_FAILED;
    }
    if (result == READ_FAILED)
        opam_error_prefix(error, "%s:%zu: ", name, record.line);
    opam_record_free(&record);
    opam_input_close(&input);
    return result == READ_END;
}
