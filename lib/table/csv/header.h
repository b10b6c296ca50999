/* Which title in a header row stands for which column that a reader knows. */
#ifndef OPAM_TABLE_CSV_HEADER_H
#define OPAM_TABLE_CSV_HEADER_H

#include "base/memory.h"
#include "model/doubt.h"
#include "table/csv/schema.h"
#include "table/csv/writer.h"

/* Ends a title that no reader is to take up, or warn of. */
#define IGNORED_MARK "(ignored)"

enum title_kind {
    TITLE_UNKNOWN,
    TITLE_IGNORED,
    TITLE_LABEL,
    TITLE_CHOSEN,    /* by the user's hints */
    TITLE_KNOWN,     /* a name or an alias */
    TITLE_TENTATIVE, /* the name of a tentative column */
    TITLE_USUAL
};

/* What a match loses in precedence. */
enum { NOT_CHOSEN = 1, HAS_REMARK = 64, ONLY_USUAL = 128 };

struct title_match {
    enum title_kind kind;
    size_t field;            /* NOT_FOUND for the first three kinds */
    size_t precedence;       /* of two titles for one field, the lesser counts */
    const struct unit *unit; /* or null */
    const char *misfit;      /* why its cells are not read after all, or null */
    struct doubt doubt;      /* for each subject with something in the column; no text if none */
};

/* title.c */
struct title_match opam_match_title(struct schema schema, const char *title);
/* Whether a choice of the hints names this title. */
bool opam_choice_names(const char *choice, const char *title);
/* Refuses a title that was meant for this column, but is misspelt or has a unit that we lack. */
bool opam_refuse_lookalike(const struct column_spec *spec, const char *title, struct error *error);

/* Whether two titles differ only in case, spaces and punctuation. */
bool opam_same_title(const char *a, const char *b);
/* `part` is in lower case, without punctuation. */
bool opam_title_contains(const char *title, const char *part);
/* Whether the title, less a remark in brackets, is one of the words. They are in lower case without
 * punctuation, and separated by spaces. */
bool opam_title_is_among(const char *title, const char *words);

/* The most errors of one table that a run reports. */
enum { MAX_REFUSALS = 10 };

/* remarks.c: which priority wins, by a remark such as "1 = highest". */
enum remarked_direction { NO_DIRECTION, LEAST_WINS, GREATEST_WINS };
enum remarked_direction opam_remarked_direction(const char *text);

struct header {
    const char *file; /* as messages name it */
    size_t line;
    struct schema schema;
    size_t count;
    const char **titles;         /* by column */
    struct title_match *matches; /* by column: what its title would stand for */
    bool *is_filled;             /* by column: some row so far says something there */
    size_t *fields;              /* by column: its field, or NOT_FOUND */
    size_t *columns;             /* by field: its column, or NOT_FOUND */
    const struct unit **units;   /* by field: the unit in its title, or null */
    const char *foreign_unit;    /* a title that names another unit than ms, or null */

    char delimiter;
    /* Whether the rows read so far hold a number in which this can only be the decimal mark. */
    bool has_decimal_comma, has_decimal_point;
    /* Rows whose length is suspect, or 0: one with more cells than the rest, and one cut short. */
    size_t overlong_line, unfinished_line;
    size_t garbled_line; /* the first that seems to be in a code page that we do not know, or 0 */
    size_t noisy_line, noisy_column; /* the first time that is rounded; the line is 0 for none */
    bool has_fine_grid;              /* so no time is rounded */
    struct decimal kernel_tick;      /* that its rows state; 0 for none, and negative for several */
    bool has_row_of_units;
    size_t labels[MAX_LABELS]; /* in a catalog, by label: its column plus one, or 0 */

    size_t filled_count; /* of its columns */
    /* Sets of fields, for the schema's may_spool(): those on trial that spooled rows fill, and
     * those that writing these rows needs. */
    uint64_t spooled_fields, spooled_needs;

    struct doubts doubts; /* for all its subjects */
    bool has_misfit;      /* with a doubt */
    bool has_ditto;
    bool has_error_value;    /* of a spreadsheet, in some cell */
    bool may_lose_doubts;    /* a subject may have one whose cause we do not write again */
    size_t unit_remark_line; /* the first title row or remark to name a unit other than ms, or 0 */
    const struct unit *remarked_unit;
    size_t value_remark_line; /* the first to state a setting or a time, or 0 */
    size_t direction_line;
    enum remarked_direction direction;

    /* Errors in its titles and rows that let the reading go on. Whoever takes the rows must refuse
     * them, and can add the errors in their cells. */
    size_t fault_count;
    const char *faults[MAX_REFUSALS];
};

static inline bool header_has(const struct header *header, size_t field)
{
    return header->columns[field] != NOT_FOUND;
}

/* Null for a column that is not read. */
static inline const struct column_spec *column_spec(const struct header *header, size_t column)
{
    const size_t field = header->fields[column];
    return field == NOT_FOUND ? NULL : &header->schema.specs[field];
}

static inline bool column_holds_figures(const struct header *header, size_t column)
{
    return header->fields[column] != NOT_FOUND && holds_figures(column_spec(header, column));
}

/* Whether the title alone settles what the column is, whatever its cells hold. */
static inline bool header_is_sure_of(const struct header *header, size_t column)
{
    return header->matches[column].kind == TITLE_KNOWN ||
           header->matches[column].kind == TITLE_CHOSEN;
}

/* How many fields the titles name, and whether all the required ones are among them. */
size_t opam_header_score(struct schema schema, const char *const *titles, size_t count,
                         bool *complete);
/* Fills in all but the place and the dialect. Refuses repeated, misspelt and missing columns. */
bool opam_header_match(struct header *header, const char *const *titles, size_t count,
                       struct arena *arena, struct error *error);
/* Gives the field the best of the columns that stand for it, misfits aside. */
void opam_header_choose(const struct header *header, size_t field);
/* Sets `foreign_unit`. */
void opam_header_note_units(struct header *header);
/* Adds a doubt about a line that we do not write again. */
void opam_header_doubt(struct header *header, size_t line, struct arena *arena,
                       enum doubt_effect effect, const char *text);
/* Keeps the error, which has no place yet, as a fault. False if it must stop the reading. */
bool opam_header_defer(struct header *header, size_t line, struct arena *arena,
                       struct error *error);

#endif
