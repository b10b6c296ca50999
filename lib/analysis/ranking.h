/* What follows from an assignment: the level of each task, and how high each lock reaches. */
#ifndef OPAM_ANALYSIS_RANKING_H
#define OPAM_ANALYSIS_RANKING_H

#include "analysis/system_terms.h"
#include "model/assignment.h"

/* Every level that a job can run at, on one scale. The lesser is the higher. Tasks that may run in
 * any order among themselves have one level. */
typedef uint16_t priority_level;
enum {
    PRIORITY_MASKED,
    PRIORITY_ABOVE_HANDLERS,
    PRIORITY_HANDLERS,
    PRIORITY_UNPREEMPTED = PRIORITY_HANDLERS + MAX_TASKS,
    PRIORITY_THREADS,
    PRIORITY_NONE = UINT16_MAX
};

static inline priority_level higher_level(priority_level a, priority_level b)
{
    return a < b ? a : b;
}

static inline priority_level unpreempted_priority(const struct task *task)
{
    return task->isr ? PRIORITY_ABOVE_HANDLERS : PRIORITY_UNPREEMPTED;
}

struct ranked_task {
    priority_level level, raised; /* before a job starts, and while it is under way */
    ticks final_region;
};

struct ranked_lock {
    priority_level ceiling, lowest, second_lowest; /* among its users */
    /* The highest level that may wait for it, itself or through the holders of other locks. */
    priority_level reach;
};

/* The highest reach among some locks, and among those of them that inherit. */
struct reaches {
    priority_level any, inherit;
};

struct ranking {
    const struct system_terms *terms;
    struct assignment assignment;
    task_id *order; /* handlers first */
    struct ranked_task *tasks;
    struct ranked_lock *locks;
    struct reaches *around; /* by lock use: of the locks that the job has meanwhile */
    bool can_block, shares_levels;
    bool splits_a_thread;              /* its rows are on different levels */
    priority_level highest_maskable;   /* the highest level that a `mask` lock holds off */
    priority_level lowest_cooperative; /* PRIORITY_MASKED if no thread is */
};

/* The assignment's arrays must stay as they are while it is in use. */
void opam_ranking_set(struct ranking *ranking, const struct assignment *assignment);
/* The task's level while it is under way, if its own is `level`. */
priority_level opam_raised_level(const struct ranking *ranking, task_id id, priority_level level);

static inline struct reaches *reaches_around(const struct ranking *ranking,
                                             const struct lock_use *use)
{
    return &ranking->around[use - ranking->terms->uses];
}

/* Whether the task runs at or above the level for as long as it has this lock. */
static inline bool holds_only_raised(const struct ranking *ranking, task_id id,
                                     const struct lock_use *use, priority_level level)
{
    return ranking->tasks[id].raised <= level && !use->blocks_inside &&
           !ranking->terms->departures.hands_over;
}

#endif
