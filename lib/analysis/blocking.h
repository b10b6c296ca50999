/* How long lower tasks can keep a level from its core. */
#ifndef OPAM_ANALYSIS_BLOCKING_H
#define OPAM_ANALYSIS_BLOCKING_H

#include "analysis/premises.h"

/* How long a lower task can run at or above a level: by its own doing, and by another's. */
struct lower_task {
    struct stretch lifted, inherited;
    ticks total; /* of all the stretches of one job */
};

struct blocking {
    ticks time;
    ticks inherited; /* the part that would add to one more job that cannot be preempted */
    bool whole;      /* it need not have begun an instant before the busy window */
};

struct blocking_query {
    const struct premises *premises;
    struct stretch *longest_holds; /* scratch, by lock */
    size_t core;
    priority_level level;
    task_id victim; /* the tasks that never meet it are left out; may be NO_TASK */
    task_id holder; /* so is this one; likewise */
};

/* Also raises the inherited stretches in `by_lock`, unless that is null. */
struct lower_task opam_survey_lower_task(const struct premises *premises, task_id id,
                                         priority_level level, struct stretch *by_lock);
struct blocking opam_find_blocking(const struct blocking_query *query);
/* Fills `parts` with the stretches that add up to that, and returns how many there are. */
size_t opam_list_blocking(const struct blocking_query *query, struct delay *parts);

/* Priority inversion that no blocking covers: the level may wait for a job that runs below it, or
 * on another core. Also notes in `inverted`, by lock and unless null, which groups of the core have
 * one. */
struct missing_bound opam_find_inversion(const struct premises *premises, size_t core,
                                         priority_level level, bool *inverted);
/* Whether it could find one under some order. */
bool opam_may_have_inversions(const struct system_terms *terms);

#endif
