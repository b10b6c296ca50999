#include "priority/mend.h"

#include <math.h>

#include "model/ties.h"

static void sort_into_bands(const struct system *system, task_id *order, bool background_last)
{
    int64_t keys[MAX_TASKS];
    size_t id = 0;
    do
        keys[id] = 2 * (int64_t)band_of(system, id) +
                   (background_last && system->tasks[id].type == TYPE_BACKGROUND);
    while (++id < system->task_count);
    opam_order_sort(order, system->task_count, keys);
}

void opam_mend_order(const struct priority_rules *rules, task_id *order)
{
    const struct system *system = rules->system;
    const bool has_bands =
        uses(system, FEATURE_HANDLERS | FEATURE_BACKGROUND) || kernel_of(system)->cooperative_signs;
    if (has_bands)
        sort_into_bands(system, order, true);
    opam_order_honour_above(system, order);
    if (has_bands && system->has_above)
        sort_into_bands(system, order, false);
    order_copy(order, system->given.order, rules->fixed_handlers);
}

/* The tasks of one level, while levels are merged. */
struct level_group {
    uint16_t end; /* one past its last rank */
    bool has_background;
    float work, deadline; /* the sum, and the least */
};

/* The work of the next group down, as a share of this group's shortest deadline. */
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

/* Where `above` names a task on the same level, pushes that task down, or else the other up. */
static void separate_for_above(const struct system *system, const task_id *order, size_t from,
                               size_t to, int64_t last_place, int64_t *places)
{
    const enum band band = band_of(system, order[from]);
    for (size_t rank = from; rank < to; rank++) {
        const struct id_list *below = &system->tasks[order[rank]].above;
        for (size_t k = 0; k < below->count; k++)
            if (band_of(system, below->ids[k]) == band)
                places[below->ids[k]] = max_i64(places[below->ids[k]], places[order[rank]] + 1);
    }
    for (size_t rank = to; rank-- > from;) {
        const struct id_list *below = &system->tasks[order[rank]].above;
        int64_t *place = &places[order[rank]];
        *place = min_i64(*place, last_place);
        for (size_t k = 0; k < below->count; k++)
            if (band_of(system, below->ids[k]) == band)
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

/* Fitting cores apart, or separating for `above`, may have put a task beneath a background task. */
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
static void fit_band(const struct priority_rules *rules, const struct assignment *assignment,
                     size_t from, size_t to, int64_t *places)
{
    const struct system *system = rules->system;
    const task_id *order = assignment->order;
    const bool fixed = is_fixed(rules, order[from]);
    const uint16_t *levels = fixed ? system->given.levels : assignment->levels;
    const size_t capacity = rules->bands[band_of(system, order[from])].capacity;
    const bool fits = fit_tasks(system, levels, order + from, to - from, capacity, places);
    /* Each domain may have all the levels to itself. */
    for (size_t core = 0; !fits && has_several_domains(system) && core < system->cores; core++) {
        task_id own[MAX_TASKS];
        size_t count = 0;
        for (size_t rank = from; rank < to; rank++)
            if (system->tasks[order[rank]].core == core)
                own[count++] = order[rank];
        (void)fit_tasks(system, levels, own, count, capacity, places);
    }
    if (system->has_above && !fixed)
        separate_for_above(system, order, from, to, (int64_t)capacity - 1, places);
    if (uses(system, FEATURE_BACKGROUND))
        sink_background(system, order + from, to - from, (int64_t)capacity - 1, places);
}

void opam_mend_assignment(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    const task_id *order = assignment->order;
    int64_t places[MAX_TASKS];
    opam_mend_order(rules, assignment->order);
    for (size_t from = 0, to = 0; from < system->task_count; from = to) {
        to = opam_band_end(system, order, from);
        fit_band(rules, assignment, from, to, places);
        for (size_t rank = from; rank < to; rank++)
            places[order[rank]] += (int64_t)from * MAX_TASKS;
    }
    opam_rank_by_keys(assignment, system, places);
}

void opam_fit_order(const struct priority_rules *rules, struct assignment *assignment)
{
    if (!assignment->levels) {
        opam_mend_order(rules, assignment->order);
        return;
    }
    opam_order_ranks(assignment->order, rules->system->task_count, assignment->levels);
    opam_mend_assignment(rules, assignment);
}

void opam_mend_candidate(const struct priority_rules *rules, struct assignment *assignment)
{
    if (rules->may_share) {
        opam_mend_assignment(rules, assignment);
        return;
    }
    opam_mend_order(rules, assignment->order);
    opam_order_ranks(assignment->order, rules->system->task_count, assignment->levels);
}

void opam_mend_given(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    opam_assignment_copy(&(struct assignment){assignment->order, assignment->levels}, system,
                         &system->given);
    if (names_numbers(rules, BAND_THREADS))
        opam_mend_assignment(rules, assignment);
    else
        opam_fit_order(rules, assignment);
}
