/* The values in a row's cells. Every failure is worded "file:line: column: cause". */
#ifndef OPAM_TABLE_CSV_CELL_H
#define OPAM_TABLE_CSV_CELL_H

#include "base/decimal.h"
#include "table/csv/reader.h"

/* No number has this many characters. */
enum { NUMBER_SIZE = 400 };

static inline const struct column_spec *spec_of(const struct row *row, size_t field)
{
    return &row->header->schema.specs[field];
}

/* Empty when the table lacks the column. */
static inline const char *cell_text(const struct row *row, size_t field)
{
    const size_t column = row->header->columns[field];
    return column == NOT_FOUND ? "" : row->cells[column];
}

/* Whether the text is empty, "-" or "N/A". */
bool opam_says_nothing(const char *text);
/* The same for a cell, or that it is -1 where a time belongs. */
bool opam_cell_says_nothing(const struct row *row, size_t field);

static inline bool opam_cell_is_blank(const struct row *row, size_t field)
{
    const char first = cell_text(row, field)[0];
    return !first || ((first < '0' || first > '9') && opam_cell_says_nothing(row, field));
}

/* Whether it is what a spreadsheet shows for a formula that failed, such as #REF! or #N/A. */
bool opam_is_error_value(const char *text);
/* Whether it only says "as above". */
bool opam_is_ditto(const char *text);

/* Puts the cell's place before the message, and returns false. */
bool opam_cell_locate(const struct row *row, size_t field, struct error *error);
#define CELL_FAIL(row, field, error, ...)                                                          \
    (opam_error_set((error), __VA_ARGS__), opam_cell_locate((row), (field), (error)), false)

/* These leave the value as it is when the cell is blank, so set the default first. */
bool opam_cell_time(const struct row *row, size_t field, struct decimal *time, struct error *error);
/* For a column of periods or rates, whose cells may be either: `*value` is in ms or in Hz. */
bool opam_cell_pace(const struct row *row, size_t field, struct decimal *value, bool *is_rate,
                    struct error *error);
bool opam_cell_integer(const struct row *row, size_t field, int64_t least, int64_t most,
                       int64_t *value, struct error *error);
bool opam_cell_flag(const struct row *row, size_t field, bool *value, struct error *error);
bool opam_cell_choice(const struct row *row, size_t field, const char *const *choices,
                      size_t *index, struct error *error);
/* A finite number; a blank cell is an error. */
bool opam_cell_real(const struct row *row, size_t field, double *value, struct error *error);

/* Walks a list cell: `for (struct list list = list_of(text); opam_list_next(&list);)`. */
struct list {
    const char *rest;
    const char *item; /* trimmed, never empty, and not terminated */
    size_t size;
    const char *separators;
};

static inline struct list list_of(const char *text)
{
    return (struct list){.rest = text, .separators = ";"};
}

/* Starts zeroed. Its owner frees `text`. */
struct item_buffer {
    char *text;
    size_t capacity;
};

bool opam_list_next(struct list *list);
/* The current item, terminated, until the buffer's next use; null when memory runs out. */
char *opam_item_text(struct item_buffer *buffer, const struct list *list);
/* Whether the current item is a number with a unit. */
bool opam_item_has_unit(const struct list *list);
/* The current item of a list of times. */
bool opam_list_time(const struct row *row, size_t field, const struct list *list,
                    struct decimal *time, struct error *error);

/* Refuses a time that is off the grid or too large. The message names no place. */
bool opam_time_to_ticks(struct decimal time, struct decimal tick, ticks *count,
                        struct error *error);

#endif
