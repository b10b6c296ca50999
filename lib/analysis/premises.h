/* All that one task's bound rests on: the system's terms, the assignment's, and what is taken to
 * hold of the other tasks. Finding that bound changes none of it. */
#ifndef OPAM_ANALYSIS_PREMISES_H
#define OPAM_ANALYSIS_PREMISES_H

#include "analysis/lock_groups.h"
#include "analysis/ranking.h"
#include "analysis/streams.h"

struct premises {
    const struct system *system;
    struct system_terms terms;
    struct lock_groups groups;
    struct ranking ranking;
    /* These are by task, and grow from round to round. */
    struct arrival_model *arrivals;
    struct bound *bounds;
    ticks *chain_finishes; /* from the start of its chain, as a busy window gave it; or NEVER */
    /* For trials: all meet their deadlines. */
    bool assumes_deadlines;
};

/* Why there is no bound, or CAUSE_NONE. */
struct missing_bound {
    enum cause cause;
    task_id culprit;
};

/* False when memory runs out. It must not be moved afterwards. */
bool opam_premises_init(struct premises *premises, const struct system *system,
                        struct arena *arena);
/* Derives the costs afresh, after the execution time of one task has changed, or of all if NO_TASK.
 */
void opam_premises_measure(struct premises *premises, task_id changed);
/* Takes each task's cost for its bound, or else its deadline. */
void opam_premises_reset(struct premises *premises, bool assumes_deadlines);
void opam_reset_task(struct premises *premises, task_id id);
void opam_raise_jitter(struct premises *premises, task_id id);
/* These two tell whether a finish grew. The second raises every jitter and finish in turn. */
bool opam_raise_finish(struct premises *premises, task_id id);
bool opam_pass_along_chains(struct premises *premises);

static inline priority_level level_of(const struct premises *premises, size_t id)
{
    return premises->ranking.tasks[id].level;
}

static inline priority_level level_of_rank(const struct premises *premises, size_t rank)
{
    return level_of(premises, premises->ranking.order[rank]);
}

static inline struct grouped_use group_of(const struct premises *premises,
                                          const struct lock_use *use)
{
    return premises->groups.uses[use - premises->terms.uses];
}

static inline bool are_siblings(const struct premises *premises, size_t a, size_t b)
{
    return premises->system->tasks[a].thread == premises->system->tasks[b].thread;
}

static inline bool has_siblings(const struct premises *premises, size_t id)
{
    return premises->terms.tasks[premises->system->tasks[id].thread].next_row != NO_TASK;
}

static inline ticks cost_of(const struct premises *premises, size_t id)
{
    return premises->terms.tasks[id].cost;
}

/* The longest that a job may take, so far as its own arrival tells. */
static inline ticks response_limit(const struct task *task)
{
    return task->end_to_end > 0 ? min_i64(task->deadline, task->end_to_end) : task->deadline;
}

static inline bool meets_deadlines(const struct task *task, const struct bound *bound)
{
    return bound->response <= task->deadline &&
           (task->end_to_end == 0 || bound->end_to_end <= task->end_to_end);
}

static inline struct bound no_bound(ticks blocking, enum cause cause, task_id culprit)
{
    return (struct bound){blocking, NEVER, VERDICT_UNKNOWN, cause, culprit, NEVER};
}

/* Whether a job of the task is done before the next arrival at the root of its chain. */
static inline bool ends_within_period(const struct premises *premises, task_id id)
{
    const struct arrival_model *model = &premises->arrivals[id];
    const struct task *root = &premises->system->tasks[model->streams->root];
    return has_one_path(model) && root->burst == 1 && model->streams->finish <= root->min_gap;
}

/* Whether the task is part of a chain, and may therefore never meet others of it. */
static inline bool may_avoid_its_chain(const struct premises *premises, task_id id)
{
    const struct arrival_model *model = &premises->arrivals[id];
    return (model->subtree > 1 || model->triggers.count > 0) && ends_within_period(premises, id);
}

/* For a task that may avoid its chain: the other's jobs are never pending together with its own.
 * This rests on bounds that may rest on it, which is sound by induction over time. */
static inline bool never_meets(const struct premises *premises, task_id id, task_id other)
{
    const struct arrival_model *models = premises->arrivals;
    return (leads_to(&models[id], &models[other]) || leads_to(&models[other], &models[id])) &&
           ends_within_period(premises, other);
}

#endif
