/* Columns by which results are judged, each with the direction that is better. */
#ifndef OPAM_TABLE_RESULTS_CRITERIA_H
#define OPAM_TABLE_RESULTS_CRITERIA_H

#include "base/error.h"
#include "stats/indicators.h"

enum { MAX_CRITERIA = 16, CRITERION_NAME_SIZE = 128 };

struct criterion {
    char name[CRITERION_NAME_SIZE];
    bool maximised;
};

struct criteria {
    size_t count;
    struct criterion items[MAX_CRITERIA];
};

static inline struct scaled_point minimised(const struct criteria *objectives, const double *values)
{
    return (struct scaled_point){objectives->items[0].maximised ? -values[0] : values[0],
                                 objectives->items[1].maximised ? -values[1] : values[1]};
}

/* By enum indicator. */
extern const struct criterion opam_indicator_criteria[INDICATOR_COUNT];

/* Reads a list such as "cost:min,speed:max". */
bool opam_parse_criteria(struct criteria *criteria, const char *text, struct error *error);
/* The same, but a name needs no direction. */
bool opam_parse_columns(struct criteria *criteria, const char *text, struct error *error);
/* The indicator of that name, or NOT_FOUND. */
size_t opam_find_indicator(const char *name);

#endif
