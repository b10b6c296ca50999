/* opam-study-table: stacks and joins tables that our commands wrote, and selects their rows and
 * columns. */
#include <fnmatch.h>
#include <string.h>

#include "base/text.h"
#include "bin/study/grid_stack.h"
#include "cli/cli.h"

/* Cuts "TITLE=TEXT" in two. Without an equals sign, the text is the title. */
static const char *cut_at_equals(char *title)
{
    char *equals = strchr(title, '=');
    if (equals)
        *equals = '\0';
    return equals ? equals + 1 : title;
}

static bool find_column(const struct grid *grid, const char *title, size_t *column,
                        struct error *error)
{
    *column = grid_find(grid, title);
    return *column != NOT_FOUND || FAIL(error, "the table has no column \"%.60s\"", title);
}

static bool keep_rows(struct grid *grid, char *title, struct error *error)
{
    const char *pattern = cut_at_equals(title);
    size_t column = 0;
    if (!find_column(grid, title, &column, error))
        return false;
    size_t kept = 1;
    for (size_t row = 1; row < grid->height; row++)
        if (fnmatch(pattern, grid_text(grid, row, column), 0) == 0)
            memmove(grid_at(grid, kept++, 0), grid_at(grid, row, 0),
                    grid->width * sizeof *grid->cells);
    grid->height = kept;
    grid->count = kept * grid->width;
    return true;
}

static bool change_cells(struct grid *grid, char *title, bool append, struct error *error)
{
    const char *end = cut_at_equals(title);
    const size_t column = grid_column(grid, title);
    for (size_t row = 1; column != NOT_FOUND && row < grid->height; row++) {
        const char *start = append ? grid_text(grid, row, column) : "";
        char *text = ARENA_NEW(&grid->cell_texts, char, strlen(start) + strlen(end) + 1);
        if (!text)
            return FAIL_MEMORY(error);
        stpcpy(stpcpy(text, start), end);
        grid_at(grid, row, column)->text = text;
    }
    return column != NOT_FOUND || FAIL_MEMORY(error);
}

/* Copies the listed columns into an empty grid. */
static bool select_columns(struct grid *chosen, const struct grid *grid, char *list,
                           struct error *error)
{
    size_t *columns = ARENA_NEW(&chosen->cell_texts, size_t, strlen(list) * (grid->width + 1));
    bool ok = columns != NULL;
    for (char *title = NULL; ok && (title = strtok_r(list, ",", &list));) {
        /* "NAME?" is that column if it is there, and "NAME*" all whose titles begin so. */
        const size_t stem = strcspn(title, "?*");
        for (size_t i = 0; title[stem] && ok && i < grid->width; i++) {
            const char *own = grid_text(grid, 0, i);
            columns[chosen->count] = i;
            if (strncmp(own, title, stem) == 0 && (title[stem] == '*' || !own[stem]))
                ok = grid_add(chosen, own, CELL_TEXT);
        }
        if (title[stem])
            continue;
        ok = grid_add(chosen, cut_at_equals(title), CELL_TEXT);
        if (ok && !find_column(grid, title, &columns[chosen->count - 1], error))
            return false;
    }
    ok = ok && grid_end_row(chosen);
    for (size_t row = 1; ok && row < grid->height; row++) {
        for (size_t i = 0; ok && i < chosen->width; i++)
            ok = grid_add(chosen, grid_text(grid, row, columns[i]), CELL_TEXT);
        ok = ok && grid_end_row(chosen);
    }
    return ok || FAIL_MEMORY(error);
}

static void print_csv(struct writer *writer, const struct grid *grid)
{
    for (size_t row = 0; row < grid->height; row++) {
        for (size_t i = 0; i < grid->width; i++)
            opam_write_text(writer, grid_text(grid, row, i));
        opam_end_row(writer);
    }
}

/* A field holds no tab or line end, and is quoted so that it can be copied into a CSV table. */
static void print_tabs(struct writer *writer, const struct grid *grid)
{
    for (size_t row = 1; row < grid->height; row++) {
        for (size_t i = 0; i < grid->width; i++) {
            const char *text = grid_text(grid, row, i);
            const char *quote = strpbrk(text, ",\"") ? "\"" : "";
            (void)fprintf(writer->file, "%s%s", quote, opam_is_formula(text) ? "'" : "");
            for (const char *c = text; *c; c++)
                (void)fprintf(writer->file, "%s%c", *c == '"' ? "\"" : "",
                              is_control(*c) ? ' ' : *c);
            (void)fprintf(writer->file, "%s%c", quote, i + 1 < grid->width ? '\t' : '\n');
        }
    }
}

int main(int argc, char **argv)
{
    static const char *const form_names[] = {"csv", "tabs", NULL};
    char *join = NULL, *where = NULL, *set = NULL, *append = NULL, *columns = NULL, *key = NULL;
    size_t form = 0;
    const struct option options[] = {
        {"join", OPTION_TEXT, &join, "FILE", "add its columns to the rows that agree with it"},
        {"key", OPTION_TEXT, &key, "LIST", "join by these alone, and replace the others"},
        {"where", OPTION_TEXT, &where, "COLUMN=PATTERN", "keep the rows that match, as in a shell"},
        {"set", OPTION_TEXT, &set, "COLUMN=TEXT", "fill a column, old or new"},
        {"append", OPTION_TEXT, &append, "COLUMN=TEXT", "add to the end of its cells"},
        {"columns", OPTION_TEXT, &columns, "LIST",
         "keep these, each NAME, NAME=HEADING, NAME? or NAME*"},
        {"as", OPTION_CHOICE, &form, "FORM", "csv (default), or tabs without a header",
         .choices = form_names},
        {0},
    };
    const struct command command = {
        "opam-study", "Stacks tables by their columns' titles, and selects rows and columns.",
        "opam-study-table --where picked=yes --columns method,fs --as tabs fronts.csv", options};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    struct grid grid = {0};
    struct grid other = {0};
    struct grid chosen = {0};
    if (cli_read_files(&cli, grid_stack, &grid) &&
        (!join || cli_read_file(&cli, join, grid_stack, &other)) &&
        cli_report(&cli, (!join || grid_join(&grid, &other, key, &cli.error)) &&
                             (!where || keep_rows(&grid, where, &cli.error)) &&
                             (!set || change_cells(&grid, set, false, &cli.error)) &&
                             (!append || change_cells(&grid, append, true, &cli.error)) &&
                             (!columns || select_columns(&chosen, &grid, columns, &cli.error))))
        (form == 0 ? print_csv : print_tabs)(cli.table, columns ? &chosen : &grid);
    grid_free(&chosen);
    grid_free(&other);
    grid_free(&grid);
    return cli_finish(&cli);
}
