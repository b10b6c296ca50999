/* From results to runs with figures, and from those to the tables of opam-metrics(1). */
#ifndef OPAM_METRICS_METRICS_H
#define OPAM_METRICS_METRICS_H

#include "bin/metrics/results.h"
#include "stats/comparison.h"

enum {
    MAX_COMPARED_METHODS = 1000,
    /* A second, exact test of every pair would take minutes with many more. */
    MAX_RECHECKED_METHODS = 30
};

enum metrics_view { VIEW_INDICATORS, VIEW_COMPARISON, VIEW_SUMMARY, VIEW_PAIRED, VIEW_RANKS };

struct result_run {
    uint32_t group; /* its labels, without the pooled ones */
    uint32_t place; /* of that group in a table */
    uint32_t method;
    uint32_t first_row;
    uint32_t start, row_count; /* in the results' order */
    const double *indicators;  /* null unless it is a front */
};

/* What one warning says of many subjects. */
struct subject_tally {
    size_t count;
    struct phrase first;
};

#define TALLY(tally, ...)                                                                          \
    ((tally)->count++ == 0 ? (void)((tally)->first = opam_phrase(__VA_ARGS__)) : (void)0)

/* The figures of one method under one group of labels, over all subjects. */
struct method_pool {
    uint32_t group, place, method;
    size_t count, capacity;
    /* `count` rows: the figures of a run and any weight, or a subject's medians and its number. */
    double *rows;
};

/* Starts zeroed, but for what comes before the gap. */
struct metrics {
    struct results *results; /* grouped */
    struct writer *writer;
    const struct warnings *warnings;
    struct progress *progress;
    enum metrics_view view;
    struct scoring scoring;
    double alpha;
    enum p_value p_value;
    label_set pooled;

    size_t indicators[MAX_CRITERIA]; /* by figure, for fronts */
    label_set shown;
    uint32_t *groups;       /* by combination of labels */
    const uint32_t *places; /* by group */

    /* The subject at hand, and its runs by group, method and first row. */
    size_t subject;
    struct result_run *runs;
    size_t run_count, run_capacity;
    struct arena scratch;

    struct names pool_keys;
    struct method_pool *pools;
    size_t pool_count, pool_capacity;

    struct exact_tests exact;
    size_t approximate_tests;
    struct subject_tally doubtful_winners; /* named by default, and not with P_VALUE_EXACT */
    struct subject_tally lone_methods, flat_scales, incomplete;
};

/* metrics.c: writes the view. It tells `warnings->emit_error` of each subject that it refuses, and
 * then leaves out that subject, or all of a table over subjects. */
bool write_metrics(struct metrics *metrics, struct error *error);
void metrics_free(struct metrics *metrics);
double run_figure(const struct metrics *metrics, const struct result_run *run, size_t figure);
/* Where the runs end that share the group of runs[start], and its method too if `by_method`. */
size_t end_of_runs(const struct metrics *metrics, size_t start, bool by_method);
/* Gives the rows from now on the labels of that group, and writes the header if it is due. */
void start_rows(const struct metrics *metrics, const char *titles, size_t group);
/* For messages: " with label_u 0.5", or nothing. */
struct phrase name_labels(const struct metrics *metrics, size_t group);

/* subject_tables.c: rows for the subject at hand. */
void write_indicators(const struct metrics *metrics);
bool write_comparisons(struct metrics *metrics, struct error *error);

/* pooled_tables.c: the first adds the subject at hand to the pools, and is false when memory runs
 * out. */
bool pool_subject(struct metrics *metrics);
bool write_pooled(struct metrics *metrics, struct error *error);

#endif
