#include "bin/study/grid_stack.h"

#include <string.h>

#include "base/names.h"

size_t grid_find(const struct grid *grid, const char *title)
{
    for (size_t column = 0; column < grid->width; column++)
        if (strcmp(grid_text(grid, 0, column), title) == 0)
            return column;
    return NOT_FOUND;
}

size_t grid_column(struct grid *grid, const char *title)
{
    const size_t known = grid_find(grid, title);
    if (known != NOT_FOUND)
        return known;
    char *kept = opam_arena_text(&grid->title_texts, title);
    grid->height = max_size(grid->height, 1);
    if (!kept || !RESERVE(grid->cells, grid->capacity, grid->count + grid->height))
        return NOT_FOUND;
    const size_t column = grid->width++;
    for (size_t row = grid->height; row-- > 0;) {
        memmove(grid_at(grid, row, 0), grid->cells + row * column, column * sizeof *grid->cells);
        *grid_at(grid, row, column) = (struct grid_cell){row == 0 ? kept : strchr(kept, '\0')};
    }
    grid->count += grid->height;
    return column;
}

/* For each title of the header in force, the grid's column. */
struct stacking {
    struct grid *grid;
    size_t count, columns[MAX_COLUMNS];
};

static bool stack_record(void *context, const struct record *record, struct error *error)
{
    struct stacking *stacking = context;
    struct grid *grid = stacking->grid;
    bool is_header = true;
    for (size_t i = 0; i < min_size(stacking->count, 2); i++)
        is_header &= strcmp(record_cell(record, i), grid_text(grid, 0, stacking->columns[i])) == 0;
    if (!is_header && record->count != stacking->count)
        return FAIL(error, "the row has %zu cells, and its header %zu", record->count,
                    stacking->count);
    stacking->count = record->count;
    bool ok = is_header || grid_end_row(grid);
    for (size_t i = 0; ok && i < record->count; i++) {
        if (is_header) {
            stacking->columns[i] = grid_column(grid, record->cells[i]);
            ok = stacking->columns[i] != NOT_FOUND;
        } else {
            struct grid_cell *cell = grid_at(grid, grid->height - 1, stacking->columns[i]);
            cell->text = opam_arena_text(&grid->cell_texts, record->cells[i]);
            ok = cell->text != NULL;
        }
    }
    return ok || FAIL_MEMORY(error);
}

bool grid_stack(void *grid, FILE *file, const char *path, struct error *error)
{
    struct stacking stacking = {grid};
    return read_records(file, path ? path : "stdin", stack_record, &stacking, error);
}

struct join {
    const struct grid *other;
    size_t *columns; /* for each of `other`'s, the same one in the grid */
    bool *in_key;    /* likewise */
    bool must_match;
    struct writer key;
};

/* A row's cells in the shared columns, as a line of CSV. Null when memory runs out. */
static const char *join_key(struct join *join, const struct grid *grid, size_t row)
{
    join->key.size = 0;
    for (size_t i = 0; i < join->other->width; i++)
        if (join->in_key[i])
            opam_write_text(&join->key,
                            grid_text(grid, row, grid == join->other ? i : join->columns[i]));
    opam_write_text(&join->key, ""); /* so that the line is never empty */
    opam_end_row(&join->key);
    if (join->key.failure)
        return NULL;
    join->key.text[join->key.size - 1] = '\0';
    return join->key.text;
}

static bool join_rows(struct join *join, struct names *keys, struct grid *grid, struct error *error)
{
    for (size_t row = 1; row < join->other->height; row++) {
        const char *key = join_key(join, join->other, row);
        const size_t number = key ? opam_names_add(keys, key) : NOT_FOUND;
        if (number == NOT_FOUND)
            return FAIL_MEMORY(error);
        if (number + 1 != row)
            return FAIL(error, "rows %zu and %zu agree in the columns to join by", number + 1, row);
    }
    for (size_t row = 1; row < grid->height; row++) {
        const char *key = join_key(join, grid, row);
        if (!key)
            return FAIL_MEMORY(error);
        const size_t match = opam_names_find(keys, key);
        if (match == NOT_FOUND && join->must_match)
            return FAIL(error, "there is no row for %.*s", (int)min_size(strlen(key) - 1, 60), key);
        for (size_t i = 0; match != NOT_FOUND && i < join->other->width; i++)
            *grid_at(grid, row, join->columns[i]) = *grid_at(join->other, match + 1, i);
    }
    return true;
}

bool grid_join(struct grid *grid, const struct grid *other, const char *key, struct error *error)
{
    struct join join = {other, ARENA_NEW(&grid->cell_texts, size_t, other->width),
                        ARENA_NEW(&grid->cell_texts, bool, other->width), key != NULL};
    const size_t shared = grid->width;
    for (size_t i = 0; i < other->width; i++) {
        const char *title = grid_text(other, 0, i);
        if (grid->cell_texts.failed || (join.columns[i] = grid_column(grid, title)) == NOT_FOUND)
            return FAIL_MEMORY(error);
        join.in_key[i] =
            key ? strstr(opam_phrase(",%s,", key).text, opam_phrase(",%s,", title).text) != NULL
                : join.columns[i] < shared;
    }
    struct names keys = {0};
    const bool ok = join_rows(&join, &keys, grid, error);
    opam_names_free(&keys);
    (void)opam_writer_finish(&join.key);
    return ok;
}
