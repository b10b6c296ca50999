#include "formats/import.h"

#include <stdarg.h>
#include <string.h>

enum { MAX_TABLE_LINES = 1 << 22 };

void import_report(struct import *import, enum severity severity, const char *file, size_t line,
                   const char *message)
{
    if (!import_ok(import))
        return;
    const struct phrase place =
        line > 0 ? opam_phrase("%s:%zu", file, line) : opam_phrase("%s", file);
    const struct phrase text = opam_phrase("%s: %s", place.text, message);
    if (severity == IMPORT_REFUSES)
        opam_error_set(import->error, "%s", text.text);
    else if (severity != IMPORT_WARNS)
        opam_doubts_add(&import->doubts, &import->arena,
                        (struct doubt){severity == IMPORT_DOUBTS ? DOUBT_WARNS : DOUBT_WITHHOLDS,
                                       true, text.text});
    else
        opam_warn(import->warnings, "%s", text.text);
    import->failed = severity == IMPORT_REFUSES;
}

const char *import_print(struct import *import, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = ARENA_NEW(&import->arena, char, size);
    if (!text)
        return "";
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

const char *import_copy(struct import *import, const char *text, size_t size)
{
    char *copy = size > 0 ? ARENA_NEW(&import->arena, char, size + 1) : NULL;
    return copy ? memcpy(copy, text, size) : "";
}

bool import_check_size(struct import *import, size_t size)
{
    return (size <= (size_t)MAX_SOURCE_MIB << 20 && import->line_count <= MAX_TABLE_LINES) ||
           IMPORT_FAIL(import, 0, "the table grows past the limit of %d MiB", MAX_SOURCE_MIB);
}

void gather_bytes(struct import *import, const char *text, size_t size)
{
    const size_t end = import->gathered_size + size;
    if (!import_ok(import) || !import_check_size(import, end) ||
        !IMPORT_RESERVE(import, import->gathered, import->gathered_capacity, end + 1))
        return;
    memcpy(import->gathered + import->gathered_size, text, size);
    import->gathered[end] = '\0';
    import->gathered_size = end;
}

void gather(struct import *import, const char *text)
{
    gather_bytes(import, text, strlen(text));
}

void gather_item(struct import *import, const char *text)
{
    gather(import, import->gathered_size > 0 ? ";" : "");
    gather(import, text);
}

const char *take_gathered(struct import *import)
{
    const char *text = import->gathered_size > 0 ? import->gathered : "";
    import->gathered_size = 0;
    return text;
}

const char *keep_gathered(struct import *import)
{
    const size_t size = import->gathered_size;
    return import_copy(import, take_gathered(import), size);
}

static void add_line(struct import *import, size_t origin)
{
    if (IMPORT_RESERVE(import, import->origins, import->line_capacity, import->line_count + 1))
        import->origins[import->line_count++] = origin;
    import_check_size(import, import->table.size);
}

void import_cell(struct import *import, const char *text, size_t origin)
{
    if (!import_ok(import) || !import_check_size(import, import->table.size + strlen(text)))
        return;
    import->table.verbatim = true;
    opam_write_text(&import->table, text);
    for (const char *c = text; *c && import_ok(import); c++)
        if (ends_line(c))
            add_line(import, origin);
}

void import_end_row(struct import *import, size_t origin)
{
    opam_end_row(&import->table);
    import->arena.failed |= import->table.failure != 0;
    add_line(import, origin);
}
