/* What the fuzz targets of other tools' formats share. */
#ifndef OPAM_TESTS_IMPORTING_H
#define OPAM_TESTS_IMPORTING_H

#include "formats/format.h"
#include "fuzz/fuzzing.h"

/* The bytes are refused with a clean message, or give a table that is read back the same. */
void fuzz_import(const char *format, const void *data, size_t size);
/* The same for a zip archive of the null-terminated `paths`, whose contents are the parts of the
 * data between form feeds. Data that starts like an archive is taken as one. */
void fuzz_archive(const char *const *paths, const uint8_t *data, size_t size);

#endif
