#include "formats/import.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "table/csv/input.h"

static bool read_whole(struct source *source, FILE *file, struct error *error)
{
    enum { READ_STEP = 1 << 16 };
    size_t capacity = 0;
    for (size_t got = READ_STEP; got == READ_STEP;) {
        if (!RESERVE(source->bytes, capacity, source->size + READ_STEP + 1))
            return FAIL_MEMORY(error);
        got = fread(source->bytes + source->size, 1, READ_STEP, file);
        source->size += got;
        if (source->size > (size_t)MAX_SOURCE_MIB << 20)
            return FAIL(error, "past the limit of %d MiB a file", MAX_SOURCE_MIB);
    }
    source->bytes[source->size] = '\0';
    if (ferror(file))
        return FAIL(error, "cannot read: %s", strerror(errno));
    return source->size > 0 || FAIL(error, "the input is empty");
}

static bool leave_utf16(struct source *source, struct error *error)
{
    const char *encoding = opam_utf16_encoding(source->bytes, source->size);
    if (!encoding)
        return true;
    iconv_t decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)decoder == -1)
        return FAIL(error, "cannot decode %s here; save the file as UTF-8", encoding);
    size_t room = source->size / 2 * 3;
    char *text = calloc(room + 1, 1);
    char *from = source->bytes;
    char *to = text;
    const bool whole = text && iconv(decoder, &from, &source->size, &to, &room) != SIZE_MAX;
    iconv_close(decoder);
    if (!text)
        return FAIL_MEMORY(error);
    free(source->bytes);
    *source = (struct source){source->name, text, (size_t)(to - text), true};
    return whole || FAIL(error, "broken UTF-16 text; save the file again as UTF-8");
}

bool source_read(struct source *source, FILE *file, const char *path, struct error *error)
{
    *source = (struct source){.name = path ? path : "stdin"};
    if (read_whole(source, file, error) && leave_utf16(source, error))
        return true;
    opam_error_prefix(error, "%s: ", source->name);
    return false;
}
