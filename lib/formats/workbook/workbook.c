#include "formats/workbook/workbook.h"

#include <stdlib.h>

#include "base/text.h"
#include "formats/format.h"
#include "table/csv/record.h"
#include "table/tasks/task_columns.h"

enum { MAX_SHEETS = 1000, HEADER_SEARCH_ROWS = 64, HEADER_SEARCH_CELLS = 256 };

size_t sheet_count(const char *text, size_t otherwise)
{
    return is_digit(*text) ? min_size(strtoull(text, NULL, 10), MAX_SHEET_ROWS + 1) : otherwise;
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

bool sheet_append(struct workbook *workbook, struct sheet *sheet, struct sheet_cell cell)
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

bool sheet_add(struct workbook *workbook, size_t row, size_t column, struct sheet_cell cell)
{
    cell.row = (uint32_t)row;
    cell.column = (uint32_t)column;
    return !cell.text[0] ||
           (check_place(workbook, row, column) && sheet_append(workbook, &workbook->current, cell));
}

bool sheet_merge(struct workbook *workbook, size_t row, size_t column, size_t last_row,
                 size_t last_column)
{
    struct sheet *sheet = &workbook->current;
    if (last_row <= row && last_column <= column)
        return true;
    if (!check_place(workbook, last_row, column))
        return false;
    if (!IMPORT_RESERVE(workbook->import, sheet->merges, sheet->merge_capacity,
                        sheet->merge_count + 1))
        return false;
    sheet->merges[sheet->merge_count++] = (struct merged_cell){
        (uint32_t)row, (uint32_t)column, (uint32_t)last_row, (uint32_t)last_column};
    return true;
}

int compare_places(const void *left, const void *right)
{
    const struct sheet_cell *a = left;
    const struct sheet_cell *b = right;
    return ORDER_BY(COMPARE(a->row, b->row), COMPARE(a->column, b->column));
}

void sheet_sort(struct sheet *sheet)
{
    if (sheet->count > 0)
        qsort(sheet->cells, sheet->count, sizeof *sheet->cells, compare_places);
}

size_t header_score(const struct import *import, const char **titles, size_t count)
{
    struct schema schema = opam_task_schema;
    schema.hints = import->hints;
    bool complete = false;
    const size_t known = opam_header_score(schema, titles, count, &complete);
    return complete ? COMPLETE_HEADER : known;
}

static void find_header_row(const struct import *import, struct sheet *sheet)
{
    size_t next = 0;
    for (size_t rows = 0; rows < HEADER_SEARCH_ROWS && next < sheet->count; rows++) {
        const uint32_t row = sheet->cells[next].row;
        const char *titles[HEADER_SEARCH_CELLS];
        size_t count = 0;
        for (; next < sheet->count && sheet->cells[next].row == row; next++)
            if (count < COUNT_OF(titles) && strnlen(sheet->cells[next].text, 200) < 200)
                titles[count++] = sheet->cells[next].text;
        const size_t score = header_score(import, titles, count);
        if (rows == 0 || score > sheet->header_score) {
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
    sheet_sort(sheet);
    find_header_row(workbook->import, sheet);
    if (!workbook->chosen.name || sheet->header_score > workbook->chosen.header_score ||
        workbook->chosen.count == 0) {
        sheet_free(&workbook->chosen);
        workbook->chosen = *sheet;
        *sheet = (struct sheet){0};
    } else if (sheet->header_score == COMPLETE_HEADER) {
        IMPORT_WARN(workbook->import, 0,
                    "the sheet \"%.60s\" has tasks too, but only \"%.60s\" is read; see --sheet",
                    sheet->name, workbook->chosen.name);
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
    sheet_write(workbook, sheet);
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
