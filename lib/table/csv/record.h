/* Lines in, clean cells out, through libcsv. */
#ifndef OPAM_TABLE_CSV_RECORD_H
#define OPAM_TABLE_CSV_RECORD_H

#include <csv.h>

#include "table/csv/input.h"

enum { MAX_CELL_BYTES = 64 << 20, MAX_COLUMNS = 16384 };

/* Starts zeroed. The cells are trimmed UTF-8, and valid until the next read. */
struct record {
    size_t line;
    size_t count, filled; /* of cells, and of those that are not empty */
    const char **cells;
    bool is_plain;      /* printable ASCII, without quotes or padding */
    bool commented;     /* its line starts with # */
    bool lax_quoting;   /* and has quotes out of place, as only a comment may */
    bool garbled;       /* a cell was read as Windows-1252, which it hardly is */
    bool unterminated;  /* the input ended before its line did */
    bool lacked_memory; /* in any read so far */

    struct csv_parser parser;
    struct input *input;
    struct error *error;
    bool complete, failed;
    char *text;
    size_t text_size, text_capacity, cell_capacity;
};

static inline const char *record_cell(const struct record *record, size_t column)
{
    return column < record->count ? record->cells[column] : "";
}

/* Reads the next record; a blank line gives one without cells. Messages name no place. */
enum read_result opam_record_read(struct record *record, struct input *input, char delimiter,
                                  struct error *error);
void opam_record_free(struct record *record);

/* Whether a spreadsheet would run the text, once any leading apostrophes are gone. */
bool opam_is_formula(const char *text);
/* In place, turns the full-width characters and minus signs of word processors into ASCII, and
 * drops the no-break spaces that group a number's thousands. */
void opam_plain_typography(char *text);

#endif
