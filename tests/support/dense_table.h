/* Tiny task tables in which rules meet at every turn: few tasks, long sections, and most of them
 * on the same few locks. They are text, so that a failing test can show its table. */
#ifndef OPAM_TESTS_DENSE_TABLE_H
#define OPAM_TESTS_DENSE_TABLE_H

#include "base/random.h"
#include "support/fixture.h"

struct dense_recipe {
    int64_t least_tasks, most_tasks, longest_wcet;
    int64_t cores; /* 0 for one */
    bool shared_queue;
    const char *kernel; /* may be null */
    /* Each of the three locks draws one of these letters, for none, inherit, ceiling, spin or mask.
     * Null for no locks. */
    const char *protocols;
    int locks; /* how many of them are used; 0 for all */

    /* Chances, for each task. */
    double frequent, nested, whole_job, unpreempted, threshold, final_region, handler, equal;
    double jitter, burst, triggered;
    double switch_cost; /* for the table */
    double end_to_end;  /* for each triggered task */

    int horizon;           /* 0 for the shortest */
    double waits, sibling; /* chances that a task waits, and that it joins the thread before it */
    bool isr_limit;
    bool between_ticks; /* the table states no tick, so jobs may arrive at any instant */
};

struct dense_table {
    char text[2048];
    struct fixture fixture;
};

/* Draws until the reader accepts one. Free the fixture afterwards. */
struct system *dense_table(struct dense_table *table, const struct dense_recipe *recipe,
                           struct random *random);

#endif
