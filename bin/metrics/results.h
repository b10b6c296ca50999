/* The results of any optimiser's runs: either fronts, with one row a point, or figures such as
 * indicators, seconds or verdicts, with one row a run. */
#ifndef OPAM_METRICS_RESULTS_H
#define OPAM_METRICS_RESULTS_H

#include "bin/metrics/labels.h"
#include "cli/progress.h"
#include "table/results/criteria.h"

enum { MAX_RESULT_ROWS = 2000000000, MAX_TOLD_REFUSALS = 100 };
/* For a row without a solution, and for a row of figures that is a run by itself. */
#define UNNAMED UINT32_MAX

/* Numbers in place of names, since there may be millions of rows. */
struct result_row {
    uint32_t subject, method, run, labels, solution;
    uint32_t line;
};

struct result_file {
    const char *name;
    size_t first_row;
};

/* Starts zeroed, but for what may be read. */
struct results {
    struct criteria objectives; /* two, or none if fronts will not do */
    struct criteria figures;    /* none if figures will not do */
    bool any_figures;           /* some of them are enough, and those not found are dropped */
    bool takes_verdicts;        /* `schedulable` will do if there is nothing else */
    bool prefers_verdicts;      /* or even if there is */
    bool counts_solutions;      /* a run may have a row of figures for each solution */
    const char *weight;         /* a column, or null */

    bool has_fronts; /* as the first table decides */
    bool holds_verdicts[MAX_CRITERIA];
    struct names subjects, methods;
    struct numerals runs, solutions;
    struct result_labels labels;
    struct result_row *rows;
    double *values; /* row after row: the criteria that are read, and then any weight */
    size_t row_count, row_capacity, value_capacity;
    struct result_file *files;
    size_t file_count, file_capacity;
    /* By subject: null, or about its first bad row. Past MAX_TOLD_REFUSALS they are empty. */
    const char **refusals;
    size_t refusal_count, refusal_capacity;

    /* After grouping: the rows by subject, method, run and labels, and each subject's first. */
    uint32_t *order, *starts;
    label_set remarks; /* columns that only describe points, and are no labels after all */
    struct arena arena;
};

static inline const struct criteria *criteria_read(const struct results *results)
{
    return results->has_fronts ? &results->objectives : &results->figures;
}

static inline size_t row_width(const struct results *results)
{
    return criteria_read(results)->count + (results->weight != NULL);
}

static inline const double *row_values(const struct results *results, size_t row)
{
    return &results->values[row * row_width(results)];
}

static inline bool is_same_run(const struct result_row *a, const struct result_row *b)
{
    return a->method == b->method && a->run == b->run && a->run != UNNAMED;
}

static inline const char *refusal_of(const struct results *results, size_t subject)
{
    return subject < results->refusal_capacity ? results->refusals[subject] : NULL;
}

/* Keeps the message as the subject's refusal, unless it has one. False when memory runs out. */
bool refuse_subject(struct results *results, size_t subject, struct error *error);
void results_free(struct results *results);

/* reader.c: adds a file; `path` is null for standard input. A bad row refuses only its subject. */
bool read_results(struct results *results, FILE *file, const char *path,
                  const struct warnings *warnings, struct progress *progress, struct error *error);
/* grouping.c: after the last file, finds the runs, and refuses subjects that mix experiments. */
bool group_results(struct results *results, const struct warnings *warnings, struct error *error);

#endif
