/* The methods against every choice of priority numbers, with threads and fixed tasks. */
#include "model/link.h"
#include "priority/numbers.h"
#include "support/every_assignment.h"
#include "support/random_system.h"
#include "support/suite.h"

enum {
    MOST_TASKS = 5,
    NO_PROOF = 99,
    INDEPENDENT = WITH_SOFT_DEADLINES | WITH_NONPREEMPTIVE | WITH_JITTER | WITH_BURSTS
};

static void relink(struct small_case *drawn)
{
    struct system *system = drawn->system;
    int64_t priorities[MOST_TRIED_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        priorities[id] = system->tasks[id].priority;
    opam_assignment_from_priorities(&system->given, system, priorities);
    EXPECT(opam_system_link(system, &(struct link_fault){0}, &(struct error){0}), "no link");
    opam_analysis_free(drawn->analysis);
    drawn->analysis = opam_analysis_new(system);
}

static void fix_some(struct small_case *drawn, double chance)
{
    struct task *tasks = drawn->system->tasks;
    for (size_t id = 0; id < drawn->system->task_count; id++)
        tasks[id].fixed = tasks[id].thread == id ? random_chance(&drawn->random, chance)
                                                 : tasks[tasks[id].thread].fixed;
}

/* With `levels` the numbers may repeat, and may lie outside them. Without, they have gaps. */
static void draw_numbered_case(struct small_case *drawn, uint64_t seed, unsigned features,
                               double chance_of_fixed)
{
    draw_case(drawn, seed, MOST_TASKS, features);
    struct system *system = drawn->system;
    task_id numbers[MOST_TASKS + 2];
    opam_order_random(numbers, system->task_count + 2, &drawn->random);
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        task->priority = task->thread != id               ? system->tasks[task->thread].priority
                         : system->levels.range_count > 0 ? random_between(&drawn->random, 1, 5)
                                                          : numbers[id];
    }
    system->ties = TIES_FIFO;
    fix_some(drawn, system->levels.range_count > 0 ? chance_of_fixed : 0);
    relink(drawn);
}

static size_t count_changes(const struct system *system, const int64_t *priorities)
{
    size_t changes = 0;
    for (size_t id = 0; id < system->task_count; id++)
        changes += system->tasks[id].thread == id && priorities[id] != system->tasks[id].priority;
    return changes;
}

/* Gives the tasks from `id` on every number that they may have. */
/* NOLINTNEXTLINE(misc-no-recursion): it is only as deep as there are tasks. */
static size_t fewest_changes(const struct small_case *drawn, int64_t *priorities, size_t id)
{
    const struct system *system = drawn->system;
    if (id == system->task_count) {
        struct assignment tried = {(task_id[MOST_TASKS]){0}, (uint16_t[MOST_TASKS]){0}};
        opam_assignment_from_priorities(&tried, system, priorities);
        return is_proved_safe(drawn, &tried) ? count_changes(system, priorities) : NO_PROOF;
    }
    const struct task *task = &system->tasks[id];
    const int64_t top = system->tasks[system->given.order[0]].priority;
    const int64_t bottom = system->tasks[system->given.order[system->task_count - 1]].priority;
    struct number_range range =
        system->levels.range_count > 0
            ? system->levels.ranges[0]
            : (struct number_range){min_i64(top, bottom), max_i64(top, bottom)};
    if (task->fixed || task->thread != id)
        range.least = range.greatest = task->fixed ? task->priority : priorities[task->thread];
    size_t fewest = NO_PROOF;
    for (priorities[id] = range.least; priorities[id] <= range.greatest; priorities[id]++) {
        bool is_taken = false;
        for (size_t other = 0; system->levels.range_count == 0 && task->thread == id && other < id;
             other++)
            is_taken |= priorities[other] == priorities[id];
        if (!is_taken)
            fewest = min_size(fewest, fewest_changes(drawn, priorities, id + 1));
    }
    return fewest;
}

/* Runs the method, and checks its numbers against the rules. NO_PROOF unless they are proved. */
static size_t changes_by(struct small_case *drawn, enum assign_method method)
{
    const struct system *system = drawn->system;
    const int seed = (int)drawn->seed;
    const char *name = opam_assign_names[method];
    EXPECT(opam_assign(drawn->analysis, method, &drawn->found) != ASSIGN_NO_MEMORY, "%s", name);
    const struct priority_rules rules = opam_rules_of_result(system, method, &drawn->found);
    struct system *applied = opam_apply_proposal(&rules, &drawn->found);
    EXPECT(applied, "seed %d: %s cannot be applied", seed, name);
    int64_t priorities[MOST_TRIED_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &applied->tasks[id];
        const struct number_range range =
            system->levels.range_count > 0 ? system->levels.ranges[0] : kernel_of(system)->numbers;
        priorities[id] = task->priority;
        EXPECT(task->priority == applied->tasks[task->thread].priority,
               "seed %d: %s parts a thread", seed, name);
        EXPECT(task->fixed ? task->priority == system->tasks[id].priority
                           : task->isr || (task->priority >= range.least &&
                                           task->priority <= range.greatest),
               "seed %d: %s gives task %zu the number %d", seed, name, id, (int)task->priority);
    }
    struct analysis *analysis = opam_analysis_new(applied);
    const bool proved = opam_analysis_proves(analysis, &applied->given, 0, system->task_count);
    EXPECT(proved || !is_proved_safe(drawn, &drawn->found),
           "seed %d: the numbers of %s lose its proof", seed, name);
    opam_analysis_free(analysis);
    opam_system_free(applied);
    return proved ? count_changes(system, priorities) : NO_PROOF;
}

START_TEST(repair_changes_the_fewest_numbers_and_audsley_finds_room_between_fixed_tasks)
{
    size_t wins = 0;
    size_t shortfalls = 0; /* trials of threads are not exact */
    for (uint64_t seed = 0; seed < 2500; seed++) {
        struct small_case drawn;
        draw_numbered_case(&drawn, seed, INDEPENDENT | (seed % 3 ? 0 : WITH_THREADS),
                           seed % 2 ? 0.3 : 0);
        const size_t fewest = fewest_changes(&drawn, (int64_t[MOST_TASKS]){0}, 0);
        const size_t found = changes_by(&drawn, ASSIGN_REPAIR);
        const bool has_threads = uses(drawn.system, FEATURE_THREADS);
        shortfalls += found > fewest;
        EXPECT(found == fewest || (has_threads && found > fewest),
               "seed %d: repair changes %zu, and the best %zu", (int)seed, found, fewest);
        for (enum assign_method method = ASSIGN_OPA; method <= ASSIGN_RPA; method++) {
            const size_t other = changes_by(&drawn, method);
            shortfalls += other == NO_PROOF && fewest != NO_PROOF;
            EXPECT(has_threads || (other == NO_PROOF) == (fewest == NO_PROOF),
                   "seed %d: %s is not proved", (int)seed, opam_assign_names[method]);
            wins += method == ASSIGN_OPA_MLD && found < other;
        }
        free_case(&drawn);
    }
    ck_assert_uint_gt(wins, 50);
    ck_assert_uint_le(shortfalls, 10);
}

START_TEST(every_method_keeps_threads_whole_fixed_tasks_fixed_and_to_the_kernels_numbers)
{
    size_t proved = 0;
    for (uint64_t seed = 0; seed < 700; seed++) {
        struct small_case drawn;
        draw_case(&drawn, seed, MOST_TRIED_TASKS - 1, WITH_ALL_RULES);
        drawn.system->fault_rate = 20;
        drawn.system->fault_cost = 1;
        drawn.system->kernel = (enum kernel[]){KERNEL_NONE, KERNEL_LINUX, KERNEL_OSEK}[seed % 3];
        fix_some(&drawn, seed % 2 ? 0.3 : 0);
        relink(&drawn);
        for (enum assign_method method = 0; method < ASSIGN_COUNT; method++)
            proved += changes_by(&drawn, method) != NO_PROOF;
        free_case(&drawn);
    }
    ck_assert_uint_gt(proved, 1000);
}

SUITE("numbers", repair_changes_the_fewest_numbers_and_audsley_finds_room_between_fixed_tasks,
      every_method_keeps_threads_whole_fixed_tasks_fixed_and_to_the_kernels_numbers)
