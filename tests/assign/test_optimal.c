/* Each optimal method against trying every assignment. */
#include <math.h>

#include "analysis/faults.h"
#include "support/every_assignment.h"
#include "support/random_system.h"
#include "support/suite.h"

/* The rules of independent tasks on one core. */
enum {
    INDEPENDENT = WITH_SOFT_DEADLINES | WITH_ABOVE | WITH_NONPREEMPTIVE | WITH_OFFSETS |
                  WITH_HANDLERS | WITH_SHARED_LEVELS | WITH_JITTER | WITH_BURSTS |
                  WITH_SWITCH_COST | WITH_BACKGROUND
};

struct optimal_method {
    enum assign_method method;
    assignment_cost *cost; /* infinite unless the assignment is proved safe; 0 cannot be beaten */
    size_t most_tasks;
    unsigned features;
    uint64_t seeds;
    void (*prepare)(struct small_case *drawn);
    enum assign_method rival; /* which it must often beat, or the cases are too easy */
    size_t least_wins;
};

static double cost_of(struct small_case *drawn, const struct optimal_method *claim,
                      enum assign_method method)
{
    return run_method(drawn, method) ? claim->cost(drawn, &drawn->found) : INFINITY;
}

static void expect_optimal(struct optimal_method claim)
{
    size_t wins = 0;
    for (uint64_t seed = 0; seed < claim.seeds; seed++) {
        struct small_case drawn;
        draw_case(&drawn, seed, claim.most_tasks, claim.features);
        if (claim.prepare)
            claim.prepare(&drawn);
        const double found = cost_of(&drawn, &claim, claim.method);
        const double least = found == 0 ? 0 : least_cost(&drawn, claim.cost);
        EXPECT(found <= least + 1e-9 * fabs(least), "seed %d: %s reaches %g, and the best %g",
               (int)seed, opam_assign_names[claim.method], found, least);
        wins += found < cost_of(&drawn, &claim, claim.rival);
        free_case(&drawn);
    }
    ck_assert_uint_ge(wins, claim.least_wins);
}

static double safety(const struct small_case *drawn, struct assignment *assignment)
{
    return is_proved_safe(drawn, assignment) ? 0 : INFINITY;
}

START_TEST(with_few_levels_audsleys_methods_find_a_safe_assignment_if_there_is_one)
{
    for (enum assign_method method = ASSIGN_OPA; method <= ASSIGN_RPA; method++)
        expect_optimal((struct optimal_method){method, safety, 5, INDEPENDENT | WITH_FINAL_REGIONS,
                                               1500, .rival = ASSIGN_DM, .least_wins = 15});
}

static struct trial own_trial(const struct system *system, const struct assignment *assignment,
                              size_t rank)
{
    struct trial trial = {assignment->order[rank], rank};
    while (system->ties != TIES_ROWS && trial.rank + 1 < system->task_count &&
           level_at(assignment, trial.rank + 1) == level_at(assignment, rank))
        trial.rank++;
    return trial;
}

typedef double trial_cost(struct trials *trials, struct trial trial);

static double worst_of_hard_tasks(const struct small_case *drawn, struct assignment *assignment,
                                  trial_cost *cost)
{
    const struct system *system = drawn->system;
    if (!is_proved_safe(drawn, assignment))
        return INFINITY;
    double worst = -1e9;
    struct trials trials = opam_trials_start(drawn->analysis);
    opam_trials_prepare(&trials, assignment);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const struct task *task = &system->tasks[assignment->order[rank]];
        if (task->hard && !(task->isr && system->isr_levels.range_count == 0))
            worst = fmax(worst, cost(&trials, own_trial(system, assignment, rank)));
    }
    return worst;
}

static double lack_of_tolerance(struct trials *trials, struct trial trial)
{
    while (opam_trials_admit(trials, trial))
        trial.interference++;
    return -(double)trial.interference;
}

static double fragility(const struct small_case *drawn, struct assignment *assignment)
{
    return worst_of_hard_tasks(drawn, assignment, lack_of_tolerance);
}

START_TEST(rpa_bears_the_longest_burst_with_few_levels_too)
{
    expect_optimal((struct optimal_method){ASSIGN_RPA, fragility, 5, INDEPENDENT, 1000,
                                           .rival = ASSIGN_OPA, .least_wins = 30});
}

static void draw_faults(struct small_case *drawn)
{
    drawn->system->fault_rate = (double)random_between(&drawn->random, 1, 100);
    drawn->system->fault_cost = random_between(&drawn->random, 1, 4);
}

static double chance_of_a_miss(const struct small_case *drawn, struct assignment *assignment)
{
    return worst_of_hard_tasks(drawn, assignment, opam_trials_miss_probability);
}

START_TEST(prpa_has_the_least_worst_chance_of_a_miss)
{
    expect_optimal((struct optimal_method){ASSIGN_PRPA, chance_of_a_miss, 5, INDEPENDENT, 1000,
                                           draw_faults, ASSIGN_RPA, 15});
}

/* Where equals rank by row and have to share levels, only Audsley's methods are optimal. */
static void rank_equals_by_release(struct small_case *drawn)
{
    if (drawn->system->ties == TIES_ROWS)
        drawn->system->ties = TIES_FIFO;
}

static void draw_preferences(struct small_case *drawn)
{
    struct system *system = drawn->system;
    const size_t count = system->task_count;
    const double chance = random_chance(&drawn->random, 0.3) ? 0 : 0.3;
    rank_equals_by_release(drawn);
    for (struct task *task = system->tasks; task < system->tasks + count; task++) {
        task->prefer.ids = ARENA_NEW(&system->arena, uint32_t, count);
        task->prefer_weights = ARENA_NEW(&system->arena, int64_t, count);
        for (uint32_t id = 0; id < count; id++) {
            if (task != &system->tasks[id] && random_chance(&drawn->random, chance)) {
                task->prefer_weights[task->prefer.count] = random_between(&drawn->random, 1, 9);
                task->prefer.ids[task->prefer.count++] = id;
            }
        }
    }
}

static double weight_given_up(const struct small_case *drawn, struct assignment *assignment)
{
    const struct system *system = drawn->system;
    const uint16_t *levels = assignment->levels;
    int64_t weight = 0;
    int64_t pairs = 0;
    bool has_preferences = false;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        has_preferences |= task->prefer.count > 0;
        for (size_t k = 0; k < task->prefer.count; k++)
            weight += levels[id] < levels[task->prefer.ids[k]] ? 0 : task->prefer_weights[k];
        for (size_t other = 0; other < system->task_count; other++)
            pairs += system->given.levels[id] < system->given.levels[other] &&
                     levels[id] >= levels[other];
    }
    return (double)(has_preferences ? weight : pairs) + safety(drawn, assignment);
}

START_TEST(epaf_gives_up_the_least_weight)
{
    expect_optimal((struct optimal_method){ASSIGN_EPAF, weight_given_up, 6, INDEPENDENT, 1000,
                                           draw_preferences, ASSIGN_OPA_MLD, 100});
}

/* Counts through all choices for the threads. False after the last. */
static bool next_final_regions(const struct system *system, struct assignment *assignment)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (task->isr || !task->hard || !task->preemptive)
            continue;
        if (assignment->final_regions[id]++ < task->wcet)
            return true;
        assignment->final_regions[id] = 0;
    }
    return false;
}

static bool next_thresholds(const struct system *system, struct assignment *assignment)
{
    uint16_t ranks[MOST_TRIED_TASKS];
    opam_order_ranks(assignment->order, system->task_count, ranks);
    for (size_t rank = system->handler_count; rank < system->task_count; rank++) {
        const task_id id = assignment->order[rank];
        const size_t level = assignment->levels[assignment->thresholds[id]];
        assignment->thresholds[id] =
            level > system->handler_count ? assignment->order[level - 1] : id;
        if (level > system->handler_count)
            return true;
    }
    return false;
}

static double safety_at_best(const struct small_case *drawn, struct assignment *assignment,
                             bool (*next)(const struct system *, struct assignment *))
{
    bool safe = false;
    do
        safe = safe || is_proved_safe(drawn, assignment);
    while (next(drawn->system, assignment));
    return safe ? 0 : INFINITY;
}

static double safety_with_regions(const struct small_case *drawn, struct assignment *assignment)
{
    return assignment == &drawn->found ? 0 : safety_at_best(drawn, assignment, next_final_regions);
}

static double safety_with_thresholds(const struct small_case *drawn, struct assignment *assignment)
{
    return assignment == &drawn->found ? 0 : safety_at_best(drawn, assignment, next_thresholds);
}

static void call_for_regions(struct small_case *drawn)
{
    rank_equals_by_release(drawn);
    tighten_for_final_regions(drawn);
}

START_TEST(fnr_pa_finds_a_safe_assignment_if_any_regions_give_one)
{
    expect_optimal((struct optimal_method){ASSIGN_FNR_PA, safety_with_regions, 5, INDEPENDENT, 1000,
                                           call_for_regions, ASSIGN_OPA, 20});
}

static void call_for_thresholds(struct small_case *drawn)
{
    rank_equals_by_release(drawn);
    tighten_for_thresholds(drawn);
}

START_TEST(opta_finds_a_safe_assignment_if_any_thresholds_give_one)
{
    expect_optimal((struct optimal_method){ASSIGN_OPTA, safety_with_thresholds, 5, INDEPENDENT,
                                           1000, call_for_thresholds, ASSIGN_OPA, 20});
}

SUITE("optimal", with_few_levels_audsleys_methods_find_a_safe_assignment_if_there_is_one,
      rpa_bears_the_longest_burst_with_few_levels_too, prpa_has_the_least_worst_chance_of_a_miss,
      epaf_gives_up_the_least_weight, fnr_pa_finds_a_safe_assignment_if_any_regions_give_one,
      opta_finds_a_safe_assignment_if_any_thresholds_give_one)
