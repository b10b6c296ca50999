#include "priority/proposal.h"

#include <math.h>

/* Whether the band holds negative numbers, under Zephyr. */
static bool is_negative_band(const struct system *system, enum band band)
{
    return (band == BAND_UPPER_THREADS) == (system->highest == HIGHEST_MIN);
}

enum band opam_band_of(const struct system *system, const struct task *task)
{
    if (task->isr)
        return BAND_HANDLERS;
    return system->kernel == KERNEL_ZEPHYR &&
                   (task->priority < 0) == is_negative_band(system, BAND_UPPER_THREADS)
               ? BAND_UPPER_THREADS
               : BAND_THREADS;
}

struct number_range opam_band_range(const struct system *system, enum band band, size_t index)
{
    struct number_range range = band_numbers(system, band)->ranges[index];
    if (band == BAND_HANDLERS || system->kernel != KERNEL_ZEPHYR)
        return range;
    if (is_negative_band(system, band))
        range.greatest = min_i64(range.greatest, -1);
    else
        range.least = max_i64(range.least, 0);
    return range;
}

wide opam_band_number_count(const struct system *system, enum band band)
{
    wide count = 0;
    for (size_t i = 0; i < band_numbers(system, band)->range_count; i++) {
        const struct number_range range = opam_band_range(system, band, i);
        count += range.least <= range.greatest ? (wide)range.greatest - range.least + 1 : 0;
    }
    return count;
}

size_t opam_band_capacity(const struct system *system, enum band band)
{
    const wide count = opam_band_number_count(system, band);
    if (count > 0 || band_numbers(system, band)->range_count == 0)
        return count > 0 && count < MAX_TASKS ? (size_t)count : MAX_TASKS;
    /* `levels` names no number of this sign, so the band makes do with those that it has. */
    size_t own = 0;
    for (size_t rank = 0; rank < system->task_count; rank++)
        own += level_at(&system->given, rank) == rank &&
               opam_band_of(system, &system->tasks[system->given.order[rank]]) == band;
    return own;
}

bool opam_proposals_share_levels(const struct system *system)
{
    size_t sizes[BAND_COUNT] = {0};
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const struct task *task = &system->tasks[system->given.order[rank]];
        if (keeps_its_priority(system, task) && level_at(&system->given, rank) != rank)
            return true;
        sizes[opam_band_of(system, task)]++;
    }
    for (enum band band = 0; band < BAND_COUNT; band++)
        if (sizes[band] > opam_band_capacity(system, band))
            return true;
    return false;
}

bool opam_proposals_may_share_levels(const struct system *system)
{
    return opam_proposals_share_levels(system) ||
           (system->levels.range_count > 0 && uses(system, FEATURE_FIFO_LEVELS));
}

static void sort_into_bands(const struct system *system, task_id *order, bool background_last)
{
    int64_t keys[MAX_TASKS];
    size_t id = 0;
    do
        keys[id] = 2 * (int64_t)opam_band_of(system, &system->tasks[id]) +
                   (background_last && system->tasks[id].type == TYPE_BACKGROUND);
    while (++id < system->task_count);
    opam_order_sort(order, system->task_count, keys);
}

void opam_proposal_mend_order(const struct system *system, task_id *order)
{
    const bool has_bands =
        uses(system, FEATURE_HANDLERS | FEATURE_BACKGROUND) || system->kernel == KERNEL_ZEPHYR;
    if (has_bands)
        sort_into_bands(system, order, true);
    opam_order_honour_above(system, order);
    if (has_bands && system->has_above)
        sort_into_bands(system, order, false);
    order_copy(order, system->given.order, fixed_handler_count(system));
}

/* The tasks of one level, while levels are merged. */
struct level_group {
    uint16_t end; /* one past its last rank */
    bool has_background;
    float work, deadline; /* the sum, and the least */
};

/* What the upper group may now wait for, against the time that it has. */
static float harm_of_merging(const struct level_group *upper)
{
    return upper[1].has_background && !upper->has_background ? INFINITY
                                                             : upper[1].work / upper->deadline;
}

static size_t merge_groups(struct level_group *groups, size_t count, size_t capacity)
{
    for (; count > capacity; count--) {
        struct level_group *upper = groups;
        for (struct level_group *other = groups + 1; other + 1 < groups + count; other++)
            if (harm_of_merging(other) <= harm_of_merging(upper))
                upper = other;
        *upper = (struct level_group){
            upper[1].end, upper->has_background || upper[1].has_background,
            upper->work + upper[1].work, fminf(upper->deadline, upper[1].deadline)};
        memmove(upper + 1, upper + 2, (size_t)(groups + count - upper - 2) * sizeof *upper);
    }
    return count;
}

/* Pushes a task that shares a level with one that must outrank it down, or that one up. */
static void part_for_above(const struct system *system, const task_id *order, size_t from,
                           size_t to, int64_t last_place, int64_t *places)
{
    const enum band band = opam_band_of(system, &system->tasks[order[from]]);
    for (size_t rank = from; rank < to; rank++) {
        const struct id_list *below = &system->tasks[order[rank]].above;
        for (size_t k = 0; k < below->count; k++)
            if (opam_band_of(system, &system->tasks[below->ids[k]]) == band)
                places[below->ids[k]] = max_i64(places[below->ids[k]], places[order[rank]] + 1);
    }
    for (size_t rank = to; rank-- > from;) {
        const struct id_list *below = &system->tasks[order[rank]].above;
        int64_t *place = &places[order[rank]];
        *place = min_i64(*place, last_place);
        for (size_t k = 0; k < below->count; k++)
            if (opam_band_of(system, &system->tasks[below->ids[k]]) == band)
                *place = min_i64(*place, max_i64(places[below->ids[k]] - 1, 0));
    }
}

/* Numbers the levels of these tasks from 0, into `places`. False if some had to be merged. */
static bool fit_tasks(const struct system *system, const uint16_t *levels, const task_id *tasks,
                      size_t task_count, size_t capacity, int64_t *places)
{
    struct level_group groups[MAX_TASKS];
    size_t count = 0;
    for (size_t i = 0; i < task_count; i++) {
        const struct task *task = &system->tasks[tasks[i]];
        if (i == 0 || levels[tasks[i]] != levels[tasks[i - 1]])
            groups[count++] = (struct level_group){.deadline = INFINITY};
        struct level_group *group = &groups[count - 1];
        *group = (struct level_group){
            (uint16_t)(i + 1), group->has_background || task->type == TYPE_BACKGROUND,
            group->work + (float)job_length(task), fminf(group->deadline, (float)task->deadline)};
    }
    const size_t merged = merge_groups(groups, count, capacity);
    for (size_t group = 0, i = 0; i < task_count; i++) {
        group += i == groups[group].end;
        places[tasks[i]] = (int64_t)group;
    }
    return merged == count;
}

/* Cores that share no lock each have all the levels to themselves. */
static void fit_each_core(const struct system *system, const uint16_t *levels, const task_id *tasks,
                          size_t task_count, size_t capacity, int64_t *places)
{
    for (size_t core = 0; core < system->cores; core++) {
        task_id own[MAX_TASKS];
        size_t count = 0;
        for (size_t i = 0; i < task_count; i++)
            if (system->tasks[tasks[i]].core == core)
                own[count++] = tasks[i];
        (void)fit_tasks(system, levels, own, count, capacity, places);
    }
}

/* Fitting cores apart, or parting for `above`, may have put a task beneath a background task. */
static void sink_background(const struct system *system, const task_id *tasks, size_t task_count,
                            int64_t last_place, int64_t *places)
{
    int64_t lowest = 0;
    for (size_t i = 0; i < task_count; i++)
        if (system->tasks[tasks[i]].type != TYPE_BACKGROUND)
            lowest = max_i64(lowest, places[tasks[i]]);
    for (size_t i = 0; i < task_count; i++) {
        const struct task *task = &system->tasks[tasks[i]];
        if (task->type == TYPE_BACKGROUND && task->above.count == 0 && places[tasks[i]] < lowest)
            places[tasks[i]] = min_i64(lowest + 1, last_place);
    }
}

/* Numbers the levels of the band at the ranks [from, to) from 0, into `places`, by task. */
static void fit_band(const struct system *system, const struct assignment *assignment, size_t from,
                     size_t to, int64_t *places)
{
    const task_id *order = assignment->order;
    const struct task *first = &system->tasks[order[from]];
    const uint16_t *levels =
        keeps_its_priority(system, first) ? system->given.levels : assignment->levels;
    const size_t capacity = opam_band_capacity(system, opam_band_of(system, first));
    if (!fit_tasks(system, levels, order + from, to - from, capacity, places) &&
        uses(system, FEATURE_BOUND_CORES) && !uses(system, FEATURE_REMOTE_LOCKS))
        fit_each_core(system, levels, order + from, to - from, capacity, places);
    if (system->has_above && !keeps_its_priority(system, first))
        part_for_above(system, order, from, to, (int64_t)capacity - 1, places);
    if (uses(system, FEATURE_BACKGROUND))
        sink_background(system, order + from, to - from, (int64_t)capacity - 1, places);
}

void opam_proposal_mend(const struct system *system, struct assignment *assignment)
{
    const size_t count = system->task_count;
    task_id *order = assignment->order;
    int64_t places[MAX_TASKS];
    opam_proposal_mend_order(system, order);
    for (size_t from = 0, to = 0; from < count; from = to) {
        const enum band band = opam_band_of(system, &system->tasks[order[from]]);
        while (to < count && opam_band_of(system, &system->tasks[order[to]]) == band)
            to++;
        fit_band(system, assignment, from, to, places);
        for (size_t rank = from; rank < to; rank++)
            places[order[rank]] =
                ((int64_t)band * MAX_TASKS + places[order[rank]]) * MAX_TASKS + order[rank];
        opam_order_sort(order + from, to - from, places);
        for (size_t rank = from, level = from; rank < to; rank++) {
            if (places[order[rank]] / MAX_TASKS != places[order[level]] / MAX_TASKS)
                level = rank;
            assignment->levels[order[rank]] = (uint16_t)level;
        }
    }
}

void opam_proposal_from_order(const struct system *system, struct assignment *assignment)
{
    if (!assignment->levels) {
        opam_proposal_mend_order(system, assignment->order);
        return;
    }
    opam_order_ranks(assignment->order, system->task_count, assignment->levels);
    opam_proposal_mend(system, assignment);
}
