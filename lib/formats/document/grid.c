#include "formats/document/grid.h"

#include <stdlib.h>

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

void grid_drop_rows(struct grid *grid)
{
    opam_arena_free(&grid->cell_texts);
    grid->count = grid->width;
    grid->height = 1;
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
