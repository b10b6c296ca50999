/* Searches for priority assignments. A run depends on its problem and options alone. */
#ifndef OPAM_SEARCH_SEARCH_H
#define OPAM_SEARCH_SEARCH_H

#include "base/budget.h"
#include "priority/rules.h"
#include "search/misses.h"

enum method { METHOD_MEMETIC, METHOD_OPAM, METHOD_RS, METHOD_SEQ, METHOD_EXACT, METHOD_COUNT };
extern const char *const opam_method_names[];

struct search_options {
    enum method method;
    int64_t cycles;
    int64_t every; /* the cycles between snapshots; 0 for none */
    size_t population;
    double crossover;
    double mutation; /* MUTATION_BY_SIZE for one over the number of tasks */
    bool allow_misses;
    int64_t spare;    /* thousandths by which a proof should let every execution grow */
    bool wants_worst; /* memetic evolves sequences only on request */
    uint64_t seed, run;
    struct monitor monitor; /* counts cycles; a search that it stops gives the best so far */
};

#define MUTATION_BY_SIZE (-1.0)
#define DEFAULT_SEARCH_OPTIONS                                                                     \
    ((struct search_options){.cycles = 1000,                                                       \
                             .population = 10,                                                     \
                             .crossover = 0.8,                                                     \
                             .mutation = MUTATION_BY_SIZE,                                         \
                             .seed = 1,                                                            \
                             .run = 1})

/* A system and its test sequences. Runs only read it, so they may share it. */
struct problem {
    const struct system *system;
    const struct sequence_set *tests;
    struct workload_set workloads;
};

/* Fills an empty `tests` with the default sequences for `seed`. Both must outlive the problem,
 * which must be freed even after a failure. */
bool opam_problem_init(struct problem *problem, const struct system *system,
                       struct sequence_set *tests, uint64_t seed, struct error *error);
void opam_problem_free(struct problem *problem);

/* What alone stands between a system and a proof: that handlers cannot move, or too few levels. */
enum obstacle { OBSTACLE_UNKNOWN, OBSTACLE_HANDLERS, OBSTACLE_LEVELS };

/* Snapshot i is the front after (i + 1) * every cycles. They end before the run does, and sooner if
 * the search has its answer by then. Taking them changes no result. */
struct snapshots {
    size_t count, capacity;
    struct front *fronts;
};

struct search_result {
    struct front front;          /* scored on the test sequences */
    struct solution given;       /* the table's own order, scored likewise; not a copy */
    struct priority_rules rules; /* by which its rows get their numbers */
    struct snapshots snapshots;
    struct sequence_set worst;  /* the evolved sequences */
    struct known_misses misses; /* under the picked row */
    bool lacks_spare;           /* so the answer is that of a search without any */
    enum obstacle obstacle;     /* if the default search has no proof */
    int64_t cycles;
    int64_t simulations;
};

/* It fails when memory runs out, or when `exact` does not apply. Free the result either way. */
bool opam_search(const struct problem *problem, const struct search_options *options,
                 struct machine machine, struct search_result *result, struct error *error);
void opam_search_result_free(struct search_result *result);

static inline bool is_from_paper(enum method method)
{
    return method != METHOD_MEMETIC && method != METHOD_EXACT;
}

/* Whether the method ranks safety first. */
static inline bool seeks_safety(enum method method, const struct search_options *options)
{
    return !is_from_paper(method) && !options->allow_misses;
}

/* The paper's genetic search for arrivals alone: adds to `worst` its last population, of
 * `options->population` sequences, against the table's order and nine random ones. */
bool opam_search_worst(const struct system *system, const struct search_options *options,
                       struct machine machine, struct sequence_set *worst);

#endif
