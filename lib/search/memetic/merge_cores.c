/* Puts the assignments of independent cores together. How they interleave changes no schedule, but
 * fc and the violations are counted over the whole order. */
#include "priority/numbers.h"
#include "search/memetic/core_search.h"

struct core_merge {
    const struct priority_rules *rules;
    const struct searched_core *cores;
    size_t count;
    size_t rows[MAX_CORES]; /* the row that each core is at */
    int64_t keys[MAX_TASKS];
};

static const struct assignment *row_of(const struct core_merge *merge, size_t core)
{
    return &merge->cores[core].search.front.rows[merge->rows[core]].assignment;
}

/* Cuts a core's order into the blocks with the least share of aperiodic tasks that can go first.
 * Taking blocks by that share leaves the fewest aperiodic tasks above others (Sidney 1975). */
static void key_by_blocks(const struct system *system, const task_id *order, int64_t *shares)
{
    enum { WHOLE = 1 << 26 }; /* tells any two shares apart */
    for (size_t from = 0, to = 0; from < system->task_count; from = to) {
        const size_t band_end = opam_band_end(system, order, from);
        int64_t least = WHOLE + 1;
        int64_t aperiodic = 0;
        for (size_t rank = from; rank < band_end; rank++) {
            aperiodic += !outranks_aperiodic_tasks(&system->tasks[order[rank]]);
            const int64_t share = aperiodic * WHOLE / (int64_t)(rank + 1 - from);
            to = share < least ? rank + 1 : to;
            least = min_i64(least, share);
        }
        for (size_t rank = from; rank < to; rank++)
            shares[rank] = least;
    }
}

/* Sinks the aperiodic tasks at the bottom of a core's order, so that they cause no violations. */
static void key_by_tail(const struct system *system, const task_id *order, int64_t *shares)
{
    bool in_tail = true;
    for (size_t rank = system->task_count; rank-- > 0;) {
        in_tail &= !outranks_aperiodic_tasks(&system->tasks[order[rank]]);
        shares[rank] = in_tail;
    }
}

/* Between equal shares, each core takes the places that its tasks have in the table's order. */
static void interleave(struct core_merge *merge, bool for_fc, struct assignment *whole)
{
    const struct system *system = merge->rules->system;
    uint16_t given_ranks[MAX_TASKS];
    opam_order_ranks(system->given.order, system->task_count, given_ranks);
    for (size_t core = 0; core < merge->count; core++) {
        const struct core_part *part = &merge->cores[core].part;
        const task_id *order = row_of(merge, core)->order;
        int64_t shares[MAX_TASKS];
        (for_fc ? key_by_blocks : key_by_tail)(part->system, order, shares);
        for (size_t rank = 0; rank < part->system->task_count; rank++)
            merge->keys[part->ids[order[rank]]] =
                shares[rank] * MAX_TASKS + given_ranks[part->ids[part->system->given.order[rank]]];
    }
    order_copy(whole->order, system->given.order, system->task_count);
    opam_order_sort(whole->order, system->task_count, merge->keys);
    opam_fit_order(merge->rules, whole);
}

/* Where numbers are scarce or shared, each core chooses its own. */
static void merge_by_numbers(struct core_merge *merge, struct assignment *whole)
{
    for (size_t core = 0; core < merge->count; core++) {
        const struct core_part *part = &merge->cores[core].part;
        int64_t priorities[MAX_TASKS];
        opam_number_tasks(&merge->cores[core].search.judge.rules, row_of(merge, core), priorities);
        for (size_t id = 0; id < part->system->task_count; id++)
            merge->keys[part->ids[id]] = priorities[id];
    }
    opam_assignment_from_priorities(whole, merge->rules->system, merge->keys);
    opam_mend_assignment(merge->rules, whole);
}

static bool add_merged_row(struct core_merge *merge, bool for_fc, struct front *merged)
{
    const struct priority_rules *rules = merge->rules;
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment whole = {order, levels};
    if (rules->is_scarce || rules->has_units ||
        (rules->may_share &&
         (names_numbers(rules, BAND_THREADS) || names_numbers(rules, BAND_HANDLERS))))
        merge_by_numbers(merge, &whole);
    else
        interleave(merge, for_fc, &whole);
    return opam_front_add(merged, rules->system, &whole);
}

/* The most fs that a core's later rows bring for each unit of the whole order's fc. */
static double best_rate(const struct core_merge *merge, size_t core)
{
    const struct front *front = &merge->cores[core].search.front;
    const struct point here = front->rows[merge->rows[core]].point;
    double best = -1;
    for (size_t row = merge->rows[core] + 1; row < front->count; row++) {
        const struct point there = front->rows[row].point;
        const double rate =
            there.fs > here.fs ? (there.fs - here.fs) / (double)max_i64(here.fc - there.fc, 1) : -1;
        best = rate > best ? rate : best;
    }
    return best * (double)merge->cores[core].part.system->task_count;
}

/* Moves the core with the best rate to its next better row; false if none has one. */
static bool advance(struct core_merge *merge)
{
    size_t chosen = NOT_FOUND;
    double best = 0;
    for (size_t core = 0; core < merge->count; core++) {
        const double rate = best_rate(merge, core);
        chosen = rate >= best ? core : chosen;
        best = rate >= best ? rate : best;
    }
    if (chosen == NOT_FOUND)
        return false;
    const struct solution *rows = merge->cores[chosen].search.front.rows;
    for (const double fs = rows[merge->rows[chosen]].point.fs;
         rows[merge->rows[chosen]].point.fs <= fs;)
        merge->rows[chosen]++;
    return true;
}

bool opam_merge_cores(const struct priority_rules *rules, const struct searched_core *cores,
                      size_t count, size_t most, struct front *merged)
{
    struct core_merge merge = {rules, cores, count};
    size_t steps = 0;
    for (size_t core = 0; core < count; core++)
        steps += cores[core].search.front.count - 1;
    const size_t stride = steps / most + 1;
    bool ok = add_merged_row(&merge, true, merged);
    for (bool more = true; ok && more;) {
        size_t taken = 0;
        while (taken < stride && advance(&merge))
            taken++;
        more = taken == stride;
        ok = taken == 0 || add_merged_row(&merge, true, merged);
    }
    for (size_t core = 0; core < count; core++)
        merge.rows[core] = cores[core].search.front.picked;
    return ok && add_merged_row(&merge, false, merged);
}
