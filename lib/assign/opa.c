/* Audsley's optimal priority assignment. Soft tasks meet their deadlines too where that is free. */
#include "assign/audsley.h"

static bool passes_in_time(const struct partial *partial, task_id task)
{
    return opam_unit_is_in_time(partial, task,
                                partial->assigner->system->tasks[task].type == TYPE_BACKGROUND, 0);
}

static task_id first_in_time(struct candidates *candidates)
{
    return opam_first_passing(candidates, is_in_time);
}

void opam_assign_opa(struct assigner *assigner)
{
    const bool has_soft_task = opam_has_soft_task(assigner->system);
    opam_sort_by_rule(assigner, ASSIGN_DKC, assigner->result->order);
    opam_audsley(assigner, first_in_time, assigner->result);
    if (opam_audsley_settles(assigner) ||
        (has_soft_task && assigner->rules->is_scarce &&
         opam_adopt_filled_levels(assigner, passes_in_time, NULL)))
        return;
    opam_fall_back(assigner, has_soft_task);
}
