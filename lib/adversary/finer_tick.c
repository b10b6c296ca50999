#include "adversary/finer_tick.h"

#include "model/clone.h"
#include "synth/sampling.h"

struct system *opam_finer_system(const struct system *system, struct assignment *assignment)
{
    _Static_assert(TICK_SUBDIVISION == 100, "the tick gains two decimal places");
    struct system *finer = opam_system_rescale(system, 2);
    ticks *regions = finer ? ARENA_NEW(&finer->arena, ticks, system->task_count) : NULL;
    if (!regions || !opam_check_densest(finer, &(struct error){0})) {
        opam_system_free(finer);
        return NULL;
    }
    for (size_t id = 0; id < system->task_count; id++)
        regions[id] = TICK_SUBDIVISION *
                      min_i64(final_region_of(system, assignment, id), system->tasks[id].wcet);
    assignment->final_regions = regions;
    return finer;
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
