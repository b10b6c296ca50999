#include "analysis/streams.h"

#include "model/kernel.h"

static int64_t capped(wide count)
{
    return count > MAX_TICKS ? MAX_TICKS + 1 : (int64_t)count;
}

static bool list_triggers(struct arrival_model *models, const struct system *system,
                          struct arena *arena)
{
    const struct task *tasks = system->tasks;
    for (size_t id = 0; id < system->task_count; id++)
        for (size_t k = 0; k < tasks[id].triggers.count; k++)
            models[tasks[id].triggers.ids[k]].triggers.count++;
    for (size_t id = 0; id < system->task_count; id++)
        models[id].triggers =
            (struct id_list){0, ARENA_NEW(arena, uint32_t, models[id].triggers.count)};
    if (arena->failed)
        return false;
    for (size_t id = 0; id < system->task_count; id++) {
        for (size_t k = 0; k < tasks[id].triggers.count; k++) {
            struct id_list *triggers = &models[tasks[id].triggers.ids[k]].triggers;
            triggers->ids[triggers->count++] = (uint32_t)id;
        }
    }
    return true;
}

/* Adds to `jobs`, by root, what the task gets from each, and returns how many roots it has. */
static size_t count_jobs(const struct arrival_model *models, const struct system *system,
                         task_id task, int64_t *jobs)
{
    const struct id_list *triggers = &models[task].triggers;
    if (triggers->count == 0) {
        jobs[task] = system->tasks[task].burst;
        return 1;
    }
    size_t roots = system->tasks[task].own_gap > 0;
    jobs[task] = (int64_t)roots;
    for (size_t k = 0; k < triggers->count; k++) {
        const struct arrival_model *trigger = &models[triggers->ids[k]];
        for (size_t i = 0; i < trigger->count; i++) {
            const struct stream *stream = &trigger->streams[i];
            roots += jobs[stream->root] == 0;
            jobs[stream->root] = capped((wide)jobs[stream->root] + stream->jobs);
        }
    }
    return roots;
}

/* The task whose job has finished whenever a job of this one arrives, or NO_TASK. A task that
 * sends several triggers one by one has not: the first task that it wakes may preempt it. */
static task_id parent_of(const struct arrival_model *models, const struct system *system, size_t id)
{
    if (models[id].triggers.count != 1 || !has_one_path(&models[id]))
        return NO_TASK;
    const struct task *sender = &system->tasks[models[id].triggers.ids[0]];
    const struct id_list *woken = &sender->triggers;
    bool may_be_preempted = !sender->isr && sender->preemptive;
    for (size_t k = 0; !may_be_preempted && k < woken->count; k++)
        may_be_preempted = system->tasks[woken->ids[k]].isr;
    const bool is_cut_short =
        kernel_of(system)->departures.serial_triggers && woken->count > 1 && may_be_preempted;
    return is_cut_short ? NO_TASK : (task_id)models[id].triggers.ids[0];
}

static void number_trees(struct arrival_model *models, const struct system *system)
{
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct id_list *triggers = &models[id].triggers;
        models[id].subtree =
            triggers->count == 0 || (triggers->count == 1 && system->tasks[id].own_gap == 0 &&
                                     has_one_path(&models[triggers->ids[0]]));
    }
    for (size_t i = system->task_count; i-- > 0;) {
        const task_id parent = parent_of(models, system, system->trigger_order[i]);
        if (parent != NO_TASK)
            models[parent].subtree += models[system->trigger_order[i]].subtree;
    }
    for (size_t i = 0, next_tree = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct id_list *triggered = &system->tasks[id].triggers;
        if (parent_of(models, system, id) == NO_TASK) {
            models[id].place = next_tree;
            next_tree += models[id].subtree;
        }
        for (size_t k = 0, next = models[id].place + 1; k < triggered->count; k++) {
            models[triggered->ids[k]].place = next;
            next += models[triggered->ids[k]].subtree;
        }
    }
}

/* It is its endless jitter that lets a background task bring any number of jobs. */
static struct ratio period_of(const struct task *root)
{
    return has_rate(root) ? root->period
                          : (struct ratio){root->own_gap > 0 ? root->own_gap : NEVER, 1};
}

struct arrival_model *opam_arrival_models_new(const struct system *system, struct arena *arena)
{
    struct arrival_model *models = ARENA_NEW(arena, struct arrival_model, system->task_count);
    int64_t *jobs = ARENA_NEW(arena, int64_t, system->task_count);
    if (arena->failed || !list_triggers(models, system, arena))
        return NULL;
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id task = system->trigger_order[i];
        struct arrival_model *model = &models[task];
        const size_t roots = count_jobs(models, system, task, jobs);
        model->streams = ARENA_NEW(arena, struct stream, roots);
        if (!model->streams)
            return NULL;
        for (task_id root = model->triggers.count ? 0 : task; model->count < roots; root++) {
            if (jobs[root] == 0)
                continue;
            model->streams[model->count++] = (struct stream){
                period_of(&system->tasks[root]), jobs[root], .task = task, .root = root};
            jobs[root] = 0;
        }
    }
    number_trees(models, system);
    return models;
}

void opam_stream_set_cost(struct stream *stream, ticks cost)
{
    stream->work = capped((wide)stream->jobs * cost);
    stream->load = (double)stream->work * (double)stream->period.denominator /
                   (double)stream->period.numerator;
}

ticks opam_streams_next(const struct stream *streams, size_t count, ticks time)
{
    wide next = MAX_TICKS;
    for (const struct stream *stream = streams; stream < streams + count; stream++) {
        const wide scaled = (wide)stream_arrivals(stream, time + 1) * stream->period.numerator;
        const wide arrival = scaled / stream->period.denominator - stream->jitter;
        next = arrival < next ? arrival : next;
    }
    return (ticks)next;
}

/* ceil((t + J) / T) is the whole part of (t + J - 1/2) / T + 1, which is at least 1 / 2T from a
 * whole number. With times below 2^47, rounding errors stay far under that. */
ticks opam_pack_streams(struct packed_streams *packed, const struct stream *streams, size_t count,
                        task_id left_out)
{
    const ticks longest = (ticks)1 << 47;
    ticks until = longest;
    packed[count / PACKED] = (struct packed_streams){{0}};
    for (size_t i = 0; i < count; i++) {
        const struct stream *stream = &streams[i];
        const ticks period = stream->period.numerator;
        if (stream->period.denominator != 1 || period >= longest || stream->jitter >= longest)
            return 0;
        /* The count of arrivals must fit in 32 bits. */
        until = min_i64(until, (min_i64(period, longest >> 29) << 30) - stream->jitter);
        struct packed_streams *four = &packed[i / PACKED];
        four->rate[i % PACKED] = 1 / (double)period;
        four->phase[i % PACKED] = ((double)stream->jitter - 0.5) / (double)period + 1;
        four->work[i % PACKED] = stream->task == left_out ? 0 : (double)stream->work;
    }
    return until;
}

ticks opam_packed_work(const struct packed_streams *packed, size_t count, ticks end)
{
    double sums[PACKED] = {0};
    for (const struct packed_streams *four = packed; four <= packed + (count - 1) / PACKED; four++)
        for (size_t k = 0; k < PACKED; k++)
            sums[k] += (int32_t)((double)end * four->rate[k] + four->phase[k]) * four->work[k];
    return (ticks)(sums[0] + sums[1] + sums[2] + sums[3]);
}
