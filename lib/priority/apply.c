#include "model/clone.h"
#include "model/link.h"
#include "model/ties.h"
#include "priority/numbers.h"

/* A threshold at a task's own priority is not idle if an equal comes before it: it keeps that one
 * from preempting. */
static bool follows_an_equal(const struct system *system, size_t rank)
{
    const task_id *order = system->given.order;
    for (size_t upper = level_at(&system->given, rank); upper < rank; upper++)
        if (tasks_compete(system, order[upper], order[rank]))
            return true;
    return false;
}

struct system *opam_apply_proposal(const struct priority_rules *rules,
                                   const struct assignment *assignment)
{
    const struct system *system = rules->system;
    struct system *applied = opam_system_clone(system);
    if (!applied)
        return NULL;
    int64_t priorities[MAX_TASKS];
    opam_number_tasks(rules, assignment, priorities);
    opam_assignment_from_priorities(&applied->given, system, priorities);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = applied->given.order[rank];
        const task_id named = threshold_of(system, assignment, id);
        struct task *task = &applied->tasks[id];
        const bool is_raised =
            named != id && !outranks(system, false, priorities[id], priorities[named]);
        task->priority = priorities[id];
        task->lacks_priority = false;
        task->final_region = final_region_of(system, assignment, id);
        task->has_threshold = !task->isr && !system->overlap &&
                              (is_raised || ((task->has_threshold || rules->states_thresholds) &&
                                             !follows_an_equal(applied, rank)));
        if (task->has_threshold)
            task->threshold = opam_proposal_threshold(system, assignment, priorities, id);
    }
    if (opam_system_link(applied, &(struct link_fault){0}, &(struct error){0}))
        return applied;
    opam_system_free(applied);
    return NULL;
}
