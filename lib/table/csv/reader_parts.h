/* The steps of opam_read_table(), each in a file of its own. */
#ifndef OPAM_TABLE_CSV_READER_PARTS_H
#define OPAM_TABLE_CSV_READER_PARTS_H

#include "table/csv/cell.h"
#include "table/csv/record.h"

/* Where a header starts in the input's first window, and what separates its cells. */
struct header_place {
    size_t offset, line;
    char delimiter;
};

/* preamble.c: finds the line that is most like a header. Both need a pinned input, and leave it
 * anywhere; after a failure, the record's line is the one at fault. */
bool opam_find_header(struct header_place *place, struct schema schema, struct input *input,
                      struct record *record, struct error *error);
/* Takes the units of the rows above the header, and refuses those that are data. */
bool opam_read_preamble(struct header *header, size_t header_line, struct input *input,
                        struct record *record, struct error *error);

/* row_kind.c: what a record below the header is. A BAD_ROW comes with a message but no place. */
enum row_kind {
    DATA_ROW,
    SKIPPED_ROW,
    COMMENT_ROW,
    OTHER_HEADER,
    ROW_OF_UNITS,
    ROW_OF_SUBTITLES,
    ROW_OF_ERRORS,
    BAD_ROW
};
enum row_kind opam_classify_row(const struct header *header, const struct record *record,
                                struct error *error);
bool opam_is_row_of_units(const struct header *header, const struct record *record);
/* Gives the columns the units of such a row, which must be those that they have, if any. */
bool opam_adopt_units(struct header *header, const struct record *record, bool has_rows,
                      struct error *error);
/* Whether a record that could be prose has figures, and only figures, where they belong. */
bool opam_looks_like_data(const struct header *header, const struct record *record);

/* remarks.c: for a title row, a comment or a remark. */
void opam_note_remark(struct header *header, const struct record *record, size_t line);
/* The same for the remarks in its own titles. */
void opam_note_titles(struct header *header);

/* cell.c: learns from a cell which decimal mark the table uses. */
void opam_note_decimal_marks(struct header *header, size_t field, const char *cell);
/* Refuses a number whose mark the rest of the table does not settle. */
bool opam_check_mark(const struct row *row, size_t field, const char *text, struct error *error);
/* time_cell.c: learns from a row which decimal mark the table uses, and whether times will be
 * rounded. */
void opam_survey_numbers(struct header *header, const struct row *row);

#endif
