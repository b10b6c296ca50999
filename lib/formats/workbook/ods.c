/* OpenDocument spreadsheets. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"

struct ods_reader {
    struct workbook *workbook;
    const struct node *table; /* that the last row was in */
    bool wanted;
    size_t row; /* the last so far */
};

/* A short tag can stand for any number of spaces, so all cells' runs share one limit. */
static void gather_spaces(struct workbook *workbook, size_t count)
{
    workbook->spaces += count;
    import_check_size(workbook->import, workbook->spaces);
    for (size_t i = 0; i < count && import_ok(workbook->import); i++)
        gather_bytes(workbook->import, " ", 1);
}

/* Comments and drawings have paragraphs too, but they are no part of the cell. */
static void gather_paragraphs(struct workbook *workbook, const struct node *cell)
{
    struct import *import = workbook->import;
    FOR_EACH_CHILD(paragraph, cell, "p") {
        gather(import, import->gathered_size > 0 ? "\n" : "");
        for (const struct node *part = paragraph; part; part = node_following(part, paragraph)) {
            if (!part->name[0])
                gather(import, part->text);
            else if (node_is(part, "s"))
                gather_spaces(workbook, sheet_count(node_text(part, "c"), 1));
            else if (node_is(part, "tab"))
                gather(import, "\t");
            else if (node_is(part, "line-break"))
                gather(import, "\n");
        }
    }
}

/* The value has all its digits, and only the text shown has the unit of a format like 0 "us". */
static void gather_float(struct workbook *workbook, const struct node *cell, double factor)
{
    gather_paragraphs(workbook, cell);
    const char *shown = take_gathered(workbook->import);
    const char *unit = shown + strlen(shown);
    while (unit > shown && !is_digit(unit[-1]))
        unit--;
    size_t size = unit > shown ? strlen(unit) : 0;
    unit = opam_trim(unit, &size);
    char copy[32] = "";
    if (size < sizeof copy && !strchr(".,)", *unit))
        (void)snprintf(copy, sizeof copy, "%.*s", (int)size, unit);
    gather_number(workbook, strtod(node_text(cell, "value"), NULL) * factor,
                  factor == 1 ? copy : "%");
}

static void gather_ods_cell(struct workbook *workbook, const struct node *cell, size_t row,
                            size_t column)
{
    const char *type = node_text(cell, "value-type");
    const bool is_percentage = strcmp(type, "percentage") == 0;
    if (node_text(cell, "value")[0] && (is_percentage || strcmp(type, "float") == 0))
        gather_float(workbook, cell, is_percentage ? 100 : 1);
    else if (strcmp(type, "boolean") == 0)
        gather(workbook->import, node_text(cell, "boolean-value"));
    else if (node_child(cell, "p"))
        gather_paragraphs(workbook, cell);
    else if (node_child(cell, "formula") && strcmp(type, "string") != 0)
        gather_uncalculated(workbook, row, column);
    else
        gather(workbook->import, node_text(cell, "string-value"));
}

static bool add_repeated(struct workbook *workbook, const struct node *cell, size_t row,
                         size_t rows, size_t column, size_t columns)
{
    gather_ods_cell(workbook, cell, row, column);
    const char *text = keep_gathered(workbook->import);
    for (size_t i = 0; text[0] && i < rows * columns; i++)
        if (!sheet_add(workbook, row + i / columns, column + i % columns, text))
            return false;
    const size_t height = sheet_count(node_text(cell, "number-rows-spanned"), 1);
    return !text[0] || sheet_merge(workbook, row, column, row + height - 1);
}

static void enter_table(struct ods_reader *reader, const struct node *row)
{
    const struct node *table = row->parent;
    while (table && !node_is(table, "table"))
        table = table->parent;
    if (table == reader->table)
        return;
    if (reader->wanted)
        sheet_end(reader->workbook);
    /* The tables of links to other files are caches, not sheets. */
    const bool is_sheet = table && node_is(table->parent, "spreadsheet");
    reader->wanted = is_sheet && sheet_begin(reader->workbook, node_text(table, "name"), false);
    reader->table = table;
    reader->row = 0;
}

static void take_ods_row(void *context, const struct node *row)
{
    struct ods_reader *reader = context;
    enter_table(reader, row);
    const size_t rows = sheet_count(node_text(row, "number-rows-repeated"), 1);
    size_t column = 1;
    for (const struct node *cell = row->first; cell && reader->wanted; cell = cell->next) {
        const bool is_covered = node_is(cell, "covered-table-cell");
        if (!is_covered && !node_is(cell, "table-cell"))
            continue;
        const size_t columns = sheet_count(node_text(cell, "number-columns-repeated"), 1);
        if (!is_covered &&
            !add_repeated(reader->workbook, cell, reader->row + 1, rows, column, columns))
            return;
        column += columns;
    }
    reader->row += rows;
}

static bool check_manifest(struct workbook *workbook)
{
    static const char path[] = "META-INF/manifest.xml";
    if (!archive_has(&workbook->archive, path))
        return true;
    const struct node *manifest = archive_parse(&workbook->archive, path, NULL);
    FOR_EACH_CHILD(entry, manifest, "file-entry")
        if (node_child(entry, "encryption-data"))
            return IMPORT_FAIL(workbook->import, 0,
                               "the workbook has a password; save it without one");
    return manifest != NULL;
}

void ods_read(struct workbook *workbook)
{
    struct ods_reader reader = {.workbook = workbook};
    const struct xml_stream rows = {"table-row", take_ods_row, &reader};
    if (check_manifest(workbook) && archive_parse(&workbook->archive, "content.xml", &rows) &&
        reader.wanted)
        sheet_end(workbook);
}
