#include "priority/mend.h"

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

/* Brings each unit's rows together: to its first row, or else to its highest. */
static void gather_units(const struct priority_rules *rules, task_id *order, bool at_first_row)
{
    const size_t count = rules->system->task_count;
    int64_t keys[MAX_TASKS];
    for (size_t rank = count; rank-- > 0;)
        keys[at_first_row ? order[rank] : opam_unit_of(rules, order[rank])] = (int64_t)rank;
    for (size_t id = 0; id < count; id++)
        keys[id] = keys[opam_unit_of(rules, id)];
    opam_order_sort(order, count, keys);
}

/* The fixed tasks take the ranks that they have, in the table's order. */
static void restore_fixed(const struct priority_rules *rules, task_id *order)
{
    const task_id *given = rules->system->given.order;
    for (size_t rank = 0; rank < rules->system->task_count; rank++) {
        if (!is_fixed(rules, order[rank]))
            continue;
        while (!is_fixed(rules, *given))
            given++;
        order[rank] = *given++;
    }
}

static bool outranks_only_placed(const struct priority_rules *rules, task_id unit,
                                 const bool *placed)
{
    FOR_ROWS_OF_UNIT(row, rules, unit) {
        const struct id_list *below = &rules->system->tasks[row].above;
        for (size_t k = 0; k < below->count; k++)
            if (!placed[below->ids[k]] && opam_unit_of(rules, below->ids[k]) != unit)
                return false;
    }
    return true;
}

/* As opam_order_honour_above(), but units move as a whole and fixed ones keep their order. Where
 * that cannot meet `above`, the lowest unit stays. */
static void honour_above_by_units(const struct priority_rules *rules, task_id *order)
{
    bool placed[MAX_TASKS] = {false};
    for (size_t end = rules->system->task_count; end > 0;) {
        task_id chosen = NO_TASK;
        bool passed_fixed = false;
        for (size_t rank = end; chosen == NO_TASK && rank-- > 0;) {
            const task_id unit = opam_unit_of(rules, order[rank]);
            if (!(passed_fixed && is_fixed(rules, unit)) &&
                outranks_only_placed(rules, unit, placed))
                chosen = unit;
            passed_fixed |= is_fixed(rules, unit);
        }
        FOR_ROWS_OF_UNIT(row, rules,
                         chosen != NO_TASK ? chosen : opam_unit_of(rules, order[end - 1])) {
            opam_order_move(order, order_rank_of(order, row), --end);
            placed[row] = true;
        }
    }
    /* That reversed the rows of each unit. */
    for (size_t from = 0, to = 0; from < rules->system->task_count; from = to)
        FOR_ROWS_OF_UNIT(row, rules, opam_unit_of(rules, order[from]))
            order[to++] = row;
}

void opam_mend_order(const struct priority_rules *rules, task_id *order)
{
    const struct system *system = rules->system;
    const bool has_bands =
        uses(system, FEATURE_HANDLERS | FEATURE_BACKGROUND) || kernel_of(system)->cooperative_signs;
    if (rules->has_units)
        gather_units(rules, order, true);
    if (has_bands)
        sort_into_bands(system, order, true);
    if (rules->has_fixed)
        restore_fixed(rules, order);
    if (rules->has_units)
        gather_units(rules, order, false);
    if (rules->has_units && system->has_above)
        honour_above_by_units(rules, order);
    else
        opam_order_honour_above(system, order);
    if (has_bands && system->has_above)
        sort_into_bands(system, order, false);
    order_copy(order, system->given.order, rules->fixed_handlers);
}

void opam_mend_assignment(const struct priority_rules *rules, struct assignment *assignment)
{
    opam_mend_order(rules, assignment->order);
    for (size_t id = 0; rules->has_units && id < rules->system->task_count; id++)
        assignment->levels[id] = assignment->levels[opam_unit_of(rules, id)];
    opam_fit_levels(rules, assignment);
}

bool opam_is_proposal(const struct priority_rules *rules, const struct assignment *assignment)
{
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment mended = {order, levels};
    opam_assignment_copy(&mended, rules->system, assignment);
    opam_mend_assignment(rules, &mended);
    return opam_assignment_hash(rules->system, &mended) ==
           opam_assignment_hash(rules->system, assignment);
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
    if (!rules->may_share) {
        opam_mend_order(rules, assignment->order);
        opam_order_ranks(assignment->order, rules->system->task_count, assignment->levels);
    } else if (names_numbers(rules, BAND_THREADS) || !rules->has_units ||
               rules->bands[BAND_THREADS].thread_count > rules->bands[BAND_THREADS].capacity) {
        opam_mend_assignment(rules, assignment);
    } else {
        opam_fit_order(rules, assignment); /* nothing says that different threads may be equals */
    }
}

void opam_mend_given(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    opam_assignment_copy(&(struct assignment){assignment->order, assignment->levels}, system,
                         &system->given);
    if (names_numbers(rules, BAND_THREADS) && !kernel_of(system)->is_bus)
        opam_mend_assignment(rules, assignment);
    else
        opam_fit_order(rules, assignment);
}
