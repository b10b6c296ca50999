/* A sequence made ready to be scored under many orders.
 *
 * Some job runs or waits whenever one is released, so under any order, on any cores, the system is
 * empty by the time that one processor would be that also sat out every wait. Those instants cut
 * the sequence into episodes that cannot affect one another, and equal episodes are kept once. */
#ifndef OPAM_SIM_WORKLOAD_H
#define OPAM_SIM_WORKLOAD_H

#include "sim/merge.h"

struct episode {
    uint32_t first, count; /* in `words`, whose times are releases, from the episode's start */
    uint32_t weight;       /* how often it occurs */
    uint32_t hash;
};

/* Starts zeroed, and keeps its memory from one sequence to the next. */
struct workload {
    int64_t jobs;
    /* A sequence whose distinct episodes are too many to hold, or that varies triggered jobs or
     * waits, is simulated from its tracks, which must then stay as they are. */
    bool streamed;
    struct sequence sequence;

    int64_t distinct_jobs;
    ticks longest; /* from an episode's start to the latest that it can end */
    size_t episode_count, episode_capacity;
    struct episode *episodes;
    size_t first_half; /* in episodes; all of them, where halving would not pay */
    size_t word_count, word_capacity;
    arrival *words;
    feature_set features; /* the sequence's; with any, `details` stands beside `words` */
    size_t detail_capacity;
    struct job_detail *details;
};

/* Scratch memory, one for each thread. Starts zeroed. */
struct workload_builder {
    struct merger merger;
    uint32_t *slots;
    size_t slot_count, slot_capacity;
};

/* Starts zeroed. */
struct workload_set {
    size_t count, capacity;
    struct workload *items;
};

/* These two are false when memory runs out. */
bool opam_workloads_add(struct workload_set *set, const struct system *system,
                        const struct sequence *sequences, size_t count);
bool opam_workload_build(struct workload *workload, struct workload_builder *builder,
                         const struct system *system, const struct sequence *sequence);
/* Whether both are known to cost the same under every order. */
bool opam_workload_equal(const struct workload *a, const struct workload *b);
void opam_workload_free(struct workload *workload);
void opam_workload_set_free(struct workload_set *set);
void opam_workload_builder_free(struct workload_builder *builder);

static inline bool is_halved(const struct workload *workload)
{
    return workload->first_half < workload->episode_count;
}

/* A view of one half, 0 or 1. Halves are always scored apart, so that two threads can share one
 * workload without changing how its costs are summed. */
static inline struct workload workload_half(const struct workload *workload, size_t half)
{
    struct workload view = *workload;
    if (half)
        view.episodes += workload->first_half;
    view.episode_count =
        half ? workload->episode_count - workload->first_half : workload->first_half;
    return view;
}

static inline struct arrivals episode_arrivals(const struct workload *workload,
                                               const struct episode *episode)
{
    return (struct arrivals){0, episode->count, workload->words + episode->first,
                             workload->features ? workload->details + episode->first : NULL, true};
}

#endif
