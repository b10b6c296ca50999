#include "table/csv/record.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

/* libcsv grows its buffer by a fixed block and without end, so feed() keeps raising the block, and
 * this hook sets the cap. */
enum { FIRST_BLOCK = 4096 };

static bool lack_memory(struct record *record)
{
    record->lacked_memory = true;
    return FAIL_MEMORY(record->error);
}

static void *grow_cell(void *cell, size_t size)
{
    return size > MAX_CELL_BYTES + FIRST_BLOCK ? NULL : realloc(cell, size);
}

static int is_padding(unsigned char c)
{
    return c == ' ' || c == '\t';
}

static int is_padding_between_tabs(unsigned char c)
{
    return c == ' ';
}

bool opam_is_formula(const char *text)
{
    text += strspn(text, "'");
    if (*text == '=' || *text == '@')
        return true;
    if (*text != '+' && *text != '-')
        return false;
    const char *end = text + 1 + strspn(text + 1, "0123456789");
    if (*end == '.')
        end += 1 + strspn(end + 1, "0123456789");
    if (!is_digit(text[1]) && !(text[1] == '.' && is_digit(text[2])))
        return true;
    if (lower_case(*end) == 'e' && is_digit(end[1 + (end[1] == '+' || end[1] == '-')]))
        end += 2 + strspn(end + 2, "0123456789");
    return *end != '\0';
}

/* In a Markdown table: **bold**, *slanted* and `code`. */
static const char *drop_emphasis(const char *text, size_t *size)
{
    while (*size > 2 && strchr("*_`", text[0]) && text[*size - 1] == text[0] &&
           text[strspn(text, "*_`")]) {
        text++;
        *size -= 2;
    }
    return text;
}

/* Trims in place, drops the apostrophe that guards a formula, and returns the new length. */
static size_t clean(char *cell, bool is_markdown)
{
    size_t size = strlen(cell);
    const char *start = opam_trim(cell, &size);
    start = is_markdown ? drop_emphasis(start, &size) : start;
    memmove(cell, start, size);
    cell[size] = '\0';
    if (cell[0] == '\'' && opam_is_formula(cell))
        memmove(cell, cell + 1, size--);
    return size;
}

static bool is_utf8(const char *text)
{
    for (size_t length = 1; *text && length > 0; text += length)
        length = (unsigned char)*text < 0x80 ? 1 : opam_utf8_length(text);
    return *text == '\0';
}

/* Western text has few accents in a row, and none that pair up as UTF-8. */
static bool is_western(const char *text)
{
    for (size_t run = 0; *text; text++) {
        run = (unsigned char)*text < 0x80 ? 0 : run + 1;
        if (run > 2 || opam_utf8_length(text) > 1)
            return false;
    }
    return true;
}

static bool refuse_long_cell(struct error *error)
{
    return FAIL(error, "a cell is past the limit of 64 MiB; close its quote, or list fewer "
                       "arrivals with a shorter --horizon");
}

static bool add_cell(struct record *record, const char *text, size_t size)
{
    if (size > MAX_CELL_BYTES)
        return refuse_long_cell(record->error);
    if (record->count == MAX_COLUMNS)
        return FAIL(record->error, "a row is past the limit of %d columns", MAX_COLUMNS);
    const bool legacy = !is_utf8(text);
    record->garbled |= legacy && !is_western(text);
    if (!RESERVE(record->text, record->text_capacity,
                 record->text_size + (legacy ? 3 * size : size) + 1))
        return lack_memory(record);
    char *cell = record->text + record->text_size;
    if (!legacy)
        memcpy(cell, text, size);
    else if (!opam_input_to_utf8(record->input, text, size, cell, &size, record->error))
        return false;
    cell[size] = '\0';
    record->text_size += clean(cell, csv_get_delim(&record->parser) == '|') + 1;
    record->count++;
    record->filled += cell[0] != '\0';
    return true;
}

static void on_cell(void *text, size_t size, void *context)
{
    struct record *record = context;
    record->failed = record->failed || !add_cell(record, size > 0 ? text : "", size);
}

static void on_record(int terminator, void *context)
{
    (void)terminator;
    ((struct record *)context)->complete = true;
}

static void reset_parser(struct record *record, char delimiter, bool strict)
{
    /* Without the strict options this only forgets what a failed read left behind. */
    (void)csv_set_opts(&record->parser, 0);
    (void)csv_fini(&record->parser, NULL, NULL, NULL);
    (void)csv_set_opts(&record->parser,
                       CSV_APPEND_NULL | CSV_REPALL_NL | (strict ? CSV_STRICT : 0));
    csv_set_delim(&record->parser, (unsigned char)delimiter);
    csv_set_space_func(&record->parser, delimiter == '\t' ? is_padding_between_tabs : is_padding);
    record->count = record->filled = record->text_size = 0;
    record->complete = record->failed = false;
}

/* A quote within a cell that is not quoted is only a character, as in 3.5" disk. */
static bool parse(struct record *record, const char *text, size_t size)
{
    struct csv_parser *parser = &record->parser;
    for (size_t done = 0;; done++) {
        done += csv_parse(parser, text + done, size - done, on_cell, on_record, record);
        if (done == size || csv_error(parser) != CSV_EPARSE || parser->quoted || record->commented)
            return done == size;
        const int options = csv_get_opts(parser);
        parser->status = CSV_SUCCESS;
        (void)csv_set_opts(parser, (unsigned char)(options & ~CSV_STRICT));
        const bool taken = csv_parse(parser, text + done, 1, on_cell, on_record, record) == 1;
        (void)csv_set_opts(parser, (unsigned char)options);
        if (!taken)
            return false;
    }
}

static bool feed(struct record *record, const char *text, size_t size)
{
    csv_set_blk_size(&record->parser, max_size(FIRST_BLOCK, csv_get_buffer_size(&record->parser)));
    if (parse(record, text, size) || record->failed)
        return !record->failed;
    if (csv_error(&record->parser) == CSV_EPARSE)
        return FAIL(record->error,
                    "cell %zu has a quote out of place; put the whole cell in quotes, and double "
                    "those within it",
                    record->count + 1);
    if (csv_get_buffer_size(&record->parser) >= MAX_CELL_BYTES)
        return refuse_long_cell(record->error);
    return lack_memory(record);
}

static bool read_rest(struct record *record, struct piece piece)
{
    for (;;) {
        if (!feed(record, piece.text, piece.size) || (piece.ends_line && !feed(record, "\n", 1)))
            return false;
        if (record->complete)
            return true;
        const enum read_result result = opam_input_next(record->input, &piece, record->error);
        if (result == READ_FAILED)
            return false;
        record->unterminated = result == READ_END;
        if (result == READ_END)
            return feed(record, "\n", 1) &&
                   (record->complete ||
                    FAIL(record->error, "cell %zu opens a quote that is never closed",
                         record->count + 1));
    }
}

/* A comment may hold any quotes, and must not swallow the lines after it. */
static bool read_commented(struct record *record, struct piece piece, char delimiter)
{
    if (!piece.ends_line && !record->input->exhausted)
        return read_rest(record, piece);
    if (feed(record, piece.text, piece.size) && feed(record, "\n", 1) && record->complete)
        return true;
    record->lax_quoting = true;
    reset_parser(record, delimiter, false);
    return feed(record, piece.text, piece.size) &&
           csv_fini(&record->parser, on_cell, on_record, record) == 0 && !record->failed;
}

/* Whether a line of eight bytes or more has one that is not ASCII, or comes before '(': blanks,
 * quotes and '#' do. It tests eight at a time. */
static bool needs_parser(struct piece line)
{
    const uint64_t ones = UINT64_MAX / 0xff;
    uint64_t found = 0;
    for (size_t i = 0; i < line.size; i += sizeof found) {
        uint64_t bytes = 0;
        memcpy(&bytes, line.text + min_size(i, line.size - sizeof bytes), sizeof bytes);
        found |= bytes | (bytes - ones * '(');
    }
    return (found & ones * 0x80) != 0;
}

/* Most lines need no parser and no cleaning, only a cut at each delimiter. False for any other. */
static bool split_plain_line(struct record *record, struct piece line, char delimiter)
{
    if (!line.ends_line || line.size < sizeof(uint64_t) || line.size >= MAX_COLUMNS ||
        delimiter == '|' || needs_parser(line) ||
        !RESERVE(record->text, record->text_capacity, line.size + 1) ||
        !RESERVE(record->cells, record->cell_capacity, line.size + 2))
        return false;
    char *text = memcpy(record->text, line.text, line.size);
    char *const end = text + line.size;
    size_t count = 0;
    size_t filled = 0;
    for (*end = delimiter; text <= end; *text++ = '\0') {
        record->cells[count++] = text;
        filled += *text != delimiter;
        text = *text == delimiter ? text : memchr(text, delimiter, (size_t)(end - text) + 1);
    }
    record->count = count;
    record->filled = filled;
    record->text_size = line.size + 1;
    record->commented = false;
    return true;
}

enum read_result opam_record_read(struct record *record, struct input *input, char delimiter,
                                  struct error *error)
{
    if (!record->input) {
        (void)csv_init(&record->parser, 0);
        csv_set_realloc_func(&record->parser, grow_cell);
    }
    record->input = input;
    record->count = record->filled = 0;
    record->error = error;
    record->line = input->line;
    record->lax_quoting = record->garbled = record->unterminated = false;
    struct piece piece;
    const enum read_result result = opam_input_next(input, &piece, error);
    if (result != READ_ONE)
        return result;
    record->is_plain = split_plain_line(record, piece, delimiter);
    if (record->is_plain)
        return READ_ONE;
    reset_parser(record, delimiter, true);
    /* A byte-order mark starts each of several files that were joined, not only the first. */
    while (piece.size >= 3 && memcmp(piece.text, "\ufeff", 3) == 0)
        piece = (struct piece){piece.text + 3, piece.size - 3, piece.ends_line};
    size_t indent = 0;
    while (indent < piece.size && piece.text[indent] == ' ')
        indent++;
    record->commented = indent < piece.size && piece.text[indent] == '#';
    if (!(record->commented ? read_commented(record, piece, delimiter) : read_rest(record, piece)))
        return READ_FAILED;

    if (!RESERVE(record->cells, record->cell_capacity, record->count)) {
        lack_memory(record);
        return READ_FAILED;
    }
    const char *cell = record->text;
    for (size_t i = 0; i < record->count; cell += strlen(cell) + 1)
        record->cells[i++] = cell;
    return READ_ONE;
}

void opam_record_free(struct record *record)
{
    if (record->input)
        csv_free(&record->parser);
    free(record->cells);
    free(record->text);
}

/* The ASCII that the three bytes at `text` stand for, or 0. */
static char ascii_of(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (strncmp(text, "\u2212", 3) == 0)
        return '-';
    if (bytes[0] != 0xef || opam_utf8_length(text) != 3)
        return 0;
    const unsigned code = 0xf000U | (bytes[1] & 0x3fU) << 6 | (bytes[2] & 0x3fU);
    return (char)(code >= 0xff01 && code <= 0xff5e ? code - 0xff00 + ' ' : 0);
}

/* The bytes of such a space before exactly three digits, or 0. */
static size_t group_separator(const char *text)
{
    const size_t size = strncmp(text, "\u00a0", 2) == 0   ? 2
                        : strncmp(text, "\u202f", 3) == 0 ? 3
                                                          : 0;
    return size > 0 && strspn(text + size, "0123456789") == 3 ? size : 0;
}

void opam_plain_typography(char *text)
{
    while (*text && (unsigned char)*text < 0x80 && (unsigned char)text[1] < 0x80)
        text++;
    char *to = text;
    for (const char *from = text; *from;) {
        const char plain = ascii_of(from);
        const size_t gap = to > text && is_digit(to[-1]) ? group_separator(from) : 0;
        if (gap == 0)
            *to++ = (char)(plain ? plain : *from);
        from += gap > 0 ? gap : plain ? 3 : 1;
    }
    *to = '\0';
}
