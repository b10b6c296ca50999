/* What the parts of one run share. Throughout the search, false means that memory ran out. */
#ifndef OPAM_SEARCH_RUN_H
#define OPAM_SEARCH_RUN_H

#include "base/budget.h"
#include "check/check.h"
#include "priority/mend.h"
#include "search/search.h"

/* What a search steers by: the analysis of its system, or with --spare that of a longer one. Starts
 * zeroed, and is freed even after a failure. */
struct prover {
    struct analysis *analysis;
    struct system *longer;
};

bool opam_prover_init(struct prover *prover, const struct system *system, int64_t spare);
void opam_prover_free(struct prover *prover);
/* Whether the hard tasks at the ranks [from, to) are proved. `effort` gets the steps taken. */
bool opam_prover_proves(const struct prover *prover, const struct assignment *assignment,
                        size_t from, size_t to, int64_t *effort);
/* Adds the given assignment, and then the classical methods'. Only their orders and levels count.
 */
bool opam_list_seeds(const struct prover *prover, const struct priority_rules *rules,
                     struct front *seeds);

/* Adds the rows that the method would answer with now, unscored. */
typedef bool export_function(void *method, struct front *front);

struct run {
    const struct system *system;
    const struct workload_set *tests; /* the paper's E; null in a search for arrivals alone */
    struct search_options options;    /* with the mutation rate settled */
    struct machine machine;
    struct evaluator *evaluator;
    struct prover prover; /* zeroed in the paper's methods */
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

/* A monitor that stops when this one does, but keeps its own steps from it. */
struct monitor opam_uncounted(struct monitor *monitor);

/* Asks the monitor in the middle of a cycle. */
static inline bool run_is_wanted(const struct run *run)
{
    return monitor_step(&run->options.monitor, 0);
}

static inline bool run_proves(const struct run *run, const struct assignment *assignment)
{
    return opam_prover_proves(&run->prover, assignment, 0, run->system->task_count, &(int64_t){0});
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
