/* Searches that move one task at a time. They judge by whole proofs, so they also work where
 * trials mislead. */
#include <math.h>

#include "assign/nearest.h"
#include "priority/numbers.h"

struct move_search {
    const struct distance *distance;
    const struct priority_rules *numbering;
    int64_t best;
    double renumbered;
};

/* How many tasks change their numbers. The fraction grows with how far. */
static double count_renumbered(const struct move_search *search, const struct assignment *draft)
{
    const struct system *system = search->distance->assigner->system;
    int64_t priorities[MAX_TASKS];
    double count = 0;
    double sum = 0;
    charge(search->distance->assigner, system->task_count * system->task_count,
           STEPS_TO_COMPARE_A_PAIR);
    opam_number_tasks(search->numbering, draft, priorities);
    for (size_t id = 0; id < system->task_count; id++) {
        count += priorities[id] != system->tasks[id].priority;
        sum += fabs((double)priorities[id] - (double)system->tasks[id].priority);
    }
    return count + tie_breaker(sum);
}

/* Place 2r inserts above rank r; 2r + 1 joins its level. Returns false if the outcome is no
 * proposal, or the same as before. */
static bool move_task(struct assigner *assigner, const struct assignment *from, task_id task,
                      size_t place, bool keeps_ties, struct assignment *draft)
{
    const struct system *system = assigner->system;
    const size_t count = system->task_count;
    const size_t rank = place / 2;
    if (is_fixed(assigner->rules, task) || !leads_unit(assigner->rules, task) ||
        (rank < count && level_at(from, rank) != rank) ||
        (place % 2 == 1 && !keeps_ties && !band_is_scarce(assigner->rules, band_of(system, task))))
        return false;
    int64_t places[MAX_TASKS];
    for (size_t i = 0; i < count; i++)
        places[from->order[i]] = 2 * (int64_t)level_at(from, i) + 1;
    FOR_ROWS_OF_UNIT(row, assigner->rules, task)
        places[row] = (int64_t)place;
    order_copy(draft->order, from->order, count);
    opam_rank_by_keys(draft, system, places);
    const uint64_t hash = opam_assignment_hash(system, draft);
    opam_mend_assignment(assigner->rules, draft);
    charge(assigner, count, STEPS_TO_MEND_A_TASK);
    return opam_assignment_hash(system, draft) == hash &&
           opam_assignment_hash(system, from) != hash;
}

static bool adopt_if_nearer(struct move_search *search, const struct assignment *draft)
{
    const int64_t distance = search->distance->measure(search->distance, draft);
    if (distance > search->best)
        return false;
    const double renumbered = count_renumbered(search, draft);
    if ((distance == search->best && renumbered >= search->renumbered) ||
        !opam_adopt_if_proved(search->distance->assigner, draft))
        return false;
    search->best = distance;
    search->renumbered = renumbered;
    return true;
}

static bool try_places(struct move_search *search, const struct assignment *from, task_id task)
{
    const struct system *system = search->distance->assigner->system;
    struct draft_room room;
    struct assignment draft = draft_in(&room, search->distance->assigner);
    bool improved = false;
    for (size_t place = 0;
         place <= 2 * system->task_count && has_steps_left(search->distance->assigner); place++)
        improved |= move_task(search->distance->assigner, from, task, place,
                              search->distance->keeps_ties, &draft) &&
                    adopt_if_nearer(search, &draft);
    return improved;
}

void opam_try_single_moves(const struct distance *distance, const struct priority_rules *numbering)
{
    struct assigner *assigner = distance->assigner;
    const struct system *system = assigner->system;
    const struct assignment *result = assigner->result;
    const bool is_nearest = opam_analysis_depends_on_sets(assigner->analysis) &&
                            !assigner->cut_short && !assigner->rules->is_scarce;
    struct move_search search = {distance, numbering, distance->measure(distance, result)};
    search.renumbered = count_renumbered(&search, result);
    struct budget *budget = &assigner->budget;
    budget->spent =
        min_i64(budget->spent, budget->limit / 100 * (100 - PERCENT_KEPT_FOR_SINGLE_MOVES));
    struct draft_room room;
    struct assignment given = draft_in(&room, assigner);
    opam_mend_given(assigner->rules, &given);
    for (task_id task = 0; !is_nearest && search.best > 1 && task < system->task_count; task++)
        (void)try_places(&search, &given, task);
    for (bool improved = true; improved;) {
        int64_t priorities[MAX_TASKS];
        opam_number_tasks(numbering, result, priorities);
        improved = false;
        for (task_id task = 0; task < system->task_count; task++)
            if (priorities[task] != system->tasks[task].priority)
                improved |= try_places(&search, result, task);
    }
    assigner->cut_short |=
        !opam_analysis_depends_on_sets(assigner->analysis) && !has_steps_left(assigner);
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

    const struct bound *bounds = opam_analysis_bounds(assigner->analysis, &given);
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
