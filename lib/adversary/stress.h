/* The adversary: for each victim, a legal sequence that leaves it the least margin that can be
 * found under one assignment. It chooses arrivals, bursts, delays, executions, waits and background
 * jobs. A first arrival may fall anywhere from 0 to the task's longest gap.
 *
 * It samples whole sequences to find each task's worst jobs, and then searches locally in a window
 * around each of these. It leaves a victim alone once its response-time bound is reached. */
#ifndef OPAM_ADVERSARY_STRESS_H
#define OPAM_ADVERSARY_STRESS_H

#include "base/budget.h"
#include "base/workers.h"
#include "model/sequence.h"

/* Zeroed, it is the attack of opam-sim --check. The results depend neither on the threads nor, for
 * one victim, on who the others are. */
struct stress_options {
    uint64_t seed;
    unsigned effort_divisor; /* 0 or 1 for the full effort, at most some ten million jobs */
    const bool *victims;     /* by task; null for all that have a deadline */
    struct monitor monitor;  /* counts victims */
    bool until_miss;         /* any miss will do, not only the worst */
    bool past_bounds;        /* go on where a bound is reached, to test the analysis */
    /* With all three, the sequences are valid for the caller's own system and assignment. */
    bool keep_tick;    /* no time falls between two ticks; implied if the tick is stated */
    bool keep_order;   /* no victim is tried as the last of its equals */
    bool keep_horizon; /* no job arrives after it; implied if it is stated */
};

struct attack {
    task_id victim;
    /* The sequence leaves some job of the victim this margin or less; NEVER if no job was seen. */
    ticks margin;
    struct assignment assignment; /* the caller's, perhaps with the victim last of its equals */
};

/* Its times count in the ticks of `system`. That is the caller's, or a copy with a longer horizon
 * or a finer tick, which let a lock be taken just before the victim arrives. */
struct attacks {
    const struct system *system;
    ticks subdivision;             /* how many of its ticks make one of the caller's */
    struct assignment assignment;  /* the caller's, for `system` */
    struct attack *items;          /* in task order */
    struct sequence_set sequences; /* one for each item, named after its victim */
    struct system *longer, *finer; /* the clones, if any */
    struct arena arena;
};

/* The system must have passed opam_check_densest(); it and the assignment must outlive the attacks.
 * Free them even after a failure, which is a lack of memory. */
bool opam_stress(const struct system *system, const struct assignment *assignment,
                 const struct stress_options *options, struct workers *workers,
                 struct attacks *attacks);
void opam_attacks_free(struct attacks *attacks);

/* False if there is only one schedule, so that nothing can be attacked. */
bool opam_stress_has_choices(const struct system *system, const struct assignment *assignment);

#endif
