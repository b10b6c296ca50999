/* The assignments that the default search starts from. */
#include <math.h>

#include "assign/assign.h"
#include "search/memetic/local_search.h"

/* Proposes the order, and others in which the aperiodic tasks sink by steps to the bottom. */
static bool propose_with_blends(struct local_search *search, const task_id *order)
{
    const struct system *system = search->judge->system;
    const size_t count = system->task_count;
    bool ok = true;
    for (size_t blend = 0; ok && blend <= MEMETIC.blends; blend++) {
        int64_t keys[MAX_TASKS];
        task_id blended[MAX_TASKS];
        for (size_t rank = 0; rank < count; rank++)
            keys[order[rank]] = (int64_t)(rank + (system->tasks[order[rank]].type == TYPE_APERIODIC
                                                      ? count * blend / MEMETIC.blends
                                                      : 0));
        order_copy(blended, order, count);
        opam_order_sort(blended, count, keys);
        ok = opam_propose_copy(search, &(struct assignment){blended});
    }
    return ok;
}

/* Smith's rule: sorts by the cost of delay for each unit of execution, the greatest first. */
static void order_by_urgency(const struct system *system, task_id *order)
{
    int64_t keys[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const double slack = (double)(task->deadline - task->wcet) / (double)system->scale;
        /* Near enough to log2, and unlike it the same on every C library. */
        int exponent = 0;
        const double fraction = frexp((double)task->wcet, &exponent);
        keys[id] =
            (int64_t)(fmax(-1e12, fmin(slack, 1e12)) * 1e6 + (exponent + 2 * fraction) * 1e6);
    }
    opam_order_sort(order, system->task_count, keys);
}

bool opam_propose_blends(struct local_search *search, const struct front *seeds)
{
    const struct system *system = search->judge->system;
    bool ok = true;
    for (size_t i = 0; ok && i < seeds->count; i++)
        ok = propose_with_blends(search, seeds->rows[i].assignment.order);
    task_id order[MAX_TASKS];
    (void)opam_assign(search->judge->provers[0].analysis, ASSIGN_DM, &(struct assignment){order});
    int64_t is_soft[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        is_soft[id] = !system->tasks[id].hard;
    opam_order_sort(order, system->task_count, is_soft);
    ok = ok && propose_with_blends(search, order);
    order_by_urgency(system, order);
    return ok && propose_with_blends(search, order);
}

/* The next permutation in lexical order; false after the last. */
static bool next_order(task_id *order, size_t count)
{
    size_t pivot = count - 1;
    while (pivot > 0 && order[pivot - 1] > order[pivot])
        pivot--;
    if (pivot == 0)
        return false;
    for (size_t rank = pivot; rank < count; rank++)
        opam_order_move(order, count - 1, rank);
    size_t successor = pivot;
    while (order[successor] < order[pivot - 1])
        successor++;
    order_swap(order, pivot - 1, successor);
    return true;
}

bool opam_propose_every_order(struct local_search *search)
{
    const struct system *system = search->judge->system;
    const size_t fixed = search->judge->rules.fixed_handlers;
    task_id order[MAX_TASKS];
    order_copy(order, system->given.order, fixed);
    for (size_t id = 0, rank = fixed; id < system->task_count; id++)
        if (fixed == 0 || !system->tasks[id].isr)
            order[rank++] = (task_id)id;
    bool ok = true;
    do
        ok = opam_propose_copy(search, &(struct assignment){order});
    while (ok && fixed < system->task_count &&
           next_order(order + fixed, system->task_count - fixed) &&
           (search->batch_count > 0 || run_is_wanted(search->judge->run)));
    return ok;
}
