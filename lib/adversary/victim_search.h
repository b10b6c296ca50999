/* The search for one victim's worst sequence: many short local searches, each from another job. */
#ifndef OPAM_ADVERSARY_VICTIM_SEARCH_H
#define OPAM_ADVERSARY_VICTIM_SEARCH_H

#include "adversary/stress.h"
#include "adversary/window.h"

/* One for each thread. Free the window and `whole` when done. */
struct victim_search {
    struct window window;
    struct sequence whole;
    struct late_job *worst;  /* by task, in `whole` */
    struct late_jobs *found; /* by task, in this thread's samples of the current round */
};

struct victim_goal {
    struct late_jobs sampled;
    ticks enough;   /* the margin at which to stop */
    task_id *order; /* room for the order with the victim last of its equals; null not to try it */
};

/* Completes an attack that names its victim, and fills its sequence. False when memory runs out. */
bool opam_search_victim(struct victim_search *search, const struct victim_goal *goal,
                        struct attack *attack, struct sequence *sequence);

#endif
