/* The labels of the results, each combination of whose values has a number. */
#ifndef OPAM_METRICS_LABELS_H
#define OPAM_METRICS_LABELS_H

#include "base/names.h"
#include "table/csv/writer.h"

/* Names among which 1 and 1.0 are one, as a spreadsheet may save either. Starts zeroed. */
struct numerals {
    struct names keys;
    const char **text; /* as first spelt */
    size_t capacity;
};

/* As opam_names_add(). */
size_t numerals_add(struct numerals *numerals, const char *name);
void numerals_free(struct numerals *numerals);
/* The same for up to MAX_LABELS numbers. Zeros at the end make no difference. */
size_t number_tuple(struct names *tuples, const uint32_t *items, size_t count);

struct combination {
    size_t count;
    const uint32_t *values; /* by label: the value's number plus one, or 0 for none */
};

/* Starts zeroed. */
struct result_labels {
    size_t count;
    const char *titles[MAX_LABELS];
    struct numerals values[MAX_LABELS];
    struct names keys;
    struct combination *combinations;
    size_t capacity;
    struct arena arena;
};

/* A set of labels has a bit for each. */
typedef uint64_t label_set;

/* What follows "label_" in a title, or null. */
const char *label_name(const char *title);
/* The label of that name, or NOT_FOUND. */
size_t labels_find(const struct result_labels *labels, const char *name);
/* The number of a combination, with a value for every label. Both are NOT_FOUND when memory runs
 * out. The second empties some labels of another. */
size_t labels_combine(struct result_labels *labels, const uint32_t *values);
size_t labels_without(struct result_labels *labels, size_t combination, label_set emptied);
label_set labels_that_differ(const struct result_labels *labels, size_t a, size_t b);
/* Empty for none. */
const char *label_value(const struct result_labels *labels, size_t combination, size_t label);
/* By combination, its place in a table: label by label, numbers rise, and words follow as they
 * came. It lasts as long as the labels; null when memory runs out. */
const uint32_t *labels_order(struct result_labels *labels);
void labels_free(struct result_labels *labels);

#endif
