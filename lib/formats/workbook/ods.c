/* OpenDocument spreadsheets. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"
#include "table/csv/record.h"

enum { MAX_STYLE_PARTS = 200, MOST_STYLE_ANCESTORS = 8 };

struct ods_reader {
    struct workbook *workbook;
    struct node_index styles; /* by family and name; number formats have no family */
    const struct node *table; /* that the last row was in */
    bool wanted;
    size_t row;                                 /* the last so far */
    const char *column_styles[MAX_COLUMNS + 1]; /* for cells that name none */
};

static void index_styles(struct ods_reader *reader, const struct node *list)
{
    for (const struct node *style = node_first(list); style; style = style->next) {
        size_t parts = 0;
        for (const struct node *part = style; part; part = node_following(part, style))
            parts++;
        if (parts <= MAX_STYLE_PARTS ||
            NODE_FAIL(style, "past the limit of %d parts a style", MAX_STYLE_PARTS))
            index_add(&reader->styles, node_text(style, "family"), node_text(style, "name"), style);
    }
}

/* An attribute of a style, or of its child `part`, which may be inherited. Empty if there is none.
 */
static const char *style_property(const struct ods_reader *reader, const char *family,
                                  const char *name, const char *part, const char *attribute)
{
    for (size_t i = 0; name && name[0] && i < MOST_STYLE_ANCESTORS; i++) {
        const struct node *style = index_find(&reader->styles, family, name);
        const char *value = node_text(part ? node_child(style, part) : style, attribute);
        if (value[0])
            return value;
        name = node_text(style, "parent-style-name");
    }
    return "";
}

static bool strikes(const struct ods_reader *reader, const char *family, const char *style)
{
    const char *line =
        style_property(reader, family, style, "text-properties", "text-line-through-style");
    return line[0] && strcmp(line, "none") != 0;
}

static enum flaw flaw_of_span(const struct ods_reader *reader, const char *style)
{
    const char *position =
        style_property(reader, "text", style, "text-properties", "text-position");
    return flaw_of_run(reader->workbook->import, strikes(reader, "text", style),
                       position[0] && position[0] != '0');
}

/* A short tag can stand for any number of spaces or cells, so all that repeats shares one limit. */
static void gather_spaces(struct workbook *workbook, size_t count)
{
    workbook->repeated += count;
    import_check_size(workbook->import, workbook->repeated);
    for (size_t i = 0; i < count && import_ok(workbook->import); i++)
        gather_bytes(workbook->import, " ", 1);
}

/* Comments and drawings have paragraphs too, but they are no part of the cell. */
static enum flaw gather_paragraphs(const struct ods_reader *reader, const struct node *cell)
{
    struct workbook *workbook = reader->workbook;
    enum flaw flaw = FLAW_NONE;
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
            else if (node_is(part, "span"))
                flaw = worse_flaw(flaw, flaw_of_span(reader, node_text(part, "style-name")));
        }
    }
    return flaw;
}

/* The element of a cell's number format that stands for the digits of this value, or null. */
static const struct node *digits_of_format(const struct ods_reader *reader, const char *style,
                                           double value)
{
    const char *name = style_property(reader, "table-cell", style, NULL, "data-style-name");
    const struct node *format = name[0] ? index_find(&reader->styles, "", name) : NULL;
    FOR_EACH_CHILD(map, format, "map") {
        const char *condition = node_text(map, "condition");
        if (meets_condition(condition + strcspn(condition, "<>=!"), value))
            return node_child(index_find(&reader->styles, "", node_text(map, "apply-style-name")),
                              "number");
    }
    return node_child(format, "number");
}

/* Replaces the gathered text, which is rounded, by the whole value with the same scale and unit. */
static enum flaw show_value(const struct ods_reader *reader, const struct node *cell,
                            const char *style)
{
    struct import *import = reader->workbook->import;
    const double value = strtod(node_text(cell, "value"), NULL);
    const struct node *digits = digits_of_format(reader, style, value);
    const double divisor = strtod(node_text(digits, "display-factor"), NULL);
    struct number_format format = {divisor > 0 ? 1 / divisor : 1};
    const char *shown = take_gathered(import);
    const char *first = shown + strcspn(shown, "0123456789");
    const char *end = shown + strlen(shown);
    while (end > first && !is_digit(end[-1]))
        end--;
    take_unit(&format, shown, *first ? (size_t)(first - shown) : 0, false);
    take_unit(&format, end, strlen(end), true);
    if (node_says(cell, "value-type", "percentage"))
        format = (struct number_format){100, "%"};
    gather_number(import, value, &format);
    return node_child(digits, "embedded-text") ? FLAW_SPLIT_DIGITS : FLAW_NONE;
}

static struct sheet_cell read_ods_cell(const struct ods_reader *reader, const struct node *node,
                                       const char *style)
{
    struct import *import = reader->workbook->import;
    const char *type = node_text(node, "value-type");
    const bool has_formula = node_child(node, "formula") != NULL;
    struct sheet_cell cell = {.flaw = gather_paragraphs(reader, node)};
    const char *shown = import->gathered_size > 0 ? import->gathered : "";
    if (has_formula && strncmp(shown, "Err:", strlen("Err:")) == 0)
        cell.text = "#VALUE!"; /* the error value that other spreadsheets have for it */
    else if (node_text(node, "value")[0] && !(has_formula && shown[0] == '#'))
        cell.flaw = show_value(reader, node, style);
    else if (strcmp(type, "boolean") == 0 ||
             (strcmp(type, "date") == 0 && node_child(node, "date-value")))
        cell.text = import_print(import, "%s",
                                 node_text(node, type[0] == 'b' ? "boolean-value" : "date-value"));
    else if (strcmp(type, "time") == 0)
        cell.flaw = FLAW_ELAPSED_TIME;
    else if (!node_child(node, "p") && has_formula && strcmp(type, "string") != 0)
        cell = (struct sheet_cell){.text = NO_VALUE, FLAW_UNCALCULATED};
    else if (!node_child(node, "p"))
        gather(import, node_text(node, "string-value"));
    const char *gathered = keep_gathered(import);
    cell.text = cell.text ? cell.text : gathered;
    if (cell.text[0] && strikes(reader, "table-cell", style))
        cell.flaw = worse_flaw(cell.flaw, FLAW_STRUCK);
    return cell;
}

/* A cell that repeats may lie in columns with different styles. */
static bool add_repeated(const struct ods_reader *reader, const struct node *node, size_t rows,
                         size_t first, size_t columns)
{
    struct workbook *workbook = reader->workbook;
    const size_t row = reader->row + 1;
    const char *own = node_text(node, "style-name");
    for (size_t column = first; column < first + columns; column++) {
        const char *style = own[0] || column > MAX_COLUMNS ? own : reader->column_styles[column];
        const struct sheet_cell cell = read_ods_cell(reader, node, style);
        if (!cell.text[0])
            return true;
        workbook->repeated += strlen(cell.text);
        for (size_t i = 0; i < rows; i++)
            if (!import_check_size(workbook->import, workbook->repeated) ||
                !sheet_add(workbook, row + i, column, cell))
                return false;
    }
    return sheet_merge(workbook, row, first,
                       row + sheet_count(node_text(node, "number-rows-spanned"), 1) - 1,
                       first + sheet_count(node_text(node, "number-columns-spanned"), 1) - 1);
}

static void read_column_styles(struct ods_reader *reader, const struct node *table)
{
    size_t column = 1;
    for (const struct node *node = table; node; node = node_following(node, table)) {
        size_t count = node_is(node, "table-column")
                           ? sheet_count(node_text(node, "number-columns-repeated"), 1)
                           : 0;
        for (const char *style = count ? node_text(node, "default-cell-style-name") : "";
             count > 0 && column <= MAX_COLUMNS; count--)
            reader->column_styles[column++] = style;
    }
    while (column <= MAX_COLUMNS)
        reader->column_styles[column++] = "";
}

static void enter_table(struct ods_reader *reader, const struct node *row)
{
    const struct node *table = row->parent;
    while (table && !node_is(table, "table"))
        table = table->parent;
    if (!table || table == reader->table)
        return;
    if (reader->wanted)
        sheet_end(reader->workbook);
    if (!reader->table)
        index_styles(reader, node_child(tree_of(row)->root.first, "automatic-styles"));
    /* The tables of links to other files are caches, not sheets. */
    const bool is_sheet = node_is(table->parent, "spreadsheet");
    const char *display = style_property(reader, "table", node_text(table, "style-name"),
                                         "table-properties", "display");
    reader->wanted = is_sheet && sheet_begin(reader->workbook, node_text(table, "name"),
                                             strcmp(display, "false") == 0);
    if (reader->wanted)
        read_column_styles(reader, table);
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
        if (!is_covered && !add_repeated(reader, cell, rows, column, columns))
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
    if (check_manifest(workbook) && archive_has(&workbook->archive, "styles.xml"))
        index_styles(&reader,
                     node_child(archive_parse(&workbook->archive, "styles.xml", NULL), "styles"));
    if (archive_parse(&workbook->archive, "content.xml", &rows) && reader.wanted)
        sheet_end(workbook);
    index_free(&reader.styles);
}
