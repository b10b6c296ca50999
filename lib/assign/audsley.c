#include "assign/audsley.h"

void opam_prefer_soft(struct candidates *candidates)
{
    const struct priority_rules *rules = candidates->partial->assigner->rules;
    size_t soft = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        bool is_hard = false;
        FOR_ROWS_OF_UNIT(row, rules, candidates->tasks[i])
            is_hard |= rules->system->tasks[row].hard;
        if (!is_hard)
            candidates->tasks[soft++] = candidates->tasks[i];
    }
    candidates->count = soft > 0 ? soft : candidates->count;
}

task_id opam_first_passing(const struct candidates *candidates, level_test *passes)
{
    for (size_t i = 0; i < candidates->count; i++)
        if (passes(candidates->partial, candidates->tasks[i]))
            return candidates->tasks[i];
    return NO_TASK;
}

static task_id first_soft_in_time(struct candidates *candidates)
{
    opam_prefer_soft(candidates);
    return opam_first_passing(candidates, is_in_time);
}

static task_id last_resort(struct candidates *candidates)
{
    const struct task *tasks = candidates->partial->assigner->system->tasks;
    size_t longest = 0;
    opam_prefer_soft(candidates);
    for (size_t i = 1; i < candidates->count; i++)
        if (tasks[candidates->tasks[i]].deadline > tasks[candidates->tasks[longest]].deadline)
            longest = i;
    return candidates->tasks[longest];
}

void opam_audsley(struct assigner *assigner, rank_choice *choose, struct assignment *draft)
{
    struct partial partial = opam_partial_start(assigner, draft);
    struct candidates candidates;
    assigner->trials = opam_trials_start(assigner->analysis);
    bool has_moved = true;
    while (partial.unplaced > 1 && !partial_is_complete(&partial)) {
        partial.band =
            BAND_COUNT; /* with all its numbers: the order is fitted to them afterwards */
        (void)opam_partial_open_level(&partial);
        opam_list_candidates(&partial, &candidates);
        /* `above` may ask what threads and fixed tasks cannot give. */
        if (candidates.count == 0)
            candidates.tasks[candidates.count++] =
                opam_unit_of(assigner->rules, draft->order[partial.unplaced - 1]);
        if (has_moved)
            partial_prepare_trials(&partial);
        task_id chosen = choose(&candidates);
        chosen = chosen != NO_TASK ? chosen : last_resort(&candidates);
        has_moved = chosen != draft->order[partial.unplaced - 1] || assigner->rules->has_units;
        opam_partial_place(&partial, chosen);
    }
    opam_fit_order(assigner->rules, draft);
    assigner->cut_short |= opam_trials_ran_out(&assigner->trials);
}

static void place_if_passing(struct partial *partial, task_id task, level_test *passes)
{
    if (partial->ends[task] == 0 && opam_partial_allows(partial, task) && passes(partial, task)) {
        opam_partial_place(partial, task);
        partial_prepare_trials(partial);
    }
}

/* From the last row up, which under `ties rows` is from the lowest. */
static void place_free_tasks(struct partial *partial, level_test *passes)
{
    const struct system *system = partial->assigner->system;
    for (task_id task = (task_id)system->task_count; task-- > 0;)
        if (task != partial->next_fixed &&
            (partial->unplaced == partial->end || !kernel_of(system)->is_bus))
            place_if_passing(partial, task, passes);
}

/* A fixed unit comes only when no other can use the numbers below it. */
static void fill_open_level(struct partial *partial, level_test *passes)
{
    partial_prepare_trials(partial);
    place_free_tasks(partial, passes);
    if (partial->next_fixed != NO_TASK && partial->unplaced == partial->end) {
        place_if_passing(partial, partial->next_fixed, passes);
        place_free_tasks(partial, passes);
    }
}

bool opam_fill_levels(struct partial *partial, level_test *passes)
{
    fill_open_level(partial, passes);
    while (!partial_is_complete(partial)) {
        if (!opam_partial_open_level(partial))
            return false;
        fill_open_level(partial, passes);
        if (partial->unplaced == partial->end)
            return false;
    }
    return true;
}

bool opam_adopt_filled_levels(struct assigner *assigner, level_test *passes, void *context)
{
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    struct partial partial = opam_partial_from_dkc(assigner, &draft);
    partial.context = context;
    partial.ranks_by_row = assigner->system->ties == TIES_ROWS && !assigner->rules->has_units;
    assigner->trials = opam_trials_start(assigner->analysis);
    const bool fits = opam_fill_levels(&partial, passes);
    assigner->cut_short |= opam_trials_ran_out(&assigner->trials);
    if (!fits)
        return false;
    opam_partial_finish(&partial, &draft);
    /* Splitting knows nothing of units, and mending after it may lose the proof. */
    const bool adopted = assigner->rules->has_units && opam_adopt_if_proved(assigner, &draft);
    opam_split_levels(assigner->rules, &draft);
    return opam_adopt_if_proved(assigner, &draft) || adopted;
}

bool opam_audsley_settles(struct assigner *assigner)
{
    return (opam_analysis_is_exact(assigner->analysis) && !assigner->cut_short &&
            !assigner->rules->is_scarce) ||
           is_proved(assigner, assigner->result);
}

bool opam_has_soft_task(const struct system *system)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (!system->tasks[id].hard)
            return true;
    return false;
}

void opam_fall_back(struct assigner *assigner, bool search_again)
{
    if (assigner->rules->is_scarce && opam_adopt_filled_levels(assigner, is_safe_at_level, NULL))
        return;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    if (search_again) {
        order_copy(draft.order, assigner->result->order, assigner->system->task_count);
        opam_audsley(assigner, first_soft_in_time, &draft);
        if (opam_adopt_if_proved(assigner, &draft))
            return;
    }
    static const enum assign_method rules[] = {ASSIGN_DKC, ASSIGN_DM, ASSIGN_RM};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        opam_sort_by_rule(assigner, rules[i], draft.order);
        opam_fit_order(assigner->rules, &draft);
        if (opam_adopt_if_proved(assigner, &draft))
            return;
    }
    opam_mend_given(assigner->rules, &draft);
    (void)opam_adopt_if_proved(assigner, &draft);
}
