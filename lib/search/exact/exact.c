#include "search/exact/exact.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/trials.h"

enum {
    EXACT_SUPPORTS = FEATURE_HANDLERS | FEATURE_JITTER | FEATURE_SHORT_JOBS | FEATURE_SWITCH_COST |
                     FEATURE_BURSTS | FEATURE_BACKGROUND,
    SETS_AT_ONCE = 256,
    MOST_PENALTY = MOST_SET_TASKS * MOST_SET_TASKS
};

const char *opam_exact_refusal(const struct exact_request *request)
{
    const struct system *system = request->rules->system;
    if (system->cores > 1)
        return "there are several cores";
    if (uses(system, LOCK_FEATURES))
        return "tasks share locks";
    if (uses(system, FEATURE_TRIGGERS | FEATURE_END_TO_END))
        return "there are chains of triggers";
    if (uses(system, FEATURE_THREADS | FEATURE_WAITS))
        return "tasks wait, or share a thread";
    if (request->rules->has_fixed)
        return "some priorities are fixed";
    if (!supports(EXACT_SUPPORTS | FEATURE_FIFO_LEVELS, system->features) ||
        !opam_analysis_depends_on_sets(request->analysis))
        return "a task can keep a higher one waiting";
    if (request->rules->must_share)
        return "tasks must share priority levels";
    if (system->task_count > MOST_SET_TASKS)
        return "there are over 64 tasks";
    for (size_t i = 0; i < request->tests->count; i++)
        if (request->tests->items[i].streamed)
            return "a test sequence is too long";
    return NULL;
}

/* A set of tasks that can fill the highest ranks of an order. */
struct top_set {
    task_set tasks;
    task_set lowest;                 /* those that may be the lowest of them */
    uint32_t first_label, end_label; /* its best orders */
};

/* The sets of one size, in ascending order of `tasks`. Starts zeroed. */
struct set_layer {
    size_t count, capacity;
    struct top_set *sets;
};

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

/* Fills layers[size] from the whole system down, as Audsley's method fills the ranks. */
static enum exact_status list_top_sets(const struct exact_request *request,
                                       struct set_layer *layers)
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

/* For a set that is there. */
static const struct top_set *find_top_set(const struct set_layer *layer, task_set tasks)
{
    const struct top_set *set = layer->sets;
    for (size_t count = layer->count; count > 1; count -= count / 2)
        set += set[count / 2].tasks <= tasks ? count / 2 : 0;
    return set;
}

/* A label is a Pareto-optimal order of a set, by cost and by penalty: the fc that it loses. It
 * names the set's lowest task, and the label of the rest. */
struct order_label {
    double cost;
    uint32_t rest;
    uint16_t penalty;
    task_id lowest;
};

struct exact_table {
    const struct exact_request *request;
    task_set aperiodic, regular; /* background tasks are neither */
    struct released_jobs released;
    struct set_layer layers[MOST_SET_TASKS + 1];
    size_t label_count, label_capacity;
    struct order_label *labels;

    const struct top_set *batch;
    double costs[SETS_AT_ONCE][MOST_SET_TASKS]; /* beside the batch */
    struct order_label by_penalty[MOST_PENALTY + 1];
};

/* fc falls by one for each aperiodic task above a regular one, and by the number of aperiodic tasks
 * for each that is above the lowest regular one. */
static size_t penalty_of(const struct exact_table *table, task_set set, task_id lowest)
{
    if (!(table->regular & set_of(lowest)))
        return 0;
    const int weight = 1 + (table->regular & ~set ? 0 : __builtin_popcountll(table->aperiodic));
    return (size_t)weight * (size_t)__builtin_popcountll(set & table->aperiodic);
}

static void find_costs(void *context, size_t item, size_t worker)
{
    (void)worker;
    struct exact_table *table = context;
    opam_lowest_costs(&table->released, table->batch[item].tasks, table->batch[item].lowest,
                      table->costs[item]);
}

static bool label_set(struct exact_table *table, struct top_set *set,
                      const struct set_layer *smaller, const double *costs)
{
    size_t least = MOST_PENALTY;
    size_t most = 0;
    for (task_set choices = set->lowest; choices; choices &= choices - 1) {
        const task_id id = first_of(choices);
        const struct top_set *rest = find_top_set(smaller, set->tasks & ~set_of(id));
        const size_t added = penalty_of(table, set->tasks, id);
        for (uint32_t i = rest->first_label; i < rest->end_label; i++) {
            const size_t penalty = table->labels[i].penalty + added;
            const double cost = table->labels[i].cost + costs[id];
            if (cost < table->by_penalty[penalty].cost)
                table->by_penalty[penalty] = (struct order_label){cost, i, (uint16_t)penalty, id};
            least = min_size(least, penalty);
            most = max_size(most, penalty);
        }
    }
    if (!RESERVE(table->labels, table->label_capacity, table->label_count + most + 1))
        return false;
    set->first_label = (uint32_t)table->label_count;
    double best = INFINITY;
    for (struct order_label *label = table->by_penalty + least; label <= table->by_penalty + most;
         label++) {
        if (label->cost < best * (1 - EXACT.least_gain)) {
            best = label->cost;
            table->labels[table->label_count++] = *label;
        }
        label->cost = INFINITY;
    }
    set->end_label = (uint32_t)table->label_count;
    return true;
}

static enum exact_status label_layer(struct exact_table *table, const struct set_layer *layer)
{
    for (size_t first = 0; first < layer->count; first += SETS_AT_ONCE) {
        const size_t count = min_size(SETS_AT_ONCE, layer->count - first);
        if (!run_is_wanted(table->request->run))
            return EXACT_STOPPED;
        if (table->label_count > EXACT.most_labels)
            return EXACT_TOO_LARGE;
        table->batch = layer->sets + first;
        opam_workers_run(table->request->run->machine.workers, count, find_costs, table);
        for (size_t i = 0; i < count; i++)
            if (!label_set(table, &layer->sets[first + i], layer - 1, table->costs[i]))
                return EXACT_NO_MEMORY;
    }
    return EXACT_FOUND;
}

static enum exact_status add_orders(const struct exact_table *table, const struct system *system,
                                    struct front *front)
{
    const struct top_set *all = table->layers[system->task_count].sets;
    for (uint32_t i = all->first_label; i < all->end_label; i++) {
        task_id order[MOST_SET_TASKS];
        for (size_t rank = system->task_count, label = i; rank-- > 0;
             label = table->labels[label].rest)
            order[rank] = table->labels[label].lowest;
        if (!opam_front_add(front, system, &(struct assignment){order}))
            return EXACT_NO_MEMORY;
    }
    return all->first_label < all->end_label ? EXACT_FOUND : EXACT_NONE_PROVED;
}

static enum exact_status fill_table(struct exact_table *table, const struct system *system,
                                    struct arena *arena)
{
    for (size_t id = 0; id < system->task_count; id++) {
        if (system->tasks[id].type == TYPE_APERIODIC)
            table->aperiodic |= set_of(id);
        else if (system->tasks[id].type != TYPE_BACKGROUND)
            table->regular |= set_of(id);
    }
    for (size_t penalty = 0; penalty <= MOST_PENALTY; penalty++)
        table->by_penalty[penalty].cost = INFINITY;
    if (!opam_release_jobs(&table->released, system, table->request->tests, arena) ||
        !RESERVE(table->labels, table->label_capacity, 1))
        return EXACT_NO_MEMORY;
    table->labels[table->label_count++] = (struct order_label){0};
    table->layers[0].sets[0].end_label = 1;
    enum exact_status status = EXACT_FOUND;
    for (size_t size = 1; status == EXACT_FOUND && size <= system->task_count; size++)
        status = label_layer(table, &table->layers[size]);
    return status;
}

enum exact_status opam_exact_front(const struct exact_request *request, struct front *front)
{
    const struct system *system = request->rules->system;
    struct arena arena = {0};
    struct exact_table *table = ARENA_NEW(&arena, struct exact_table, 1);
    if (!table)
        return EXACT_NO_MEMORY;
    table->request = request;
    enum exact_status status = list_top_sets(request, table->layers);
    if (status == EXACT_FOUND)
        status = fill_table(table, system, &arena);
    if (status == EXACT_FOUND)
        status = add_orders(table, system, front);
    for (size_t size = 0; size <= system->task_count; size++)
        free(table->layers[size].sets);
    free(table->labels);
    opam_arena_free(&arena);
    return status;
}
