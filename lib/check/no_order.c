/* What no order of priorities can mend, and so must shrink. */
#include "check/parts.h"
#include "model/locks.h"
#include "priority/mend.h"

static void warn_of_long_jobs(const struct system *system, const struct warnings *warnings)
{
    ticks chains[MAX_TASKS];
    opam_chain_lengths(system, chains);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        const ticks alone = min_i64(job_length(task), MAX_TICKS) + task->jitter + task->wait_time;
        const bool is_long = alone > task->deadline;
        if (task->hard && task->deadline != NO_DEADLINE &&
            (is_long || (task->end_to_end > 0 && chains[id] > task->end_to_end)))
            opam_warn(warnings,
                      "%.200s: no order can help: %s\"%.200s\" can take %s ms undisturbed, and is "
                      "due in %s ms",
                      system->name, is_long ? "" : "the chain that ends in ", task->name,
                      time_text(is_long ? alone : chains[id], system->tick).text,
                      time_text(is_long ? task->deadline : task->end_to_end, system->tick).text);
    }
}

/* The longest that the task holds the lock at a time. */
static ticks longest_hold(const struct task *task, size_t lock)
{
    ticks longest = 0;
    for (size_t k = 0; k < task->section_count; k++)
        if (task->sections[k].lock == lock)
            longest = max_i64(longest, task->sections[k].length);
    return longest > 0 ? longest : task->wcet;
}

static bool is_in_chain(const struct task *task)
{
    return task->arrives == ARRIVES_BY_TRIGGER || task->triggers.count > 0;
}

/* The holder delays another user by that long from above, and blocks it from below. Tasks in chains
 * are left out, since they may never meet. */
static void warn_of_long_hold(const struct system *system, size_t lock,
                              const struct warnings *warnings)
{
    const struct id_list *users = &system->locks[lock].users;
    const struct task *holder = NULL;
    for (size_t u = 0; u < users->count; u++) {
        const struct task *task = &system->tasks[users->ids[u]];
        if (!holder || longest_hold(task, lock) > longest_hold(holder, lock))
            holder = task;
    }
    for (size_t u = 0; u < users->count; u++) {
        const struct task *task = &system->tasks[users->ids[u]];
        const wide slack = (wide)task->deadline - task->jitter - job_length(task) - task->wait_time;
        if (task == holder || !task->hard || slack < 0 || longest_hold(holder, lock) - 1 <= slack ||
            (is_in_chain(task) && is_in_chain(holder)))
            continue;
        opam_warn(warnings,
                  "%.200s: no order can be proved: \"%.60s\" holds \"%.60s\" for %s ms, and "
                  "\"%.60s\" can wait only %s ms",
                  system->name, holder->name, lock_name(system, lock),
                  time_text(longest_hold(holder, lock), system->tick).text, task->name,
                  time_text((ticks)slack, system->tick).text);
        return;
    }
}

/* A job that is too long by itself has a warning of its own. */
static bool can_start_at_zero(const struct task *task)
{
    return task->hard && has_rate(task) && task->offset == 0 && job_length(task) <= task->deadline;
}

/* The demand test, which holds for any scheduler: the jobs that are due by a time must fit in it.
 */
static void warn_of_demand(const struct system *system, const struct warnings *warnings)
{
    const struct task *const end = system->tasks + system->task_count;
    const size_t cores = system->bound ? 1 : system->cores;
    for (const struct task *due = system->tasks; due < end; due++) {
        wide demand = 0;
        for (const struct task *task = system->tasks; can_start_at_zero(due) && task < end;
             task++) {
            if (!can_start_at_zero(task) || task->core != due->core ||
                task->deadline > due->deadline)
                continue;
            const ticks gap = task->arrives == ARRIVES_FREELY ? task->min_gap : task->max_gap;
            const wide work = (wide)((due->deadline - task->deadline) / gap + 1) * job_length(task);
            demand += (work > MAX_TICKS ? MAX_TICKS : work) * task->burst;
        }
        if (demand <= (wide)due->deadline * (wide)cores)
            continue;
        struct phrase where = {""};
        if (system->cores > 1)
            where = system->bound ? opam_phrase(" on core %u", due->core)
                                  : opam_phrase(" on %zu cores", cores);
        opam_warn(warnings,
                  "%.200s: no order can help: the hard jobs that are due within %s ms%s need %s ms",
                  system->name, time_text(due->deadline, system->tick).text, where.text,
                  time_text(demand > MAX_TICKS ? MAX_TICKS : (ticks)demand, system->tick).text);
        return;
    }
}

bool opam_warn_if_no_order_helps(const struct system *system, const struct warnings *warnings)
{
    warn_of_long_jobs(system, warnings);
    for (size_t lock = 0; lock < system->lock_count; lock++)
        warn_of_long_hold(system, lock, warnings);
    task_id hard_first[MAX_TASKS];
    int64_t keys[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] = !system->tasks[id].hard;
    order_copy(hard_first, system->given.order, system->task_count);
    opam_order_sort(hard_first, system->task_count, keys);
    const struct priority_rules rules = priority_rules_of(system);
    opam_mend_order(&rules, hard_first);

    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    const struct assignment assignment = {hard_first};
    const struct verdict verdict = opam_check(analysis, &assignment);
    const task_id overloaded = opam_find_overloaded(&verdict, OF_HARD_TASKS);
    if (overloaded != NO_TASK)
        opam_warn(warnings,
                  "%.200s: no order can help: the hard tasks, with those that must be above them, "
                  "overload %s%s",
                  system->name, system->bound ? "core " : "the processor",
                  system->bound ? integer_text(system->tasks[overloaded].core).text : "");
    else
        warn_of_demand(system, warnings);
    opam_analysis_free(analysis);
    return true;
}
