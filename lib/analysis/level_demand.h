/* What the tasks at or above one level ask of their core. */
#ifndef OPAM_ANALYSIS_LEVEL_DEMAND_H
#define OPAM_ANALYSIS_LEVEL_DEMAND_H

#include "analysis/blocking.h"
#include "analysis/fixed_point.h"

/* A load against one core. It is unsure when it is too close to tell. */
enum fill { FILL_FITS, FILL_UNSURE, FILL_OVER };

/* It does not depend on the order among them. */
struct level_demand {
    priority_level level;
    bool is_open; /* it is whole and up to date, so it may be used again */
    size_t stream_count;
    struct stream *streams; /* from the highest down; their jitter is to the release */
    double load;
    enum fill fill;
    wide first_jobs; /* the work of one arrival of each stream */
    struct blocking blocking;
    struct missing_bound missing;
    ticks delay, busy; /* after that delay, the busy window is known to be at least so long */
};

/* Room to work in, for tasks that always run on one core. */
struct core_scratch {
    const struct premises *premises;
    struct effort *effort;
    struct level_demand *demands;  /* by core */
    struct stream *streams;        /* of them all */
    size_t *first_streams;         /* by task: where its streams start in its core's demand */
    task_id *heads;                /* by task: where its chain enters that level */
    struct stretch *longest_holds; /* by lock */
};

void opam_core_scratch_init(struct core_scratch *scratch, const struct premises *premises,
                            struct effort *effort, struct arena *arena);
/* A core has one level open at a time. Clear its `is_open` when jitter may have grown. */
struct level_demand *opam_open_level(struct core_scratch *scratch, size_t core, priority_level at);
/* Only what surely delays the task: no equals, no blocking and no waiting for locks. */
struct level_demand *opam_open_sure_level(struct core_scratch *scratch, task_id id);

static inline struct blocking_query blocking_of(const struct core_scratch *scratch, size_t core,
                                                priority_level level, task_id victim)
{
    return (struct blocking_query){scratch->premises, scratch->longest_holds, core, level, victim};
}

static inline bool has_bound(const struct level_demand *level)
{
    return level->fill != FILL_OVER && level->missing.cause == CAUSE_NONE;
}

#endif
