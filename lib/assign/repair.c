/* The proved assignment in which the fewest threads get another number.
 *
 * The search walks up the numbers. A task stays at its own if it is safe there. Otherwise it floats
 * up to the first where it is safe, or a higher task sinks beneath it. The search branches on that
 * choice. */
#include <math.h>

#include "assign/nearest.h"

static const struct number_pool *pool_of(const struct priority_rules *rules, task_id task)
{
    return &rules->bands[band_of(rules->system, task)].pool;
}

static bool may_keep_number(const struct priority_rules *rules, task_id task)
{
    return is_fixed(rules, task) ||
           opam_pool_has(pool_of(rules, task), rules->system->tasks[task].priority);
}

/* How many positions a task's own number lies above the open level. It is negative for a task that
 * floats: the search has passed its number, or it may not keep it. */
static wide height_of(const struct partial *partial, task_id task)
{
    const struct priority_rules *rules = partial->assigner->rules;
    if (!may_keep_number(rules, task))
        return -1;
    return band_of(rules->system, task) != partial->band || is_fixed(rules, task)
               ? MAX_TICKS
               : partial->position -
                     opam_pool_position(pool_of(rules, task), rules->system->tasks[task].priority);
}

static bool shares_numbers(const struct distance *repair, const struct partial *partial)
{
    return repair->may_share || partial->is_scarce;
}

static bool can_take_level(const struct distance *repair, const struct partial *partial,
                           task_id task)
{
    for (size_t rank = partial->unplaced; !shares_numbers(repair, partial) && rank < partial->end;
         rank++)
        if (tasks_compete(repair->assigner->system, task, partial->trial.order[rank]))
            return false;
    const struct task *tasks = repair->assigner->system->tasks;
    for (size_t rank = 0; uses(repair->assigner->system, FEATURE_BACKGROUND) &&
                          tasks[task].type != TYPE_BACKGROUND && rank < partial->unplaced;
         rank++)
        if (opam_must_go_last(partial, partial->trial.order[rank]))
            return false;
    return opam_partial_allows(partial, task) && is_safe_at_level(partial, task);
}

/* Marks the cores on which a task with the next of the table's numbers would be late. */
static void find_cores_in_need(const struct partial *partial, bool *in_need)
{
    const struct system *system = partial->assigner->system;
    const bool joins = partial->unplaced < partial->end;
    struct partial ahead = *partial;
    ahead.end = ahead.unplaced;
    size_t level = NOT_FOUND;
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        if (height_of(partial, task) < joins || !leads_unit(partial->assigner->rules, task))
            continue;
        if (level != NOT_FOUND && system->given.levels[task] != level)
            return;
        level = system->given.levels[task];
        in_need[system->tasks[task].core] |= !is_safe_at_level(&ahead, task);
    }
}

/* With shared numbers a task need sink only at the last moment, just beneath one that it helps.
 * Without, the nearest free number may be anywhere. */
static void branch_on_sinking(const struct distance *repair, const struct partial *partial,
                              bool any_floats, struct branch_search *search)
{
    const struct system *system = repair->assigner->system;
    bool in_need[MAX_CORES];
    memset(in_need, !repair->is_hasty && (any_floats || !shares_numbers(repair, partial)),
           system->cores);
    find_cores_in_need(partial, in_need);
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        const bool is_wanted = in_need[system->tasks[task].core] || system->has_above ||
                               system->tasks[task].type == TYPE_BACKGROUND;
        if (is_wanted && !system->tasks[task].fixed && height_of(partial, task) > 0 &&
            can_take_level(repair, partial, task))
            opam_branch_on(search, (struct placement){task, 1});
    }
}

/* The lowest task that can keep its number, on the open level or by skipping empty ones. */
static struct placement find_staying(const struct distance *repair, const struct partial *partial)
{
    const bool joins = partial->unplaced < partial->end;
    const wide most = joins ? 0 : partial->position - opam_partial_last_position(partial);
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        const wide height = task == partial->next_fixed ? 0 : height_of(partial, task);
        if (height >= 0 && (height <= most || task == partial->next_fixed) &&
            can_take_level(repair, partial, task))
            return (struct placement){task, 0, height};
    }
    return (struct placement){NO_TASK};
}

static bool branch_on_numbers(const struct distance *repair, const struct branch *branch,
                              struct branch_search *search)
{
    const struct partial *partial = &branch->partial;
    const bool shares = shares_numbers(repair, partial);
    const struct placement staying = find_staying(repair, partial);
    charge(repair->assigner, 4 * partial->unplaced, STEPS_TO_RANK_A_TASK);
    const bool stays_here =
        staying.task != NO_TASK && staying.skipped == 0 && staying.task != partial->next_fixed;
    if (stays_here && (shares || partial->unplaced < partial->end)) {
        opam_branch_on(search, staying);
        return true;
    }
    /* A task that floats takes the first number on which it is safe, unless that is contested. */
    bool any_floats = false;
    for (size_t rank = partial->unplaced; rank-- > 0;) {
        const task_id task = partial->trial.order[rank];
        if (height_of(partial, task) >= 0)
            continue;
        any_floats = true;
        if (!can_take_level(repair, partial, task))
            continue;
        opam_branch_on(search, (struct placement){task, 1});
        if (shares)
            return true;
    }
    if (staying.task != NO_TASK)
        opam_branch_on(search, staying);
    branch_on_sinking(repair, partial, any_floats, search);
    return false;
}

/* If k tasks sink, each crowded task that needs more than k beneath it must float. This is the
 * least sum over k. */
static size_t least_changes_on_core(const struct distance *repair, const double *reliefs,
                                    size_t core)
{
    const size_t count = repair->crowding.count;
    size_t needing[MOST_CROWDED + 1]; /* by the number that they need */
    size_t up = 0;
    memset(needing, 0, (count + 1) * sizeof *needing);
    for (size_t i = 0; i < count; i++) {
        const task_id id = repair->crowding.tasks[i].task;
        const struct task *task = &repair->assigner->system->tasks[id];
        if (task->core == core && task->thread == id) {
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

/* A task from elsewhere takes a level only after all who can stay on it, or in their place. */
static bool must_float(const struct partial *partial, task_id task)
{
    const struct task *tasks = partial->assigner->system->tasks;
    const task_id last = partial->trial.order[partial->unplaced];
    const wide height = height_of(partial, task);
    return height < 0 || (height == 0 && height_of(partial, last) != 0 && !tasks[last].fixed &&
                          tasks[last].type != TYPE_BACKGROUND &&
                          tasks_compete(partial->assigner->system, task, last));
}

static double estimate_changes(const struct distance *repair, const struct branch *branch)
{
    const struct partial *partial = &branch->partial;
    const struct system *system = repair->assigner->system;
    double reliefs[MOST_CROWDED];
    double excess = 0;
    size_t least = 0;
    for (size_t rank = 0; rank < partial->unplaced; rank++) {
        const task_id task = partial->trial.order[rank];
        least += system->tasks[task].thread == task && must_float(partial, task);
    }
    opam_least_relief(&repair->crowding, partial, reliefs);
    for (size_t i = 0; i < repair->crowding.count; i++) {
        excess += reliefs[i] / (reliefs[i] + 1);
        if (must_float(partial, repair->crowding.tasks[i].task))
            reliefs[i] = 0;
    }
    for (size_t core = 0; core < queue_count(system); core++)
        least += least_changes_on_core(repair, reliefs, core);
    charge(repair->assigner, repair->crowding.count * queue_count(system), STEPS_TO_SCAN_A_TASK);
    charge(repair->assigner, partial->unplaced, STEPS_TO_RANK_A_TASK);
    return (double)least + tie_breaker(excess);
}

/* A further row of a thread, and a task that must change anyway, sink for nothing. */
static int64_t weight_of_sinking(const struct priority_rules *rules, task_id upper, task_id lower)
{
    const struct system *system = rules->system;
    const uint16_t *levels = system->given.levels;
    return system->tasks[upper].thread == upper && system->tasks[lower].thread != upper &&
           may_keep_number(rules, upper) &&
           (levels[upper] < levels[lower] || (levels[upper] == levels[lower] && upper < lower));
}

static int64_t count_changes(const struct distance *repair, const struct assignment *assignment)
{
    return (int64_t)opam_count_changes(repair->assigner, assignment);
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

/* False if nothing that keeps to the assigner's rules is proved safe. */
static bool minimise_changes(struct assigner *assigner, bool may_share)
{
    struct distance repair = {
        assigner,          count_changes,          branch_on_numbers,     estimate_changes,
        weight_of_sinking, .counts_numbers = true, .may_share = may_share};
    const bool is_found = opam_find_any_proved(assigner, ASSIGN_OPA_MLD) ||
                          (!opam_analysis_depends_on_sets(assigner->analysis) &&
                           opam_move_from_given(&repair, INT64_MAX, 1) < INT64_MAX);
    if (!is_found || !satisfies_above(assigner->rules, assigner->result))
        return false;
    opam_find_nearest(&repair);
    return true;
}

static struct priority_rules rules_of_repair(struct priority_rules rules)
{
    if (!names_numbers(&rules, BAND_THREADS))
        opam_narrow_to_own_span(&rules);
    return rules;
}

void opam_assign_repair(struct assigner *assigner)
{
    const struct priority_rules *wide_rules = assigner->rules;
    const struct priority_rules rules = rules_of_repair(*wide_rules);
    const bool is_named = names_numbers(wide_rules, BAND_THREADS);
    assigner->rules = &rules;
    opam_mend_given(&rules, assigner->result);
    const bool is_repaired =
        (opam_count_changes(assigner, assigner->result) < 1 &&
         satisfies_above(&rules, assigner->result) && is_proved(assigner, assigner->result)) ||
        minimise_changes(assigner, !kernel_of(rules.system)->is_bus &&
                                       (is_named || opam_has_movable_tie(&rules)));
    /* The table's own span may be too small for a proof. */
    assigner->rules = wide_rules;
    if (is_repaired || opam_find_any_proved(assigner, ASSIGN_OPA_MLD))
        return;
    opam_mend_given(&rules, assigner->result);
    if (!satisfies_above(&rules, assigner->result))
        opam_mend_given(wide_rules, assigner->result);
}

struct priority_rules opam_rules_of_result(const struct system *system, enum assign_method method,
                                           const struct assignment *result)
{
    struct priority_rules rules = priority_rules_of(system);
    rules.states_thresholds = method == ASSIGN_OPTA;
    if (method != ASSIGN_REPAIR)
        return rules;
    const struct priority_rules narrow = rules_of_repair(rules);
    return opam_is_proposal(&narrow, result) ? narrow : rules;
}
