#include "search/exact/top_sets.h"

#include <stdlib.h>

#include "analysis/trials.h"

static task_set find_lowest(const struct exact_request *request, const task_set *outranked,
                            task_set set)
{
    const struct system *system = request->rules->system;
    const size_t size = (size_t)__builtin_popcountll(set);
    const bool proved_only = !request->run->options.allow_misses;
    task_id order[MOST_SET_TASKS];
    for (size_t rank = 0, inside = 0, outside = size; rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        order[set & set_of(id) ? inside++ : outside++] = id;
    }
    const struct assignment trial = {order};
    struct trials trials = opam_trials_start(request->analysis);
    if (proved_only)
        opam_trials_prepare(&trials, &trial);
    task_set lowest = 0;
    for (task_set rest = set; rest; rest &= rest - 1) {
        const task_id id = first_of(rest);
        if (!(outranked[id] & set) && (!proved_only || !system->tasks[id].hard ||
                                       opam_trials_admit(&trials, (struct trial){id, size - 1})))
            lowest |= set_of(id);
    }
    return lowest;
}

/* Merges into `smaller` each set of the layer without `task`, where that may be its lowest. */
static bool add_smaller_sets(struct set_layer *smaller, const struct set_layer *layer,
                             task_set task, struct set_layer *spare)
{
    if (!RESERVE(spare->sets, spare->capacity, smaller->count + layer->count) || !spare->sets)
        return false;
    size_t known = 0;
    spare->count = 0;
    for (const struct top_set *set = layer->sets; set < layer->sets + layer->count; set++) {
        if (!(set->lowest & task))
            continue;
        while (known < smaller->count && smaller->sets[known].tasks < (set->tasks & ~task))
            spare->sets[spare->count++] = smaller->sets[known++];
        known += known < smaller->count && smaller->sets[known].tasks == (set->tasks & ~task);
        spare->sets[spare->count++] = (struct top_set){set->tasks & ~task};
    }
    while (known < smaller->count)
        spare->sets[spare->count++] = smaller->sets[known++];
    const struct set_layer merged = *spare;
    *spare = *smaller;
    *smaller = merged;
    return true;
}

static enum exact_status list_smaller_sets(const struct system *system, struct set_layer *layer,
                                           size_t room)
{
    struct set_layer spare = {0};
    bool ok = true;
    for (size_t id = 0; ok && id < system->task_count && layer[-1].count <= room; id++)
        ok = add_smaller_sets(&layer[-1], layer, set_of(id), &spare);
    free(spare.sets);
    if (!ok || layer[-1].count > room)
        return ok ? EXACT_TOO_LARGE : EXACT_NO_MEMORY;
    return layer[-1].count > 0 ? EXACT_FOUND : EXACT_NONE_PROVED;
}

enum exact_status opam_list_top_sets(const struct exact_request *request, struct set_layer *layers)
{
    const struct system *system = request->rules->system;
    struct set_layer *layer = &layers[system->task_count];
    task_set outranked[MOST_SET_TASKS] = {0};
    if (!RESERVE(layer->sets, layer->capacity, 1))
        return EXACT_NO_MEMORY;
    task_set all = 0;
    for (size_t a = 0; a < system->task_count; a++) {
        all |= set_of(a);
        for (size_t b = 0; b < system->task_count; b++)
            outranked[a] |=
                opam_must_outrank(request->rules, (task_id)a, (task_id)b) ? set_of(b) : 0;
    }
    layer->sets[layer->count++] = (struct top_set){all};
    enum exact_status status = EXACT_FOUND;
    for (struct budget sets = {request->most_sets}; layer > layers && status == EXACT_FOUND;
         layer--) {
        if (!run_is_wanted(request->run))
            return EXACT_STOPPED;
        for (struct top_set *set = layer->sets; set < layer->sets + layer->count; set++)
            set->lowest = find_lowest(request, outranked, set->tasks);
        budget_charge(&sets, (int64_t)layer->count);
        status = list_smaller_sets(system, layer, (size_t)max_i64(0, budget_left(&sets)));
    }
    return status;
}

const struct top_set *opam_find_top_set(const struct set_layer *layer, task_set tasks)
{
    const struct top_set *set = layer->sets;
    for (size_t count = layer->count; count > 1; count -= count / 2)
        set += set[count / 2].tasks <= tasks ? count / 2 : 0;
    return set;
}
