#include "model/order.h"

void opam_order_ranks(const task_id *order, size_t count, uint16_t *ranks)
{
    for (size_t rank = 0; rank < count; rank++)
        ranks[order[rank]] = (uint16_t)rank;
}

void opam_order_random(task_id *order, size_t count, struct random *random)
{
    for (size_t i = 0; i < count; i++) {
        const size_t place = random_below(random, i + 1);
        if (place != i)
            order[i] = order[place];
        order[place] = (task_id)i;
    }
}

void opam_order_move(task_id *order, size_t from, size_t to)
{
    const task_id task = order[from];
    if (from < to)
        memmove(order + from, order + from + 1, (to - from) * sizeof *order);
    else
        memmove(order + to + 1, order + to, (from - to) * sizeof *order);
    order[to] = task;
}

void opam_order_sort(task_id *order, size_t count, const int64_t *keys)
{
    for (size_t next = 1; next < count; next++) {
        if (keys[order[next - 1]] <= keys[order[next]])
            continue;
        size_t low = 0;
        for (size_t high = next; low < high;) {
            const size_t middle = (low + high) / 2;
            if (keys[order[middle]] <= keys[order[next]])
                low = middle + 1;
            else
                high = middle;
        }
        opam_order_move(order, next, low);
    }
}

uint64_t opam_order_hash(const task_id *order, size_t count)
{
    uint64_t hash = 0x9e3779b97f4a7c15U;
    for (size_t start = 0; start < count; start += 4) {
        uint64_t word = 0;
        for (size_t i = start; i < min_size(start + 4, count); i++)
            word = word << 16 | order[i];
        hash = scramble(hash ^ word);
    }
    return hash == 0 ? 1 : hash;
}

/* Ranks are filled from the lowest up, each with the lowest task that need outrank nobody left. */
void opam_order_honour_above(const struct system *system, task_id *order)
{
    if (!system->has_above)
        return;
    bool placed[MAX_TASKS] = {false};
    uint16_t met[MAX_TASKS] = {0};
    for (size_t rank = system->task_count; rank-- > 0;) {
        size_t from = rank;
        for (;; from--) {
            const task_id task = order[from];
            const struct id_list *below = &system->tasks[task].above;
            while (met[task] < below->count && placed[below->ids[met[task]]])
                met[task]++;
            if (met[task] == below->count)
                break;
        }
        opam_order_move(order, from, rank);
        placed[order[rank]] = true;
    }
}

/* One past the rank of the lowest task that is neither aperiodic nor in the background. */
static size_t end_of_others(const struct system *system, const task_id *order)
{
    size_t end = system->task_count;
    while (end > 0 && !outranks_aperiodic_tasks(&system->tasks[order[end - 1]]))
        end--;
    return end;
}

int64_t opam_order_fc(const struct system *system, const task_id *order)
{
    const int64_t lowest = (int64_t)end_of_others(system, order) - 1;
    int64_t fc = 0;
    for (size_t rank = 0; lowest >= 0 && rank < system->task_count; rank++)
        fc += ((int64_t)rank - lowest) * (system->tasks[order[rank]].type == TYPE_APERIODIC);
    return fc;
}

size_t opam_order_violations(const struct system *system, const task_id *order)
{
    size_t violations = 0;
    for (size_t rank = end_of_others(system, order); rank-- > 0;)
        violations += system->tasks[order[rank]].type == TYPE_APERIODIC;
    return violations;
}
