#include "analysis/level_demand.h"

#include <math.h>

#include "model/load.h"

void opam_core_scratch_init(struct core_scratch *scratch, const struct premises *premises,
                            struct effort *effort, struct arena *arena)
{
    const struct system *system = premises->system;
    size_t counts[MAX_CORES] = {0};
    size_t total = 0;
    for (size_t id = 0; id < system->task_count; id++) {
        counts[system->tasks[id].core] += premises->arrivals[id].count;
        total += premises->arrivals[id].count;
    }
    *scratch = (struct core_scratch){premises, effort, .stream_count = total};
    scratch->packed = ARENA_NEW(arena, struct packed_streams, total / PACKED + 1);
    scratch->inverted = ARENA_NEW(arena, bool, system->lock_count);
    scratch->defers = ARENA_NEW(arena, bool, system->task_count);
    scratch->demands = ARENA_NEW(arena, struct level_demand, system->cores);
    scratch->streams = ARENA_NEW(arena, struct stream, total);
    scratch->first_streams = ARENA_NEW(arena, size_t, system->task_count);
    scratch->longest_holds = ARENA_NEW(arena, struct stretch, system->lock_count);
    for (size_t core = 0, first = 0; !arena->failed && core < system->cores;
         first += counts[core++])
        scratch->demands[core].streams = scratch->streams + first;
}

static bool is_in_level(const struct premises *premises, size_t id, size_t core,
                        priority_level level, task_id alone)
{
    const priority_level own = level_of(premises, id);
    return premises->system->tasks[id].core == core &&
           (own < level || (own == level && (alone == NO_TASK || alone == id)));
}

/* When a busy window opens, no task of its level has a job, unless it defers. So such a trigger
 * passes on no more jobs than it gets in the window, whatever its response. */
static void follow_triggers(struct core_scratch *scratch, struct level_demand *level, task_id id,
                            task_id alone)
{
    const struct premises *premises = scratch->premises;
    const struct arrival_model *model = &premises->arrivals[id];
    const size_t core = premises->system->tasks[id].core;
    struct stream *const streams = level->streams + scratch->first_streams[id];
    for (size_t i = 0; i < model->count; i++)
        streams[i].jitter = 0;
    for (size_t k = 0; k < model->triggers.count; k++) {
        const uint32_t trigger = model->triggers.ids[k];
        const bool within =
            is_in_level(premises, trigger, core, level->level, alone) && !defers(scratch, trigger);
        const struct stream *sources = within ? level->streams + scratch->first_streams[trigger]
                                              : premises->arrivals[trigger].streams;
        struct stream *own = streams;
        for (size_t i = 0; i < premises->arrivals[trigger].count; i++) {
            while (own->root != sources[i].root)
                own++;
            own->jitter = max_i64(own->jitter, within ? sources[i].jitter : sources[i].finish);
        }
        streams->head = within ? sources->head : id;
    }
}

static enum fill fill_of(const struct level_demand *level)
{
    if (fabs(level->load - 1) > 1e-9)
        return level->load > 1 ? FILL_OVER : FILL_FITS;
    struct load load = {0};
    for (size_t i = 0; i < level->stream_count; i++)
        opam_load_add(&load, level->streams[i].work, level->streams[i].period);
    if (load.inexact && fabsl(load.value - 1) < 1e-12L)
        return FILL_UNSURE;
    return opam_load_exceeds(&load, 1) ? FILL_OVER : FILL_FITS;
}

/* A stream that has no bound brings no load, and leaves the level without a bound. */
void opam_sum_streams(const struct premises *premises, struct level_demand *level, size_t first)
{
    for (struct stream *stream = level->streams + first;
         stream < level->streams + level->stream_count; stream++) {
        const bool spins = cost_of(premises, stream->task) == NEVER;
        if (stream->jitter == NEVER || spins) {
            const enum cause cause = spins                          ? CAUSE_ENDLESS_SPIN
                                     : stream->root == stream->task ? CAUSE_BACKGROUND
                                                                    : CAUSE_UNBOUNDED_TRIGGER;
            if (level->missing.cause == CAUSE_NONE)
                level->missing = (struct missing_bound){cause, stream->task};
            opam_stream_set_cost(stream, 0);
        }
        level->load += stream->load;
        level->first_jobs += stream->work;
    }
    level->fill = fill_of(level);
}

/* With `alone`, the equals of that task are left out, and jobs neither spin nor wait. */
static void list_streams(struct core_scratch *scratch, struct level_demand *level, size_t core,
                         task_id alone)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    for (; level->ranks < system->task_count; level->ranks++) {
        const task_id id = premises->ranking.order[level->ranks];
        const struct arrival_model *model = &premises->arrivals[id];
        if (level_of(premises, id) > level->level)
            break;
        if (!is_in_level(premises, id, core, level->level, alone))
            continue;
        scratch->first_streams[id] = level->stream_count;
        for (size_t i = 0; i < model->count; i++) {
            struct stream *stream = &level->streams[level->stream_count++];
            *stream = model->streams[i];
            stream->head = id;
            stream->jitter = jitter_sum(stream->jitter, system->tasks[id].jitter);
            if (alone != NO_TASK)
                opam_stream_set_cost(stream, job_length(&system->tasks[id]));
        }
    }
    for (size_t i = 0; uses(system, FEATURE_TRIGGERS) && i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        if (premises->arrivals[id].triggers.count > 0 && system->tasks[id].jitter == 0 &&
            is_in_level(premises, id, core, level->level, alone))
            follow_triggers(scratch, level, id, alone);
    }
    budget_charge(&scratch->effort->budget, (int64_t)level->stream_count);
}

static void find_deferrers(struct core_scratch *scratch, struct level_demand *level, size_t core)
{
    const struct premises *premises = scratch->premises;
    const struct task *tasks = premises->system->tasks;
    level->inversion = opam_find_inversion(premises, core, level->level, scratch->inverted);
    level->suspends =
        premises->terms.stalls_switches && level->level >= premises->ranking.highest_maskable;
    for (size_t id = 0; id < premises->system->task_count; id++) {
        const struct task_terms *own = &premises->terms.tasks[id];
        if (!is_in_level(premises, id, core, level->level, NO_TASK))
            continue;
        bool may_leave = tasks[id].wait_count > 0;
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++)
            may_leave |= is_leaky(scratch, group_of(premises, use).group);
        scratch->defers[tasks[id].thread] =
            may_leave || (tasks[id].thread != id && defers(scratch, id));
        level->suspends |= may_leave;
    }
}

struct level_demand *opam_open_level(struct core_scratch *scratch, size_t core, priority_level at)
{
    const struct premises *premises = scratch->premises;
    struct level_demand *level = &scratch->demands[core];
    if (level->is_open && level->level == at)
        return level;
    /* Without triggers, a lower level only adds streams. */
    if (!level->is_open || level->level > at || level->missing.cause != CAUSE_NONE ||
        uses(premises->system, FEATURE_TRIGGERS))
        *level = (struct level_demand){.is_open = true, .streams = level->streams};
    level->level = at;
    level->delay = level->busy = 0;
    const size_t first = level->stream_count;
    if (scratch->suspension)
        find_deferrers(scratch, level, core);
    const struct blocking_query query = blocking_of(scratch, core, at, NO_TASK);
    level->blocking = opam_find_blocking(&query);
    list_streams(scratch, level, core, NO_TASK);
    opam_sum_streams(premises, level, first);
    if (level->blocking.time == NEVER && level->missing.cause == CAUSE_NONE)
        level->missing = (struct missing_bound){
            premises->terms.spin_holds ? CAUSE_ENDLESS_SPIN : CAUSE_LONG_WINDOW, NO_TASK};
    return level;
}

struct level_demand *opam_open_sure_level(struct core_scratch *scratch, task_id id)
{
    const struct premises *premises = scratch->premises;
    const size_t core = premises->system->tasks[id].core;
    struct level_demand *level = &scratch->demands[core];
    *level = (struct level_demand){level_of(premises, id), .streams = level->streams};
    list_streams(scratch, level, core, id);
    for (struct stream *stream = level->streams; stream < level->streams + level->stream_count;
         stream++)
        if (stream->jitter == NEVER || !has_rate(&premises->system->tasks[stream->task]))
            *stream = (struct stream){stream->period, 1, .task = stream->task};
    opam_sum_streams(premises, level, 0);
    return level;
}
