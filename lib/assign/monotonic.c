/* The methods that only sort: rate-monotonic, deadline-monotonic, and Davis and Burns's DkC. */
#include <math.h>

#include "assign/assigner.h"

/* Keys are whole numbers, so D - kC is scaled up as far as the largest allows. */
static void find_dkc_keys(const struct system *system, int64_t *keys)
{
    const long double m = uses(system, FEATURE_SHARED_QUEUE) ? (long double)system->cores : 1;
    const long double k = (m - 1 + sqrtl(5 * m * m - 6 * m + 1)) / (2 * m);
    const struct task *tasks = system->tasks;
    ticks largest = 1;
    for (size_t id = 0; id < system->task_count; id++)
        if (tasks[id].deadline != NO_DEADLINE)
            largest = max_i64(largest, max_i64(tasks[id].deadline, tasks[id].wcet));
    const int64_t scale = MAX_TICKS / largest;
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] =
            tasks[id].deadline == NO_DEADLINE
                ? NO_DEADLINE
                : tasks[id].deadline * scale - (int64_t)(k * (long double)(tasks[id].wcet * scale));
}

void opam_sort_by_rule(const struct assigner *assigner, enum assign_method rule, task_id *order)
{
    const struct system *system = assigner->system;
    int64_t keys[MAX_TASKS];
    if (rule == ASSIGN_DKC)
        find_dkc_keys(system, keys);
    else
        for (size_t id = 0; id < system->task_count; id++)
            keys[id] = rule == ASSIGN_RM
                           ? opam_analysis_shortest_gap(assigner->analysis, (task_id)id)
                           : system->tasks[id].deadline;
    /* A thread is as urgent as its most urgent row. */
    for (size_t id = 0; id < system->task_count; id++)
        keys[system->tasks[id].thread] = min_i64(keys[system->tasks[id].thread], keys[id]);
    order_copy(order, system->given.order, system->task_count);
    opam_order_sort(order, system->task_count, keys);
    opam_mend_order(assigner->rules, order);
}
