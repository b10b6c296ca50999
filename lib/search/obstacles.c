#include "search/obstacles.h"

#include "assign/assign.h"
#include "model/clone.h"
#include "model/load.h"
#include "priority/proposal.h"

static void warn_of_long_jobs(const struct system *system, const struct warnings *warnings)
{
    ticks before[MAX_TASKS] = {0}; /* the longest that its chain can take up to a task's arrival */
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        const ticks alone = min_i64(job_length(task), MAX_TICKS) + task->jitter;
        const ticks chain = min_i64(before[id] + min_i64(alone, MAX_TICKS), MAX_TICKS);
        const bool is_long = alone > task->deadline;
        for (size_t k = 0; k < task->triggers.count; k++)
            before[task->triggers.ids[k]] = max_i64(before[task->triggers.ids[k]], chain);
        if (task->hard && task->deadline != NO_DEADLINE &&
            (is_long || (task->end_to_end > 0 && chain > task->end_to_end)))
            opam_warn(warnings,
                      "%.200s: no order can help: %s\"%.200s\" can take %s ms undisturbed, and is "
                      "due in %s ms",
                      system->name, is_long ? "" : "the chain that ends in ", task->name,
                      time_text(is_long ? alone : chain, system->tick).text,
                      time_text(is_long ? task->deadline : task->end_to_end, system->tick).text);
    }
}

bool opam_warn_of_certain_misses(const struct system *system, const struct warnings *warnings)
{
    task_id order[MAX_TASKS];
    int64_t keys[MAX_TASKS];
    task_id starved = NO_TASK;
    warn_of_long_jobs(system, warnings);
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] = !system->tasks[id].hard;
    order_copy(order, system->given.order, system->task_count);
    opam_order_sort(order, system->task_count, keys);
    opam_proposal_mend_order(system, order);
    if (!opam_find_starved_task(system, order, &starved))
        return false;
    if (starved != NO_TASK && system->bound)
        opam_warn(warnings,
                  "%.200s: no order can help: the hard tasks, with those that must be above them, "
                  "overload core %u",
                  system->name, system->tasks[starved].core);
    else if (starved != NO_TASK)
        opam_warn(warnings,
                  "%.200s: no order can help: the hard tasks, with those that must be above them, "
                  "overload the processor",
                  system->name);
    return true;
}

/* Sets `*found` to the obstacle if some classical method has a proof once it is removed. */
static bool try_without(const struct system *system, enum obstacle obstacle, enum obstacle *found)
{
    struct number_range plenty = {-MAX_TASKS, MAX_TASKS};
    struct system *freer = opam_system_clone(system);
    if (!freer)
        return false;
    *(obstacle == OBSTACLE_HANDLERS ? &freer->isr_levels : &freer->levels) =
        (struct number_set){1, &plenty};
    struct analysis *analysis = opam_analysis_new(freer);
    struct front classical = {0};
    const bool ok = analysis && opam_classical_assignments(analysis, &classical);
    for (size_t i = 0; ok && i < classical.count; i++)
        if (opam_analysis_proves(analysis, &classical.rows[i].assignment, 0, system->task_count))
            *found = obstacle;
    opam_front_free(&classical);
    opam_analysis_free(analysis);
    opam_system_free(freer);
    return ok;
}

bool opam_find_obstacle(const struct system *system, enum obstacle *obstacle)
{
    *obstacle = OBSTACLE_UNKNOWN;
    if (fixed_handler_count(system) > 1 && !try_without(system, OBSTACLE_HANDLERS, obstacle))
        return false;
    return *obstacle != OBSTACLE_UNKNOWN || system->levels.range_count == 0 ||
           try_without(system, OBSTACLE_LEVELS, obstacle);
}
