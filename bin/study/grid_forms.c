#include "bin/study/grid_forms.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/document/document.h"

static void print_csv(struct writer *writer, const struct grid *grid)
{
    for (size_t row = 0; row < grid->height; row++) {
        for (size_t i = 0; i < grid->width; i++)
            opam_write_text(writer, grid_text(grid, row, i));
        opam_end_row(writer);
    }
}

/* A field holds no tab or line end, and is quoted so that it can be copied into a CSV table. */
static void print_tabs(FILE *file, const struct grid *grid)
{
    for (size_t row = 1; row < grid->height; row++) {
        for (size_t i = 0; i < grid->width; i++) {
            const char *text = grid_text(grid, row, i);
            const char *quote = strpbrk(text, ",\"") ? "\"" : "";
            (void)fprintf(file, "%s%s", quote, opam_is_formula(text) ? "'" : "");
            for (const char *c = text; *c; c++)
                (void)fprintf(file, "%s%c", *c == '"' ? "\"" : "", is_control(*c) ? ' ' : *c);
            (void)fprintf(file, "%s%c", quote, i + 1 < grid->width ? '\t' : '\n');
        }
    }
}

/* Numbers with more than four decimals are rounded. */
static void prepare_column(struct grid *grid, size_t column)
{
    struct grid_cell *title = grid_at(grid, 0, column);
    for (char *c = strchr(title->text, '_'); c; c = strchr(c, '_'))
        *c = ' ';
    for (size_t row = 1; strcmp(title->text, "subject") != 0 && row < grid->height; row++) {
        struct grid_cell *cell = grid_at(grid, row, column);
        const char *point = strchr(cell->text, '.');
        char *end = NULL;
        (void)strtod(cell->text, &end);
        if (!*end)
            cell->kind = point && strspn(point + 1, "0123456789") > 4 ? CELL_REAL : CELL_EXACT;
    }
    if (grid_is_numeric(grid, column)) {
        title->kind = CELL_EXACT;
        grid_round(grid, column);
    }
}

void grid_print(struct writer *writer, struct grid *grid, enum grid_form form)
{
    if (form == GRID_AS_CSV) {
        print_csv(writer, grid);
    } else if (form == GRID_AS_TABS) {
        print_tabs(writer->file, grid);
    } else {
        for (size_t column = 0; column < grid->width; column++)
            prepare_column(grid, column);
        (void)fputs("<div class=table>", writer->file);
        print_html_table(writer->file, grid);
        (void)fputs("</div>\n", writer->file);
    }
}
