/* The paper's two populations, A of sequences and P of assignments, with the cost of every pair,
 * so that no pair is simulated twice while both live. */
#ifndef OPAM_SEARCH_PAPER_POPULATIONS_H
#define OPAM_SEARCH_PAPER_POPULATIONS_H

#include "search/memo.h"
#include "search/paper/nsga2.h"
#include "search/run.h"

/* What the paper leaves open. Its own parameters are in struct search_options. */
static const struct paper_tuning {
    size_t further_mutations, opponents, most_waiting, most_unscored;
} PAPER = {
    .further_mutations = 10, /* to find an unseen order; a small system runs out of them */
    .opponents = 10,         /* the orders that a search for arrivals alone attacks */
    /* How many orders may wait for their external fitness. These two change no result. */
    .most_waiting = 2048,
    .most_unscored = (size_t)4 * EVALUATOR_BATCH,
};

/* The paper evolves orders. Where tasks must share levels, each order is followed in memory by the
 * proposal that it stands for. */
static inline size_t order_room(const struct run *run)
{
    return run->system->task_count * (run->rules.must_share ? 3 : 1);
}

static inline struct assignment express_order(const struct run *run, task_id *order)
{
    if (!run->rules.must_share)
        return (struct assignment){order};
    const size_t count = run->system->task_count;
    struct assignment proposal = {order + count, order + 2 * count};
    order_copy(proposal.order, order, count);
    opam_fit_order(&run->rules, &proposal);
    return proposal;
}

struct scored_order {
    task_id *order;
    struct assignment proposal;
    uint64_t hash;
    int64_t fc;
    double *costs; /* fd under each sequence */
};

struct populations {
    struct run *run;
    size_t sequence_count, assignment_count;
    /* The members, and after them room for offspring: one sequence, and a whole generation. */
    struct sequence *sequences;
    struct workload *workloads;
    struct scored_order *assignments;
    struct memo seen; /* every order bred so far */

    /* Scratch. */
    struct workload_builder builder;
    struct scored_order *spare_assignments;
    struct standing *standings;
    double *fitness;
    struct assignment *batch;
    size_t *unscored;
    struct outcome *outcomes;
};

/* Both at random, but P holds the table's own order. A system whose samples cannot vary gets
 * one sequence. Free the populations even after a failure. */
bool opam_populations_init(struct populations *populations, struct run *run, size_t sequence_count,
                           size_t assignment_count);
void opam_populations_free(struct populations *populations);

/* Completes an assignment whose order has just been made, and notes it as seen. */
bool opam_register_assignment(struct populations *populations, struct scored_order *assignment);
/* Finds the costs of the offspring sequence under P, and of a range of assignments under A. */
bool opam_simulate_offspring_sequence(struct populations *populations);
bool opam_simulate_assignments(struct populations *populations, size_t first, size_t count);
/* Puts the offspring sequence in a member's place. */
void opam_replace_sequence(struct populations *populations, size_t member);
bool opam_export_sequences(const struct populations *populations, struct sequence_set *set);

/* The paper's listings: one step of the steady-state GA, and one generation of NSGA-II. Random
 * search differs only in how it makes offspring. */
bool opam_evolve_arrivals(struct populations *populations);
bool opam_evolve_priorities(struct populations *populations);

#endif
