#include "formats/document/document.h"

#include <stdlib.h>
#include <string.h>

#include "base/phrase.h"
#include "base/text.h"

static bool is_own_title(const char *title, size_t size)
{
    return size > 0 && strspn(title, "abcdefghijklmnopqrstuvwxyz0123456789_") >= size;
}

/* What our commands write starts with `subject`; after cut(1), it still has only our spelling. */
bool is_bare_table(const char *text)
{
    const char *title = text;
    if (strncmp(title, "subject,", strlen("subject,")) == 0)
        return true;
    for (size_t size = 0; is_own_title(title, size = strcspn(title, ",\r\n")); title += size + 1)
        if (title[size] != ',')
            return true;
    return false;
}

/* Only a floating-point calculation gives this many digits, so the number may be rounded. An exact
 * time can be longer than any other exact number. */
enum { DIGITS_OF_A_REAL = 10, DIGITS_OF_A_REAL_TIME = 16 };

static bool is_real(const char *number, bool is_time)
{
    const char *digits = number + strspn(number, "-0.");
    const size_t count = strcspn(digits, "e") - (strchr(digits, '.') != NULL);
    return strchr(number, '.') && count >= (is_time ? DIGITS_OF_A_REAL_TIME : DIGITS_OF_A_REAL);
}

static enum cell_kind kind_of(const char *text)
{
    char *end = NULL;
    (void)strtod(text, &end);
    return end == text || *end || text[strspn(text, "0123456789+-.e")] ? CELL_TEXT : CELL_EXACT;
}

/* Names that look like numbers stay text, and one real makes reals of its whole column. */
static bool finish_column(struct grid *table, size_t column)
{
    struct grid_cell *title = grid_at(table, 0, column);
    const struct column_style style = column_style_of(title->text);
    const bool holds_names = style.importance == IMPORTANCE_KEY || strcmp(title->text, "task") == 0;
    bool has_reals = false;
    for (size_t row = 1; row < table->height; row++)
        has_reals |= grid_at(table, row, column)->kind != CELL_TEXT &&
                     is_real(grid_text(table, row, column), style.unit != NULL);
    for (size_t row = 1; row < table->height; row++) {
        enum cell_kind *kind = &grid_at(table, row, column)->kind;
        *kind = holds_names || *kind == CELL_TEXT ? CELL_TEXT : has_reals ? CELL_REAL : CELL_EXACT;
    }
    grid_round(table, column);
    title->kind = grid_is_numeric(table, column) ? CELL_EXACT : CELL_TEXT;
    if (title->kind != CELL_TEXT && style.unit)
        title->text = opam_arena_text(&table->title_texts,
                                      opam_phrase("%s (%s)", title->text, style.unit).text);
    return title->text != NULL;
}

/* Files that were joined have a header each. */
static bool is_next_header(const struct grid *table, const struct record *record)
{
    bool has_numbers = false;
    for (size_t i = 0; i < record->count; i++)
        has_numbers |= kind_of(record->cells[i]) != CELL_TEXT;
    return !has_numbers && strcmp(record->cells[0], grid_text(table, 0, 0)) == 0;
}

struct document_reader {
    struct document *document;
    size_t records;
};

static bool take_record(void *context, const struct record *record, struct error *error)
{
    struct document_reader *reader = context;
    struct document *document = reader->document;
    if (reader->records++ == 0 || is_next_header(&document->tables[document->count - 1], record)) {
        if (!RESERVE(document->tables, document->capacity, document->count + 1))
            return FAIL_MEMORY(error);
        document->tables[document->count++] = (struct grid){.width = record->count};
    }
    struct grid *table = &document->tables[document->count - 1];
    if (record->count > table->width)
        return FAIL(error, "the row has %zu cells, and its header %zu", record->count,
                    table->width);
    document->cell_count += table->width;
    if (document->cell_count > MAX_DOCUMENT_CELLS)
        return FAIL(error, "past the limit of %d cells a document", MAX_DOCUMENT_CELLS);
    for (size_t i = 0; i < record->count; i++) {
        if (!grid_add(table, record->cells[i], kind_of(record->cells[i])))
            return FAIL_MEMORY(error);
        opam_make_printable(table->cells[table->count - 1].text);
    }
    return grid_end_row(table) || FAIL_MEMORY(error);
}

const char *document_title(const struct document *document)
{
    static const char general[] = "OPAM tables";
    const char *subject = NULL;
    for (size_t i = 0; i < document->count; i++) {
        for (size_t row = 1; row < document->tables[i].height; row++) {
            const char *own = grid_text(&document->tables[i], row, 0);
            if (strcmp(grid_text(&document->tables[i], 0, 0), "subject") != 0 ||
                (subject && strcmp(subject, own) != 0))
                return general;
            subject = own;
        }
    }
    return subject ? subject : general;
}

bool document_read(struct document *document, const char *name, char *text, size_t size,
                   struct error *error)
{
    const size_t first = document->count;
    struct document_reader reader = {document};
    FILE *file = fmemopen(text, size, "r");
    if (!file)
        return FAIL_MEMORY(error);
    bool ok = read_records(file, name, take_record, &reader, error) &&
              (reader.records > 1 || FAIL(error, "%s:1: the table has a header but no rows", name));
    (void)fclose(file);
    for (size_t i = first; i < document->count; i++)
        for (size_t column = 0; ok && column < document->tables[i].width; column++)
            ok = finish_column(&document->tables[i], column) || FAIL_MEMORY(error);
    return ok;
}

void document_free(struct document *document)
{
    for (size_t i = 0; i < document->count; i++)
        grid_free(&document->tables[i]);
    free(document->tables);
}
