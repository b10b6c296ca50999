/* Weighted samples of long test sequences, on which a search can compare orders cheaply. A sample's
 * figures are estimates: they guide a search, and are never reported.
 *
 * Episodes are drawn by importance, so that every task has jobs in a sample, and so have the rare
 * episodes that cost much. Long episodes are cut into pieces. False means that memory ran out. */
#ifndef OPAM_SEARCH_MEMETIC_EPISODE_POOL_H
#define OPAM_SEARCH_MEMETIC_EPISODE_POOL_H

#include "search/memetic/tuning.h"
#include "sim/scheduler.h"

struct pooled_episode {
    const struct workload *source;
    struct episode episode;
    int64_t jobs;
    double coverage; /* its share of each task's jobs, averaged over the tasks */
    double harm;     /* its greatest share of the losses, under any order tried */
};

/* Starts zeroed. */
struct episode_pool {
    const struct system *system;
    int64_t typical_jobs; /* of a sample */
    size_t count, capacity;
    struct pooled_episode *items;
    struct workload_set beginnings; /* of the sequences that are too long to hold */
    /* The last draw. It shares the words of the tests, so only the pool may free it. */
    struct workload_set sample;
    struct arena arena;
};

/* The pool stays empty if the tests cannot be cut into episodes. */
bool opam_pool_init(struct episode_pool *pool, const struct system *system,
                    const struct workload_set *tests, int64_t typical_jobs, struct random *random);
/* Simulates the pool, so that later draws favour the episodes that this assignment finds hard. */
bool opam_pool_learn(struct episode_pool *pool, const struct assignment *assignment);
bool opam_pool_draw(struct episode_pool *pool, int64_t jobs, struct random *random);
void opam_pool_free(struct episode_pool *pool);

#endif
