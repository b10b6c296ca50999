#include "formats/workbook/workbook.h"

#include <stdlib.h>

#include "base/text.h"
#include "formats/format.h"
#include "table/csv/record.h"
#include "table/tasks/task_columns.h"

enum {
    MAX_SHEETS = 1000,
    HEADER_SEARCH_ROWS = 64,
    HEADER_SEARCH_CELLS = 256,
    COMPLETE_HEADER = 1 << 16
};

size_t sheet_count(const char *text, size_t otherwise)
{
    return is_digit(*text) ? min_size(strtoull(text, NULL, 10), MAX_SHEET_ROWS + 1) : otherwise;
}

void gather_number(struct workbook *workbook, double value, const char *unit)
{
    char digits[DECIMAL_TEXT_SIZE];
    (void)snprintf(digits, sizeof digits, "%.15g", value);
    gather(workbook->import, digits);
    gather_bytes(workbook->import, " ", unit[0] && unit[0] != '%');
    gather(workbook->import, unit);
}

void gather_uncalculated(struct workbook *workbook, size_t row, size_t column)
{
    if (workbook->current.uncalculated++ == 0)
        workbook->current.first_uncalculated = (struct sheet_cell){(uint32_t)row, (uint32_t)column};
    gather(workbook->import, "a formula without a value");
}

static void sheet_free(struct sheet *sheet)
{
    free(sheet->cells);
    free(sheet->merges);
    *sheet = (struct sheet){0};
}

bool sheet_begin(struct workbook *workbook, const char *name, bool hidden)
{
    opam_phrase_append(&workbook->names, "%s%s", workbook->names.text[0] ? ", " : "", name);
    sheet_free(&workbook->current);
    workbook->current.name = name;
    const char *wanted = workbook->import->options->sheet;
    return wanted ? opam_same_ignoring_case(name, wanted) : !hidden;
}

static bool add_cell(struct workbook *workbook, struct sheet *sheet, struct sheet_cell cell)
{
    struct import *import = workbook->import;
    if (++workbook->cell_count > MAX_SHEET_CELLS)
        return IMPORT_FAIL(import, 0, "past the limit of %d filled cells a workbook",
                           MAX_SHEET_CELLS);
    if (!IMPORT_RESERVE(import, sheet->cells, sheet->capacity, sheet->count + 1))
        return false;
    sheet->cells[sheet->count++] = cell;
    return true;
}

static bool check_place(const struct workbook *workbook, size_t row, size_t column)
{
    return (row >= 1 && row <= MAX_SHEET_ROWS && column >= 1 && column <= MAX_COLUMNS) ||
           IMPORT_FAIL(workbook->import, 0, "a cell lies past the limit of %d rows and %d columns",
                       MAX_SHEET_ROWS, MAX_COLUMNS);
}

bool sheet_add(struct workbook *workbook, size_t row, size_t column, const char *text)
{
    return !text[0] || (check_place(workbook, row, column) &&
                        add_cell(workbook, &workbook->current,
                                 (struct sheet_cell){(uint32_t)row, (uint32_t)column, text}));
}

bool sheet_merge(struct workbook *workbook, size_t row, size_t column, size_t last_row)
{
    struct sheet *sheet = &workbook->current;
    if (last_row <= row)
        return true;
    if (!check_place(workbook, last_row, column))
        return false;
    if (!IMPORT_RESERVE(workbook->import, sheet->merges, sheet->merge_capacity,
                        sheet->merge_count + 1))
        return false;
    sheet->merges[sheet->merge_count++] =
        (struct merged_cell){(uint32_t)row, (uint32_t)column, (uint32_t)last_row};
    return true;
}

static int compare_places(const void *left, const void *right)
{
    const struct sheet_cell *a = left;
    const struct sheet_cell *b = right;
    return ORDER_BY(COMPARE(a->row, b->row), COMPARE(a->column, b->column));
}

static void sort_cells(struct sheet *sheet)
{
    if (sheet->count > 0)
        qsort(sheet->cells, sheet->count, sizeof *sheet->cells, compare_places);
}

static void find_header_row(const struct import *import, struct sheet *sheet)
{
    struct schema schema = opam_task_schema;
    schema.hints = import->hints;
    size_t next = 0;
    for (size_t rows = 0; rows < HEADER_SEARCH_ROWS && next < sheet->count; rows++) {
        const uint32_t row = sheet->cells[next].row;
        const char *titles[HEADER_SEARCH_CELLS];
        size_t count = 0;
        for (; next < sheet->count && sheet->cells[next].row == row; next++)
            if (count < COUNT_OF(titles) && strnlen(sheet->cells[next].text, 200) < 200)
                titles[count++] = sheet->cells[next].text;
        bool complete = false;
        const size_t known = opam_header_score(schema, titles, count, &complete);
        const size_t score = complete ? COMPLETE_HEADER : 1 + known;
        if (score > sheet->header_score) {
            sheet->header_score = score;
            sheet->header_row = row;
        }
    }
}

/* If no sheet has a whole header, the one that comes nearest is read, to say what it lacks. */
void sheet_end(struct workbook *workbook)
{
    struct sheet *sheet = &workbook->current;
    if (++workbook->sheet_count > MAX_SHEETS)
        (void)IMPORT_FAIL(workbook->import, 0, "past the limit of %d sheets; name one with --sheet",
                          MAX_SHEETS);
    sort_cells(sheet);
    find_header_row(workbook->import, sheet);
    if (!workbook->chosen.name || sheet->header_score > workbook->chosen.header_score) {
        sheet_free(&workbook->chosen);
        workbook->chosen = *sheet;
        *sheet = (struct sheet){0};
    } else if (sheet->header_score == COMPLETE_HEADER) {
        IMPORT_WARN(workbook->import, 0,
                    "the sheet \"%.60s\" has tasks too, but only \"%.60s\" is read; see --sheet",
                    sheet->name, workbook->chosen.name);
    }
}

/* A cell that is merged down over several tasks holds for each of them. */
static bool spread_merged_cells(struct workbook *workbook, struct sheet *sheet)
{
    const size_t sorted = sheet->count;
    for (size_t i = 0; i < sheet->merge_count; i++) {
        const struct merged_cell merge = sheet->merges[i];
        struct sheet_cell cell = {merge.row, merge.column};
        const struct sheet_cell *top =
            bsearch(&cell, sheet->cells, sorted, sizeof cell, compare_places);
        if (!top || merge.row <= sheet->header_row)
            continue;
        for (cell.text = top->text; cell.row++ < merge.last_row;)
            if (!bsearch(&cell, sheet->cells, sorted, sizeof cell, compare_places) &&
                !add_cell(workbook, sheet, cell))
                return false;
    }
    if (sheet->count > sorted)
        sort_cells(sheet);
    return true;
}

/* Such as AB12. */
static struct phrase name_of_cell(struct sheet_cell cell)
{
    char letters[8] = "";
    char *first = letters + sizeof letters - 1;
    for (size_t column = cell.column; column > 0; column = (column - 1) / 26)
        *--first = (char)('A' + (column - 1) % 26);
    return opam_phrase("%s%u", first, (unsigned)cell.row);
}

/* Notes and sums beside the table have no title. */
static void drop_untitled_cells(struct import *import, struct sheet *sheet)
{
    bool has_title[MAX_COLUMNS + 1] = {false};
    for (size_t i = 0; i < sheet->count; i++)
        has_title[sheet->cells[i].column] |= sheet->cells[i].row == sheet->header_row;
    size_t kept = 0;
    size_t dropped = 0;
    struct sheet_cell first = {0};
    for (size_t i = 0; i < sheet->count; i++) {
        const struct sheet_cell cell = sheet->cells[i];
        if (has_title[cell.column])
            sheet->cells[kept++] = cell;
        else if (cell.row > sheet->header_row && dropped++ == 0)
            first = cell;
    }
    sheet->count = kept;
    if (dropped > 0)
        IMPORT_WARN(import, 0, "%s (\"%.60s\") has no title above it, and is left out (%zu in all)",
                    name_of_cell(first).text, first.text, dropped);
}

/* Without the columns that are empty. */
static void write_cells(struct import *import, const struct sheet *sheet)
{
    bool is_used[MAX_COLUMNS + 1] = {false};
    uint16_t columns[MAX_COLUMNS];
    size_t width = 0;
    for (size_t i = 0; i < sheet->count; i++)
        is_used[sheet->cells[i].column] = true;
    for (size_t column = 1; column <= MAX_COLUMNS; column++)
        if (is_used[column])
            columns[width++] = (uint16_t)column;
    const struct sheet_cell *end = sheet->cells + sheet->count;
    for (const struct sheet_cell *cell = sheet->cells; cell < end && import_ok(import);) {
        const uint32_t row = cell->row;
        for (size_t i = 0; i < width; i++) {
            const char *text = "";
            for (; cell < end && cell->row == row && cell->column == columns[i]; cell++)
                text = cell->text;
            import_cell(import, text, row);
        }
        import_end_row(import, row);
    }
}

static bool write_chosen_sheet(struct workbook *workbook)
{
    struct import *import = workbook->import;
    struct sheet *sheet = &workbook->chosen;
    const char *wanted = import->options->sheet;
    if (!sheet->name && wanted)
        return IMPORT_FAIL(import, 0, "no sheet is called \"%.60s\"; there are: %.500s", wanted,
                           workbook->names.text);
    if (sheet->count == 0)
        return IMPORT_FAIL(import, 0, "the %s is empty", wanted ? "sheet" : "workbook");
    if (sheet->uncalculated > 0)
        IMPORT_WARN(import, 0,
                    "no value was saved for the formula in %s (%zu in all); open the workbook in a "
                    "spreadsheet, and save it again",
                    name_of_cell(sheet->first_uncalculated).text, sheet->uncalculated);
    if (sheet->header_score == COMPLETE_HEADER)
        drop_untitled_cells(import, sheet);
    if (!spread_merged_cells(workbook, sheet))
        return false;
    write_cells(import, sheet);
    return true;
}

void import_workbook(struct import *import)
{
    struct workbook workbook = {.import = import};
    if (!archive_open(&workbook.archive, import))
        return;
    (archive_has(&workbook.archive, "content.xml") ? ods_read : xlsx_read)(&workbook);
    if (import_ok(import))
        write_chosen_sheet(&workbook);
    archive_close(&workbook.archive);
    sheet_free(&workbook.current);
    sheet_free(&workbook.chosen);
}
