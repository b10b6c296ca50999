#include "model/clone.h"

#include "model/assignment.h"

static void renumber(struct id_list *list, const task_id *new_ids, struct arena *arena)
{
    const struct id_list old = *list;
    *list = (struct id_list){0, ARENA_NEW(arena, uint32_t, old.count)};
    for (size_t k = 0; list->ids && k < old.count; k++)
        if (new_ids[old.ids[k]] != NO_TASK)
            list->ids[list->count++] = new_ids[old.ids[k]];
}

struct system *opam_system_select(const struct system *system, const task_id *ids, size_t count)
{
    struct system *copy = opam_system_new(count);
    if (!copy)
        return NULL;
    const struct system own = *copy;
    *copy = *system;
    copy->arena = own.arena;
    copy->task_count = count;
    copy->tasks = own.tasks;
    copy->given = own.given;
    copy->doubts.capacity = 0; /* so that a further doubt goes in a copy of the list */

    struct arena *arena = &copy->arena;
    copy->locks = ARENA_COPY(arena, system->locks, system->lock_count);
    task_id new_ids[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        new_ids[id] = NO_TASK;
    for (size_t id = 0; id < count; id++)
        new_ids[ids[id]] = (task_id)id;
    for (size_t id = 0; id < count; id++) {
        struct task *task = &copy->tasks[id];
        *task = system->tasks[ids[id]];
        task->prefer.count = count == system->task_count ? task->prefer.count : 0;
        renumber(&task->triggers, new_ids, arena);
        renumber(&task->above, new_ids, arena);
        task->job_locks.ids = ARENA_COPY(arena, task->job_locks.ids, task->job_locks.count);
        task->sections = ARENA_COPY(arena, task->sections, task->section_count);
        task->waits = ARENA_COPY(arena, task->waits, task->wait_count);
        task->thread = new_ids[task->thread];
    }
    if (!arena->failed)
        return copy;
    opam_system_free(copy);
    return NULL;
}

struct system *opam_system_clone(const struct system *system)
{
    task_id ids[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        ids[id] = (task_id)id;
    struct system *copy = opam_system_select(system, ids, system->task_count);
    if (copy)
        opam_assignment_copy(&copy->given, system, &system->given);
    return copy;
}

static bool multiply_times(ticks *const *times, size_t count, int64_t factor)
{
    for (size_t i = 0; i < count; i++) {
        if (*times[i] >= MAX_TICKS / factor)
            return false;
        *times[i] *= factor;
    }
    return true;
}

static bool rescale_task(struct task *task, int64_t factor)
{
    ticks *const times[] = {&task->wcet,         &task->bcet,         &task->jitter,
                            &task->final_region, &task->end_to_end,   &task->min_gap,
                            &task->max_gap,      &task->offset,       &task->switch_cost,
                            &task->chain_work,   &task->chain_jitter, &task->own_gap,
                            &task->wait_time,    &task->deadline};
    if (task->period.numerator >= MAX_TICKS / factor ||
        !multiply_times(times, COUNT_OF(times) - (task->deadline == NO_DEADLINE), factor))
        return false;
    if (has_rate(task))
        task->period = multiply_ratio(task->period, factor);
    for (size_t k = 0; k < task->section_count; k++) {
        task->sections[k].start *= factor;
        task->sections[k].length *= factor;
    }
    for (size_t k = 0; k < task->wait_count; k++) {
        task->waits[k].place *= factor;
        task->waits[k].length *= factor;
    }
    return true;
}

struct system *opam_system_rescale(const struct system *system, int places)
{
    struct system *copy = opam_system_clone(system);
    if (!copy)
        return NULL;
    int64_t factor = 1;
    for (int place = 0; place < places; place++)
        factor *= 10;
    ticks *const times[] = {&copy->horizon, &copy->scale, &copy->switch_cost, &copy->fault_cost};
    bool fits =
        opam_decimal_shift(&copy->tick, -places) && multiply_times(times, COUNT_OF(times), factor);
    for (size_t id = 0; fits && id < copy->task_count; id++)
        fits = rescale_task(&copy->tasks[id], factor);
    if (fits)
        return copy;
    opam_system_free(copy);
    return NULL;
}

static ticks scaled_up(ticks time, struct ratio factor)
{
    const wide product =
        ((wide)time * factor.numerator + factor.denominator - 1) / factor.denominator;
    return product > MAX_TICKS / 2 ? MAX_TICKS / 2 : (ticks)product;
}

void opam_task_scale_work(struct task *task, const struct task *original, struct ratio factor)
{
    task->wcet = scaled_up(original->wcet, factor);
    task->final_region = scaled_up(original->final_region, factor);
    for (size_t i = 0; i < task->section_count; i++) {
        const struct section *section = &original->sections[i];
        const ticks end = scaled_up(section_end(section), factor);
        task->sections[i].start = min_i64(end - 1, scaled_up(section->start, factor));
        task->sections[i].length = end - task->sections[i].start;
    }
    for (size_t i = 0; i < task->wait_count; i++) {
        const size_t section = task->waits[i].section;
        const ticks end = section == NOT_FOUND ? task->wcet : section_end(&task->sections[section]);
        task->waits[i].place = min_i64(end - 1, scaled_up(original->waits[i].place, factor));
    }
}
