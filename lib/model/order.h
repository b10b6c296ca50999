/* Priority assignments. An order lists every task once, from the highest priority down; a task's
 * position in it is its rank, so rank 0 is the highest. */
#ifndef OPAM_MODEL_ORDER_H
#define OPAM_MODEL_ORDER_H

#include <string.h>

#include "base/random.h"
#include "model/system.h"

static inline void order_copy(task_id *to, const task_id *from, size_t count)
{
    memcpy(to, from, count * sizeof *to);
}

static inline bool order_equal(const task_id *a, const task_id *b, size_t count)
{
    return memcmp(a, b, count * sizeof *a) == 0;
}

static inline void order_swap(task_id *order, size_t a, size_t b)
{
    const task_id task = order[a];
    order[a] = order[b];
    order[b] = task;
}

/* Fills `ranks`, by task. */
void opam_order_ranks(const task_id *order, size_t count, uint16_t *ranks);
void opam_order_random(task_id *order, size_t count, struct random *random);
/* Takes the task at rank `from` out, and puts it back so that it has rank `to`. */
void opam_order_move(task_id *order, size_t from, size_t to);
/* Sorts by keys[task], least first; equal keys keep their order. */
void opam_order_sort(task_id *order, size_t count, const int64_t *keys);
/* Never 0. */
uint64_t opam_order_hash(const task_id *order, size_t count);

/* Makes the order meet the `above` column, by lifting tasks to just over those they must outrank.
 * An order that meets it already stays as it is. */
void opam_order_honour_above(const struct system *system, task_id *order);

/* Whether an aperiodic task above this one is a violation. */
static inline bool outranks_aperiodic_tasks(const struct task *task)
{
    return task->type != TYPE_APERIODIC && task->type != TYPE_BACKGROUND;
}

/* The paper's constraint objective. */
int64_t opam_order_fc(const struct system *system, const task_id *order);
/* How many aperiodic tasks outrank a task of another type. */
size_t opam_order_violations(const struct system *system, const task_id *order);

/* The task must be in the order. */
static inline size_t order_rank_of(const task_id *order, task_id task)
{
    size_t rank = 0;
    while (order[rank] != task)
        rank++;
    return rank;
}

#endif
