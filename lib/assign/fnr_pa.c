/* Davis and Bertogna's FNR-PA (2012): each level, from the lowest up, goes to the task that needs
 * the shortest final non-preemptive region there.
 *
 * A scarce level takes all tasks that need no more than some length. A greater one lets more in
 * but blocks the higher levels longer, so the search backtracks over it. */

#include "assign/audsley.h"

/* An open level, and the longest region that it was last tried with. */
struct region_choice {
    struct partial partial;
    ticks longest;
};

static bool takes_region(const struct task *task)
{
    return task->preemptive && !task->isr && task->wait_count == 0;
}

/* Leaves the unit's regions as they were. */
static bool is_safe_with(const struct partial *partial, task_id unit, ticks region)
{
    bool safe = true;
    FOR_ROWS_OF_UNIT(row, partial->assigner->rules, unit) {
        const struct task *task = &partial->assigner->system->tasks[row];
        ticks *own = &partial->trial.final_regions[row];
        const ticks before = *own;
        *own = takes_region(task) ? min_i64(region, task->wcet) : before;
        safe = safe && (!task->hard || opam_admits(partial->assigner, partial_trial(partial, row)));
        *own = before;
    }
    return safe;
}

static ticks shortest_region(const struct partial *partial, task_id task, ticks too_short,
                             ticks enough)
{
    ticks longest = 0;
    FOR_ROWS_OF_UNIT(row, partial->assigner->rules, task)
        longest = max_i64(longest, partial->assigner->system->tasks[row].wcet);
    enough = min_i64(enough, longest);
    if (too_short < 0 && is_safe_with(partial, task, 0))
        return 0;
    while (enough - too_short > 1) {
        const ticks middle = too_short + (enough - too_short) / 2;
        *(is_safe_with(partial, task, middle) ? &enough : &too_short) = middle;
    }
    return enough;
}

/* The shortest region that lets in a task which `too_short` does not; NEVER if there is none. */
static ticks next_region(const struct partial *partial, ticks too_short, task_id *needy)
{
    struct candidates candidates;
    opam_list_candidates(partial, &candidates);
    ticks best = NEVER;
    partial_prepare_trials(partial);
    for (size_t i = 0; i < candidates.count && best > too_short + 1; i++) {
        if (is_safe_with(partial, candidates.tasks[i], best - 1) &&
            (too_short < 0 || !is_safe_with(partial, candidates.tasks[i], too_short))) {
            *needy = candidates.tasks[i];
            best = shortest_region(partial, *needy, too_short, best - 1);
        }
    }
    return best;
}

static void place_with_region(struct partial *partial, task_id task, ticks region)
{
    const struct task *tasks = partial->assigner->system->tasks;
    FOR_ROWS_OF_UNIT(row, partial->assigner->rules, task)
        if (takes_region(&tasks[row]))
            partial->trial.final_regions[row] = min_i64(region, tasks[row].wcet);
    opam_partial_place(partial, task);
    partial_prepare_trials(partial);
}

/* Fills the open level by the next longer region. False if none lets a further task in. */
static bool fill_by_next_region(struct region_choice *choice, struct partial *partial)
{
    const struct system *system = partial->assigner->system;
    task_id needy = NO_TASK;
    const bool may_vary = partial->is_scarce && partial->band > BAND_HANDLERS;
    const ticks region =
        choice->longest < 0 || may_vary ? next_region(partial, choice->longest, &needy) : NEVER;
    if (region == NEVER)
        return false;
    /* The higher levels are blocked by the lower regions anyway, so one as long costs nothing. */
    choice->longest = region;
    for (size_t rank = partial->unplaced; system->cores == 1 && rank < system->task_count; rank++)
        choice->longest =
            max_i64(choice->longest, partial->trial.final_regions[partial->trial.order[rank]]);
    if (!partial->is_scarce || needy == partial->next_fixed)
        place_with_region(partial, needy, region);
    for (task_id task = 0; partial->is_scarce && task < system->task_count; task++)
        if (partial->ends[task] == 0 && task != partial->next_fixed &&
            opam_partial_allows(partial, task) && is_safe_with(partial, task, choice->longest))
            place_with_region(partial, task, shortest_region(partial, task, -1, choice->longest));
    return true;
}

static void take_back(struct partial *partial, const struct partial *earlier)
{
    for (size_t rank = partial->unplaced; rank < earlier->unplaced; rank++) {
        const task_id task = partial->trial.order[rank];
        partial->ends[task] = 0;
        if (!partial->assigner->system->tasks[task].isr)
            partial->trial.final_regions[task] = 0;
    }
    *partial = *earlier;
}

static bool fill_with_regions(struct partial *partial, struct region_choice *choices)
{
    for (size_t depth = 0; !partial_is_complete(partial);) {
        if (opam_partial_open_level(partial))
            choices[depth++] = (struct region_choice){*partial, -1};
        for (; depth > 0; depth--) {
            take_back(partial, &choices[depth - 1].partial);
            if (fill_by_next_region(&choices[depth - 1], partial))
                break;
        }
        if (depth == 0 || !has_steps_left(partial->assigner))
            return false;
    }
    return true;
}

static bool search_regions(struct assigner *assigner, struct assignment *draft)
{
    struct region_choice *choices =
        ARENA_NEW(assigner->arena, struct region_choice, assigner->system->task_count);
    struct partial partial = opam_partial_from_dkc(assigner, draft);
    if (!choices || !fill_with_regions(&partial, choices))
        return false;
    opam_partial_finish(&partial, draft);
    return true;
}

static int64_t longest_region(const struct system *system, const struct assignment *assignment,
                              size_t rank)
{
    const struct task *task = &system->tasks[assignment->order[rank]];
    return takes_region(task) ? task->wcet : 0;
}

static void set_region(const struct system *system, struct assignment *assignment, size_t rank,
                       int64_t length)
{
    (void)system;
    assignment->final_regions[assignment->order[rank]] = length;
}

void opam_assign_fnr_pa(struct assigner *assigner)
{
    opam_assign_with_limits(assigner,
                            &(struct preemption_limit){longest_region, set_region, search_regions});
}
