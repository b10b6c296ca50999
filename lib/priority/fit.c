/* Fits the levels of a mended order into the numbers that there are. */
#include <math.h>

#include "model/ties.h"
#include "priority/mend.h"

enum { ELSEWHERE = -1 }; /* the place of a task that is not being fitted */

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
static void separate_for_above(const struct system *system, const task_id *tasks, size_t task_count,
                               int64_t last_place, int64_t *places)
{
    for (size_t i = 0; i < task_count; i++) {
        const struct id_list *below = &system->tasks[tasks[i]].above;
        for (size_t k = 0; k < below->count; k++)
            if (places[below->ids[k]] != ELSEWHERE)
                places[below->ids[k]] = max_i64(places[below->ids[k]], places[tasks[i]] + 1);
    }
    for (size_t i = task_count; i-- > 0;) {
        const struct id_list *below = &system->tasks[tasks[i]].above;
        int64_t *place = &places[tasks[i]];
        *place = min_i64(*place, last_place);
        for (size_t k = 0; k < below->count; k++)
            if (places[below->ids[k]] != ELSEWHERE)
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

/* Numbers the levels of some neighbours in the order from 0, into `places`, by task. */
static void fit_neighbours(const struct priority_rules *rules, const uint16_t *levels,
                           const task_id *tasks, size_t task_count, size_t capacity,
                           int64_t *places)
{
    const struct system *system = rules->system;
    for (size_t id = 0; system->has_above && id < system->task_count; id++)
        places[id] = ELSEWHERE;
    const bool fits = fit_tasks(system, levels, tasks, task_count, capacity, places);
    /* Each domain may have all the levels to itself. */
    for (size_t core = 0; !fits && has_several_domains(system) && core < system->cores; core++) {
        task_id own[MAX_TASKS];
        size_t count = 0;
        for (size_t i = 0; i < task_count; i++)
            if (system->tasks[tasks[i]].core == core)
                own[count++] = tasks[i];
        (void)fit_tasks(system, levels, own, count, capacity, places);
    }
    if (system->has_above)
        separate_for_above(system, tasks, task_count, (int64_t)capacity - 1, places);
    if (uses(system, FEATURE_BACKGROUND))
        sink_background(system, tasks, task_count, (int64_t)capacity - 1, places);
    for (size_t i = 0; rules->has_units && i < task_count; i++) {
        int64_t *first = &places[system->tasks[tasks[i]].thread];
        *first = min_i64(*first, places[tasks[i]]);
    }
    for (size_t i = 0; rules->has_units && i < task_count; i++)
        places[tasks[i]] = places[system->tasks[tasks[i]].thread];
}

/* Tasks with no number between two fixed ones join the lower, or pass beneath it if they may not
 * have its number. This works in numbers, and reads the assignment from them. */
static void fit_between_fixed(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    task_id *order = assignment->order;
    int64_t places[MAX_TASKS];
    int64_t numbers[MAX_TASKS];
    for (size_t from = 0, to = 0; from < system->task_count; from = to) {
        const struct number_pool *pool = &rules->bands[band_of(system, order[from])].pool;
        to = opam_band_end(system, order, from);
        struct free_stretch stretch = {order + from, to - from};
        while (opam_next_stretch(rules, assignment, &stretch, numbers)) {
            if (stretch.room < 1 && stretch.first < pool->size &&
                !opam_pool_has(pool, system->tasks[stretch.tasks[stretch.to]].priority)) {
                opam_order_move(order + from, stretch.to, stretch.from);
                stretch.to = stretch.from;
                continue;
            }
            const size_t capacity = stretch.room < 1           ? 1
                                    : stretch.room < MAX_TASKS ? (size_t)stretch.room
                                                               : MAX_TASKS;
            const task_id *tasks = stretch.tasks + stretch.from;
            fit_neighbours(rules, assignment->levels, tasks, stretch.to - stretch.from, capacity,
                           places);
            for (size_t i = 0; i < stretch.to - stretch.from; i++)
                numbers[tasks[i]] = opam_pool_number(pool, stretch.first + places[tasks[i]]);
        }
    }
    opam_assignment_from_priorities(assignment, system, numbers);
}

void opam_fit_levels(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    const task_id *order = assignment->order;
    int64_t places[MAX_TASKS];
    int64_t keys[MAX_TASKS];
    if (rules->has_fixed) {
        fit_between_fixed(rules, assignment);
        return;
    }
    for (size_t rank = 0; rank < rules->fixed_handlers; rank++)
        keys[order[rank]] = system->given.levels[order[rank]];
    for (size_t from = rules->fixed_handlers, to = 0; from < system->task_count; from = to) {
        to = opam_band_end(system, order, from);
        fit_neighbours(rules, assignment->levels, order + from, to - from,
                       rules->bands[band_of(system, order[from])].capacity, places);
        for (size_t rank = from; rank < to; rank++)
            keys[order[rank]] = (int64_t)from * MAX_TASKS + places[order[rank]];
    }
    opam_rank_by_keys(assignment, system, keys);
}
