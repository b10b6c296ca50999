/* Searches that move one task at a time. They judge by whole proofs, so they also work where
 * trials mislead. */
#include <math.h>

#include "assign/nearest.h"
#include "priority/numbers.h"

double opam_count_changes(struct assigner *assigner, const struct assignment *assignment)
{
    const struct system *system = assigner->system;
    int64_t priorities[MAX_TASKS];
    double count = 0;
    double sum = 0;
    charge(assigner, system->task_count * system->task_count, STEPS_TO_COMPARE_A_PAIR);
    opam_number_tasks(assigner->rules, assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++) {
        count += system->tasks[id].thread == id && priorities[id] != system->tasks[id].priority;
        sum += fabs((double)priorities[id] - (double)system->tasks[id].priority);
    }
    return count + tie_breaker(sum);
}

/* Place 2r inserts above rank r; 2r + 1 joins its level. Returns false if the outcome is no
 * proposal, or the same as before. */
static bool move_task(struct assigner *assigner, const struct assignment *from, task_id task,
                      size_t place, bool may_share, struct assignment *draft)
{
    const struct system *system = assigner->system;
    const size_t count = system->task_count;
    const size_t rank = place / 2;
    if (is_fixed(assigner->rules, task) || !leads_unit(assigner->rules, task) ||
        (rank < count && level_at(from, rank) != rank) ||
        (place % 2 == 1 && kernel_of(system)->is_bus) ||
        (place % 2 == 1 && !may_share && !band_is_scarce(assigner->rules, band_of(system, task))))
        return false;
    int64_t places[MAX_TASKS];
    for (size_t i = 0; i < count; i++)
        places[from->order[i]] = 2 * (int64_t)level_at(from, i) + 1;
    FOR_ROWS_OF_UNIT(row, assigner->rules, task)
        places[row] = (int64_t)place;
    order_copy(draft->order, from->order, count);
    opam_rank_by_keys(draft, system, places);
    charge(assigner, count, STEPS_TO_MEND_A_TASK);
    return opam_assignment_hash(system, draft) != opam_assignment_hash(system, from) &&
           opam_is_proposal(assigner->rules, draft);
}

/* What decides between assignments at one distance: changed numbers, then moves, then how far. */
static double count_disturbance(struct assigner *assigner, const struct assignment *assignment)
{
    const size_t count = assigner->system->task_count;
    const double changes = opam_count_changes(assigner, assignment);
    charge(assigner, count * count, STEPS_TO_COMPARE_A_PAIR);
    return floor(changes) * MAX_TASKS +
           (double)opam_count_moves(assigner->rules, assignment, NULL) + changes - floor(changes);
}

static bool is_nearer(const struct distance *distance, const struct assignment *draft, int64_t own,
                      int64_t best)
{
    struct assigner *assigner = distance->assigner;
    return own != best
               ? own < best
               : count_disturbance(assigner, draft) < count_disturbance(assigner, assigner->result);
}

static void allow_single_moves(struct budget *budget)
{
    budget->spent = budget->limit / 100 * (100 - PERCENT_FOR_SINGLE_MOVES);
}

void opam_move_changed_tasks(const struct distance *distance)
{
    struct assigner *assigner = distance->assigner;
    const struct system *system = assigner->system;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    int64_t best = distance->measure(distance, assigner->result);
    allow_single_moves(&assigner->budget);
    for (bool improved = true; improved;) {
        int64_t priorities[MAX_TASKS];
        opam_number_tasks(assigner->rules, assigner->result, priorities);
        improved = false;
        for (task_id task = 0; task < system->task_count; task++) {
            for (size_t place = 0; priorities[task] != system->tasks[task].priority &&
                                   place <= 2 * system->task_count && has_steps_left(assigner);
                 place++) {
                if (!move_task(assigner, assigner->result, task, place, distance->may_share,
                               &draft))
                    continue;
                const int64_t own = distance->measure(distance, &draft);
                if (is_nearer(distance, &draft, own, best) &&
                    opam_adopt_if_proved(assigner, &draft)) {
                    best = own;
                    improved = true;
                }
            }
        }
    }
}

/* The assignments that are nearest to a proof after some number of moves, the best first. */
struct move_beam {
    size_t width, count;
    bool left_some_out;
    struct beam_entry {
        double lateness;
        uint64_t hash;
        struct assignment assignment;
    } * entries;
};

static struct move_beam new_beam(const struct assigner *assigner, size_t width)
{
    struct move_beam beam = {width,
                             .entries = ARENA_NEW(assigner->arena, struct beam_entry, width)};
    for (size_t i = 0; beam.entries && i < width; i++)
        beam.entries[i].assignment =
            opam_assignment_new(assigner->arena, assigner->system, assigner->result);
    return beam;
}

static void offer(struct move_beam *beam, const struct system *system,
                  const struct assignment *assignment, double lateness)
{
    const uint64_t hash = opam_assignment_hash(system, assignment);
    size_t at = 0;
    for (; at < beam->count && beam->entries[at].lateness <= lateness; at++)
        if (beam->entries[at].hash == hash)
            return;
    beam->left_some_out |= beam->count == beam->width;
    if (at == beam->width)
        return;
    beam->count = min_size(beam->count + 1, beam->width);
    const struct assignment room = beam->entries[beam->count - 1].assignment;
    memmove(beam->entries + at + 1, beam->entries + at,
            (beam->count - 1 - at) * sizeof *beam->entries);
    beam->entries[at] = (struct beam_entry){lateness, hash, room};
    opam_assignment_copy(&beam->entries[at].assignment, system, assignment);
}

/* 0 for a task that is proved or soft; else from 1 to 2, by how late its bound is. */
static double lateness_of(const struct system *system, const struct bound *bounds, size_t id)
{
    const struct task *task = &system->tasks[id];
    const double chain =
        task->end_to_end > 0 ? (double)task->end_to_end / (double)bounds[id].end_to_end : 1;
    return hard_verdict(system, bounds, id) == VERDICT_YES
               ? 0
               : 2 - fmin(fmin((double)task->deadline / (double)bounds[id].response, chain), 1);
}

struct lateness {
    double sum, worst, watched;
    task_id culprit; /* the worst */
};

static struct lateness measure_lateness(struct assigner *assigner,
                                        const struct assignment *assignment, task_id watched)
{
    const struct system *system = assigner->system;
    const struct bound *bounds = opam_analysis_bounds(assigner->analysis, assignment);
    struct lateness lateness = {.watched = lateness_of(system, bounds, watched)};
    opam_charge_proof(assigner);
    for (task_id id = 0; id < system->task_count; id++) {
        const double own = lateness_of(system, bounds, id);
        lateness.sum += own;
        lateness.culprit = own > lateness.worst ? id : lateness.culprit;
        lateness.worst = fmax(lateness.worst, own);
    }
    return lateness;
}

/* Tries every move from one assignment. Those that are not proved go to the next beam, and first
 * those that help the latest task, as some move must. */
static int64_t try_moves(const struct distance *distance, const struct assignment *from,
                         struct move_beam *next, int64_t best)
{
    struct assigner *assigner = distance->assigner;
    const size_t count = assigner->system->task_count;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    const struct lateness before = measure_lateness(assigner, from, 0);
    for (task_id task = 0; task < count; task++) {
        for (size_t place = 0; place <= 2 * count && has_steps_left(assigner); place++) {
            if (!move_task(assigner, from, task, place, distance->may_share, &draft))
                continue;
            const int64_t own = distance->measure(distance, &draft);
            if (own > best)
                continue;
            const struct lateness after = measure_lateness(assigner, &draft, before.culprit);
            if (after.sum > 0 && own < best)
                offer(next, assigner->system, &draft,
                      after.sum + (after.watched < before.worst ? 0 : 2 * MAX_TASKS));
            else if (after.sum == 0 && is_nearer(distance, &draft, own, best) &&
                     opam_adopt_if_proved(assigner, &draft))
                best = own;
        }
    }
    return best;
}

int64_t opam_move_from_given(const struct distance *distance, int64_t best, size_t widest)
{
    struct assigner *assigner = distance->assigner;
    bool left_some_out = best > 0 && (double)assigner->system->task_count <=
                                         MOST_TASKS_FOR_MOVES * sqrt(assigner->effort.factor);
    allow_single_moves(&assigner->budget);
    for (size_t width = 1; width <= widest && left_some_out && has_steps_left(assigner);
         width *= BEAM_WIDENING) {
        struct move_beam beams[2] = {new_beam(assigner, width), new_beam(assigner, width)};
        if (assigner->arena->failed)
            break;
        opam_mend_given(assigner->rules, &beams[0].entries[beams[0].count++].assignment);
        for (int64_t moves = 0; moves < min_i64(best, (int64_t)assigner->system->task_count);
             moves++) {
            const struct move_beam *beam = &beams[moves % 2];
            struct move_beam *next = &beams[1 - moves % 2];
            next->count = 0;
            for (size_t i = 0; i < beam->count; i++)
                best = try_moves(distance, &beam->entries[i].assignment, next, best);
        }
        left_some_out = beams[0].left_some_out || beams[1].left_some_out;
    }
    return best;
}

bool opam_find_proving_move(struct assigner *assigner)
{
    const struct system *system = assigner->system;
    const size_t count = system->task_count;
    const int64_t last_step = assigner->budget.spent + BUDGET_FOR_A_PROVING_MOVE;
    struct draft_room rooms[2];
    struct assignment given = draft_in(&rooms[0], assigner);
    struct assignment draft = draft_in(&rooms[1], assigner);
    opam_mend_given(assigner->rules, &given);

    const struct bound *bounds = opam_analysis_answers(assigner->analysis, &given);
    task_id unproved_first[MAX_TASKS];
    int64_t keys[MAX_TASKS] = {0};
    for (size_t id = 0; id < count; id++)
        keys[id] = hard_verdict(system, bounds, id) == VERDICT_YES;
    order_copy(unproved_first, given.order, count);
    opam_order_sort(unproved_first, count, keys);
    for (size_t i = 0; i < count; i++)
        for (size_t place = 0; place <= 2 * count && assigner->budget.spent < last_step; place++)
            if (move_task(assigner, &given, unproved_first[i], place, false, &draft) &&
                opam_adopt_if_proved(assigner, &draft))
                return true;
    return false;
}
