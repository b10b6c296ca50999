#include "table/edit/splice.h"

#include <stdlib.h>
#include <string.h>

#include "base/phrase.h"
#include "table/csv/record.h"

#define NOT_ASCII '\x80'

/* Places count in code units: bytes, or pairs of them in UTF-16. */
struct splicer {
    struct sheet_text sheet;
    size_t unit, low_byte;
    char *view; /* a character for each unit, which is NOT_ASCII unless it is ASCII */
    size_t copied;
    struct sheet_text *edited;
    size_t capacity;
    bool failed;

    size_t next, line;
    size_t *ends, cell_count, cell_capacity; /* of the cells of the last record */
};

static char *extend(struct splicer *splicer, size_t units)
{
    struct sheet_text *edited = splicer->edited;
    splicer->failed |=
        !RESERVE(edited->bytes, splicer->capacity, edited->size + units * splicer->unit + 1);
    if (splicer->failed)
        return NULL;
    edited->size += units * splicer->unit;
    return memset(edited->bytes + edited->size - units * splicer->unit, 0, units * splicer->unit);
}

/* Puts the text in place of the units [start, end), which follow those of the last call. */
static void replace(struct splicer *splicer, size_t start, size_t end, const char *text)
{
    char *kept = extend(splicer, start - splicer->copied);
    if (kept)
        memcpy(kept, splicer->sheet.bytes + splicer->copied * splicer->unit,
               (start - splicer->copied) * splicer->unit);
    char *added = extend(splicer, strlen(text));
    for (size_t i = 0; added && text[i]; i++)
        added[i * splicer->unit + splicer->low_byte] = text[i];
    splicer->copied = end;
}

static bool ends_line(const char *c)
{
    return *c == '\n' || (*c == '\r' && c[1] != '\n');
}

static void finish_line(struct splicer *splicer)
{
    while (splicer->view[splicer->next] && !ends_line(splicer->view + splicer->next))
        splicer->next++;
    splicer->next += splicer->view[splicer->next] != '\0';
    splicer->line++;
}

/* Past a byte-order mark and any padding. */
static const char *skip_padding(const char *c, char delimiter)
{
    while (*c != delimiter && (*c == ' ' || *c == '\t' || *c == NOT_ASCII))
        c++;
    return c;
}

static void scan_record(struct splicer *splicer, char delimiter)
{
    const char *c = splicer->view + splicer->next;
    splicer->cell_count = 0;
    for (;; c++) {
        if (*skip_padding(c, delimiter) == '"')
            for (c = skip_padding(c, delimiter) + 1; *c && (*c != '"' || *++c == '"'); c++)
                splicer->line += ends_line(c);
        c += strcspn(c, (char[]){delimiter, '\r', '\n', '\0'});
        splicer->failed |= !RESERVE(splicer->ends, splicer->cell_capacity, splicer->cell_count + 1);
        if (!splicer->failed)
            splicer->ends[splicer->cell_count++] = (size_t)(c - splicer->view);
        if (*c != delimiter)
            break;
    }
    splicer->next = (size_t)(c - splicer->view);
    finish_line(splicer);
}

/* Keeps the cell's padding and quotes, and Markdown's emphasis. */
static void edit_cell(struct splicer *splicer, size_t start, size_t end,
                      const struct cell_edit *edit)
{
    const char *view = splicer->view;
    const char *frame = edit->header->delimiter == '|' ? " \t\"*_`" : " \t\"";
    bool is_quoted = false;
    for (; start < end && strchr(frame, view[start]) && !(is_quoted && view[start] == '"'); start++)
        is_quoted |= view[start] == '"';
    while (end > start && strchr(frame, view[end - 1]))
        end--;
    const size_t number = min_size(start + strspn(view + start, "0123456789.,"), end);
    const char *quote = !is_quoted && strchr(edit->text.text, edit->header->delimiter) ? "\"" : "";
    replace(splicer, start, edit->keeps_unit ? number : end,
            opam_phrase("%s%s", quote, edit->text.text).text);
    if (*quote)
        replace(splicer, max_size(splicer->copied, end), max_size(splicer->copied, end), quote);
}

/* At the end of the header's last column, or of a row that is shorter. */
static void add_cell(struct splicer *splicer, const struct header *header, const char *text)
{
    const size_t place = splicer->ends[min_size(header->count, splicer->cell_count) - 1];
    const char *space = header->delimiter == '|' ? " " : "";
    const char *quote = strchr(text, header->delimiter) ? "\"" : "";
    replace(splicer, place, place, (char[]){header->delimiter, '\0'});
    replace(splicer, place, place,
            opam_phrase("%s%s%s%s%s", space, quote, text, quote, space).text);
}

static void edit_record(struct splicer *splicer, size_t start, const struct cell_edit *edit,
                        const struct cell_edit *end)
{
    for (size_t width = splicer->cell_count; edit < end; edit++) {
        const size_t column = edit->column;
        if (column < min_size(splicer->cell_count, edit->header->count)) {
            edit_cell(splicer, column > 0 ? splicer->ends[column - 1] + 1 : start,
                      splicer->ends[column], edit);
            continue;
        }
        for (; width < min_size(column, edit->header->count); width++)
            add_cell(splicer, edit->header, "");
        add_cell(splicer, edit->header, edit->text.text);
        width = column + 1;
    }
}

/* The header in force, and the titles that it gains. */
struct widening {
    const struct cell_edit *titles, *end;
    size_t start, size; /* of its record */
};

/* Rows of units, totals, Markdown's rule and copies of the header get the new columns too. */
static void widen_other_row(struct splicer *splicer, size_t start, struct widening header)
{
    const size_t count = header.titles->header->count;
    if (splicer->cell_count < count)
        return;
    const char *row = splicer->view + start;
    const size_t size = splicer->ends[splicer->cell_count - 1] - start;
    const bool is_copy =
        size == header.size && memcmp(row, splicer->view + header.start, size) == 0;
    const bool is_rule = strspn(row, "|-: ") == size && memchr(row, '-', size);
    for (const struct cell_edit *title = header.titles; title < header.end; title++)
        add_cell(splicer, title->header, is_copy ? title->text.text : is_rule ? "---" : "");
}

static void splice(struct splicer *splicer, const struct cell_edit *edit,
                   const struct cell_edit *last)
{
    struct widening header = {NULL};
    while (splicer->view[splicer->next] && !splicer->failed) {
        const size_t start = splicer->next;
        const struct cell_edit *end = edit;
        while (end < last && end->line == splicer->line)
            end++;
        const bool is_comment = *skip_padding(splicer->view + start, '\0') == '#';
        if (end == edit && (!header.titles || is_comment)) {
            finish_line(splicer);
            continue;
        }
        scan_record(splicer, (end > edit ? edit : header.titles)->header->delimiter);
        if (splicer->failed)
            return;
        if (end > edit && edit->line == edit->header->line)
            header =
                (struct widening){edit, end, start, splicer->ends[splicer->cell_count - 1] - start};
        if (end > edit)
            edit_record(splicer, start, edit, end);
        else
            widen_other_row(splicer, start, header);
        edit = end;
    }
    replace(splicer, splicer->sheet.size / splicer->unit, 0, "");
}

static int compare_edits(const void *left, const void *right)
{
    const struct cell_edit *a = left;
    const struct cell_edit *b = right;
    return ORDER_BY(COMPARE(a->line, b->line), COMPARE(a->column, b->column));
}

bool opam_splice_cells(struct sheet_text *edited, struct sheet_text sheet, struct cell_edit *edits,
                       size_t count)
{
    const char *utf16 = opam_utf16_encoding(sheet.bytes, sheet.size);
    struct splicer splicer = {sheet, utf16 ? 2 : 1, utf16 && strstr(utf16, "BE"), .edited = edited,
                              .line = 1};
    splicer.view = calloc(sheet.size + 1, 1);
    if (!splicer.view)
        return false;
    for (size_t i = 0; i < sheet.size / splicer.unit; i++) {
        const char *unit = sheet.bytes + i * splicer.unit;
        const bool is_ascii =
            !(unit[splicer.low_byte] & 0x80) && (!utf16 || !unit[1 - splicer.low_byte]);
        splicer.view[i] = (char)(is_ascii ? unit[splicer.low_byte] : NOT_ASCII);
    }
    if (count > 0)
        qsort(edits, count, sizeof *edits, compare_edits);
    splice(&splicer, edits, count > 0 ? edits + count : edits);
    free(splicer.view);
    free(splicer.ends);
    return !splicer.failed;
}
