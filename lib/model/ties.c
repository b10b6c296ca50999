#include "model/ties.h"

void opam_levels_from_keys(struct assignment *assignment, const struct system *system,
                           const int64_t *keys)
{
    const task_id *order = assignment->order;
    for (size_t rank = 0, level = 0; rank < system->task_count; rank++) {
        if (keys[order[rank]] != keys[order[level]] ||
            system->tasks[order[rank]].isr != system->tasks[order[level]].isr)
            level = rank;
        assignment->levels[order[rank]] = (uint16_t)level;
    }
}

void opam_rank_by_keys(struct assignment *assignment, const struct system *system,
                       const int64_t *keys)
{
    int64_t keys_and_rows[MAX_TASKS];
    size_t id = 0;
    do
        keys_and_rows[id] = keys[id] * MAX_TASKS + (int64_t)id;
    while (++id < system->task_count);
    opam_order_sort(assignment->order, system->task_count, keys_and_rows);
    opam_levels_from_keys(assignment, system, keys);
}

struct tie opam_find_tie_in(const struct system *system, const struct assignment *assignment,
                            size_t from, size_t to, enum tie_scope scope)
{
    task_id last[MAX_CORES];
    memset(last, 0xff, system->cores * sizeof *last);
    for (size_t rank = from; assignment->levels && rank < to; rank++) {
        const task_id id = assignment->order[rank];
        task_id *upper =
            &last[scope == TIE_ON_ONE_CORE ? system->tasks[id].core : priority_domain(system, id)];
        if (*upper != NO_TASK && assignment->levels[*upper] == assignment->levels[id])
            return (struct tie){*upper, id};
        *upper = id;
    }
    return (struct tie){NO_TASK, NO_TASK};
}
