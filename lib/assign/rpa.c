/* Davis and Burns's robust priority assignment (2007): the order whose hard tasks tolerate the
 * longest burst of further interference. */
#include "assign/audsley.h"

/* A soft task is tried too, so that the most tolerant of those goes lowest. */
static bool tolerates(const struct partial *partial, task_id task, ticks burst)
{
    return opam_unit_is_in_time(partial, task, partial->assigner->system->tasks[task].hard, burst);
}

/* The longest burst that the task tolerates, which is at least `borne`. */
static ticks tolerance(const struct partial *partial, task_id id, ticks borne)
{
    const struct task *task = &partial->assigner->system->tasks[id];
    for (ticks most = task->deadline - task->wcet; borne < most;) {
        const ticks middle = most - (most - borne) / 2;
        if (tolerates(partial, id, middle))
            borne = middle;
        else
            most = middle - 1;
    }
    return borne;
}

/* One trial tells whether a task beats the best so far. */
static task_id most_tolerant(struct candidates *candidates)
{
    task_id best = NO_TASK;
    ticks to_beat = -1;
    opam_prefer_soft(candidates);
    for (size_t i = 0; i < candidates->count; i++) {
        if (tolerates(candidates->partial, candidates->tasks[i], to_beat + 1)) {
            best = candidates->tasks[i];
            to_beat = tolerance(candidates->partial, best, to_beat + 1);
        }
    }
    return best;
}

static bool passes_with_burst(const struct partial *partial, task_id task)
{
    return opam_unit_is_in_time(partial, task, true, *(ticks *)partial->context);
}

/* Bisects for the longest burst with which the tasks still fit the levels. */
static void fill_levels_robustly(struct assigner *assigner)
{
    const struct system *system = assigner->system;
    ticks borne = -1;
    ticks most = MAX_TICKS;
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].hard && !is_fixed(assigner->rules, id))
            most = min_i64(most, system->tasks[id].deadline - system->tasks[id].wcet);
    assigner->budget.spent = 0;
    for (ticks burst = 0; borne < most && has_steps_left(assigner);
         burst = most - (most - borne) / 2) {
        if (opam_adopt_filled_levels(assigner, passes_with_burst, &burst))
            borne = burst;
        else
            most = burst - 1;
    }
    assigner->cut_short |= borne < most;
}

void opam_assign_rpa(struct assigner *assigner)
{
    opam_sort_by_rule(assigner, ASSIGN_DKC, assigner->result->order);
    opam_audsley(assigner, most_tolerant, assigner->result);
    if (assigner->rules->is_scarce)
        fill_levels_robustly(assigner);
    if (!opam_audsley_settles(assigner))
        opam_fall_back(assigner, assigner->cut_short);
}
