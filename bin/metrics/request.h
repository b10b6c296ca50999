/* What the flags of opam-metrics ask for. */
#ifndef OPAM_METRICS_REQUEST_H
#define OPAM_METRICS_REQUEST_H

#include "bin/metrics/metrics.h"

/* Starts zeroed. */
struct request {
    bool summary, compare, paired, ranks;
    const char *columns;
    size_t over_count;
    const char *over[MAX_LABELS]; /* lists of labels */
};

/* For options: `request` gains a list for --over, and `criteria` is the two objectives. */
bool parse_over(const char *text, void *request, struct error *error);
bool parse_objectives(const char *text, void *criteria, struct error *error);

/* Before reading: chooses the view, and what its results must hold. */
bool settle_request(const struct request *request, struct metrics *metrics, struct error *error);
/* After reading: finds the labels that --over names. */
bool find_pooled_labels(const struct request *request, struct metrics *metrics,
                        struct error *error);

#endif
