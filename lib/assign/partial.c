#include "assign/audsley.h"

struct partial opam_partial_start(struct assigner *assigner, struct assignment *draft)
{
    const size_t count = assigner->system->task_count;
    /* Trials want the rows of a thread to be neighbours. */
    if (assigner->rules->has_units)
        opam_mend_order(assigner->rules, draft->order);
    memset(draft->levels, 0, count * sizeof *draft->levels);
    return (struct partial){assigner,
                            {draft->order, NULL, draft->thresholds, draft->final_regions},
                            draft->levels,
                            .unplaced = count,
                            .end = count,
                            .band = BAND_COUNT,
                            .next_fixed = NO_TASK};
}

struct partial opam_partial_from_dkc(struct assigner *assigner, struct assignment *draft)
{
    opam_sort_by_rule(assigner, ASSIGN_DKC, draft->order);
    return opam_partial_start(assigner, draft);
}

struct partial opam_partial_copy(const struct partial *partial, task_id *order, uint16_t *ends)
{
    const size_t count = partial->assigner->system->task_count;
    struct partial copy = *partial;
    copy.trial.order = memcpy(order, partial->trial.order, count * sizeof *order);
    copy.ends = memcpy(ends, partial->ends, count * sizeof *ends);
    return copy;
}

static task_id lowest_fixed(const struct partial *partial)
{
    const struct priority_rules *rules = partial->assigner->rules;
    for (size_t rank = partial->unplaced; rules->bands[partial->band].has_fixed && rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        if (is_fixed(rules, task) && band_of(rules->system, task) == partial->band)
            return opam_unit_of(rules, task);
    }
    return NO_TASK;
}

wide opam_partial_last_position(const struct partial *partial)
{
    const struct priority_rules *rules = partial->assigner->rules;
    return partial->next_fixed == NO_TASK
               ? 0
               : position_below(&rules->bands[partial->band].pool,
                                rules->system->tasks[partial->next_fixed].priority);
}

bool opam_partial_open_level(struct partial *partial)
{
    const struct priority_rules *rules = partial->assigner->rules;
    const enum band band = band_of(rules->system, partial->trial.order[partial->unplaced - 1]);
    if (band != partial->band) {
        const struct band_rules *own = &rules->bands[band];
        partial->band = band;
        partial->position = own->pool.size > 0 ? own->pool.size : (wide)own->capacity;
        partial->is_scarce = band_is_scarce(rules, band) && !kernel_of(rules->system)->is_bus;
        partial->next_fixed = lowest_fixed(partial);
    }
    const bool has_number = partial->position > opam_partial_last_position(partial);
    if (!has_number && partial->next_fixed == NO_TASK)
        return false;
    partial->takes_free_tasks = has_number;
    partial->position -= has_number;
    partial->end = partial->unplaced;
    return true;
}

bool opam_partial_allows(const struct partial *partial, task_id task)
{
    const struct priority_rules *rules = partial->assigner->rules;
    const struct system *system = rules->system;
    const bool is_empty = partial->unplaced == partial->end;
    if (band_of(system, task) != partial->band ||
        (partial->ranks_by_row && !is_empty && task > partial->trial.order[partial->unplaced]) ||
        !(system->tasks[task].fixed ? task == partial->next_fixed && is_empty
                                    : partial->takes_free_tasks && leads_unit(rules, task)))
        return false;
    FOR_ROWS_OF_UNIT(row, rules, task) {
        const struct id_list *below = &system->tasks[row].above;
        for (size_t k = 0; k < below->count; k++)
            if (partial->ends[below->ids[k]] <= partial->end &&
                band_of(system, below->ids[k]) == partial->band &&
                opam_unit_of(rules, below->ids[k]) != task)
                return false;
    }
    return true;
}

bool opam_unit_is_in_time(const struct partial *partial, task_id unit, bool only_hard, ticks burst)
{
    FOR_ROWS_OF_UNIT(row, partial->assigner->rules, unit) {
        struct trial trial = partial_trial(partial, row);
        trial.interference = burst;
        if ((!only_hard || partial->assigner->system->tasks[row].hard) &&
            !opam_admits(partial->assigner, trial))
            return false;
    }
    return true;
}

bool opam_must_go_last(const struct partial *partial, task_id id)
{
    const struct task *task = &partial->assigner->system->tasks[id];
    return task->type == TYPE_BACKGROUND && !task->fixed && !task->thread_name &&
           opam_partial_allows(partial, id);
}

void opam_list_candidates(const struct partial *partial, struct candidates *candidates)
{
    size_t count = 0;
    bool only_background = false;
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        const bool background = opam_must_go_last(partial, task);
        if ((only_background && !background) || !opam_partial_allows(partial, task))
            continue;
        if (background && !only_background)
            count = 0;
        only_background = background;
        candidates->tasks[count++] = task;
    }
    candidates->partial = partial;
    candidates->count = count;
}

void opam_partial_place(struct partial *partial, task_id task)
{
    const struct priority_rules *rules = partial->assigner->rules;
    FOR_ROWS_OF_UNIT(row, rules, task) {
        size_t rank = --partial->unplaced;
        while (partial->trial.order[rank] != row)
            rank--;
        opam_order_move(partial->trial.order, rank, partial->unplaced);
        partial->ends[row] = (uint16_t)partial->end;
    }
    if (task == partial->next_fixed) {
        const struct number_pool *pool = &rules->bands[partial->band].pool;
        partial->position = opam_pool_position(pool, rules->system->tasks[task].priority);
        partial->takes_free_tasks = opam_pool_has(pool, rules->system->tasks[task].priority);
        partial->next_fixed = lowest_fixed(partial);
    }
}

void opam_partial_finish(const struct partial *partial, struct assignment *draft)
{
    const struct system *system = partial->assigner->system;
    const size_t count = system->task_count;
    int64_t places[MAX_TASKS] = {0};
    for (size_t rank = 0; rank < count; rank++) {
        const task_id task = partial->trial.order[rank];
        places[task] = rank < partial->unplaced ? system->given.levels[task] : partial->ends[task];
        draft->order[rank] = task;
    }
    opam_rank_by_keys(draft, system, places);
}
