/* The two-sided U test of Mann and Whitney (1947): exact for small samples, and else normal,
 * corrected for ties and for continuity. */
#ifndef OPAM_STATS_MANN_WHITNEY_H
#define OPAM_STATS_MANN_WHITNEY_H

#include "base/memory.h"

enum { EXACT_BELOW = 50 };

/* Whether small samples get an exact p only without ties, or with them too. */
enum p_value { P_VALUE_AUTO, P_VALUE_EXACT };

/* At least one finite value, in rising order. */
struct sample {
    const double *values;
    size_t count;
    double mean;
};

void opam_sort_values(double *values, size_t count);
/* Sorts the values. */
struct sample opam_sample_of(double *values, size_t count);

/* The p-values without ties worked out so far, by the samples' sizes and u. Starts zeroed. */
struct exact_tests {
    const double *p_values[EXACT_BELOW][EXACT_BELOW];
    struct arena arena;
};

struct u_test {
    double u; /* the pairs in which a's value is the greater, ties counting half */
    double p;
    bool approximate;
};

/* False when memory runs out. */
bool opam_mann_whitney(struct exact_tests *exact, enum p_value p_value, const struct sample *a,
                       const struct sample *b, struct u_test *test);
void opam_exact_tests_free(struct exact_tests *exact);

#endif
