#include "cli/screen_table.h"

#include <stdlib.h>
#include <string.h>

#include "base/phrase.h"
#include "base/text.h"
#include "cli/column_fit.h"
#include "cli/screen.h"

enum { BLOCK_ROWS = 2000, BLOCK_BYTES = 1 << 22, BELOW_INDENT = 4, MOST_COLUMNS_NAMED = 16 };

/* A block of rows while it is printed. */
struct screen_block {
    struct screen_table *table;
    struct screen_column *columns, *end;
    size_t pending_spaces; /* written only before more text, so that no line ends in spaces */
    bool shortened;
};

static void put(struct screen_block *block, const char *text, size_t size)
{
    if (size == 0)
        return;
    (void)fprintf(block->table->file, "%*s%.*s", (int)block->pending_spaces, "", (int)size, text);
    block->pending_spaces = 0;
}

static void end_line(struct screen_block *block)
{
    (void)fputc('\n', block->table->file);
    block->pending_spaces = 0;
}

/* Leaves out the middle, since names often differ only at their ends. Returns the columns used. */
static size_t put_shortened(struct screen_block *block, const char *text, size_t size, size_t width)
{
    const size_t dots = strlen("...");
    const size_t head = opam_bytes_that_fit(text, (width - dots + 1) / 2);
    size_t used = opam_text_columns(text, head) + dots;
    size_t tail = size;
    while (used + character_columns(text + tail - 1) <= width)
        used += character_columns(text + --tail);
    while (tail < size && continues_character(text[tail]))
        tail++;
    put(block, text, head);
    put(block, "...", dots);
    put(block, text + tail, size - tail);
    block->shortened = true;
    return used;
}

/* Text goes to the left. In a column of numbers it goes to the right, less `after` spaces. */
static void put_aligned(struct screen_block *block, const struct screen_column *column,
                        const char *text, size_t size, size_t after)
{
    size_t used = opam_text_columns(text, size);
    if (used > column->width) {
        used = put_shortened(block, text, size, column->width);
    } else {
        const size_t before = column->has_text ? 0 : column->width - used - after;
        block->pending_spaces += before;
        used += before;
        put(block, text, size);
    }
    block->pending_spaces += column->width - used + COLUMN_GAP;
}

enum title_line { TITLE_START, TITLE_END, TITLE_UNIT };

static void print_title_line(struct screen_block *block, enum title_line line)
{
    bool printed = false;
    for (const struct screen_column *column = block->columns; column < block->end; column++) {
        if (column->place != PLACE_IN_ROW)
            continue;
        char unit[16] = "";
        if (column_unit(column))
            (void)snprintf(unit, sizeof unit, "(%s)", column_unit(column));
        const char *text = line == TITLE_UNIT ? unit : column->title;
        if (line == TITLE_END && column->title_break > 0)
            text += column->title_break + 1;
        const size_t size = line == TITLE_START ? column->title_break : strlen(text);
        put_aligned(block, column, text, size, 0);
        printed |= size > 0;
    }
    if (printed)
        end_line(block);
    block->pending_spaces = 0;
}

static void print_below_row(struct screen_block *block, const struct screen_column *column,
                            const char *text)
{
    FILE *file = block->table->file;
    const char *unit = column->style.unit;
    const int start = unit ? fprintf(file, "%*s%s (%s): ", COLUMN_GAP, "", column->title, unit)
                           : fprintf(file, "%*s%s: ", COLUMN_GAP, "", column->title);
    const struct paragraph shape = {block->table->width, (size_t)max_i64(start, 0), BELOW_INDENT,
                                    column->style.lines_below};
    block->shortened |= !screen_print(file, shape, text);
}

static void print_row(struct screen_block *block, const struct grid_cell *cells)
{
    for (const struct screen_column *column = block->columns; column < block->end; column++) {
        const char *text = cells[column - block->columns].text;
        if (column->place == PLACE_IN_ROW)
            put_aligned(block, column, text, strlen(text),
                        column->has_text ? 0 : column->fraction_width - fraction_width(text));
    }
    end_line(block);
    const struct grid *grid = &block->table->grid;
    for (size_t i = 0; i < grid->width; i++) {
        const struct screen_column *column = &block->columns[i];
        const bool is_note = strcmp(column->title, "note") == 0;
        const bool repeats = is_note && strcmp(cells[i].text, (cells - grid->width)[i].text) == 0;
        if (column->place == PLACE_BELOW_ROW && cells[i].text[0])
            print_below_row(block, column, repeats ? "as above" : cells[i].text);
    }
}

/* Names the columns that were left out, with the value of each that has only one. */
static void print_omissions(const struct screen_block *block, const struct grid_cell *first_row)
{
    struct phrase line = {""};
    size_t count = 0;
    bool any_empty = false;
    for (const struct screen_column *column = block->columns; column < block->end; column++) {
        const bool empty = !column->has_text && !column->has_numbers;
        any_empty |= column->place == PLACE_LEFT_OUT && empty;
        if (column->place != PLACE_LEFT_OUT || empty || count++ >= MOST_COLUMNS_NAMED)
            continue;
        const char *value = first_row[column - block->columns].text;
        const char *unit = column_unit(column);
        opam_phrase_append(&line, "%s%.24s", count == 1 ? "Not shown: " : ", ", column->title);
        if (column->repeats && strlen(value) <= 24)
            opam_phrase_append(&line, " (%s%s%s)", value, unit ? " " : "", unit ? unit : "");
    }
    if (count > MOST_COLUMNS_NAMED)
        opam_phrase_append(&line, " and %zu more", count - MOST_COLUMNS_NAMED);
    if (any_empty)
        opam_phrase_append(&line, "%sempty columns", count++ == 0 ? "Not shown: " : ", ");
    if (block->shortened)
        opam_phrase_append(&line, "%sLong cells are cut", count > 0 ? ". " : "");
    if (count == 0 && !block->shortened)
        return;
    opam_phrase_append(&line, ". --csv shows all.");
    screen_print(block->table->file, (struct paragraph){block->table->width}, line.text);
}

static void print_block(struct screen_block *block)
{
    struct grid *grid = &block->table->grid;
    for (size_t i = 0; i < grid->width; i++)
        block->columns[i] = column_prepare(grid, i);
    columns_fit(block->columns, grid->width, block->table->width);
    if (block->table->blocks_shown++ > 0)
        end_line(block);
    for (enum title_line line = TITLE_START; line <= TITLE_UNIT; line++)
        print_title_line(block, line);
    for (size_t row = 1; row < grid->height; row++)
        print_row(block, grid_at(grid, row, 0));
    if (grid->height > 1)
        print_omissions(block, grid_at(grid, 1, 0));
}

/* Titles alone are shown only at the end, when no row can follow. */
static bool show_rows(void *context, bool at_end)
{
    struct screen_table *table = context;
    struct grid *grid = &table->grid;
    const bool only_titles = at_end && grid->height == 1 && table->blocks_shown == 0;
    const bool within_row = grid->count > grid->height * grid->width;
    if (within_row || (grid->height <= 1 && !only_titles))
        return true;
    struct screen_column *columns = calloc(grid->width, sizeof *columns);
    if (!columns)
        return false;
    print_block(&(struct screen_block){table, columns, columns + grid->width});
    free(columns);
    opam_arena_free(&grid->cell_texts);
    grid->count = grid->width;
    grid->height = 1;
    table->text_size = 0;
    return true;
}

static bool add_cell(void *context, const char *text, enum cell_kind kind)
{
    struct screen_table *table = context;
    if (!grid_add(&table->grid, text, kind))
        return false;
    opam_make_printable(table->grid.cells[table->grid.count - 1].text);
    table->text_size += strlen(text);
    return true;
}

static bool end_row(void *context)
{
    struct screen_table *table = context;
    const bool is_full = table->grid.height >= BLOCK_ROWS || table->text_size >= BLOCK_BYTES;
    return grid_end_row(&table->grid) && (!is_full || show_rows(table, false));
}

struct table_display screen_table_display(struct screen_table *table)
{
    return (struct table_display){add_cell, end_row, show_rows, table};
}

void screen_table_free(struct screen_table *table)
{
    grid_free(&table->grid);
}
