/* Uses the numbers that an assignment with the fewest levels leaves over. */
#include "model/ties.h"
#include "priority/mend.h"

void opam_sort_equals_by_row(const struct system *system, struct assignment *assignment)
{
    int64_t places[MAX_TASKS] = {0};
    for (size_t id = 0; id < system->task_count; id++)
        places[id] = assignment->levels[id];
    opam_rank_by_keys(assignment, system, places);
}

/* The best rank in [from, to) to begin a new level. The tasks above the split no longer wait for
 * the work below it; the relief is that work as a share of each one's deadline, summed. */
static size_t best_split(const struct system *system, const struct assignment *assignment,
                         size_t from, size_t to)
{
    double work_below[MAX_TASKS];
    double work = 0;
    for (size_t rank = to; rank-- > from;) {
        const struct task *task = &system->tasks[assignment->order[rank]];
        work += (double)(task->type == TYPE_BACKGROUND ? MAX_TICKS : job_length(task));
        work_below[rank] = work;
        work = level_at(assignment, rank) == rank ? 0 : work;
    }
    size_t best = NOT_FOUND;
    double best_relief = 0;
    double urgency = 0;
    for (size_t rank = from; rank < to; rank++) {
        urgency = level_at(assignment, rank) == rank ? 0 : urgency;
        if (urgency * work_below[rank] > best_relief) {
            best_relief = urgency * work_below[rank];
            best = rank;
        }
        urgency += 1 / (double)system->tasks[assignment->order[rank]].deadline;
    }
    return best;
}

/* Under `ties rows` the proof rests on the order of the rows, so only background tasks move. */
static void sort_equals_by_deadline(const struct system *system, struct assignment *assignment)
{
    int64_t keys[MAX_TASKS] = {0};
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] = system->ties == TIES_ROWS ? system->tasks[id].type == TYPE_BACKGROUND
                                             : system->tasks[id].deadline;
    opam_order_sort(assignment->order, system->task_count, keys);
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] = assignment->levels[id];
    opam_order_sort(assignment->order, system->task_count, keys);
}

void opam_split_levels(const struct priority_rules *rules, struct assignment *assignment)
{
    const struct system *system = rules->system;
    const task_id *order = assignment->order;
    sort_equals_by_deadline(system, assignment);
    for (size_t from = rules->fixed_handlers, to = 0; from < system->task_count; from = to) {
        const enum band band = band_of(system, order[from]);
        to = opam_band_end(system, order, from);
        for (size_t used = opam_count_levels(system, assignment, band);
             used < (rules->bands[band].has_fixed ? to - from : rules->bands[band].capacity);
             used++) {
            const size_t split = best_split(system, assignment, from, to);
            if (split == NOT_FOUND)
                break;
            const uint16_t level = level_at(assignment, split);
            for (size_t rank = split; rank < to && level_at(assignment, rank) == level; rank++)
                assignment->levels[order[rank]] = (uint16_t)split;
        }
    }
    opam_sort_equals_by_row(system, assignment);
    if (rules->has_units)
        opam_mend_assignment(rules, assignment);
}
