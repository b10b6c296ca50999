/* Assignments: each task's level, threshold and final region. `struct assignment` is in system.h.
 * A bare order is one too: (struct assignment){order} shares no levels, and keeps the rest as
 * given. Lower levels and ranks mean higher priority. */
#ifndef OPAM_MODEL_ASSIGNMENT_H
#define OPAM_MODEL_ASSIGNMENT_H

#include "model/kernel.h"
#include "model/order.h"

static inline uint16_t level_at(const struct assignment *assignment, size_t rank)
{
    return assignment->levels ? assignment->levels[assignment->order[rank]] : (uint16_t)rank;
}

/* The highest of `named` and the tasks that share this task's internal resource. */
task_id opam_internal_ceiling(const struct system *system, const struct assignment *assignment,
                              size_t task, task_id named);

/* The threshold is the level of this task, unless the task's own level is higher. */
static inline task_id threshold_of(const struct system *system, const struct assignment *assignment,
                                   size_t task)
{
    const task_id named = (assignment->thresholds ? assignment : &system->given)->thresholds[task];
    const bool shares_resource = system->tasks[task].has_threshold &&
                                 kernel_of(system)->internal_resources &&
                                 named == system->given.thresholds[task];
    return shares_resource ? opam_internal_ceiling(system, assignment, task, named) : named;
}

static inline ticks final_region_of(const struct system *system,
                                    const struct assignment *assignment, size_t task)
{
    return assignment->final_regions ? assignment->final_regions[task]
                                     : system->tasks[task].final_region;
}

/* An assignment is only a view: its arrays belong to an arena, or to the stack. This makes a copy
 * of `from` with all its arrays in `arena`. When memory runs out its order is null. */
struct assignment opam_assignment_new(struct arena *arena, const struct system *system,
                                      const struct assignment *from);
/* Fills those arrays that `to` has. */
void opam_assignment_copy(struct assignment *to, const struct system *system,
                          const struct assignment *from);

/* Sets `order` and `levels` from priority numbers, by task. */
void opam_assignment_from_priorities(struct assignment *assignment, const struct system *system,
                                     const int64_t *priorities);
/* The system's features, with this assignment's in place of the given one's. */
feature_set opam_assignment_features(const struct system *system,
                                     const struct assignment *assignment);
/* Of the order and the levels. Never 0. */
uint64_t opam_assignment_hash(const struct system *system, const struct assignment *assignment);

/* Whether the number `a` is a higher priority than `b`, among handlers or among threads. */
static inline bool outranks(const struct system *system, bool isr, int64_t a, int64_t b)
{
    return (isr ? system->isr_highest : system->highest) == HIGHEST_MIN ? a < b : a > b;
}

static inline bool is_above_isr_limit(const struct system *system, const struct task *task)
{
    return system->has_isr_limit && task->isr &&
           outranks(system, true, task->priority, system->isr_limit);
}

#endif
