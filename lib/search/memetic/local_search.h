/* Improves an archive on one set of workloads: the tests, or a sample of them. */
#ifndef OPAM_SEARCH_MEMETIC_LOCAL_SEARCH_H
#define OPAM_SEARCH_MEMETIC_LOCAL_SEARCH_H

#include "search/memetic/judge.h"

enum { REMEMBERED_MOVES = 64 };

/* "Put `task` next to `anchor`": a step that helped one order is likely to help its neighbours. */
struct move {
    task_id task, anchor;
    bool above;
    bool joins; /* the anchor's level */
};

/* How a candidate came about. */
struct origin {
    struct move move; /* its task is NO_TASK unless this alone made the candidate */
    struct changed_ranks changed;
    bool is_proved;
};

struct local_search {
    struct judge *judge;
    const struct workload_set *tests;
    struct archive archive;
    struct memo seen;
    size_t repeats; /* how many candidates in a row had been seen */

    /* Candidates wait here until they fill the evaluator's vectors. */
    size_t batch_count, batch_size;
    size_t to_prove; /* the last so many are dropped unless they are proved */
    struct elite batch[MOST_JUDGED];
    struct origin origins[MOST_JUDGED];
    size_t move_count; /* ever remembered */
    struct move moves[REMEMBERED_MOVES];
    struct arena arena;
};

/* Free it even after a failure. */
bool opam_local_search_init(struct local_search *search, struct judge *judge,
                            const struct workload_set *tests);
void opam_local_search_free(struct local_search *search);

/* Where the next candidate is built. */
static inline struct assignment *next_candidate(struct local_search *search)
{
    return &search->batch[search->batch_count].solution.assignment;
}

/* Proposes that candidate, which has been mended. */
bool opam_propose(struct local_search *search, struct origin origin);
bool opam_propose_copy(struct local_search *search, const struct assignment *assignment);
/* Proposes another archive's elites. If those are more than `most`, it takes only the one with the
 * fewest soft misses and rows of the front, evenly spread. */
bool opam_propose_elites(struct local_search *search, const struct archive *archive, size_t most);
/* Judges the waiting candidates, and offers them to the archive. */
bool opam_judge_batch(struct local_search *search);
/* After the workloads or the attacks have changed: starts again from up to `most` old elites. */
bool opam_judge_again(struct local_search *search, size_t most);

/* neighbours.c: proposes one variation on the archive's assignments. */
bool opam_propose_neighbour(struct local_search *search, struct random *random);
/* Leaves an assignment that needs mending. */
void opam_apply_move(struct assignment *assignment, struct move move);

/* seeds.c: proposes blends of the seeds that raise fc, and of two orders that suit fs. */
bool opam_propose_blends(struct local_search *search, const struct front *seeds);
/* For a handful of tasks. The run's monitor may stop it. */
bool opam_propose_every_order(struct local_search *search);

/* pick.c: replaces the pick of the search's exported front by one that changes less, is as safe and
 * has no more soft misses. A safer one is offered to the archive too. `sample` estimates which
 * steps are worth a full score, and `other_fs` is that of the other cores. */
bool opam_simplify_pick(struct local_search *search, const struct workload_set *sample,
                        double other_fs, int64_t most_work, struct front *front);
/* The same among the rows of a front alone. */
void opam_simplify_pick_within(const struct priority_rules *rules, struct front *front);

#endif
