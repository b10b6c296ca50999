#include "table/csv/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "table/csv/foreign.h"

/* A UTF-16 unit grows to three bytes at most, so a window of text holds RAW_WINDOW raw ones. */
enum { RAW_WINDOW = INPUT_WINDOW / 3, LOOKAHEAD = INPUT_WINDOW / 4 };

static bool read_bytes(struct input *input, char *to, size_t *size, size_t capacity,
                       struct error *error)
{
    *size += fread(to + *size, 1, capacity - *size, input->file);
    if (ferror(input->file))
        return FAIL(error, "cannot read: %s", strerror(errno));
    input->exhausted = *size < capacity;
    return true;
}

static bool open_decoder(iconv_t *decoder, const char *encoding, struct error *error)
{
    *decoder = iconv_open("UTF-8", encoding);
    return (intptr_t)*decoder != -1 ||
           FAIL(error, "cannot decode %s here; save the file as UTF-8", encoding);
}

static bool decode_utf16(struct input *input, struct error *error)
{
    char *from = input->raw;
    char *to = input->text + input->end;
    size_t room = INPUT_WINDOW - input->end;
    const bool stopped =
        iconv(input->utf16_decoder, &from, &input->raw_size, &to, &room) == SIZE_MAX;
    if (stopped && (errno != EINVAL || input->exhausted))
        return FAIL(error, "broken UTF-16 text; save the file again as CSV");
    memmove(input->raw, from, input->raw_size);
    input->end = (size_t)(to - input->text);
    return true;
}

static bool refill(struct input *input, struct error *error)
{
    input->end -= input->next;
    memmove(input->text, input->text + input->next, input->end);
    input->next = 0;
    if (!input->is_utf16)
        return read_bytes(input, input->text, &input->end, INPUT_WINDOW, error);
    return read_bytes(input, input->raw, &input->raw_size, RAW_WINDOW, error) &&
           decode_utf16(input, error);
}

static bool starts_with(const struct input *input, const char *bytes, size_t size)
{
    return input->end >= size && memcmp(input->text, bytes, size) == 0;
}

/* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
const char *opam_utf16_encoding(const char *text, size_t size)
{
    if (size < 2)
        return NULL;
    if (memcmp(text, "\xff\xfe", 2) == 0 || (text[0] && !text[1]))
        return "UTF-16LE";
    return memcmp(text, "\xfe\xff", 2) == 0 || (!text[0] && text[1]) ? "UTF-16BE" : NULL;
}

bool opam_input_open(struct input *input, FILE *file, struct error *error)
{
    *input = (struct input){.file = file, .line = 1, .text = malloc(INPUT_WINDOW + 1 + RAW_WINDOW)};
    if (!input->text)
        return FAIL_MEMORY(error);
    input->raw = input->text + INPUT_WINDOW + 1;
    if (!read_bytes(input, input->text, &input->end, RAW_WINDOW, error))
        return false;
    if (starts_with(input, "\xd0\xcf\x11\xe0", 4))
        return FAIL(error, "this is an .xls workbook, or one with a password; save the sheet as "
                           "CSV or as a plain .xlsx");
    if (starts_with(input, "\x1f\x8b", 2))
        return FAIL(error, "this file is compressed; unpack it first, with gzip -dc");
    const char *encoding = opam_utf16_encoding(input->text, input->end);
    if (encoding) {
        input->is_utf16 = open_decoder(&input->utf16_decoder, encoding, error);
        input->raw_size = input->end;
        memcpy(input->raw, input->text, input->raw_size);
        input->end = 0;
        if (!input->is_utf16 || !decode_utf16(input, error))
            return false;
    } else if (!input->exhausted && !refill(input, error)) {
        return false;
    }
    return opam_refuse_foreign(input->text, input->end, error);
}

void opam_input_close(struct input *input)
{
    if (input->is_utf16)
        iconv_close(input->utf16_decoder);
    if (input->has_legacy_decoder)
        iconv_close(input->legacy_decoder);
    free(input->text);
}

enum read_result opam_input_next(struct input *input, struct piece *piece, struct error *error)
{
    const bool more = !input->exhausted && !input->pinned;
    if (more && input->end - input->next < LOOKAHEAD && !refill(input, error))
        return READ_FAILED;
    if (input->next == input->end)
        return READ_END;

    const char *start = input->text + input->next;
    const size_t available = input->end - input->next;
    /* The last byte waits for the next window, in case it is the first half of a CRLF. */
    const size_t limit = available - (!input->exhausted && !input->pinned);
    input->text[input->end] = '\0';
    const size_t size = min_size(strcspn(start, "\r\n"), limit);
    if (size < limit && start[size] == '\0') {
        opam_error_set(error, "a zero byte, so this is not CSV text");
        return READ_FAILED;
    }
    *piece = (struct piece){start, size, size < limit};
    input->next += size;
    if (piece->ends_line) {
        input->next +=
            start[size] == '\r' && size + 1 < available && start[size + 1] == '\n' ? 2 : 1;
        input->line++;
    }
    return READ_ONE;
}

bool opam_input_to_utf8(struct input *input, const char *text, size_t size, char *out,
                        size_t *out_size, struct error *error)
{
    if (!input->has_legacy_decoder && !open_decoder(&input->legacy_decoder, "WINDOWS-1252", error))
        return false;
    input->has_legacy_decoder = true;
    char *from = NULL; /* iconv() only reads through it, but is declared without const */
    memcpy(&from, &text, sizeof from);
    char *to = out;
    size_t room = 3 * size;
    if (iconv(input->legacy_decoder, &from, &size, &to, &room) == SIZE_MAX)
        return FAIL(error, "the text is neither UTF-8 nor Windows-1252; save the file as UTF-8");
    *out_size = (size_t)(to - out);
    return true;
}
