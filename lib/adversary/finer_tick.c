#include "adversary/finer_tick.h"

#include <string.h>

#include "synth/sampling.h"

static bool subdivide_times(ticks *const *times, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (*times[i] >= MAX_TICKS / TICK_SUBDIVISION)
            return false;
        *times[i] *= TICK_SUBDIVISION;
    }
    return true;
}

static struct ratio multiply_ratio(struct ratio ratio, ticks factor)
{
    const ticks common = (ticks)gcd_wide(factor, ratio.denominator);
    return (struct ratio){ratio.numerator * (factor / common), ratio.denominator / common};
}

static bool subdivide_task(struct task *task, struct arena *arena)
{
    ticks *const times[] = {&task->wcet,         &task->bcet,        &task->jitter,
                            &task->final_region, &task->end_to_end,  &task->min_gap,
                            &task->max_gap,      &task->offset,      &task->switch_cost,
                            &task->chain_work,   &task->chain_jitter};
    struct section *sections = ARENA_NEW(arena, struct section, task->section_count);
    if (arena->failed || !subdivide_times(times, COUNT_OF(times)) ||
        (task->deadline != NO_DEADLINE && !subdivide_times(&(ticks *){&task->deadline}, 1)) ||
        task->period.numerator >= MAX_TICKS / TICK_SUBDIVISION)
        return false;
    if (has_rate(task))
        task->period = multiply_ratio(task->period, TICK_SUBDIVISION);
    for (size_t k = 0; k < task->section_count; k++) {
        sections[k] = task->sections[k];
        sections[k].start *= TICK_SUBDIVISION;
        sections[k].length *= TICK_SUBDIVISION;
    }
    task->sections = sections;
    return true;
}

const struct system *opam_subdivide_system(const struct system *system, struct arena *arena)
{
    _Static_assert(TICK_SUBDIVISION == 100, "the tick loses two decimal places");
    struct system *copy = ARENA_NEW(arena, struct system, 1);
    struct task *tasks = ARENA_NEW(arena, struct task, system->task_count);
    if (arena->failed)
        return NULL;
    *copy = *system;
    copy->arena = (struct arena){0};
    copy->tasks = memcpy(tasks, system->tasks, system->task_count * sizeof *tasks);
    ticks *const times[] = {&copy->horizon, &copy->scale, &copy->switch_cost, &copy->fault_cost};
    bool fits = opam_decimal_shift(&copy->tick, -2) && subdivide_times(times, COUNT_OF(times));
    for (size_t id = 0; fits && id < system->task_count; id++)
        fits = subdivide_task(&tasks[id], arena);
    struct error unused;
    return fits && opam_check_densest(copy, &unused) ? copy : NULL;
}

void opam_subdivide_final_regions(const struct system *system, const struct assignment *assignment,
                                  ticks *regions)
{
    for (size_t id = 0; id < system->task_count; id++)
        regions[id] = TICK_SUBDIVISION *
                      min_i64(final_region_of(system, assignment, id), system->tasks[id].wcet);
}

static void multiply_times(ticks *times, size_t count, ticks factor)
{
    for (size_t k = 0; k < count; k++)
        times[k] *= factor;
}

void opam_subdivide_sequence(struct sequence *sequence, ticks factor)
{
    for (size_t id = 0; id < sequence->task_count; id++) {
        struct track *track = &sequence->tracks[id];
        if (track_is_listed(track)) {
            multiply_times(track->times, track->count, factor);
        } else {
            track->first *= factor;
            track->gap = multiply_ratio(track->gap, factor);
        }
        multiply_times(track->delays.times, track->delays.count, factor);
        multiply_times(track->executions.times, track->executions.count, factor);
    }
}
