/* The chosen sheet as a task table: its titles, its merged cells, and cells that may mislead. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"
#include "table/csv/record.h"

/* Among the first `sorted` cells; null if it is empty. */
static struct sheet_cell *cell_at(const struct sheet *sheet, size_t sorted, size_t row,
                                  size_t column)
{
    const struct sheet_cell place = {(uint32_t)row, (uint32_t)column};
    return bsearch(&place, sheet->cells, sorted, sizeof place, compare_places);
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

static bool is_our_title(const struct import *import, const char *title)
{
    return strnlen(title, 200) < 200 && header_score(import, &title, 1) > 0;
}

/* Whether the cell is a title that spans two sub-titles or more, as "WCET" over "min" and "max". */
static bool spans_titles(const struct sheet *sheet, size_t sorted, struct merged_cell merge)
{
    if (merge.row != sheet->header_row || merge.last_row != merge.row ||
        !cell_at(sheet, sorted, merge.row, merge.column))
        return false;
    for (size_t column = merge.column; column <= merge.column + 1; column++) {
        const struct sheet_cell *below = cell_at(sheet, sorted, merge.row + 1, column);
        if (!below || is_digit(below->text[0]))
            return false;
    }
    return true;
}

/* A sub-title that is one of ours takes only the unit from the title above it. */
static const char *join_titles(struct import *import, const char *upper, const char *lower)
{
    if (!is_our_title(import, lower))
        return import_print(import, "%.200s %.200s", upper, lower);
    const char *unit = strpbrk(lower, "([") ? NULL : strpbrk(upper, "([");
    return unit ? import_print(import, "%s %.200s", lower, unit) : lower;
}

/* Makes one row, the lower, of a header that has two. */
static void fold_header(struct workbook *workbook, struct sheet *sheet)
{
    const char *upper[MAX_COLUMNS + 1] = {NULL};
    const size_t sorted = sheet->count;
    bool folds = false;
    for (size_t i = 0; i < sheet->merge_count; i++) {
        const struct merged_cell *merge = &sheet->merges[i];
        if (!spans_titles(sheet, sorted, *merge))
            continue;
        folds = true;
        for (size_t column = merge->column;
             column <= min_size(merge->last_column, MAX_COLUMNS) && !upper[column]; column++)
            upper[column] = cell_at(sheet, sorted, merge->row, merge->column)->text;
    }
    if (!folds)
        return;
    const size_t row = sheet->header_row++;
    for (size_t column = 1; column <= MAX_COLUMNS; column++) {
        struct sheet_cell *top = cell_at(sheet, sorted, row, column);
        struct sheet_cell *below = cell_at(sheet, sorted, row + 1, column);
        const char *title = top ? top->text : upper[column];
        if (top)
            top->text = "";
        if (title && below)
            below->text = join_titles(workbook->import, title, below->text);
        else if (top)
            sheet_append(workbook, sheet,
                         (struct sheet_cell){(uint32_t)row + 1, (uint32_t)column, title});
    }
    sheet_sort(sheet);
}

/* A cell that is merged down over several tasks holds for each of them. */
static void spread_merged_cells(struct workbook *workbook, struct sheet *sheet)
{
    const size_t sorted = sheet->count;
    for (size_t i = 0; i < sheet->merge_count; i++) {
        const struct merged_cell merge = sheet->merges[i];
        const struct sheet_cell *top = cell_at(sheet, sorted, merge.row, merge.column);
        if (!top || merge.row <= sheet->header_row)
            continue;
        for (struct sheet_cell cell = *top; cell.row++ < merge.last_row;)
            if (!cell_at(sheet, sorted, cell.row, cell.column) &&
                !sheet_append(workbook, sheet, cell))
                return;
    }
    if (sheet->count > sorted)
        sheet_sort(sheet);
}

struct cell_tally {
    size_t count;
    struct sheet_cell first;
};

static void tally_cell(struct cell_tally *tally, struct sheet_cell cell)
{
    if (tally->count++ == 0)
        tally->first = cell;
}

static void report_cells(struct import *import, enum severity severity, struct cell_tally tally,
                         const char *what)
{
    const struct phrase more =
        tally.count > 1 ? opam_phrase(" (%zu such cells)", tally.count) : (struct phrase){""};
    if (tally.count > 0)
        IMPORT_REPORT(import, severity, 0, "%s (\"%.60s\") %s%s", name_of_cell(tally.first).text,
                      tally.first.text, what, more.text);
}

/* A flaw counts only under one of our titles. Cells under none are notes and sums beside the table.
 */
static void sift_cells(struct import *import, struct sheet *sheet)
{
    // NOLINTBEGIN(bugprone-suspicious-missing-comma): long sentences are split.
    static const char *const flaws[FLAW_COUNT] = {
        [FLAW_UNCALCULATED] = "has a formula that was never calculated; open the workbook in a "
                              "spreadsheet, and save it again",
        [FLAW_STRUCK] = "is struck out, but is read; delete it if it no longer holds",
        [FLAW_STRUCK_PART] = "is partly struck out; delete that part",
        [FLAW_RAISED_PART] =
            "has a raised or lowered part, such as a power or a footnote; write the plain number",
        [FLAW_ELAPSED_TIME] =
            "is formatted as a clock's time; write a number and its unit, such as 30 ms",
        [FLAW_SPLIT_DIGITS] =
            "has a format that puts text between its digits; write the number as it is meant"};
    // NOLINTEND(bugprone-suspicious-missing-comma)
    enum { UNTITLED, OTHER_TITLE, OUR_TITLE };
    uint8_t titles[MAX_COLUMNS + 1] = {UNTITLED};
    for (const struct sheet_cell *cell = sheet->cells; cell < sheet->cells + sheet->count; cell++)
        if (cell->row == sheet->header_row)
            titles[cell->column] = is_our_title(import, cell->text) ? OUR_TITLE : OTHER_TITLE;
    struct cell_tally flawed[FLAW_COUNT] = {0};
    struct cell_tally untitled = {0};
    size_t kept = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        const struct sheet_cell cell = sheet->cells[i];
        const bool is_below = cell.row > sheet->header_row;
        const bool is_kept =
            titles[cell.column] != UNTITLED || !is_below || sheet->header_score < COMPLETE_HEADER;
        if (is_kept)
            sheet->cells[kept++] = cell;
        else
            tally_cell(&untitled, cell);
        if (is_below && titles[cell.column] == OUR_TITLE)
            tally_cell(&flawed[cell.flaw], cell);
    }
    sheet->count = kept;
    for (enum flaw flaw = FLAW_COUNT - 1; flaw > FLAW_NONE; flaw--)
        report_cells(import, flaw >= FLAW_STRUCK_PART ? IMPORT_REFUSES : IMPORT_DOUBTS,
                     flawed[flaw], flaws[flaw]);
    report_cells(import, IMPORT_DOUBTS, untitled, "has no title above it, and is left out");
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

void sheet_write(struct workbook *workbook, struct sheet *sheet)
{
    fold_header(workbook, sheet);
    sift_cells(workbook->import, sheet);
    spread_merged_cells(workbook, sheet);
    write_cells(workbook->import, sheet);
}
