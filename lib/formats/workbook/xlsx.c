/* Excel's workbooks (ECMA-376). */
#include <stdlib.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"

struct cell_style {
    const char *code; /* of its number format */
    bool is_struck;
};

struct xlsx_reader {
    struct workbook *workbook;
    struct node_index links; /* the workbook's relationships, by id and by the end of their type */
    const char *folder;      /* that they start from */
    struct sheet_cell *strings;
    size_t string_count, string_capacity;
    struct cell_style *styles; /* by the `s` of a cell */
    size_t style_count;
    bool counts_from_1904;
    bool is_stale; /* a program wrote it, and left its formulas for a spreadsheet to calculate */
    size_t row;    /* the last so far */
};

static void gather_characters(struct import *import, const struct node *element)
{
    FOR_EACH_CHILD(piece, element, "")
        gather(import, piece->text);
}

static bool is_true(const struct node *node, const char *attribute)
{
    return node_says(node, attribute, "1") || node_says(node, attribute, "true");
}

static bool strikes(const struct node *font)
{
    const struct node *strike = node_child(font, "strike");
    return strike && (!node_child(strike, "val") || is_true(strike, "val"));
}

/* Plain, or in runs. Excel writes the carriage return of a line break as _x000D_. */
static enum flaw gather_string(struct import *import, const struct node *string)
{
    static const char carriage_return[] = "_x000D_";
    enum flaw flaw = FLAW_NONE;
    gather_characters(import, node_child(string, "t"));
    FOR_EACH_CHILD(run, string, "r") {
        const struct node *font = node_child(run, "rPr");
        const bool is_shifted = strstr(node_text(node_child(font, "vertAlign"), "val"), "script");
        flaw = worse_flaw(flaw, flaw_of_run(import, strikes(font), is_shifted));
        gather_characters(import, node_child(run, "t"));
    }
    size_t kept = 0;
    for (size_t i = 0; i < import->gathered_size;)
        if (strncmp(import->gathered + i, carriage_return, strlen(carriage_return)) == 0)
            i += strlen(carriage_return);
        else
            import->gathered[kept++] = import->gathered[i++];
    import->gathered_size = kept;
    return flaw;
}

static void take_shared_string(void *context, const struct node *string)
{
    struct xlsx_reader *reader = context;
    struct import *import = reader->workbook->import;
    const enum flaw flaw = gather_string(import, string);
    if (reader->string_count == MAX_SHEET_CELLS)
        (void)NODE_FAIL(string, "past the limit of %d strings", MAX_SHEET_CELLS);
    else if (IMPORT_RESERVE(import, reader->strings, reader->string_capacity,
                            reader->string_count + 1))
        reader->strings[reader->string_count++] =
            (struct sheet_cell){.text = keep_gathered(import), flaw};
}

/* Reads a place such as AB12, and returns where it ends. What it lacks stays as it was. */
static const char *scan_place(const char *text, size_t *row, size_t *column)
{
    size_t letters = 0;
    for (; *text >= 'A' && *text <= 'Z'; text++)
        letters = min_size(letters * 26 + (size_t)(*text - 'A' + 1), MAX_SHEET_ROWS);
    *column = letters > 0 ? letters : *column;
    *row = sheet_count(text, *row);
    return text + strspn(text, "0123456789");
}

/* Replaces the gathered value by what its format shows. */
static enum flaw show_number(const struct xlsx_reader *reader, const char *code)
{
    struct import *import = reader->workbook->import;
    char *end = NULL;
    const double value = strtod(import->gathered, &end);
    if (*end)
        return FLAW_NONE;
    take_gathered(import);
    const struct number_format format = format_of_code(code, value);
    if (format.is_date)
        gather_date(import, value, reader->counts_from_1904);
    else
        gather_number(import, value, &format);
    return format.flaw;
}

static struct sheet_cell read_cell(const struct xlsx_reader *reader, const struct node *node)
{
    struct import *import = reader->workbook->import;
    const char *type = node_text(node, "t");
    const size_t number = sheet_count(node_text(node, "s"), 0);
    const struct cell_style style =
        number < reader->style_count ? reader->styles[number] : (struct cell_style){""};
    struct sheet_cell cell = {0};
    if (node_child(node, "is"))
        cell.flaw = gather_string(import, node_child(node, "is"));
    else
        gather_characters(import, node_child(node, "v"));
    if (import->gathered_size == 0) {
        const bool is_empty_text = strcmp(type, "str") == 0 && node_child(node, "v");
        if (node_child(node, "f") && !is_empty_text)
            cell = (struct sheet_cell){.text = NO_VALUE, FLAW_UNCALCULATED};
    } else if (strcmp(type, "s") == 0) {
        const size_t string = sheet_count(take_gathered(import), NOT_FOUND);
        if (string < reader->string_count ||
            NODE_FAIL(node, "a cell names a string that is missing"))
            cell = reader->strings[string];
    } else if (strcmp(type, "b") == 0) {
        cell.text = take_gathered(import)[0] == '0' ? "false" : "true";
    } else if (!type[0] || strcmp(type, "n") == 0) {
        cell.flaw = show_number(reader, style.code);
    }
    cell.text = cell.text ? cell.text : keep_gathered(import);
    if (reader->is_stale && node_child(node, "f"))
        cell.flaw = worse_flaw(cell.flaw, FLAW_UNCALCULATED);
    cell.flaw = worse_flaw(cell.flaw, style.is_struck ? FLAW_STRUCK : FLAW_NONE);
    return cell;
}

static void take_xlsx_row(void *context, const struct node *row)
{
    struct xlsx_reader *reader = context;
    reader->row = sheet_count(node_text(row, "r"), reader->row + 1);
    size_t column = 0;
    FOR_EACH_CHILD(cell, row, "c") {
        column++;
        scan_place(node_text(cell, "r"), &reader->row, &column);
        if (!sheet_add(reader->workbook, reader->row, column, read_cell(reader, cell)))
            return;
    }
}

static const char *path_of(struct xlsx_reader *reader, const struct node *link)
{
    const char *target = node_text(link, "Target");
    return target[0] == '/'
               ? target + 1
               : import_print(reader->workbook->import, "%s%.500s", reader->folder, target);
}

static bool read_worksheet(struct xlsx_reader *reader, const struct node *sheet)
{
    const struct node *link = index_find(&reader->links, "id", node_text(sheet, "id"));
    if (!link)
        return NODE_FAIL(sheet, "the sheet \"%.60s\" is missing", node_text(sheet, "name"));
    reader->row = 0;
    const struct node *root = archive_parse(&reader->workbook->archive, path_of(reader, link),
                                            &(struct xml_stream){"row", take_xlsx_row, reader});
    FOR_EACH_CHILD(merge, node_child(root, "mergeCells"), "mergeCell") {
        size_t row = 0;
        size_t column = 0;
        size_t last_row = 0;
        size_t last_column = 0;
        const char *rest = scan_place(node_text(merge, "ref"), &row, &column);
        scan_place(rest + (*rest == ':'), &last_row, &last_column);
        if (!sheet_merge(reader->workbook, row, column, last_row, last_column))
            return false;
    }
    if (root)
        sheet_end(reader->workbook);
    return import_ok(reader->workbook->import);
}

static bool read_links(struct xlsx_reader *reader, const char *path)
{
    const struct node *links = archive_parse(&reader->workbook->archive, path, NULL);
    index_free(&reader->links);
    FOR_EACH_CHILD(link, links, "Relationship") {
        const char *slash = strrchr(node_text(link, "Type"), '/');
        if (!index_add(&reader->links, "id", node_text(link, "Id"), link) ||
            !index_add(&reader->links, "type", slash ? slash + 1 : "", link))
            return false;
    }
    return links != NULL;
}

/* Returns the list of sheets and settings, and reads its links to the other parts. */
static const struct node *read_main_part(struct xlsx_reader *reader)
{
    struct import *import = reader->workbook->import;
    if (!read_links(reader, "_rels/.rels"))
        return NULL;
    const struct node *link = index_find(&reader->links, "type", "officeDocument");
    const char *path = path_of(reader, link);
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    reader->folder = import_copy(import, path, min_size((size_t)(name - path), 500));
    const char *links = import_print(import, "%s_rels/%s.rels", reader->folder, name);
    if (!strstr(name, "book") || !strstr(name, ".xml"))
        (void)IMPORT_FAIL(import, 0, "this is no .xlsx or .ods workbook; save it as one");
    return read_links(reader, links) ? archive_parse(&reader->workbook->archive, path, NULL) : NULL;
}

/* As much of the codes that every workbook has (ECMA-376, 18.8.30) as matters here. */
static const char *built_in_code(size_t id)
{
    if (id == 9 || id == 10)
        return "0%";
    return (id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? "d" : "";
}

static void read_styles(struct xlsx_reader *reader, const struct node *sheet)
{
    enum { LONGEST_FORMAT_CODE = 255 };
    struct node_index index = {0};
    FOR_EACH_CHILD(format, node_child(sheet, "numFmts"), "numFmt")
        if (strlen(node_text(format, "formatCode")) <= LONGEST_FORMAT_CODE ||
            NODE_FAIL(format, "past the limit of %d bytes a number format", LONGEST_FORMAT_CODE))
            index_add(&index, "format", node_text(format, "numFmtId"),
                      node_child(format, "formatCode") ? node_child(format, "formatCode") : format);
    int64_t fonts = 0;
    FOR_EACH_CHILD(font, node_child(sheet, "fonts"), "font") {
        if (strikes(font))
            index_add(&index, "struck", integer_text(fonts).text, font);
        fonts++;
    }
    size_t capacity = 0;
    FOR_EACH_CHILD(style, node_child(sheet, "cellXfs"), "xf") {
        const char *id = node_text(style, "numFmtId");
        const struct node *code = index_find(&index, "format", id);
        if (IMPORT_RESERVE(reader->workbook->import, reader->styles, capacity,
                           reader->style_count + 1))
            reader->styles[reader->style_count++] = (struct cell_style){
                code && code->text ? code->text : built_in_code(sheet_count(id, 0)),
                index_find(&index, "struck", node_text(style, "fontId")) != NULL};
    }
    index_free(&index);
}

static void read_shared_parts(struct xlsx_reader *reader, const struct node *book)
{
    const struct node *strings = index_find(&reader->links, "type", "sharedStrings");
    const struct node *styles = index_find(&reader->links, "type", "styles");
    reader->counts_from_1904 = is_true(node_child(book, "workbookPr"), "date1904");
    reader->is_stale = is_true(node_child(book, "calcPr"), "fullCalcOnLoad");
    if (strings)
        archive_parse(&reader->workbook->archive, path_of(reader, strings),
                      &(struct xml_stream){"si", take_shared_string, reader});
    if (styles)
        read_styles(reader,
                    archive_parse(&reader->workbook->archive, path_of(reader, styles), NULL));
}

void xlsx_read(struct workbook *workbook)
{
    struct xlsx_reader reader = {.workbook = workbook, .folder = ""};
    const struct node *book = read_main_part(&reader);
    read_shared_parts(&reader, book);
    FOR_EACH_CHILD(sheet, node_child(book, "sheets"), "sheet") {
        const bool hidden = node_child(sheet, "state") && !node_says(sheet, "state", "visible");
        if (sheet_begin(workbook, node_text(sheet, "name"), hidden) &&
            !read_worksheet(&reader, sheet))
            break;
    }
    index_free(&reader.links);
    free(reader.strings);
    free(reader.styles);
}
