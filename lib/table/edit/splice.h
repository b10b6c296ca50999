/* Replaces and adds cells in the bytes of a CSV file, in any of the encodings that we read. */
#ifndef OPAM_TABLE_SPLICE_H
#define OPAM_TABLE_SPLICE_H

#include "table/edit/edit.h"

/* A column past the header's last is new. It needs an edit in the header's line, and in each row's.
 */
struct cell_edit {
    const struct header *header;
    size_t line, column;
    bool keeps_unit;         /* only the number at the start of the cell is replaced */
    struct number_text text; /* ASCII, without quotes */
};

/* Sorts the edits. False when memory runs out. */
bool opam_splice_cells(struct sheet_text *edited, struct sheet_text sheet, struct cell_edit *edits,
                       size_t count);

#endif
