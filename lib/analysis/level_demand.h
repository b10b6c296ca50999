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
    size_t ranks; /* so many of the order have been looked at */
    size_t stream_count;
    struct stream *streams; /* from the highest down; their jitter is to the release */
    double load;
    enum fill fill;
    wide first_jobs; /* the work of one arrival of each stream */
    struct blocking blocking;
    struct missing_bound missing, inversion;
    bool suspends;     /* some of its work can be put off, or held up from afar: see suspension.h */
    ticks delay, busy; /* after that delay, the busy window is known to be at least so long */
};

/* Room to work in, for tasks that always run on one core. */
struct core_scratch {
    const struct premises *premises;
    struct effort *effort;
    struct level_demand *demands;  /* by core */
    struct stream *streams;        /* of them all */
    size_t *first_streams;         /* by task: where its streams start in its core's demand */
    struct stretch *longest_holds; /* by lock */
    /* For each core's open level. A thread defers if it can be pending while the core runs below
     * it. */
    bool *inverted; /* by lock group */
    bool *defers;   /* by thread */
    size_t stream_count;
    struct packed_streams *packed; /* of a long busy window */
    struct suspension *suspension; /* null if no level can suspend */
};

void opam_core_scratch_init(struct core_scratch *scratch, const struct premises *premises,
                            struct effort *effort, struct arena *arena);
/* A core has one level open at a time. Clear its `is_open` when costs or jitter have changed. */
struct level_demand *opam_open_level(struct core_scratch *scratch, size_t core, priority_level at);
/* Adds the streams from `first` on to the load, the fill and the first jobs. */
void opam_sum_streams(const struct premises *premises, struct level_demand *level, size_t first);
/* Only what surely delays the task: no equals, no blocking and no waiting for locks. */
struct level_demand *opam_open_sure_level(struct core_scratch *scratch, task_id id);

static inline struct blocking_query blocking_of(const struct core_scratch *scratch, size_t core,
                                                priority_level level, task_id victim)
{
    return (struct blocking_query){
        scratch->premises, scratch->longest_holds, core, level, victim, NO_TASK};
}

/* With one more lower job that cannot be preempted for `further`. */
static inline ticks blocking_with(struct blocking blocking, ticks further)
{
    return further > 0 ? max_i64(blocking.time, time_sum(blocking.inherited, further))
                       : blocking.time;
}

/* Whether a job of the open level may be blocked there while the core runs below that level. */
static inline bool is_leaky(const struct core_scratch *scratch, uint32_t group)
{
    const struct lock_group *locks = scratch->premises->groups.locks;
    return group != NO_RESOURCE &&
           (locks[group].has_naps || locks[group].is_remote || scratch->inverted[group]);
}

static inline bool defers(const struct core_scratch *scratch, size_t id)
{
    return scratch->defers[scratch->premises->system->tasks[id].thread];
}

static inline bool has_bound(const struct level_demand *level)
{
    return level->fill != FILL_OVER && level->missing.cause == CAUSE_NONE;
}

#endif
