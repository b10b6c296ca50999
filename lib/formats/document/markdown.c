/* Tables in the Markdown of GitHub and its kin, padded so that they also read as plain text. */
#include <string.h>

#include "base/text.h"
#include "formats/document/document.h"

enum { LEAST_MARKDOWN_WIDTH = 3, WIDEST_PADDING = 40 };

static bool is_word_character(char c)
{
    return is_digit(c) || (lower_case(c) >= 'a' && lower_case(c) <= 'z');
}

/* An underscore within a word is no markup. Escaping the marks of a web address keeps it
 * from becoming a link. */
static bool needs_backslash(const char *text, const char *at)
{
    if (*at == '_')
        return at == text || !is_word_character(at[-1]) || !is_word_character(at[1]);
    if (*at == ':' || *at == '.')
        return at[1] == '/' || (at - text >= 3 && strncmp(at - 3, "www.", 4) == 0);
    return strchr("\\`*[]<>|&~$", *at) != NULL;
}

static size_t escaped_width(const char *text)
{
    size_t width = 0;
    for (const char *at = text; *at; at++)
        width += character_columns(at) + needs_backslash(text, at);
    return width;
}

static void print_markdown_cell(FILE *file, const char *text, size_t width, bool is_numeric)
{
    const int padding = (int)(width - min_size(escaped_width(text), width));
    (void)fprintf(file, "| %*s", is_numeric ? padding : 0, "");
    for (const char *at = text; *at; at++) {
        if (needs_backslash(text, at))
            (void)fputc('\\', file);
        (void)fputc(*at, file);
    }
    (void)fprintf(file, "%*s ", is_numeric ? 0 : padding, "");
}

static void print_rule(FILE *file, size_t width, bool is_numeric)
{
    (void)fputs("| ", file);
    for (size_t i = 1; i < width; i++)
        (void)fputc('-', file);
    (void)fputs(is_numeric ? ": " : "- ", file);
}

static void print_markdown_table(FILE *file, const struct grid *table)
{
    uint8_t widths[MAX_COLUMNS];
    for (size_t i = 0; i < table->width; i++) {
        size_t width = LEAST_MARKDOWN_WIDTH;
        for (size_t row = 0; row < table->height; row++)
            width = max_size(width, escaped_width(grid_text(table, row, i)));
        widths[i] = (uint8_t)min_size(width, WIDEST_PADDING);
    }
    for (size_t row = 0; row < table->height; row++) {
        for (size_t i = 0; i < table->width; i++)
            print_markdown_cell(file, grid_text(table, row, i), widths[i],
                                table->cells[i].kind != CELL_TEXT);
        (void)fputs("|\n", file);
        for (size_t i = 0; row == 0 && i < table->width; i++)
            print_rule(file, widths[i], table->cells[i].kind != CELL_TEXT);
        (void)fputs(row == 0 ? "|\n" : "", file);
    }
}

void export_markdown(FILE *file, const struct document *document)
{
    for (size_t i = 0; i < document->count; i++) {
        (void)fputs(i > 0 ? "\n" : "", file);
        print_markdown_table(file, &document->tables[i]);
    }
}
