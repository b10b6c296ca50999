#include "bin/study/grid_forms.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const char *selected_cell(const struct grid_selection *table, size_t row, size_t column)
{
    return grid_cell(&table->grid, row, table->columns[column]);
}

static void print_csv(struct writer *writer, const struct grid_selection *table)
{
    for (size_t row = 0; row <= table->grid.row_count; row++) {
        for (size_t i = 0; i < table->count; i++)
            opam_write_text(writer, row ? selected_cell(table, row - 1, i) : table->headings[i]);
        opam_end_row(writer);
    }
}

/* A field holds no tab or line end, and is quoted so that it can be copied into a CSV table. */
static void print_tabs(FILE *file, const struct grid_selection *table)
{
    for (size_t row = 0; row < table->grid.row_count; row++) {
        for (size_t i = 0; i < table->count; i++) {
            const char *text = selected_cell(table, row, i);
            const char *quote = strpbrk(text, ",\"") ? "\"" : "";
            (void)fprintf(file, "%s%s", quote, opam_is_formula(text) ? "'" : "");
            for (const char *c = text; *c; c++)
                (void)fprintf(file, "%s%c", *c == '"' ? "\"" : "", is_control(*c) ? ' ' : *c);
            (void)fprintf(file, "%s%c", quote, i + 1 < table->count ? '\t' : '\n');
        }
    }
}

static bool holds_numbers(const struct grid_selection *table, size_t column)
{
    bool numbers = strcmp(table->grid.titles.text[table->columns[column]], "subject") != 0;
    for (size_t row = 0; numbers && row < table->grid.row_count; row++) {
        char *end = NULL;
        (void)strtod(selected_cell(table, row, column), &end);
        numbers = *end == '\0';
    }
    return numbers;
}

static void print_html_cell(FILE *file, const char *text, bool heading, bool number)
{
    (void)fprintf(file, "<%s%s>", heading ? "th" : "td", number ? " class=number" : "");
    const char *point = strchr(text, '.');
    if (number && !heading && point && strspn(point + 1, "0123456789") > 4) {
        const double value = strtod(text, NULL);
        (void)fprintf(file, value > -1000 && value < 1000 ? "%.4g" : "%.0f", value);
        return;
    }
    for (const char *c = text; *c; c++) {
        if (strchr("&<>", *c))
            (void)fputs(*c == '&' ? "&amp;" : *c == '<' ? "&lt;" : "&gt;", file);
        else
            (void)fputc(heading && *c == '_' ? ' ' : *c, file);
    }
}

static bool print_html(FILE *file, struct grid_selection *table, struct error *error)
{
    bool *numbers = ARENA_NEW(&table->grid.arena, bool, table->count);
    if (!numbers)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < table->count; i++)
        numbers[i] = holds_numbers(table, i);
    (void)fputs("<div class=table><table>", file);
    for (size_t row = 0; row <= table->grid.row_count; row++) {
        (void)fputs("\n<tr>", file);
        for (size_t i = 0; i < table->count; i++)
            print_html_cell(file, row ? selected_cell(table, row - 1, i) : table->headings[i],
                            row == 0, numbers[i]);
    }
    (void)fputs("\n</table></div>\n", file);
    return true;
}

bool grid_print(struct writer *writer, struct grid_selection *table, enum grid_form form,
                struct error *error)
{
    if (form == GRID_AS_HTML)
        return print_html(writer->file, table, error);
    if (form == GRID_AS_TABS)
        print_tabs(writer->file, table);
    else
        print_csv(writer, table);
    return true;
}
