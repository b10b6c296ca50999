#include "model/assignment.h"

#include "model/ties.h"

struct assignment opam_assignment_new(struct arena *arena, const struct system *system,
                                      const struct assignment *from)
{
    const size_t count = system->task_count;
    ticks *regions = opam_arena_alloc(arena, count, sizeof(ticks) + 3 * sizeof(task_id));
    if (!regions)
        return (struct assignment){0};
    task_id *ids = (task_id *)(regions + count);
    struct assignment copy = {ids, ids + count, ids + 2 * count, regions};
    opam_assignment_copy(&copy, system, from);
    return copy;
}

void opam_assignment_copy(struct assignment *to, const struct system *system,
                          const struct assignment *from)
{
    const size_t count = system->task_count;
    order_copy(to->order, from->order, count);
    for (size_t rank = 0; to->levels && rank < count; rank++)
        to->levels[from->order[rank]] = level_at(from, rank);
    for (size_t id = 0; to->thresholds && id < count; id++)
        to->thresholds[id] = (from->thresholds ? from : &system->given)->thresholds[id];
    for (size_t id = 0; to->final_regions && id < count; id++)
        to->final_regions[id] = final_region_of(system, from, id);
}

task_id opam_internal_ceiling(const struct system *system, const struct assignment *assignment,
                              size_t task, task_id named)
{
    for (const task_id *at = assignment->order;; at++) {
        const struct task *other = &system->tasks[*at];
        if (*at == named ||
            (other->has_threshold && other->threshold == system->tasks[task].threshold &&
             tasks_compete(system, task, *at)))
            return *at;
    }
}

void opam_assignment_from_priorities(struct assignment *assignment, const struct system *system,
                                     const int64_t *priorities)
{
    const size_t count = system->task_count;
    const struct task *tasks = system->tasks;
    task_id *order = assignment->order;
    int64_t keys[MAX_TASKS];
    keys[0] = 0; /* the compiler cannot tell that there is a task */
    for (size_t id = 0; id < count; id++) {
        order[id] = (task_id)id;
        keys[id] = outranks(system, tasks[id].isr, 0, 1) ? priorities[id] : ~priorities[id];
    }
    opam_order_sort(order, count, keys);
    for (size_t id = 0; id < count; id++)
        keys[id] = !tasks[id].isr;
    opam_order_sort(order, count, keys);
    opam_levels_from_keys(assignment, system, priorities);
}

feature_set opam_assignment_features(const struct system *system,
                                     const struct assignment *assignment)
{
    feature_set features = system->features & ~(feature_set)FEATURE_FIFO_LEVELS;
    if (assignment->thresholds)
        features &= ~(feature_set)FEATURE_THRESHOLDS;
    if (assignment->final_regions)
        features &= ~(feature_set)FEATURE_FINAL_REGIONS;
    for (size_t id = 0; assignment->thresholds && id < system->task_count; id++)
        features |= feature_if(assignment->thresholds[id] != id, FEATURE_THRESHOLDS);
    for (size_t id = 0; assignment->final_regions && id < system->task_count; id++)
        features |= feature_if(assignment->final_regions[id] > 0, FEATURE_FINAL_REGIONS);
    /* Under another order, the users of an internal resource may lift each other. */
    for (size_t id = 0; kernel_of(system)->internal_resources && id < system->task_count; id++)
        features |= feature_if(system->tasks[id].has_threshold, FEATURE_THRESHOLDS);
    return features | feature_if(system->ties == TIES_FIFO && has_tie(system, assignment),
                                 FEATURE_FIFO_LEVELS);
}

uint64_t opam_assignment_hash(const struct system *system, const struct assignment *assignment)
{
    uint64_t hash = opam_order_hash(assignment->order, system->task_count);
    for (size_t rank = 1; assignment->levels && rank < system->task_count; rank++)
        if (level_at(assignment, rank) != rank)
            hash = scramble(hash + rank);
    return hash == 0 ? 1 : hash;
}
