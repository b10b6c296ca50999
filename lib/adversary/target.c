#include "adversary/target.h"

#include "model/ties.h"

/* Whether a competing equal follows this rank, in an order that a proof may not rely on. */
static bool precedes_an_equal(const struct system *system, const struct assignment *assignment,
                              size_t rank)
{
    for (size_t next = rank + 1; system->ties != TIES_ROWS && next < system->task_count &&
                                 level_at(assignment, next) == level_at(assignment, rank);
         next++)
        if (tasks_compete(system, assignment->order[rank], assignment->order[next]))
            return true;
    return false;
}

bool opam_put_last_of_equals(const struct victim *victim, const struct target *target,
                             task_id *order)
{
    const struct system *system = target->system;
    const struct assignment *assignment = target->assignment;
    uint8_t lateness[MAX_TASKS] = {0}; /* by thread, whose rows stay together */
    for (size_t id = 0; id < system->task_count; id++)
        lateness[system->tasks[id].thread] |= victim->in_chain[id];
    lateness[system->tasks[victim->id].thread] = 2;
    int64_t keys[MAX_TASKS];
    bool changes = false;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = order[rank] = assignment->order[rank];
        const uint8_t late = lateness[system->tasks[id].thread];
        keys[id] = 3 * (int64_t)level_at(assignment, rank) + late;
        changes |= late > 0 && precedes_an_equal(system, assignment, rank);
    }
    if (changes)
        opam_order_sort(order, system->task_count, keys);
    return changes;
}

static size_t level_of(const struct target *target, task_id id)
{
    const size_t rank = target->ranks[target->system->tasks[id].thread];
    return target->system->ties == TIES_ROWS ? rank : level_at(target->assignment, rank);
}

static bool blocks_from_its_start(const struct target *target, task_id id)
{
    const struct system *system = target->system;
    const struct task *task = &system->tasks[id];
    const size_t rank = target->ranks[id];
    const bool has_equals = level_at(target->assignment, rank) != rank ||
                            precedes_an_equal(system, target->assignment, rank);
    return !task->preemptive || target->shares_thread[id] ||
           (task->contends && task->job_locks.count > 0) ||
           threshold_of(system, target->assignment, id) != id ||
           (has_equals && system->ties == TIES_FIFO);
}

bool opam_can_block(const struct target *target, task_id id)
{
    return target->system->tasks[id].section_count > 0 ||
           final_region_of(target->system, target->assignment, id) > 0 ||
           blocks_from_its_start(target, id);
}

ticks opam_draw_blocking_start(const struct target *target, task_id id, struct random *random)
{
    const struct task *task = &target->system->tasks[id];
    const ticks region = final_region_of(target->system, target->assignment, id);
    const size_t stretches = task->section_count + (region > 0) + blocks_from_its_start(target, id);
    const size_t chosen = random_below(random, max_size(stretches, 1));
    if (chosen < task->section_count)
        return task->switch_cost + task->sections[chosen].start + 1;
    if (chosen == task->section_count && region > 0)
        return task->switch_cost + max_i64(0, task->wcet - region) + 1;
    return 1;
}

static bool lock_reaches(const struct system *system, const bool *relevant, size_t levels,
                         size_t id)
{
    const struct lock *lock = &system->locks[id];
    if ((levels > 0 && (lock->remote || lock->protocol == PROTOCOL_MASK)) ||
        (levels > system->handler_count && lock->protocol == PROTOCOL_SPIN))
        return true;
    for (size_t u = 0; u < lock->users.count; u++)
        if (relevant[lock->users.ids[u]])
            return true;
    return false;
}

/* Whether it can affect a relevant task, or the top `levels` levels of its own queue. One task too
 * many costs only time. */
static bool reaches_relevant(const struct target *target, const bool *relevant, size_t levels,
                             task_id id)
{
    const struct system *system = target->system;
    const struct task *task = &system->tasks[id];
    bool reaches = level_of(target, id) < levels ||
                   level_of(target, threshold_of(system, target->assignment, id)) < levels ||
                   (levels > (task->isr ? 0 : system->handler_count) &&
                    (!task->preemptive || final_region_of(system, target->assignment, id) > 0));
    for (size_t k = 0; !reaches && k < task->triggers.count; k++)
        reaches = relevant[task->triggers.ids[k]];
    for (size_t k = 0; !reaches && k < task->job_locks.count; k++)
        reaches = lock_reaches(system, relevant, levels, task->job_locks.ids[k]);
    for (size_t k = 0; !reaches && k < task->section_count; k++)
        reaches = lock_reaches(system, relevant, levels, task->sections[k].lock);
    return reaches;
}

static void find_relevant(struct victim *victim, const struct target *target)
{
    const struct system *system = target->system;
    size_t levels_by_queue[MAX_CORES] = {0};
    memset(victim->relevant, 0, system->task_count);
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t rank = system->task_count; rank-- > 0;) {
            const task_id id = target->assignment->order[rank];
            size_t *levels = &levels_by_queue[system->tasks[id].core];
            if (victim->relevant[id] ||
                (id != victim->id && !reaches_relevant(target, victim->relevant, *levels, id)))
                continue;
            *levels = max_size(*levels, level_of(target, id) + 1);
            grew = victim->relevant[id] = true;
        }
    }
}

void opam_study_victim(struct victim *victim, const struct target *target, task_id id)
{
    const struct system *system = target->system;
    victim->id = id;
    find_relevant(victim, target);
    for (size_t i = system->task_count; i-- > 0;) {
        const task_id other = system->trigger_order[i];
        victim->in_chain[other] = other == id;
        for (size_t k = 0; k < system->tasks[other].triggers.count; k++)
            victim->in_chain[other] |= victim->in_chain[system->tasks[other].triggers.ids[k]];
    }
    victim->adjustable.count = victim->blockers.count = 0;
    victim->longest_lead = 0;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id other = target->assignment->order[rank];
        const struct task *task = &system->tasks[other];
        if (!victim->relevant[other])
            continue;
        if (is_movable(task) || has_job_choices(task))
            victim->adjustable.ids[victim->adjustable.count++] = other;
        if (opam_can_block(target, other))
            victim->blockers.ids[victim->blockers.count++] = other;
        const wide lead = (wide)task->chain_work + task->jitter + task->chain_jitter;
        if (lead > victim->longest_lead)
            victim->longest_lead = lead < target->reach ? (ticks)lead : target->reach;
    }
}
