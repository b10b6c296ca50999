/* Recognises files that are not CSV by their first bytes, so that every command can refuse them
 * without linking their readers. */
#ifndef OPAM_TABLE_CSV_FOREIGN_H
#define OPAM_TABLE_CSV_FOREIGN_H

#include "base/error.h"

/* The format's name, as formats/format.c knows it; "csv" if none fits. Text must not be UTF-16. */
const char *opam_recognise_format(const char *bytes, size_t size);
/* Fails for any format but CSV, and says how to convert it. */
bool opam_refuse_foreign(const char *bytes, size_t size, struct error *error);

#endif
