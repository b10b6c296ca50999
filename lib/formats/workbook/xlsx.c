/* Excel's workbooks (ECMA-376). */
#include <stdlib.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"

struct xlsx_reader {
    struct workbook *workbook;
    struct node_index links; /* the workbook's relationships, by id and by the end of their type */
    const char *folder;      /* that they start from */
    const char **strings;
    size_t string_count, string_capacity;
    struct number_styles styles;
    size_t row; /* the last so far */
};

static void gather_characters(struct import *import, const struct node *element)
{
    FOR_EACH_CHILD(piece, element, "")
        gather(import, piece->text);
}

/* Plain, or in runs. Excel writes the carriage return of a line break as _x000D_. */
static void gather_string(struct import *import, const struct node *string)
{
    static const char carriage_return[] = "_x000D_";
    gather_characters(import, node_child(string, "t"));
    FOR_EACH_CHILD(run, string, "r")
        gather_characters(import, node_child(run, "t"));
    size_t kept = 0;
    for (size_t i = 0; i < import->gathered_size;)
        if (strncmp(import->gathered + i, carriage_return, strlen(carriage_return)) == 0)
            i += strlen(carriage_return);
        else
            import->gathered[kept++] = import->gathered[i++];
    import->gathered_size = kept;
}

static void take_shared_string(void *context, const struct node *string)
{
    struct xlsx_reader *reader = context;
    struct import *import = reader->workbook->import;
    gather_string(import, string);
    if (reader->string_count == MAX_SHEET_CELLS)
        (void)NODE_FAIL(string, "past the limit of %d strings", MAX_SHEET_CELLS);
    else if (IMPORT_RESERVE(import, reader->strings, reader->string_capacity,
                            reader->string_count + 1))
        reader->strings[reader->string_count++] = keep_gathered(import);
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

static const char *text_of_cell(struct xlsx_reader *reader, const struct node *cell, size_t column)
{
    struct workbook *workbook = reader->workbook;
    const char *type = node_text(cell, "t");
    if (node_child(cell, "is"))
        gather_string(workbook->import, node_child(cell, "is"));
    else
        gather_characters(workbook->import, node_child(cell, "v"));
    if (workbook->import->gathered_size == 0) {
        const bool is_empty_text = strcmp(type, "str") == 0 && node_child(cell, "v");
        if (node_child(cell, "f") && !is_empty_text)
            gather_uncalculated(workbook, reader->row, min_size(column, MAX_SHEET_ROWS));
    } else if (strcmp(type, "s") == 0) {
        const size_t number = sheet_count(take_gathered(workbook->import), NOT_FOUND);
        if (number < reader->string_count)
            return reader->strings[number];
        (void)NODE_FAIL(cell, "a cell names a string that is missing");
    } else if (strcmp(type, "b") == 0) {
        return take_gathered(workbook->import)[0] == '0' ? "false" : "true";
    } else if (!type[0] || strcmp(type, "n") == 0) {
        char *end = NULL;
        const double value = strtod(workbook->import->gathered, &end);
        if (!*end) {
            take_gathered(workbook->import);
            gather_styled_number(workbook, &reader->styles, sheet_count(node_text(cell, "s"), 0),
                                 value);
        }
    }
    return keep_gathered(workbook->import);
}

static void take_xlsx_row(void *context, const struct node *row)
{
    struct xlsx_reader *reader = context;
    reader->row = sheet_count(node_text(row, "r"), reader->row + 1);
    size_t column = 0;
    FOR_EACH_CHILD(cell, row, "c") {
        column++;
        scan_place(node_text(cell, "r"), &reader->row, &column);
        if (!sheet_add(reader->workbook, reader->row, column, text_of_cell(reader, cell, column)))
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
        if (!sheet_merge(reader->workbook, row, column, last_row))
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

static void read_shared_parts(struct xlsx_reader *reader, const struct node *book)
{
    const struct node *strings = index_find(&reader->links, "type", "sharedStrings");
    const struct node *styles = index_find(&reader->links, "type", "styles");
    const char *from_1904 = node_text(node_child(book, "workbookPr"), "date1904");
    reader->styles.counts_from_1904 = from_1904[0] == '1' || from_1904[0] == 't';
    if (strings)
        archive_parse(&reader->workbook->archive, path_of(reader, strings),
                      &(struct xml_stream){"si", take_shared_string, reader});
    if (styles)
        styles_read(&reader->styles,
                    archive_parse(&reader->workbook->archive, path_of(reader, styles), NULL),
                    reader->workbook->import);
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
}
