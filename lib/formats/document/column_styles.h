/* How a column is shown to people. Its title decides, whichever table it is in. */
#ifndef OPAM_FORMATS_COLUMN_STYLES_H
#define OPAM_FORMATS_COLUMN_STYLES_H

#include "base/util.h"

/* Where the width is short, the columns are kept in this order. */
enum importance {
    IMPORTANCE_ANSWER, /* what the table is for; it stays even if all rows agree */
    IMPORTANCE_KEY,    /* says what a row is about */
    IMPORTANCE_HIGH,
    IMPORTANCE_MEDIUM,
    IMPORTANCE_UNKNOWN, /* such as a user's own column */
    IMPORTANCE_LOW,
    IMPORTANCE_COUNT
};

struct column_style {
    enum importance importance;
    const char *unit;   /* of its numbers; may be null */
    size_t lines_below; /* if not 0, its cells may move below their rows, onto this many lines */
    bool close_values;  /* its reals get the digits that it takes to tell them apart */
};

struct column_style column_style_of(const char *title);

#endif
