/* What the parts of one run share. Throughout the search, false means that memory ran out. */
#ifndef OPAM_SEARCH_RUN_H
#define OPAM_SEARCH_RUN_H

#include "base/budget.h"
#include "check/check.h"
#include "priority/mend.h"
#include "search/search.h"

/* Adds the rows that the method would answer with now, unscored. */
typedef bool export_function(void *method, struct front *front);

struct run {
    const struct system *system;
    const struct workload_set *tests; /* the paper's E; null in a search for arrivals alone */
    struct search_options options;    /* with the mutation rate settled */
    struct machine machine;
    struct evaluator *evaluator;
    struct analysis *analysis; /* null in the paper's methods */
    struct random random;
    struct priority_rules rules;
    struct budget cycles;
    bool stopped, failed;
    struct snapshots *snapshots;
    export_function *export_rows; /* null while the method has none to give */
    void *method;
    struct arena arena; /* freed with the run */
};

/* Counts cycles as done, takes the snapshots that are due, and lets the monitor stop the run. */
void opam_run_advance(struct run *run, int64_t cycles);

static inline bool run_goes_on(const struct run *run)
{
    return !run->stopped && !budget_is_spent(&run->cycles);
}

/* Asks the monitor in the middle of a cycle. */
static inline bool run_is_wanted(const struct run *run)
{
    return monitor_step(&run->options.monitor, 0);
}

/* Scores a front's rows on the tests. */
static inline bool run_score(const struct run *run, struct front *front)
{
    return opam_score_rows(run->evaluator, run->tests, front->rows, front->count);
}

/* Each method gives a scored front with a pick, and any sequences that it has evolved. */
bool opam_run_exact(struct run *run, struct front *front, struct error *error);
bool opam_run_memetic(struct run *run, const struct sequence_set *tests,
                      struct search_result *result);
bool opam_run_paper(struct run *run, struct search_result *result);
bool opam_run_worst(struct run *run, struct sequence_set *worst);

#endif
