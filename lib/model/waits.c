#include "model/waits.h"

#include "model/locks.h"

/* The middle of the first longest stretch outside all sections; NEVER if they fill the job. */
static ticks middle_of_free_stretch(const struct task *task)
{
    ticks middle = NEVER;
    ticks longest = 0;
    ticks start = 0;
    for (size_t i = 0; i <= task->section_count; i++) {
        const bool last = i == task->section_count;
        const ticks length = (last ? task->wcet : task->sections[i].start) - start;
        if (length > longest) {
            longest = length;
            middle = start + length / 2;
        }
        start = last ? start : max_i64(start, section_end(&task->sections[i]));
    }
    return middle;
}

static bool holds_for_whole_job(const struct task *task, uint32_t lock)
{
    for (size_t k = 0; k < task->job_locks.count; k++)
        if (task->job_locks.ids[k] == lock)
            return true;
    return false;
}

/* Where a wait without a place is simulated; NEVER if it has nowhere to lie. */
static ticks default_place(const struct task *task, uint32_t lock)
{
    if (lock == NO_RESOURCE || holds_for_whole_job(task, lock))
        return middle_of_free_stretch(task);
    for (size_t i = 0; i < task->section_count; i++)
        if (task->sections[i].lock == lock)
            return task->sections[i].start + task->sections[i].length / 2;
    return NEVER;
}

/* The innermost. A section holds the waits at its start, and not those at its end. */
static size_t section_at(const struct task *task, ticks place)
{
    size_t found = NOT_FOUND;
    for (size_t i = 0; i < task->section_count; i++)
        if (task->sections[i].start <= place && place < section_end(&task->sections[i]))
            found = i;
    return found;
}

static bool may_sleep_in(const struct system *system, uint32_t id, struct error *error)
{
    const struct lock *lock = &system->locks[id];
    if (lock_spins(lock) || lock->protocol == PROTOCOL_CEILING)
        return FAIL(error, "a job cannot wait while it holds the %s lock \"%.60s\"",
                    opam_protocol_names[lock->protocol], lock_name(system, id));
    for (size_t u = 0; u < lock->users.count; u++)
        if (system->tasks[lock->users.ids[u]].isr)
            return FAIL(error, "a job cannot wait while it holds \"%.60s\", which a handler uses",
                        lock_name(system, id));
    return true;
}

static bool place_wait(const struct system *system, const struct task *task, struct wait *wait,
                       struct error *error)
{
    for (size_t i = 0; !wait->floats && i < task->section_count; i++)
        if (task->sections[i].floats)
            return FAIL(error, "a wait has a place, so the section of \"%.60s\" needs one too",
                        lock_name(system, task->sections[i].lock));
    for (size_t k = 0; k < task->job_locks.count; k++)
        if (!may_sleep_in(system, task->job_locks.ids[k], error))
            return false;
    if (wait->floats)
        wait->place = default_place(task, wait->lock);
    else if (wait->place >= task->wcet)
        return FAIL(error, "a wait's place must be below the wcet of %s ms",
                    time_text(task->wcet, system->tick).text);
    bool holds_its_lock = wait->lock == NO_RESOURCE || holds_for_whole_job(task, wait->lock);
    wait->section = section_at(task, wait->place);
    for (size_t i = wait->section; i != NOT_FOUND; i = task->sections[i].outer) {
        holds_its_lock |= task->sections[i].lock == wait->lock;
        if (!may_sleep_in(system, task->sections[i].lock, error))
            return false;
    }
    if (!holds_its_lock)
        return FAIL(error, "the task does not hold \"%.60s\" where it waits",
                    lock_name(system, wait->lock));
    return wait->place != NEVER ||
           FAIL(error, "sections fill the job, so name the lock that is held during the wait");
}

static bool link_waits_of(const struct system *system, struct task *task, struct error *error)
{
    if (task->isr || task->final_region > 0 || system->overlap)
        return FAIL(error, "%s cannot wait",
                    task->isr         ? "a handler"
                    : system->overlap ? "with overlap, a job"
                                      : "a task with a final region");
    for (size_t next = 0; next < task->wait_count; next++) {
        struct wait wait = task->waits[next];
        if (!place_wait(system, task, &wait, error))
            return false;
        size_t at = next;
        for (; at > 0 && task->waits[at - 1].place > wait.place; at--)
            task->waits[at] = task->waits[at - 1];
        task->waits[at] = wait;
    }
    return true;
}

bool opam_link_waits(struct system *system, struct link_fault *fault, struct error *error)
{
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        *fault = (struct link_fault){(task_id)id, IN_THREAD};
        if (task->thread != id && system->overlap)
            return FAIL(error, "with overlap, rows cannot share a thread");
        fault->column = IN_WAITS;
        if (task->wait_count > 0 && !link_waits_of(system, task, error))
            return false;
        system->features |= feature_if(task->thread != id, FEATURE_THREADS) |
                            feature_if(task->wait_count > 0, FEATURE_WAITS);
    }
    return true;
}
