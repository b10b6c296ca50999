#include "model/link.h"

#include "model/assignment.h"
#include "model/locks.h"
#include "model/ties.h"
#include "model/waits.h"

/* A depth-first walk along one relation, which lists each task before those that it names. */
struct walk {
    const struct system *system;
    bool above;
    task_id *sorted;
    size_t unsorted;
    uint8_t state[MAX_TASKS];
    task_id path[MAX_TASKS];
    uint16_t next_edge[MAX_TASKS];
};

enum { UNSEEN, ON_PATH, SORTED };

static bool refuse_cycle(const struct walk *walk, size_t depth, task_id first, struct error *error)
{
    const struct task *tasks = walk->system->tasks;
    size_t start = 0;
    while (start < depth && walk->path[start] != first)
        start++;
    opam_error_set(error, walk->above ? "no order can meet the cycle " : "a cycle of triggers: ");
    for (size_t i = start; i < depth; i++)
        opam_error_append(error, "%.60s %s ", tasks[walk->path[i]].name, walk->above ? ">" : "->");
    opam_error_append(error, "%.60s", tasks[first].name);
    return false;
}

static bool walk_from(struct walk *walk, task_id root, struct link_fault *fault,
                      struct error *error)
{
    size_t depth = 0;
    walk->path[depth++] = root;
    walk->state[root] = ON_PATH;
    while (depth > 0) {
        const task_id current = walk->path[depth - 1];
        const struct task *task = &walk->system->tasks[current];
        const struct id_list *edges = walk->above ? &task->above : &task->triggers;
        if (walk->next_edge[current] == edges->count) {
            walk->state[current] = SORTED;
            walk->sorted[--walk->unsorted] = current;
            depth--;
            continue;
        }
        const task_id next = (task_id)edges->ids[walk->next_edge[current]++];
        if (walk->state[next] == ON_PATH) {
            *fault = (struct link_fault){current, walk->above ? IN_ABOVE : IN_TRIGGERS};
            return refuse_cycle(walk, depth, next, error);
        }
        if (walk->state[next] == UNSEEN) {
            walk->state[next] = ON_PATH;
            walk->path[depth++] = next;
        }
    }
    return true;
}

static bool sort_relation(struct system *system, bool above, struct link_fault *fault,
                          struct error *error)
{
    struct walk walk; /* clearing all of its arrays would take longer than the walk */
    walk.system = system;
    walk.above = above;
    walk.sorted = system->trigger_order;
    walk.unsorted = system->task_count;
    memset(walk.state, UNSEEN, system->task_count * sizeof *walk.state);
    memset(walk.next_edge, 0, system->task_count * sizeof *walk.next_edge);
    for (size_t i = 0; i < system->task_count; i++)
        if (walk.state[i] == UNSEEN && !walk_from(&walk, (task_id)i, fault, error))
            return false;
    return true;
}

static int64_t capped_sum(int64_t a, int64_t b)
{
    return a > MAX_TICKS - b ? MAX_TICKS + 1 : a + b;
}

static void measure_chains(struct system *system)
{
    for (size_t i = system->task_count; i-- > 0;) {
        struct task *task = &system->tasks[system->trigger_order[i]];
        task->chain_jobs = 1;
        task->switch_cost = task->isr ? 0 : system->switch_cost;
        task->chain_work = capped_sum(capped_sum(task->wcet, task->switch_cost), task->switch_cost);
        task->wait_time = 0;
        for (size_t k = 0; k < task->wait_count; k++)
            task->wait_time = capped_sum(task->wait_time, task->waits[k].length);
        task->chain_jitter = task->wait_time;
        for (size_t k = 0; k < task->triggers.count; k++) {
            const struct task *next = &system->tasks[task->triggers.ids[k]];
            task->chain_jobs = capped_sum(task->chain_jobs, next->chain_jobs);
            task->chain_work = capped_sum(task->chain_work, next->chain_work);
            task->chain_jitter =
                capped_sum(task->chain_jitter, capped_sum(next->jitter, next->chain_jitter));
        }
    }
}

/* The highest task at or below the threshold, of those that can compete with this one. */
static task_id find_threshold(const struct system *system, task_id id)
{
    const struct task *task = &system->tasks[id];
    for (const task_id *at = system->given.order; task->has_threshold && *at != id; at++) {
        const struct task *other = &system->tasks[*at];
        if (!other->isr && !task->isr && tasks_compete(system, id, *at) &&
            !outranks(system, false, other->priority, task->threshold))
            return *at;
    }
    return id;
}

static void complete_given(struct system *system)
{
    struct assignment *given = &system->given;
    int64_t priorities[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        priorities[id] = system->tasks[id].priority;
        given->thresholds[id] = find_threshold(system, (task_id)id);
    }
    opam_levels_from_keys(given, system, priorities);
    system->features = opam_assignment_features(system, given);
}

static feature_set features_of_task(const struct task *task)
{
    return feature_if(task->triggers.count > 0, FEATURE_TRIGGERS) |
           feature_if(task->end_to_end > 0, FEATURE_END_TO_END) |
           feature_if(!task->preemptive, FEATURE_NONPREEMPTIVE) |
           feature_if(task->isr, FEATURE_HANDLERS) |
           feature_if(task->final_region > 0, FEATURE_FINAL_REGIONS) |
           feature_if(task->jitter > 0, FEATURE_JITTER) |
           feature_if(task->bcet < task->wcet, FEATURE_SHORT_JOBS) |
           feature_if(task->switch_cost > 0, FEATURE_SWITCH_COST) |
           feature_if(task->burst > 1, FEATURE_BURSTS) |
           feature_if(task->arrives == ARRIVES_IN_BACKGROUND, FEATURE_BACKGROUND);
}

static void note_features(struct system *system)
{
    const bool shared_queue = system->cores > 1 && !system->bound;
    system->features = feature_if(shared_queue, FEATURE_SHARED_QUEUE) |
                       feature_if(system->cores > 1 && system->bound, FEATURE_BOUND_CORES) |
                       feature_if(shared_queue && system->overlap, FEATURE_OVERLAP);
    system->handler_count = 0;
    system->has_free_tasks = system->has_above = false;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        task->bcet = task->bcet > 0 ? task->bcet : task->wcet;
        system->features |= features_of_task(task);
        system->handler_count += task->isr;
        system->has_free_tasks |= task->arrives == ARRIVES_FREELY;
        system->has_above |= task->above.count > 0;
    }
}

/* A handler above the limit that takes a lock could wait for ever. The check withholds the proof of
 * such a table, and it is simulated as if there were no limit. */
static void find_unmasked_handlers(struct system *system)
{
    struct task *const end = system->tasks + system->task_count;
    bool one_locks = false;
    for (const struct task *task = system->tasks; task < end; task++)
        one_locks |=
            is_above_isr_limit(system, task) && task->job_locks.count + task->section_count > 0;
    for (struct task *task = system->tasks; task < end; task++) {
        task->unmasked = !one_locks && is_above_isr_limit(system, task);
        system->features |=
            feature_if(task->unmasked && uses(system, FEATURE_MASK), FEATURE_ISR_LIMIT);
    }
}

/* What rests on a task having one job at a time, or null. */
static const char *rule_against_overlap(const struct system *system, const struct task *task)
{
    if (task->section_count > 0)
        return "critical sections";
    if (task->has_threshold)
        return "thresholds";
    if (task->final_region > 0)
        return "final regions";
    if (task->jitter > 0)
        return "jitter";
    return system->ties == TIES_FIFO ? "ties fifo, which a kernel or levels imply" : NULL;
}

static bool refuse_overlap(const struct system *system, struct link_fault *fault,
                           struct error *error)
{
    for (size_t id = 0; system->overlap && id < system->task_count; id++) {
        const char *rule = rule_against_overlap(system, &system->tasks[id]);
        *fault = (struct link_fault){(task_id)id, IN_OVERLAP};
        if (rule)
            return FAIL(error, "overlap cannot be combined with %s", rule);
    }
    return true;
}

bool opam_system_sort_triggers(struct system *system, struct link_fault *fault, struct error *error)
{
    *fault = (struct link_fault){NO_TASK};
    system->trigger_order = ARENA_NEW(&system->arena, task_id, system->task_count);
    return (system->trigger_order || FAIL_MEMORY(error)) &&
           sort_relation(system, true, fault, error) && sort_relation(system, false, fault, error);
}

bool opam_system_link(struct system *system, struct link_fault *fault, struct error *error)
{
    if (!opam_system_sort_triggers(system, fault, error))
        return false;
    measure_chains(system);
    note_features(system);
    if (!opam_link_locks(system, fault, error) || !opam_link_waits(system, fault, error))
        return false;
    find_unmasked_handlers(system);
    complete_given(system);
    return opam_refuse_deadlocks(system, fault, error) && refuse_overlap(system, fault, error);
}
