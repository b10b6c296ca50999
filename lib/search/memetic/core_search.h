/* The default search on one system: the whole, or one of its independent cores. */
#ifndef OPAM_SEARCH_MEMETIC_CORE_SEARCH_H
#define OPAM_SEARCH_MEMETIC_CORE_SEARCH_H

#include "model/cores.h"
#include "search/memetic/episode_pool.h"
#include "search/memetic/local_search.h"

/* Starts zeroed, and must not move. */
struct core_search {
    struct judge judge;
    struct random random;
    struct front seeds;
    int64_t cycle_work;
    bool is_finished; /* every order has been accounted for */

    /* Long tests are searched on samples first, and only the survivors are scored in full. */
    struct local_search full, sampled;
    struct local_search *active;
    struct episode_pool pool;

    struct attack_result attack; /* the last */
    struct front front;          /* the answer */
};

struct core_problem {
    const struct system *system;
    const struct workload_set *tests;
    size_t core, core_count; /* among those that are searched apart */
};

/* Judges the seeds. Free it even after a failure. */
bool opam_core_search_init(struct core_search *search, const struct run *run,
                           struct core_problem problem);
void opam_core_search_free(struct core_search *search);

/* Draws a sample or attacks the pick, as the stage asks. Stages count from 0, and wrap around. */
bool opam_core_search_begin_stage(struct core_search *search, int64_t stage);
bool opam_core_search_cycle(struct core_search *search);
/* Ends the search, wherever it is, and sets the front. */
bool opam_core_search_end(struct core_search *search);
/* Simplifies the pick and attacks it. Each time that it misses, searches on for `stage_cycles`. */
bool opam_core_search_conclude(struct core_search *search, double other_fs, int64_t stage_cycles);

struct searched_core {
    struct core_part part; /* zeroed for the whole system */
    struct workload_set tests;
    struct core_search search;
};

/* merge_cores.c: adds up to `most` unscored rows, from the highest fc to the highest fs, and last
 * the cores' picks, interleaved as in the table. */
bool opam_merge_cores(const struct priority_rules *rules, const struct searched_core *cores,
                      size_t count, size_t most, struct front *merged);

#endif
