/* opam-study-table: stacks and joins tables that our commands wrote, and selects their rows and
 * columns. */
#include <fnmatch.h>
#include <string.h>

#include "bin/study/grid_forms.h"
#include "cli/cli.h"

static bool read_grid(void *grid, FILE *file, const char *path, struct error *error)
{
    return opam_grid_read(grid, file, path ? path : "stdin", error);
}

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
    *column = opam_names_find(&grid->titles, title);
    return *column != NOT_FOUND || FAIL(error, "the table has no column \"%.60s\"", title);
}

static bool keep_rows(struct grid *grid, char *title, struct error *error)
{
    const char *pattern = cut_at_equals(title);
    size_t column = 0;
    if (!find_column(grid, title, &column, error))
        return false;
    size_t kept = 0;
    for (size_t row = 0; row < grid->row_count; row++)
        if (fnmatch(pattern, grid_cell(grid, row, column), 0) == 0)
            grid->rows[kept++] = grid->rows[row];
    grid->row_count = kept;
    return true;
}

static bool change_cells(struct grid *grid, char *title, bool append, struct error *error)
{
    const char *text = cut_at_equals(title);
    const size_t column = opam_names_add(&grid->titles, title);
    bool ok = column != NOT_FOUND;
    for (size_t row = 0; ok && row < grid->row_count; row++)
        ok = opam_grid_set(grid, row, column, append ? grid_cell(grid, row, column) : "", text);
    return ok || FAIL_MEMORY(error);
}

static bool select_columns(struct grid_selection *table, char *list, struct error *error)
{
    struct grid *grid = &table->grid;
    const size_t most = list ? strlen(list) : grid->titles.count;
    table->columns = ARENA_NEW(&grid->arena, size_t, most);
    table->headings = ARENA_NEW(&grid->arena, const char *, most);
    if (grid->arena.failed)
        return FAIL_MEMORY(error);
    for (; !list && table->count < most; table->count++) {
        table->columns[table->count] = table->count;
        table->headings[table->count] = grid->titles.text[table->count];
    }
    for (char *title = NULL; list && (title = strtok_r(list, ",", &list)); table->count++) {
        table->headings[table->count] = cut_at_equals(title);
        if (!find_column(grid, title, &table->columns[table->count], error))
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const char *const form_names[] = {"csv", "tabs", "html", NULL};
    char *join = NULL, *where = NULL, *set = NULL, *append = NULL, *columns = NULL;
    size_t form = GRID_AS_CSV;
    const struct option options[] = {
        {"join", OPTION_TEXT, &join, "FILE", "add its columns to the rows that agree with it"},
        {"where", OPTION_TEXT, &where, "COLUMN=PATTERN", "keep the rows that match, as in a shell"},
        {"set", OPTION_TEXT, &set, "COLUMN=TEXT", "fill a column, old or new"},
        {"append", OPTION_TEXT, &append, "COLUMN=TEXT", "add to the end of its cells"},
        {"columns", OPTION_TEXT, &columns, "LIST", "keep these, each COLUMN or COLUMN=HEADING"},
        {"as", OPTION_CHOICE, &form, "FORM", "csv (default), html, or tabs without a header",
         .choices = form_names},
        {0},
    };
    const struct command command = {
        "opam-study", "Stacks tables by their columns' titles, and selects rows and columns.",
        "opam-study-table --where picked=yes --columns method,fs --as tabs fronts.csv", options};
    struct cli cli;
    cli_start(&cli, &command, argv);
    struct grid_selection table = {0};
    struct grid *grid = &table.grid;
    struct grid other = {0};
    if (cli_read_files(&cli, read_grid, grid) &&
        (!join || cli_read_file(&cli, join, read_grid, &other)))
        cli_report(&cli, (!join || opam_grid_join(grid, &other, &cli.error)) &&
                             (!where || keep_rows(grid, where, &cli.error)) &&
                             (!set || change_cells(grid, set, false, &cli.error)) &&
                             (!append || change_cells(grid, append, true, &cli.error)) &&
                             select_columns(&table, columns, &cli.error) &&
                             grid_print(cli.table, &table, (enum grid_form)form, &cli.error));
    opam_grid_free(&other);
    opam_grid_free(grid);
    return cli_finish(&cli);
}
