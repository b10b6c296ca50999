/* What .xlsx and .ods share: the cells of a sheet, and the choice of the sheet with the tasks. */
#ifndef OPAM_FORMATS_WORKBOOK_H
#define OPAM_FORMATS_WORKBOOK_H

#include "formats/tree.h"

enum { MAX_SHEET_ROWS = 1 << 24, MAX_SHEET_CELLS = 4000000 };

/* The XML files in a zip archive, through libzip. */
struct zip_archive {
    struct zip *zip;
    struct import *import;
    uint64_t expanded; /* bytes so far */
};

/* Opens the import's file. Close it only after a success. */
bool archive_open(struct zip_archive *archive, struct import *import);
void archive_close(struct zip_archive *archive);
bool archive_has(const struct zip_archive *archive, const char *path);
/* As xml_parse(), into the import's arena. */
const struct node *archive_parse(struct zip_archive *archive, const char *path,
                                 const struct xml_stream *stream);

/* Rows and columns count from 1. */
struct sheet_cell {
    uint32_t row, column;
    const char *text;
};

/* A cell that is merged with those below it. */
struct merged_cell {
    uint32_t row, column, last_row;
};

struct sheet {
    const char *name;
    struct sheet_cell *cells; /* only those that hold something */
    size_t count, capacity;
    struct merged_cell *merges;
    size_t merge_count, merge_capacity;
    size_t uncalculated; /* formulas without a value */
    struct sheet_cell first_uncalculated;
    size_t header_score, header_row; /* of the row that is most like a task table's header */
};

struct workbook {
    struct import *import;
    struct zip_archive archive;
    struct sheet current, chosen;
    size_t spaces;       /* that runs in an .ods file have stood for */
    struct phrase names; /* of all sheets */
    size_t cell_count;   /* in all sheets */
    size_t sheet_count;  /* of those that were read */
};

/* Each passes its sheets through the functions below. */
void xlsx_read(struct workbook *workbook);
void ods_read(struct workbook *workbook);

/* Returns whether the sheet is wanted. If so, add its cells and end it. */
bool sheet_begin(struct workbook *workbook, const char *name, bool hidden);
/* `text` must last as long as the import. */
bool sheet_add(struct workbook *workbook, size_t row, size_t column, const char *text);
bool sheet_merge(struct workbook *workbook, size_t row, size_t column, size_t last_row);
void sheet_end(struct workbook *workbook);

/* These gather the text of a cell. A number gets the 15 digits that a spreadsheet shows. */
void gather_number(struct workbook *workbook, double value, const char *unit);
void gather_uncalculated(struct workbook *workbook, size_t row, size_t column);

/* What the number formats of an .xlsx workbook say about a value. */
struct number_styles {
    size_t count;
    struct number_style *styles; /* by the `s` of a cell */
    bool counts_from_1904;
};

/* `sheet` is the root of styles.xml. */
void styles_read(struct number_styles *styles, const struct node *sheet, struct import *import);
void gather_styled_number(struct workbook *workbook, const struct number_styles *styles,
                          size_t style, double value);

/* A row, a column or a count of them, up to MAX_SHEET_ROWS + 1; `otherwise` if there is none. */
size_t sheet_count(const char *text, size_t otherwise);

#endif
