/* A file to convert, held whole. */
#ifndef OPAM_FORMATS_SOURCE_H
#define OPAM_FORMATS_SOURCE_H

#include <stdio.h>

#include "base/error.h"

enum { MAX_SOURCE_MIB = 64 };

struct source {
    const char *name; /* as messages give it */
    char *bytes;      /* followed by a zero */
    size_t size;
    bool was_utf16; /* and is UTF-8 now */
};

/* `path` is null for standard input. Free the source even after a failure. */
bool source_read(struct source *source, FILE *file, const char *path, struct error *error);
void source_free(struct source *source);

#endif
