/* The rows of one or more tables, kept as text and grouped by subject. */
#ifndef OPAM_TABLE_CSV_CATALOG_H
#define OPAM_TABLE_CSV_CATALOG_H

#include "base/names.h"
#include "table/csv/reader.h"

/* Every schema read into a catalog has `subject` as this field. */
enum { FIELD_SUBJECT = 0 };

struct row_group {
    const char *subject;
    size_t count, capacity;
    struct row *rows;
    size_t dropped; /* rows that the filter did not keep */
    bool has_mixed_labels;
    bool is_split; /* the subject's rows with other labels are groups of their own */
};

/* Starts zeroed. */
struct catalog {
    size_t count, capacity;
    struct row_group *groups; /* in order of first appearance */
    size_t header_count, header_capacity;
    struct header **headers;
    const struct reading_hints *hints; /* may be set before the first file is read */
    struct line_origins origins;       /* may be set for the next file */
    struct doubts file_doubts;         /* likewise; all its subjects get them, and they travel */
    struct names subjects; /* by group; a group that was split off has its labels in its key */
    struct names label_titles;
    struct arena arena;
};

/* Decides whether a group takes one more row, before that costs memory. False stops the reading. */
typedef bool row_filter(const struct row_group *group, bool *keep, struct error *error);

/* By the catalog's `label_titles`. Empty where the row lacks it. */
static inline const char *row_label(const struct row *row, size_t label)
{
    const size_t place = row->header->labels[label];
    return place > 0 ? row->cells[place - 1] : "";
}

/* Adds a file's rows. Labels split a subject only where a row would otherwise be there twice.
 * `path` is null for standard input, and `filter` may be. */
bool opam_catalog_read(struct catalog *catalog, FILE *file, const char *path, struct schema schema,
                       row_filter *filter, struct error *error);
/* After a failure: removes the headers from `first` on, and every subject with a row under them. */
void opam_catalog_forget(struct catalog *catalog, size_t first);
void opam_catalog_free(struct catalog *catalog);
/* Whether any of its headers has the column. */
bool opam_catalog_has(const struct catalog *catalog, size_t field);

/* The rows of `side` that belong to a subject of `catalog`: by name, or because both hold only
 * one. Null, with a message, if there are none. */
const struct row_group *opam_catalog_match(const struct catalog *side,
                                           const struct catalog *catalog, size_t subject,
                                           struct error *error);

/* Warns if `side` has rows that opam_catalog_match() gives to no subject. */
void opam_catalog_warn_of_unmatched(const struct catalog *side, const struct catalog *catalog,
                                    const struct warnings *warnings);

/* The subject of rows that name none: the file's name without folder and ending, or "stdin". */
const char *opam_default_subject(const char *path, struct arena *arena);

#endif
