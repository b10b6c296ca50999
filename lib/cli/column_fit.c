#include "cli/column_fit.h"

#include <string.h>

#include "base/text.h"

/* Text shrinks to the ample width before any column is left out, and to the least width before an
 * answer or a key is. */
enum { AMPLE_TEXT_WIDTH = 24, LEAST_TEXT_WIDTH = 10 };
enum { LATEST_TITLE_BREAK = 100 };

struct column_fit {
    struct screen_column *columns, *end;
    size_t width;
    bool break_titles;
    size_t text_width; /* at most */
};

size_t fraction_width(const char *number)
{
    return strlen(number + strcspn(number, ".e"));
}

struct screen_column column_prepare(struct grid *grid, size_t index)
{
    const char *title = grid_text(grid, 0, index);
    struct screen_column column = {title, column_style_of(title), .repeats = true};
    for (size_t row = 2; row < grid->height; row++)
        column.repeats &= strcmp(grid_text(grid, row, index), grid_text(grid, 1, index)) == 0;
    grid_round(grid, index);
    size_t whole_width = 0;
    for (size_t row = 1; row < grid->height; row++) {
        const struct grid_cell *cell = grid_at(grid, row, index);
        const size_t width = opam_text_columns(cell->text, strlen(cell->text));
        column.cell_width = max_size(column.cell_width, width);
        column.has_text |= cell->kind == CELL_TEXT && width > 0;
        if (cell->kind != CELL_TEXT) {
            column.has_numbers = true;
            column.fraction_width = max_size(column.fraction_width, fraction_width(cell->text));
            whole_width = max_size(whole_width, width - fraction_width(cell->text));
        }
    }
    if (!column.has_text)
        column.cell_width = whole_width + column.fraction_width;
    return column;
}

static size_t title_width(const char *title, size_t title_break)
{
    const size_t second = title_break > 0 ? title_break + 1 : 0;
    return max_size(opam_text_columns(title, title_break),
                    opam_text_columns(title + second, strlen(title + second)));
}

/* The underscore or space at which the title becomes narrowest. */
static size_t best_break(const char *title)
{
    size_t best = 0;
    for (size_t i = 1; i < LATEST_TITLE_BREAK && title[i - 1] && title[i]; i++)
        if (strchr("_ ", title[i]) && title_width(title, i) < title_width(title, best))
            best = i;
    return best;
}

/* Numbers are never shortened. */
static void choose_width(const struct column_fit *fit, struct screen_column *column)
{
    const char *unit = column_unit(column);
    const size_t cells =
        column->has_text ? min_size(column->cell_width, fit->text_width) : column->cell_width;
    const size_t least = max_size(cells, unit ? strlen(unit) + strlen("()") : 1);
    const bool broken = fit->break_titles && title_width(column->title, 0) > least;
    column->title_break = broken ? best_break(column->title) : 0;
    column->width = max_size(least, min_size(title_width(column->title, column->title_break),
                                             max_size(fit->text_width, AMPLE_TEXT_WIDTH / 2)));
}

/* Sets the widths, and tells whether the row fits. */
static bool fits(const struct column_fit *fit)
{
    size_t used = 0;
    for (struct screen_column *column = fit->columns; column < fit->end; column++) {
        choose_width(fit, column);
        used += column->place == PLACE_IN_ROW ? column->width + COLUMN_GAP : 0;
    }
    return used <= fit->width + COLUMN_GAP;
}

/* A column with one value comes after all others, since a line below the table can tell it. */
static size_t rank_of(const struct screen_column *column)
{
    const enum importance importance = column->style.importance;
    return importance + (column->repeats && importance != IMPORTANCE_ANSWER ? IMPORTANCE_COUNT : 0);
}

static bool says_nothing(const struct screen_column *column)
{
    return (!column->has_text && !column->has_numbers) ||
           (column->repeats && column->style.importance == IMPORTANCE_KEY);
}

static bool is_candidate(const struct screen_column *column)
{
    return !says_nothing(column) && column->place != PLACE_BELOW_ROW;
}

static void keep_most_important(struct column_fit *fit)
{
    for (struct screen_column *column = fit->columns; column < fit->end; column++)
        if (is_candidate(column) && rank_of(column) > IMPORTANCE_KEY)
            column->place = PLACE_LEFT_OUT;
    while (fit->text_width > LEAST_TEXT_WIDTH && !fits(fit))
        fit->text_width--;

    for (struct screen_column *column = fit->columns; column < fit->end; column++)
        if (is_candidate(column))
            column->place = PLACE_LEFT_OUT;
    size_t room = fit->width + COLUMN_GAP;
    for (size_t rank = 0; rank < 2 * (size_t)IMPORTANCE_COUNT; rank++) {
        for (struct screen_column *column = fit->columns; column < fit->end; column++) {
            choose_width(fit, column);
            if (is_candidate(column) && rank_of(column) == rank &&
                column->width + COLUMN_GAP <= room) {
                column->place = PLACE_IN_ROW;
                room -= column->width + COLUMN_GAP;
            }
        }
    }
}

/* Gives the room that is left to the text that was shortened. */
static void widen_text(struct column_fit *fit)
{
    while (fit->text_width <= fit->width && fits(fit))
        fit->text_width++;
    fit->text_width--;
    fits(fit);
}

/* Breaks the titles if that makes the row fit. */
static bool fits_either_way(struct column_fit *fit)
{
    fit->break_titles = false;
    if (fits(fit))
        return true;
    fit->break_titles = true;
    return fits(fit);
}

void columns_fit(struct screen_column *columns, size_t count, size_t width)
{
    struct column_fit fit = {columns, columns + count, width, .text_width = SIZE_MAX};
    for (struct screen_column *column = columns; column < fit.end; column++)
        column->place = PLACE_IN_ROW;
    if (fits(&fit))
        return;
    for (struct screen_column *column = columns; column < fit.end; column++)
        if (says_nothing(column))
            column->place = PLACE_LEFT_OUT;
    if (fits_either_way(&fit))
        return;
    for (struct screen_column *column = columns; column < fit.end; column++)
        if (column->place == PLACE_IN_ROW && column->style.lines_below > 0)
            column->place = PLACE_BELOW_ROW;
    if (fits_either_way(&fit))
        return;
    fit.text_width = AMPLE_TEXT_WIDTH;
    keep_most_important(&fit);
    widen_text(&fit);
}
