/* Scores assignments for one system, finds out how safe they are, and charges the search's budget
 * for both. */
#ifndef OPAM_SEARCH_MEMETIC_JUDGE_H
#define OPAM_SEARCH_MEMETIC_JUDGE_H

#include "search/memetic/archive.h"
#include "search/memo.h"
#include "search/run.h"

enum { MOST_JUDGED = 4 * EVALUATOR_BATCH, PROOFS_AT_ONCE = 8 };

struct judge {
    const struct run *run; /* its system may have further cores */
    const struct system *system;
    struct evaluator *evaluator;
    struct prover provers[PROOFS_AT_ONCE]; /* all but the first are made when they are needed */
    bool ranks_safety;
    struct priority_rules rules;
    bool knows_proof;   /* some assignment has been proved, so no unproved one can be the answer */
    int64_t job_work;   /* of one job under one assignment */
    int64_t proof_work; /* a mean of the recent proofs */
    struct memo long_proofs; /* whether each held: rows are judged again on every new sample */
    struct budget budget;    /* in the steps of tuning.h */

    /* Sequences that made earlier picks miss; and picks that can miss, but on no sequence of those.
     */
    struct sequence_set attacks;
    struct workload_set attack_loads;
    struct memo refuted;
    /* Further random sequences, which break the many ties that short tests leave. */
    struct sequence_set spares;
    struct workload_set spare_loads;
};

/* Outside these ranks, an assignment equals one that is proved. */
struct changed_ranks {
    size_t from, to;
};

struct proof {
    const struct assignment *assignment;
    struct changed_ranks changed;
    bool holds;
    int64_t effort; /* set, like `holds`, by the judge */
};

/* Free it even after a failure. */
bool opam_judge_init(struct judge *judge, const struct run *run, const struct system *system,
                     const struct workload_set *tests, struct random *random);
void opam_judge_free(struct judge *judge);

/* Makes up to MOST_JUDGED proofs. Long ones are shared among the threads, and made only once. */
bool opam_judge_proofs(struct judge *judge, struct proof *proofs, size_t count);

/* These take up to MOST_JUDGED rows. The first sets their figures, and their misses on the tests.
 */
bool opam_judge_scores(struct judge *judge, const struct workload_set *tests, struct elite *rows,
                       size_t count);
/* Completes the risk and `spare_fs` of rows that are scored, and marked if unproved. */
bool opam_judge_risks(struct judge *judge, struct elite *rows, size_t count);

enum attack_effort {
    ATTACK_QUICK,
    ATTACK_FULL /* ends with the attack of opam-sim --check */
};

struct attack_result {
    struct known_misses known;
    bool is_news;     /* the judge has learnt something, so risks must be judged again */
    bool is_complete; /* the run was not stopped first */
};

/* attack.c: attacks an assignment that is not proved, and keeps what breaks it for judging others.
 */
bool opam_attack(struct judge *judge, const struct workload_set *tests,
                 const struct solution *solution, enum attack_effort effort,
                 struct attack_result *result);

/* Not with --spare: if that search finds no proof, another follows without it. */
static inline bool weighs_unproved(const struct judge *judge)
{
    return judge->ranks_safety && judge->run->options.spare == 0;
}

static inline bool has_long_proofs(const struct judge *judge)
{
    return judge->proof_work >= MEMETIC.proof_worth_sharing;
}

static inline struct changed_ranks all_ranks(const struct judge *judge)
{
    return (struct changed_ranks){0, judge->system->task_count};
}

static inline int64_t distinct_jobs(const struct workload_set *set)
{
    int64_t jobs = 0;
    for (size_t i = 0; i < set->count; i++)
        jobs += set->items[i].distinct_jobs + 1;
    return jobs > 0 ? jobs : 1;
}

/* The price of scoring one assignment. */
static inline int64_t scoring_work(const struct judge *judge, const struct workload_set *set)
{
    return judge->job_work * distinct_jobs(set);
}

#endif
