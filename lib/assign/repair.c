/* The proved assignment in which the fewest tasks move, while the others keep their order.
 *
 * From the lowest up, a task stays if it is safe. Otherwise it moves up, to the first level where
 * it is safe, or a higher task moves beneath it. The search branches on that choice. */
#include <math.h>

#include "assign/nearest.h"
#include "priority/numbers.h"

/* Whether the two are equals in the table, and would have to remain so. */
static bool are_tied(const struct distance *repair, task_id a, task_id b)
{
    const struct system *system = repair->assigner->system;
    return repair->keeps_ties && system->given.levels[a] == system->given.levels[b] &&
           names_numbers(repair->assigner->rules, band_of(system, a));
}

static int64_t count_moves(const struct distance *repair, const struct assignment *assignment)
{
    const size_t count = repair->assigner->system->task_count;
    charge(repair->assigner, count * count, STEPS_TO_COMPARE_A_PAIR);
    return (int64_t)opam_count_moves(repair->assigner->rules, assignment, NULL);
}

/* The task opens the level, and its equals that are safe there will join it. The other equals, and
 * all that were lower, now have to move. */
static struct placement stay(const struct distance *repair, const struct branch *branch,
                             size_t rank)
{
    const struct partial *partial = &branch->partial;
    const task_id *order = partial->trial.order;
    struct placement placement = {order[rank], 0, branch->in_place};
    while (
        placement.in_place > rank ||
        (placement.in_place > 0 && are_tied(repair, order[placement.in_place - 1], order[rank]))) {
        const task_id other = order[--placement.in_place];
        placement.further_distance +=
            other != order[rank] &&
            !(are_tied(repair, other, order[rank]) && opam_partial_allows(partial, other) &&
              is_safe_at_level(partial, other));
    }
    return placement;
}

/* A task that has to move anyway takes the lowest level on which it is safe. */
static bool place_moving_task(const struct distance *repair, const struct branch *branch,
                              struct branch_search *search, const bool *is_candidate)
{
    const struct partial *partial = &branch->partial;
    const task_id *order = partial->trial.order;
    const bool joins = partial->unplaced < partial->end;
    for (size_t rank = partial->unplaced; rank-- > branch->in_place;) {
        if (is_candidate[order[rank]] &&
            (!joins || partial->is_scarce ||
             are_tied(repair, order[rank], order[partial->end - 1])) &&
            is_safe_at_level(partial, order[rank])) {
            opam_branch_on(search, (struct placement){order[rank], 0, branch->in_place});
            return true;
        }
    }
    return false;
}

static bool branch_on_moves(const struct distance *repair, const struct branch *branch,
                            struct branch_search *search)
{
    const struct system *system = repair->assigner->system;
    const struct partial *partial = &branch->partial;
    const bool joins = partial->unplaced < partial->end;
    struct candidates candidates;
    bool is_candidate[MAX_TASKS];
    memset(is_candidate, 0, system->task_count);
    opam_list_candidates(partial, &candidates);
    for (size_t i = 0; i < candidates.count; i++)
        is_candidate[candidates.tasks[i]] = true;

    const bool has_moved_one = place_moving_task(repair, branch, search, is_candidate);
    /* Only a scarce level is worth sharing, or worth keeping for a task that stays. */
    if (partial->is_scarce ? has_moved_one && joins : has_moved_one || joins)
        return has_moved_one;
    /* Without shared levels the lowest safe task stays, and moving another down helps only a core
     * on which some lower task is unsafe. */
    const bool may_share = partial->is_scarce || repair->keeps_ties;
    bool needs_help[MAX_CORES];
    memset(needs_help, may_share || system->has_above || uses(system, FEATURE_BACKGROUND),
           system->cores);
    task_id stayer = NO_TASK;
    for (size_t rank = branch->in_place; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        const size_t core = system->tasks[task].core;
        /* On a scarce level, the background tasks can still join one that stays. */
        if (!(is_candidate[task] || (partial->is_scarce && opam_partial_allows(partial, task))) ||
            !is_safe_at_level(partial, task)) {
            needs_help[core] |= stayer == NO_TASK;
            continue;
        }
        if (!joins && (stayer == NO_TASK || (may_share && !are_tied(repair, task, stayer)))) {
            const struct placement placement = stay(repair, branch, rank);
            opam_branch_on(search, placement);
            if (placement.further_distance == 0 && !partial->is_scarce)
                return true;
            stayer = task;
        }
        if (!has_moved_one && is_candidate[task] && needs_help[core])
            opam_branch_on(search, (struct placement){task, 1, branch->in_place - 1});
    }
    /* No background task may be left for a level above other tasks. */
    return joins && candidates.count > 0 &&
           system->tasks[candidates.tasks[0]].type == TYPE_BACKGROUND &&
           system->tasks[partial->trial.order[partial->end - 1]].type != TYPE_BACKGROUND;
}

/* Each of the table's levels that stays needs a level of its own; the rest must move. */
static size_t levels_too_many(const struct distance *repair, const struct branch *branch)
{
    const struct system *system = repair->assigner->system;
    const task_id *order = branch->partial.trial.order;
    size_t levels = 0;
    for (size_t rank = 0; branch->partial.is_scarce && rank < branch->in_place; rank++)
        levels += band_of(system, order[rank]) == branch->partial.band &&
                  (rank == 0 || !are_tied(repair, order[rank], order[rank - 1]));
    return (wide)levels > branch->partial.position ? levels - (size_t)branch->partial.position : 0;
}

/* If k tasks move down, each crowded task that needs more than k beneath it must move up. This is
 * the least sum over k. */
static size_t least_moves_on_core(const struct distance *repair, const double *reliefs, size_t core)
{
    const size_t count = repair->crowding.count;
    size_t needing[MOST_CROWDED + 1]; /* by the number that they need */
    size_t up = 0;
    memset(needing, 0, (count + 1) * sizeof *needing);
    for (size_t i = 0; i < count; i++) {
        if (repair->assigner->system->tasks[repair->crowding.tasks[i].task].core == core) {
            needing[min_size((size_t)ceil(reliefs[i]), count)]++;
            up++;
        }
    }
    size_t least = up;
    for (size_t down = 0; down < least; down++) {
        up -= needing[down];
        least = min_size(least, down + up);
    }
    return least;
}

static double estimate_moves(const struct distance *repair, const struct branch *branch)
{
    double reliefs[MOST_CROWDED];
    double excess = 0;
    size_t least = 0;
    opam_least_relief(&repair->crowding, &branch->partial, branch->in_place, reliefs);
    for (size_t i = 0; i < repair->crowding.count; i++)
        excess += reliefs[i] / (reliefs[i] + 1);
    for (size_t core = 0; core < queue_count(repair->assigner->system); core++)
        least += least_moves_on_core(repair, reliefs, core);
    charge(repair->assigner, repair->crowding.count * queue_count(repair->assigner->system),
           STEPS_TO_SCAN_A_TASK);
    return (double)max_size(least, levels_too_many(repair, branch)) + tie_breaker(excess);
}

static int64_t weight_of_moving(const struct priority_rules *rules, task_id upper, task_id lower)
{
    const uint16_t *levels = rules->system->given.levels;
    return levels[upper] < levels[lower] || (levels[upper] == levels[lower] && upper < lower);
}

/* Mending leaves a pair on one level if the numbers are too few to separate it. */
static bool satisfies_above(const struct priority_rules *rules, const struct assignment *assignment)
{
    for (size_t id = 0; id < rules->system->task_count; id++) {
        const struct id_list *below = &rules->system->tasks[id].above;
        for (size_t k = 0; k < below->count && !is_fixed(rules, id); k++)
            if (assignment->levels[id] == assignment->levels[below->ids[k]])
                return false;
    }
    return true;
}

/* The table's own assignment, changed only as far as a proposal must be. */
static void keep_given(struct assigner *assigner, const struct priority_rules *numbering)
{
    opam_assignment_copy(assigner->result, assigner->system, &assigner->system->given);
    opam_mend_assignment(numbering, assigner->result);
    if (!satisfies_above(numbering, assigner->result))
        opam_mend_given(assigner->rules, assigner->result);
}

static void minimise_moves(struct assigner *assigner, const struct priority_rules *numbering)
{
    const struct priority_rules *rules = assigner->rules;
    struct distance repair = {assigner,
                              count_moves,
                              branch_on_moves,
                              estimate_moves,
                              weight_of_moving,
                              .keeps_ties = names_numbers(rules, BAND_THREADS) &&
                                            (opam_has_movable_tie(rules) || rules->is_scarce)};
    opam_find_nearest(&repair, numbering);
}

/* False if nothing within the table's own span of numbers is proved safe. */
static bool repair_within_own_span(struct assigner *assigner)
{
    struct priority_rules narrow = *assigner->rules;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    struct assigner within = opam_assigner(assigner->analysis, &narrow, &draft, assigner->arena);
    if (!opam_narrow_to_own_span(&narrow) || !opam_find_any_proved(&within, ASSIGN_OPA_MLD) ||
        !satisfies_above(&narrow, &draft))
        return false;
    minimise_moves(&within, &narrow);
    opam_assignment_copy(assigner->result, assigner->system, &draft);
    assigner->cut_short = within.cut_short;
    return true;
}

static struct priority_rules numbering_of_repair(struct priority_rules rules)
{
    if (!names_numbers(&rules, BAND_THREADS))
        (void)opam_narrow_to_own_span(&rules);
    return rules;
}

void opam_assign_repair(struct assigner *assigner)
{
    const struct priority_rules numbering = numbering_of_repair(*assigner->rules);
    keep_given(assigner, &numbering);
    if (opam_count_moves(&numbering, assigner->result, NULL) == 0 &&
        is_proved(assigner, assigner->result))
        return;
    if (!opam_find_any_proved(assigner, ASSIGN_OPA_MLD)) {
        keep_given(assigner, &numbering);
        return;
    }
    /* A new level can shift the numbers of many equals. So a table with ties is first held to its
     * own span, and leaves it only for a proof or, where `levels` allows, for fewer moves. */
    const bool is_repaired =
        opam_has_movable_tie(assigner->rules) && repair_within_own_span(assigner);
    if (!is_repaired || names_numbers(assigner->rules, BAND_THREADS))
        minimise_moves(assigner, &numbering);
}

struct priority_rules opam_rules_of_result(const struct system *system, enum assign_method method,
                                           const struct assignment *result)
{
    struct priority_rules rules = priority_rules_of(system);
    rules.states_thresholds = method == ASSIGN_OPTA;
    if (method != ASSIGN_REPAIR)
        return rules;
    const struct priority_rules numbering = numbering_of_repair(rules);
    for (enum band band = BAND_UPPER_THREADS; band < BAND_COUNT; band++)
        if (opam_count_levels(system, result, band) > numbering.bands[band].capacity &&
            opam_has_movable_tie(&rules))
            return rules;
    return numbering;
}
