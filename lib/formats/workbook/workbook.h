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

/* Why a cell may not mean what its text says. Those from FLAW_STRUCK_PART on are refused. */
enum flaw {
    FLAW_NONE,
    FLAW_UNCALCULATED,
    FLAW_STRUCK,
    FLAW_STRUCK_PART,
    FLAW_RAISED_PART,
    FLAW_ELAPSED_TIME,
    FLAW_SPLIT_DIGITS,
    FLAW_COUNT
};

/* Rows and columns count from 1. */
struct sheet_cell {
    uint32_t row, column;
    const char *text;
    enum flaw flaw;
};

struct merged_cell {
    uint32_t row, column, last_row, last_column;
};

struct sheet {
    const char *name;
    struct sheet_cell *cells; /* only those that hold something */
    size_t count, capacity;
    struct merged_cell *merges;
    size_t merge_count, merge_capacity;
    size_t header_score, header_row; /* of the row that is most like a task table's header */
};

struct workbook {
    struct import *import;
    struct zip_archive archive;
    struct sheet current, chosen;
    size_t repeated;     /* bytes that the runs of an .ods file have stood for */
    struct phrase names; /* of all sheets */
    size_t cell_count;   /* in all sheets */
    size_t sheet_count;  /* of those that were read */
};

/* Each passes its sheets through the functions below. */
void xlsx_read(struct workbook *workbook);
void ods_read(struct workbook *workbook);

/* Returns whether the sheet is wanted. If so, add its cells and end it. */
bool sheet_begin(struct workbook *workbook, const char *name, bool hidden);
/* The cell's text must last as long as the import. */
bool sheet_add(struct workbook *workbook, size_t row, size_t column, struct sheet_cell cell);
bool sheet_merge(struct workbook *workbook, size_t row, size_t column, size_t last_row,
                 size_t last_column);
void sheet_end(struct workbook *workbook);

/* For the chosen sheet, whose cells are sorted by row and column. */
bool sheet_append(struct workbook *workbook, struct sheet *sheet, struct sheet_cell cell);
void sheet_sort(struct sheet *sheet);
int compare_places(const void *left, const void *right);
/* Writes the sheet that has the tasks as the import's table. */
void sheet_write(struct workbook *workbook, struct sheet *sheet);
/* How many of the titles are those of a task table; COMPLETE_HEADER if none that it needs lacks. */
size_t header_score(const struct import *import, const char **titles, size_t count);
enum { COMPLETE_HEADER = 1 << 16 };

/* How a number is shown. */
struct number_format {
    double factor; /* between the value and the number shown */
    char unit[32];
    bool is_date;
    enum flaw flaw;
};

/* From one of Excel's format codes, which may depend on the value. */
struct number_format format_of_code(const char *code, double value);
/* Whether a value meets a format's condition, such as ">=1000". */
bool meets_condition(const char *condition, double value);
/* Takes the unit from the text before or after the digits. Before them, only a known one counts. */
void take_unit(struct number_format *format, const char *text, size_t size, bool follows);

/* These gather the text of a cell. A number gets the 15 digits that a spreadsheet keeps. */
void gather_number(struct import *import, double value, const struct number_format *format);
void gather_date(struct import *import, double days, bool counts_from_1904);
#define NO_VALUE "a formula without a value"

/* The flaw of a run of text that is about to be gathered. A raised or lowered run matters only
 * after a digit, as a power or a footnote. */
enum flaw flaw_of_run(const struct import *import, bool is_struck, bool is_shifted);

static inline enum flaw worse_flaw(enum flaw a, enum flaw b)
{
    return a > b ? a : b;
}

/* A row, a column or a count of them, up to MAX_SHEET_ROWS + 1; `otherwise` if there is none. */
size_t sheet_count(const char *text, size_t otherwise);

#endif
