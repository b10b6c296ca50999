/* What the reader of a foreign format works with. The first failure sticks, and silences all later
 * messages, so a reader may go on with a default value and need not check every step. */
#ifndef OPAM_FORMATS_IMPORT_H
#define OPAM_FORMATS_IMPORT_H

#include "base/error.h"
#include "base/memory.h"
#include "base/phrase.h"
#include "model/doubt.h"
#include "table/csv/schema.h"
#include "table/csv/writer.h"

/* A file to convert, held whole. */
enum { MAX_SOURCE_MIB = 64 };

struct source {
    const char *name; /* as messages give it */
    char *bytes;      /* followed by a zero */
    size_t size;
    bool was_utf16; /* and is UTF-8 now */
};

/* `path` is null for standard input. Free `bytes` even after a failure. */
bool source_read(struct source *source, FILE *file, const char *path, struct error *error);

/* What a file may leave unsaid. Zero stands for "not given". */
struct import_options {
    const char *sheet;
    int unit; /* of a MAST model: the power of ten that turns it into ms */
    bool has_unit;
    int64_t bitrate, data_bitrate;
    struct decimal event_gap; /* ms */
};

/* Starts zeroed from `failed` on. */
struct import {
    const struct source *sources; /* only an Amalthea model has more than one */
    size_t source_count;
    const struct import_options *options;
    const struct reading_hints *hints;
    const struct warnings *warnings;
    struct error *error;

    bool failed;
    struct doubts doubts;
    struct arena arena; /* its `failed` stands for any lack of memory */
    size_t nodes;       /* in all its trees */
    char *gathered;     /* the text of the cell that is being built */
    size_t gathered_size, gathered_capacity;
    struct writer table; /* the CSV for the ordinary reader of task tables */
    size_t *origins;     /* for each line of it, the row of the sheet or the line of the model */
    size_t line_count, line_capacity;
};

static inline bool import_ok(const struct import *import)
{
    return !import->failed && !import->arena.failed;
}

/* Always false. */
static inline bool import_lacks_memory(struct import *import)
{
    import->arena.failed = true;
    return false;
}

#define IMPORT_RESERVE(import, ...) (RESERVE(__VA_ARGS__) || import_lacks_memory(import))

/* A line ends in LF, CR or both, and then at the LF. */
static inline bool ends_line(const char *c)
{
    return *c == '\n' || (*c == '\r' && c[1] != '\n');
}

/* The middle two travel with the table, as doubts: see model/doubt.h. */
enum severity { IMPORT_WARNS, IMPORT_DOUBTS, IMPORT_WITHHOLDS, IMPORT_REFUSES };

/* Puts "file:line: " before the message, or "file: " if the line is 0. */
void import_report(struct import *import, enum severity severity, const char *file, size_t line,
                   const char *message);
#define IMPORT_REPORT(import, severity, line, ...)                                                 \
    import_report((import), (severity), (import)->sources->name, (line),                           \
                  opam_phrase(__VA_ARGS__).text)
#define IMPORT_FAIL(import, ...) (IMPORT_REPORT((import), IMPORT_REFUSES, __VA_ARGS__), false)
#define IMPORT_WARN(import, ...) IMPORT_REPORT((import), IMPORT_WARNS, __VA_ARGS__)

/* These make text that lasts as long as the import. It is empty if memory runs out. */
const char *import_print(struct import *import, const char *format, ...) PRINTF_LIKE(2, 3);
const char *import_copy(struct import *import, const char *text, size_t size);

/* These add to the gathered text. An item follows a semicolon, unless it is the first. */
void gather_bytes(struct import *import, const char *text, size_t size);
void gather(struct import *import, const char *text);
void gather_item(struct import *import, const char *text);
/* These empty it. What is taken lasts until more is gathered; what is kept, as the import does. */
const char *take_gathered(struct import *import);
const char *keep_gathered(struct import *import);

/* These write the table. `origin` is the row of the sheet, or the line of the model. */
void import_cell(struct import *import, const char *text, size_t origin);
void import_end_row(struct import *import, size_t origin);
/* Fails if `size` bytes are more than a table may have. */
bool import_check_size(struct import *import, size_t size);

#endif
