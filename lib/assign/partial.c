#include "assign/audsley.h"

struct partial opam_partial_start(struct assigner *assigner, struct assignment *draft)
{
    const size_t count = assigner->system->task_count;
    memset(draft->levels, 0, count * sizeof *draft->levels);
    return (struct partial){
        assigner,      {draft->order, NULL, draft->thresholds, draft->final_regions},
        draft->levels, .unplaced = count,
        .end = count,  .band = BAND_COUNT};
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

bool opam_partial_open_level(struct partial *partial)
{
    const struct priority_rules *rules = partial->assigner->rules;
    const enum band band = band_of(rules->system, partial->trial.order[partial->unplaced - 1]);
    if (band != partial->band) {
        partial->spare_levels = rules->bands[band].capacity;
        partial->is_scarce = band_is_scarce(rules, band);
    }
    if (partial->spare_levels == 0)
        return false;
    partial->spare_levels--;
    partial->band = band;
    partial->end = partial->unplaced;
    return true;
}

bool opam_partial_allows(const struct partial *partial, task_id task)
{
    const struct system *system = partial->assigner->system;
    const struct id_list *below = &system->tasks[task].above;
    for (size_t k = 0; k < below->count; k++)
        if (partial->ends[below->ids[k]] <= partial->end &&
            band_of(system, below->ids[k]) == partial->band)
            return false;
    return band_of(system, task) == partial->band &&
           (!partial->ranks_by_row || partial->unplaced == partial->end ||
            task < partial->trial.order[partial->unplaced]);
}

void opam_list_candidates(const struct partial *partial, struct candidates *candidates)
{
    const struct task *tasks = partial->assigner->system->tasks;
    size_t count = 0;
    bool only_background = false;
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        const bool background = tasks[task].type == TYPE_BACKGROUND;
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
    size_t rank = --partial->unplaced;
    while (partial->trial.order[rank] != task)
        rank--;
    opam_order_move(partial->trial.order, rank, partial->unplaced);
    partial->ends[task] = (uint16_t)partial->end;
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
