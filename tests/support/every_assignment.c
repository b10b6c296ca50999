#include "support/every_assignment.h"

#include <math.h>

#include "priority/mend.h"
#include "support/random_system.h"
#include "support/suite.h"

static struct number_set draw_numbers(struct small_case *drawn)
{
    struct number_range *range = ARENA_NEW(&drawn->system->arena, struct number_range, 1);
    *range = (struct number_range){1, random_between(&drawn->random, 2, 4)};
    return (struct number_set){1, range};
}

/* A random system is seldom both tight and feasible, so each deadline is set near the task's bound
 * under a random assignment. */
static void tighten_deadlines(struct small_case *drawn, ticks least_slack, ticks most_slack)
{
    struct system *system = drawn->system;
    const struct bound *bounds = opam_analysis_bounds(drawn->analysis, &drawn->found);
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        const ticks slack = random_between(&drawn->random, least_slack, most_slack);
        if (bounds[id].response < 1000 && task->type != TYPE_BACKGROUND)
            task->deadline = max_i64(task->wcet, bounds[id].response + slack);
    }
    opam_analysis_free(drawn->analysis);
    drawn->analysis = opam_analysis_new(system);
}

void draw_case(struct small_case *drawn, uint64_t seed, size_t most_tasks, unsigned features)
{
    *drawn = (struct small_case){.seed = seed, .random = random_seeded(seed, STREAM_TASKS, 0)};
    struct system *system = drawn->system = random_system(&drawn->random, most_tasks, features);
    if (!system->overlap && random_chance(&drawn->random, 0.5)) {
        system->levels = draw_numbers(drawn);
        system->ties = system->ties == TIES_UNSTATED ? TIES_FIFO : system->ties;
    }
    if (!system->overlap && random_chance(&drawn->random, 0.3))
        system->isr_levels = draw_numbers(drawn);
    drawn->analysis = opam_analysis_new(system);
    drawn->found = opam_assignment_new(&system->arena, system, &system->given);
    const struct priority_rules rules = priority_rules_of(system);
    opam_order_random(drawn->found.order, system->task_count, &drawn->random);
    opam_fit_order(&rules, &drawn->found);
    if (random_chance(&drawn->random, 0.7))
        tighten_deadlines(drawn, -1, 8);
}

void tighten_for_thresholds(struct small_case *drawn)
{
    const size_t first = drawn->system->handler_count;
    const task_id *order = drawn->found.order;
    for (size_t rank = first; rank < drawn->system->task_count; rank++)
        drawn->found.thresholds[order[rank]] =
            order[first + random_below(&drawn->random, rank - first + 1)];
    tighten_deadlines(drawn, 0, 1);
}

void tighten_for_final_regions(struct small_case *drawn)
{
    const struct task *tasks = drawn->system->tasks;
    for (size_t id = 0; id < drawn->system->task_count; id++)
        if (!tasks[id].isr)
            drawn->found.final_regions[id] = random_between(&drawn->random, 0, tasks[id].wcet);
    tighten_deadlines(drawn, 0, 1);
}

void free_case(struct small_case *drawn)
{
    opam_analysis_free(drawn->analysis);
    opam_system_free(drawn->system);
}

static bool ranks_pair_properly(const struct system *system, const uint16_t *levels, size_t a,
                                size_t b)
{
    const struct task *first = &system->tasks[a];
    const struct task *second = &system->tasks[b];
    if (first->isr != second->isr)
        return (levels[a] < levels[b]) == first->isr && levels[a] != levels[b];
    if (first->isr && system->isr_levels.range_count == 0)
        return (levels[a] < levels[b]) == (system->given.levels[a] < system->given.levels[b]);
    for (size_t k = 0; k < first->above.count; k++)
        if (first->above.ids[k] == b && levels[a] >= levels[b])
            return false;
    if (levels[a] == levels[b])
        return first->isr || system->levels.range_count > 0;
    return first->type != TYPE_BACKGROUND || second->type == TYPE_BACKGROUND ||
           levels[a] > levels[b];
}

static bool is_proposal(const struct system *system, const struct assignment *assignment)
{
    int64_t used[2] = {0};
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id task = assignment->order[rank];
        used[system->tasks[task].isr] += level_at(assignment, rank) == rank;
        if (level_at(assignment, rank) != rank &&
            (level_at(assignment, rank) != level_at(assignment, rank - 1) ||
             task < assignment->order[rank - 1]))
            return false;
        for (size_t other = 0; other < system->task_count; other++)
            if (other != task && !ranks_pair_properly(system, assignment->levels, task, other))
                return false;
    }
    return (system->levels.range_count == 0 || used[0] <= system->levels.ranges->greatest) &&
           (system->isr_levels.range_count == 0 || used[1] <= system->isr_levels.ranges->greatest);
}

bool is_proved_safe(const struct small_case *drawn, const struct assignment *assignment)
{
    return opam_analysis_proves(drawn->analysis, assignment, 0, drawn->system->task_count);
}

static double nothing(const struct small_case *drawn, struct assignment *assignment)
{
    (void)drawn;
    (void)assignment;
    return 0;
}

bool run_method(struct small_case *drawn, enum assign_method method)
{
    const char *name = opam_assign_names[method];
    const struct system *system = drawn->system;
    EXPECT(opam_assign(drawn->analysis, method, &drawn->found) != ASSIGN_NO_MEMORY, "%s", name);
    /* `repair` may keep the table's ties without `levels`, and `above` may ask too much. */
    struct number_range any = {1, MOST_TRIED_TASKS};
    struct system allowed = *system;
    if (method == ASSIGN_REPAIR && system->levels.range_count == 0)
        allowed.levels = (struct number_set){1, &any};
    EXPECT(is_proposal(&allowed, &drawn->found) || least_cost(drawn, nothing) == INFINITY,
           "seed %d: %s gives no proposal", (int)drawn->seed, name);
    return is_proved_safe(drawn, &drawn->found);
}

static void nth_order(task_id *order, size_t count, size_t number)
{
    for (size_t rank = 0; rank < count; rank++)
        order[rank] = (task_id)rank;
    for (size_t n = 2; n <= count; number /= n++)
        opam_order_move(order, n - 1, number % n);
}

double least_cost(const struct small_case *drawn, assignment_cost *cost)
{
    const struct system *system = drawn->system;
    const size_t count = system->task_count;
    struct assignment tried = opam_assignment_new(&drawn->system->arena, system, &system->given);
    size_t orders = 1;
    for (size_t n = 2; n <= count; n++)
        orders *= n;
    double least = INFINITY;
    for (size_t number = 0; number < orders; number++) {
        nth_order(tried.order, count, number);
        unsigned may_join = 0; /* a bit for each rank that may share the level above it */
        for (size_t rank = 1; rank < count; rank++)
            if (tried.order[rank] > tried.order[rank - 1] &&
                (system->levels.range_count > 0 || system->tasks[tried.order[rank]].isr))
                may_join |= 1U << rank;
        unsigned joins = 0;
        do {
            for (size_t rank = 0; rank < count; rank++)
                tried.levels[tried.order[rank]] =
                    joins >> rank & 1 ? level_at(&tried, rank - 1) : (uint16_t)rank;
            if (is_proposal(system, &tried))
                least = fmin(least, cost(drawn, &tried));
            joins = (joins - may_join) & may_join;
        } while (joins != 0);
    }
    return least;
}
