#include "analysis/holdups.h"

void opam_lower_floor(struct holdups *holdups, task_id holder)
{
    const priority_level level = level_of(holdups->premises, holder);
    if (level > holdups->floor)
        holdups->lowest = holder;
    else if (level == holdups->floor && holder != holdups->lowest)
        holdups->lowest = NO_TASK;
    holdups->floor = level > holdups->floor ? level : holdups->floor;
}

struct holding opam_holding(const struct holdups *holdups, task_id id)
{
    const struct task_terms *own = &holdups->premises->terms.tasks[id];
    const struct task *task = &holdups->premises->system->tasks[id];
    struct holding held = {.lock = NO_RESOURCE};
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++)
        if (is_wanted(holdups, use))
            held = (struct holding){
                min_i64(own->cost, time_sum(held.run, use->length)),
                min_i64(task->wait_time, time_sum(held.nap_time, use->nap_time)),
                min_i64((int64_t)task->wait_count, held.naps + use->naps), use->lock};
    return held;
}

/* Outside its sections the lowest holder gives way to every other. */
ticks opam_work_above_floor(const struct holdups *holdups, task_id id, ticks held)
{
    const struct premises *premises = holdups->premises;
    const priority_level floor = (priority_level)(holdups->floor - (id == holdups->lowest));
    if (level_of(premises, id) <= floor)
        return cost_of(premises, id);
    return min_i64(cost_of(premises, id),
                   time_sum(held, opam_survey_lower_task(premises, id, floor, NULL).total));
}

void opam_charge(struct charges *charges, const struct premises *premises, struct delay blame,
                 ticks time, ticks spent)
{
    const struct arrival_model *model = &premises->arrivals[blame.source];
    const ticks response = premises->bounds[blame.source].response;
    if (time == 0)
        return;
    if (time == NEVER || jitter_sum(response, model->jitter) == NEVER) {
        if (charges->unbounded == NO_TASK && !premises->assumes_deadlines)
            charges->unbounded = blame.source;
        return;
    }
    for (size_t i = 0; i < model->count; i++) {
        struct stream *stream = &charges->streams[charges->count];
        *stream = model->streams[i];
        stream->jitter += max_i64(0, response - spent);
        opam_stream_set_cost(stream, time);
        charges->blames[charges->count++] = blame;
    }
}
