/* Recognises files that are not CSV by their first bytes, so that every command can refuse them
 * without linking their readers. */
#ifndef OPAM_TABLE_CSV_FOREIGN_H
#define OPAM_TABLE_CSV_FOREIGN_H

#include "base/error.h"

struct signature {
    const char *format;      /* its name in formats/format.c; "csv" if no other fits */
    const char *description; /* null for CSV */
};

/* Text must not be in UTF-16. */
struct signature opam_recognise_format(const char *bytes, size_t size);
/* Fails for any format but CSV, and says how to convert it. */
bool opam_refuse_foreign(const char *bytes, size_t size, struct error *error);

#endif
