/* The true front for independent tasks on one core, by dynamic programming over sets of tasks.
 * There a task's cost, its verdict and its part of fc depend only on the set of tasks above it. */
#ifndef OPAM_SEARCH_EXACT_H
#define OPAM_SEARCH_EXACT_H

#include "search/run.h"

static const struct exact_tuning {
    int64_t most_sets;
    size_t most_labels;
    double least_gain;
} EXACT = {
    .most_sets =
        1 << 20, /* enough for any 20 tasks, and for more where deadlines rule orders out */
    .most_labels = 1 << 25, /* half a gigabyte */
    .least_gain = 1e-14,    /* of a cost; a smaller share does not show in the digits of fs */
};

struct exact_request {
    const struct run *run; /* its system may have further cores */
    const struct priority_rules *rules;
    struct analysis *analysis;
    const struct workload_set *tests;
    int64_t most_sets;
};

enum exact_status {
    EXACT_FOUND,
    EXACT_NONE_PROVED,
    EXACT_TOO_LARGE,
    EXACT_STOPPED,
    EXACT_NO_MEMORY
};

/* Why the method does not apply, to follow "but"; null if it does. */
const char *opam_exact_refusal(const struct exact_request *request);
/* Adds an order for each point of the front, unscored. Some may differ only by rounding. */
enum exact_status opam_exact_front(const struct exact_request *request, struct front *front);

/* The rest is what lowest_costs.c does for exact.c. */
typedef uint64_t task_set;
enum { MOST_SET_TASKS = 64 };

static inline task_set set_of(size_t task)
{
    return (task_set)1 << task;
}

static inline task_id first_of(task_set set)
{
    return (task_id)__builtin_ctzll(set);
}

struct released_job {
    ticks release, length, due;
    task_set task;
};

struct released_episode {
    task_set tasks;
    size_t first, end;
    double weight;
};

/* The tests' episodes, each with its jobs by release. */
struct released_jobs {
    double per_tick;
    size_t episode_count;
    struct released_episode *episodes;
    struct released_job *jobs;
};

/* For workloads that are not streamed. False if `arena` has failed. */
bool opam_release_jobs(struct released_jobs *released, const struct system *system,
                       const struct workload_set *tests, struct arena *arena);
/* Sets costs[task] for each task of `lowest`, which lies within `set`. */
void opam_lowest_costs(const struct released_jobs *released, task_set set, task_set lowest,
                       double *costs);

#endif
