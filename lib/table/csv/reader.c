#include "table/csv/reader.h"

#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

struct reader {
    const char *name;
    struct schema schema;
    struct arena *arena;
    struct error *error;
    struct input input;
    struct record record;

    /* The header in force, and the rows under it so far. */
    struct header *header;
    const char **cells;
    size_t width; /* of its row, with any empty cells at the end */
    size_t rows, short_rows, long_rows, first_long_line;
    bool has_data;            /* under any header */
    bool header_is_passed_on; /* with a row */
};

/* As messages name it. */
static size_t current_line(const struct reader *reader)
{
    return origin_of_line(reader->schema.origins, reader->record.line);
}

/* Whether the header has faults, and no row to carry them to whoever takes the rows. */
static bool has_unreported_faults(const struct reader *reader)
{
    return reader->header->fault_count > 0 && !reader->header_is_passed_on;
}

/* Makes the current record the header. */
static bool adopt_header(struct reader *reader, char delimiter)
{
    const struct record *record = &reader->record;
    struct header *header = reader->header = ARENA_NEW(reader->arena, struct header, 1);
    if (!header)
        return FAIL_MEMORY(reader->error);
    *header = (struct header){.file = reader->name,
                              .line = current_line(reader),
                              .schema = reader->schema,
                              .delimiter = delimiter};
    if (!opam_header_match(header, record->cells, record->count, reader->arena, reader->error))
        return false;
    opam_note_titles(header);
    reader->header_is_passed_on = false;
    reader->width = record->count;
    reader->rows = reader->short_rows = reader->long_rows = 0;
    reader->cells = ARENA_NEW(reader->arena, const char *, header->count);
    return reader->cells || FAIL_MEMORY(reader->error);
}

static bool read_record_at(struct reader *reader, struct header_place place)
{
    input_seek(&reader->input, place.offset, place.line);
    const enum read_result result =
        opam_record_read(&reader->record, &reader->input, place.delimiter, reader->error);
    if (result == READ_FAILED)
        return false;
    return (result == READ_ONE && reader->record.filled > 0) ||
           FAIL(reader->error, "the input is empty");
}

static bool read_header(struct reader *reader)
{
    struct input *input = &reader->input;
    struct header_place place;
    input->pinned = true;
    if (!opam_find_header(&place, reader->schema, input, &reader->record, reader->error))
        return false;
    input->pinned = place.line > 1;
    if (!read_record_at(reader, place) || !adopt_header(reader, place.delimiter))
        return false;
    if (place.line == 1)
        return true;
    if (!opam_read_preamble(reader->header, place.line, input, &reader->record, reader->error))
        return false;
    input->pinned = false;
    return read_record_at(reader, place);
}

/* A header with no rows below it was only a title row, unless it names more of our columns than
 * the new one. */
static bool change_header(struct reader *reader)
{
    const struct header *header = reader->header;
    const struct record *record = &reader->record;
    bool complete = false;
    const bool allowed =
        reader->rows > 0
            ? reader->schema.header_may_change
            : opam_header_score(reader->schema, record->cells, record->count, &complete) >=
                  opam_header_score(reader->schema, header->titles, header->count, &complete);
    if (!allowed)
        return FAIL(reader->error,
                    "this header differs from the one on line %zu; keep one, or name each table's "
                    "file",
                    header->line);
    return !has_unreported_faults(reader) && adopt_header(reader, header->delimiter);
}

/* A row with a stray delimiter, or one that was cut off, may still parse. Only its length, beside
 * the other rows', gives it away. */
static bool check_length(struct reader *reader)
{
    struct header *header = reader->header;
    const struct record *record = &reader->record;
    const bool is_short = record->count < header->count;
    if (record->unterminated && reader->short_rows == 0) {
        /* Our own tables start like this, and never leave a row unfinished. */
        const bool ours = header->line == 1 && header->delimiter == ',' &&
                          strcmp(header->titles[0], "subject") == 0;
        const struct column_spec *last = column_spec(header, header->count - 1);
        if (ours && is_short)
            return FAIL(reader->error,
                        "the input stops after %zu of this row's %zu cells; if it was not cut off, "
                        "end the line",
                        record->count, header->count);
        if (is_short || (ours && last && last->kind == COLUMN_TIME_LIST))
            header->unfinished_line = current_line(reader);
    }
    reader->rows++;
    reader->short_rows += is_short;
    if (record->count > reader->width && reader->long_rows++ == 0)
        reader->first_long_line = current_line(reader);
    if (reader->long_rows > 0 && reader->long_rows < reader->rows)
        header->overlong_line = reader->first_long_line;
    return true;
}

static bool locate(const struct reader *reader)
{
    opam_error_prefix(reader->error, "%s:%zu: ", reader->name, current_line(reader));
    return false;
}

static bool pass_row(struct reader *reader, row_function *take, void *context)
{
    struct header *header = reader->header;
    struct record *record = &reader->record;
    for (size_t column = 0; column < header->count; column++) {
        reader->cells[column] = record_cell(record, column);
        if (!record->is_plain && column_holds_figures(header, column) && column < record->count)
            opam_plain_typography(record->text + (record->cells[column] - record->text));
    }
    if (record->garbled && !header->garbled_line)
        header->garbled_line = current_line(reader);
    const struct row row = {
        header, current_line(reader), reader->cells,
        .packed_size = record->is_plain && record->count == header->count ? record->text_size : 0};
    if (header->schema.is_summary && header->schema.is_summary(&row)) {
        opam_note_remark(header, record, row.line);
        /* Older tables had remarks in any column that was not ours then. */
        for (size_t column = 0; column < header->count; column++)
            if (column_spec(header, column) && column_spec(header, column)->recent &&
                is_digit(row.cells[column][0]))
                opam_header_doubt(
                    header, row.line, reader->arena, DOUBT_WARNS,
                    opam_phrase("this row names no task, so its \"%.60s\" is not read",
                                header->titles[column])
                        .text);
        return true;
    }
    for (size_t column = 0; column < header->count; column++) {
        const char *cell = row.cells[column];
        if (!header->is_filled[column] && cell[0] && !opam_says_nothing(cell)) {
            header->is_filled[column] = true;
            header->filled_count++;
        }
        /* A plain line has no quotes, so only words can be ditto marks there. */
        if (cell[0] &&
            (!record->is_plain || (lower_case(cell[0]) == 'd' || lower_case(cell[0]) == 'i')))
            header->has_ditto |= !is_digit(cell[0]) && opam_is_ditto(cell);
        if (cell[0] == '#' || cell[0] == 'E')
            header->has_error_value |= opam_is_error_value(cell);
    }
    opam_survey_numbers(header, &row);
    reader->has_data = reader->header_is_passed_on = true;
    return take(context, &row, reader->error);
}

static bool follow_row(struct reader *reader, enum row_kind kind)
{
    switch (kind) {
    case DATA_ROW:
        return check_length(reader);
    case OTHER_HEADER:
        return change_header(reader);
    case ROW_OF_UNITS:
        return opam_adopt_units(reader->header, &reader->record, reader->rows > 0, reader->error);
    case COMMENT_ROW:
        opam_note_remark(reader->header, &reader->record, current_line(reader));
        return true;
    case ROW_OF_SUBTITLES:
    case ROW_OF_ERRORS:
        opam_header_doubt(
            reader->header, current_line(reader), reader->arena, DOUBT_WITHHOLDS,
            kind == ROW_OF_ERRORS
                ? "this row is left out, as it holds a spreadsheet's error value; mend its formulas"
                : "this row is not read: \"min\" is taken for a sub-title; give each column one "
                  "title, such as \"WCET max\", or write \"minutes\"");
        return !reader->arena->failed || FAIL_MEMORY(reader->error);
    case BAD_ROW:
        return opam_header_defer(reader->header, current_line(reader), reader->arena,
                                 reader->error);
    default:
        return true;
    }
}

static bool read_rows(struct reader *reader, row_function *take, void *context)
{
    struct record *record = &reader->record;
    for (;;) {
        const struct header *header = reader->header;
        const enum read_result result =
            opam_record_read(record, &reader->input, header->delimiter, reader->error);
        if (result == READ_FAILED)
            return locate(reader);
        if (result == READ_END)
            return (reader->has_data ||
                    FAIL(reader->error, "%s:%zu: the table has a header but no rows", header->file,
                         header->line)) &&
                   !has_unreported_faults(reader);
        const enum row_kind kind = opam_classify_row(header, record, reader->error);
        if (!follow_row(reader, kind))
            return locate(reader);
        if (kind == DATA_ROW && !pass_row(reader, take, context))
            return false;
    }
}

bool opam_read_table(FILE *file, const char *name, struct schema schema, struct arena *arena,
                     row_function *take, void *context, struct error *error)
{
    struct reader reader = {.name = name, .schema = schema, .arena = arena, .error = error};
    bool ok = opam_input_open(&reader.input, file, error);
    if (!ok)
        opam_error_prefix(error, "%s: ", name);
    ok = ok && (read_header(&reader) || locate(&reader)) && read_rows(&reader, take, context);
    /* The first error may well have caused the one that stopped the reading. */
    if (!ok && reader.header && reader.header->fault_count > 0)
        opam_error_set(error, "%s", reader.header->faults[0]);
    opam_record_free(&reader.record);
    opam_input_close(&reader.input);
    return ok;
}

bool opam_row_keep(struct row *kept, const struct row *row, struct arena *arena)
{
    *kept = *row;
    kept->packed_size = 0;
    kept->cells = ARENA_NEW(arena, const char *, row->header->count);
    for (size_t column = 0; column < row->header->count && !arena->failed; column++)
        kept->cells[column] =
            row->cells[column][0] ? opam_arena_text(arena, row->cells[column]) : "";
    return !arena->failed;
}
