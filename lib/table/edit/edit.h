/* Writes proposals into the user's own sheet, and leaves every other byte as it is. */
#ifndef OPAM_TABLE_EDIT_H
#define OPAM_TABLE_EDIT_H

#include "table/tasks/subject.h"

struct sheet_text {
    char *bytes;
    size_t size;
};

/* `source` gives the flags that the sheet was read with, and `path` is null for standard input.
 * `proposals` has a system for each subject. Fails unless the result reads back as those systems,
 * with no other cell changed. Free `edited->bytes` either way. */
bool opam_edit_sheet(struct sheet_text *edited, struct sheet_text sheet, const char *path,
                     const struct subject_source *source, struct system *const *proposals,
                     struct error *error);

#endif
