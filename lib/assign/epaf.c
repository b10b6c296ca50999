/* The problem of Zhao and Zeng's EPAF (2017): the proved order that gives up the least weight of
 * preferences.
 *
 * Where each task that is safe on the lowest free level would rather outrank one that is left,
 * those preferences form an unschedulability core: they cannot all hold. The paper hits its cores
 * with an integer program. Here the search branches on the task that gives way. */
#include <math.h>

#include "assign/nearest.h"

/* Whether a proposal may rank the two either way. */
static bool is_open_pair(const struct priority_rules *rules, task_id upper, task_id lower)
{
    return !(is_fixed(rules, upper) && is_fixed(rules, lower)) &&
           rules->system->tasks[upper].thread != rules->system->tasks[lower].thread &&
           band_of(rules->system, upper) == band_of(rules->system, lower);
}

static int64_t stated_weight(const struct priority_rules *rules, task_id upper, task_id lower)
{
    const struct task *task = &rules->system->tasks[upper];
    for (size_t k = 0; k < task->prefer.count; k++)
        if (task->prefer.ids[k] == lower)
            return is_open_pair(rules, upper, lower) ? task->prefer_weights[k] : 0;
    return 0;
}

static int64_t given_weight(const struct priority_rules *rules, task_id upper, task_id lower)
{
    return rules->system->given.levels[upper] < rules->system->given.levels[lower] &&
           is_open_pair(rules, upper, lower);
}

/* Of the task's preferences over the ranks above `end`. */
static int64_t weight_over(const struct distance *distance, task_id task, const task_id *order,
                           size_t end)
{
    int64_t sum = 0;
    charge(distance->assigner, end, STEPS_TO_WEIGH_A_PAIR);
    for (size_t rank = 0; rank < end; rank++)
        sum += distance->weight(distance->assigner->rules, task, order[rank]);
    return sum;
}

static int64_t weight_given_up(const struct distance *distance, const struct assignment *assignment)
{
    const size_t count = distance->assigner->system->task_count;
    int64_t sum = 0;
    for (size_t rank = 0, end = 0; rank < count; rank++) {
        while (end < count && level_at(assignment, end) <= rank)
            end++;
        sum += weight_over(distance, assignment->order[rank], assignment->order, end);
    }
    return sum;
}

static bool branch_on_core(const struct distance *distance, const struct branch *branch,
                           struct branch_search *search)
{
    const struct partial *partial = &branch->partial;
    struct candidates candidates;
    int64_t weights[MAX_TASKS];
    opam_list_candidates(partial, &candidates);
    for (size_t i = 0; i < candidates.count; i++) {
        weights[i] = is_safe_at_level(partial, candidates.tasks[i]) ? 0 : -1;
        FOR_ROWS_OF_UNIT(row, distance->assigner->rules,
                         weights[i] == 0 ? candidates.tasks[i] : NO_TASK)
            weights[i] += weight_over(distance, row, partial->trial.order, partial->end);
        if (weights[i] == 0 && partial->next_fixed == NO_TASK) {
            opam_branch_on(search, (struct placement){candidates.tasks[i]});
            return true;
        }
    }
    for (size_t i = 0; i < candidates.count; i++)
        if (weights[i] >= 0)
            opam_branch_on(search, (struct placement){candidates.tasks[i], weights[i]});
    return false;
}

/* Each crowded task gives an unschedulability core, and no two of those share a preference. */
static double estimate_weight(const struct distance *distance, const struct branch *branch)
{
    double reliefs[MOST_CROWDED];
    double whole = 0;
    double sum = 0;
    opam_least_relief(&distance->crowding, &branch->partial, reliefs);
    for (size_t i = 0; i < distance->crowding.count; i++) {
        whole += ceil(reliefs[i]);
        sum += reliefs[i];
    }
    return whole + tie_breaker(sum);
}

void opam_assign_epaf(struct assigner *assigner)
{
    const struct system *system = assigner->system;
    if (!opam_find_any_proved(assigner, ASSIGN_OPA_MLD))
        return;
    struct distance distance = {assigner, weight_given_up, branch_on_core, estimate_weight,
                                given_weight};
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].prefer.count > 0)
            distance.weight = stated_weight;
    opam_find_nearest(&distance);
}
