/* The search for one victim's worst sequence: many short local searches, each from another job. */
#ifndef OPAM_SEARCH_ADVERSARY_VICTIM_SEARCH_H
#define OPAM_SEARCH_ADVERSARY_VICTIM_SEARCH_H

#include "adversary/stress.h"
#include "adversary/window.h"

/* One for each thread. Starts zeroed. Functions return false only when memory runs out. */
struct victim_search {
    struct scheduler *scheduler;
    struct sequence whole;
    struct late_job *worst; /* by task, in `whole` */
    struct window window;
};

/* Free it even after a failure. */
bool opam_victim_search_init(struct victim_search *search, const struct target *target);
void opam_victim_search_free(struct victim_search *search);

struct victim_goal {
    const struct late_jobs *sampled;
    ticks enough; /* the margin at which to stop */
    int64_t effort;
    task_id *order; /* room for the order with the victim last of its equals; null not to try it */
    const struct monitor *monitor;
};

/* Fills in the attack, which names its victim and holds the target's assignment, and its sequence.
 */
bool opam_search_victim(struct victim_search *search, const struct victim_goal *goal,
                        struct attack *attack, struct sequence *sequence);

#endif
