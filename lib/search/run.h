/* What the parts of one run share. Throughout the search, false means that memory ran out. */
#ifndef OPAM_SEARCH_RUN_H
#define OPAM_SEARCH_RUN_H

#include "priority/proposal.h"
#include "search/search.h"

struct run {
    const struct system *system;
    const struct workload_set *tests; /* the paper's E; null in a search for arrivals alone */
    struct search_options options;    /* with the mutation rate settled */
    struct machine machine;
    struct evaluator *evaluator;
    struct random random;
    bool shares_levels; /* an order alone is no proposal */
    int64_t cycles;     /* done */
    bool stopped;
    struct arena arena; /* freed with the run */
};

/* Counts cycles as done, and lets the monitor stop the run. */
static inline void run_advance(struct run *run, int64_t cycles)
{
    run->cycles += cycles;
    run->stopped |= !monitor_step(&run->options.monitor, cycles);
}

static inline bool run_goes_on(const struct run *run)
{
    return !run->stopped && run->cycles < run->options.cycles;
}

/* The methods fill the result's `front` and `worst`. Only the first two score and pick their rows.
 */
bool opam_run_exact(struct run *run, struct front *front, struct error *error);
bool opam_run_memetic(struct run *run, const struct sequence_set *tests,
                      struct search_result *result);
bool opam_run_coevolution(struct run *run, struct search_result *result);
bool opam_run_sequential(struct run *run, struct search_result *result);
bool opam_run_worst(struct run *run, struct sequence_set *worst);

#endif
