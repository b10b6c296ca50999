/* The tasks that stay are the longest subsequence, in each domain, that keeps the table's order. */
#include "model/ties.h"
#include "priority/numbers.h"

/* Unless the numbers are named, equals that now rank by row have not moved. */
static bool keeps_relation(const struct priority_rules *rules, const struct assignment *assignment,
                           const uint16_t *given_ranks, size_t upper, size_t lower)
{
    const task_id a = assignment->order[upper];
    const task_id b = assignment->order[lower];
    const bool were_equal = rules->system->given.levels[a] == rules->system->given.levels[b];
    if (level_at(assignment, upper) == level_at(assignment, lower))
        return were_equal;
    return given_ranks[a] < given_ranks[b] && (!were_equal || !names_numbers(rules, BAND_THREADS));
}

size_t opam_count_moves(const struct priority_rules *rules, const struct assignment *assignment,
                        bool *moved)
{
    const struct system *system = rules->system;
    const task_id *order = assignment->order;
    uint16_t given_ranks[MAX_TASKS];
    uint32_t staying[MAX_TASKS]; /* the most threads that can stay, down to each rank and with it */
    uint16_t previous[MAX_TASKS]; /* the rank of the one before it */
    uint16_t last[MAX_CORES];
    memset(last, 0xff, sizeof last);
    opam_order_ranks(system->given.order, system->task_count, given_ranks);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const size_t domain = priority_domain(system, order[rank]);
        staying[rank] = 0;
        previous[rank] = NO_TASK;
        if (system->tasks[order[rank]].thread != order[rank])
            continue;
        for (size_t upper = 0; upper < rank; upper++) {
            if (staying[upper] > staying[rank] && priority_domain(system, order[upper]) == domain &&
                keeps_relation(rules, assignment, given_ranks, upper, rank)) {
                staying[rank] = staying[upper];
                previous[rank] = (uint16_t)upper;
            }
        }
        staying[rank] += system->tasks[order[rank]].fixed ? MAX_TASKS : 1;
        if (last[domain] == NO_TASK || staying[rank] > staying[last[domain]])
            last[domain] = (uint16_t)rank;
    }
    bool stays[MAX_TASKS];
    memset(stays, false, system->task_count);
    for (size_t domain = 0; domain < system->cores; domain++)
        for (size_t rank = last[domain]; rank != NO_TASK; rank = previous[rank])
            stays[order[rank]] = true;
    size_t moves = 0;
    for (size_t id = 0; id < system->task_count; id++) {
        moves += system->tasks[id].thread == id && !stays[id];
        if (moved)
            moved[id] = !stays[system->tasks[id].thread];
    }
    return moves;
}
