/* The rows of one or more tables, kept as text and grouped by subject. */
#ifndef OPAM_TABLE_CSV_CATALOG_H
#define OPAM_TABLE_CSV_CATALOG_H

#include "base/names.h"
#include "table/csv/reader.h"
#include "table/csv/spool.h"

/* Every schema read into a catalog has `subject` as this field. */
enum { FIELD_SUBJECT = 0 };

/* Its rows are all in memory or, in a long table, all in the spool: see opam_catalog_load(). */
struct row_group {
    const char *subject;
    size_t count, capacity; /* of those in memory */
    struct row *rows;
    uint64_t label_hash;  /* of its first row */
    uint32_t dropped;     /* rows that the filter did not keep */
    uint32_t last_extent; /* from 1 */
    uint16_t spooled;     /* rows */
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
    struct spool spool;
    struct extent *extents;
    size_t extent_count, extent_capacity;
    size_t last_group; /* that took a row */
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
/* row_groups.c: gives a row to its subject's group. `filter` may be null. */
bool opam_catalog_add(struct catalog *catalog, const char *subject, const struct row *row,
                      bool may_spool, row_filter *filter, struct error *error);
/* A group with its rows, which go in the arena if they were spooled. Safe on several threads. */
bool opam_catalog_load(const struct catalog *catalog, size_t index, struct row_group *group,
                       struct arena *arena, struct error *error);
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
