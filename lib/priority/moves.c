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
    uint16_t given_ranks[MAX_TASKS];
    uint16_t staying[MAX_TASKS];  /* the most that can stay, down to each rank and with it */
    uint16_t previous[MAX_TASKS]; /* the rank of the one before it */
    uint16_t last[MAX_CORES];
    memset(last, 0xff, sizeof last);
    opam_order_ranks(system->given.order, system->task_count, given_ranks);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const size_t domain = priority_domain(system, assignment->order[rank]);
        staying[rank] = 1;
        previous[rank] = NO_TASK;
        for (size_t upper = 0; upper < rank; upper++) {
            if (staying[upper] >= staying[rank] &&
                priority_domain(system, assignment->order[upper]) == domain &&
                keeps_relation(rules, assignment, given_ranks, upper, rank)) {
                staying[rank] = staying[upper] + 1;
                previous[rank] = (uint16_t)upper;
            }
        }
        if (last[domain] == NO_TASK || staying[rank] > staying[last[domain]])
            last[domain] = (uint16_t)rank;
    }
    size_t moves = system->task_count;
    if (moved)
        memset(moved, true, system->task_count);
    for (size_t domain = 0; domain < system->cores; domain++)
        for (size_t rank = last[domain]; rank != NO_TASK; rank = previous[rank], moves--)
            if (moved)
                moved[assignment->order[rank]] = false;
    return moves;
}
