#include "adversary/plan.h"

#include <string.h>

#include "adversary/target.h"

static bool plan_append(struct job_plan *plan, struct planned_arrival item)
{
    if (!RESERVE(plan->items, plan->capacity, plan->count + 1))
        return false;
    plan->items[plan->count++] = item;
    return true;
}

bool opam_plan_copy(struct job_plan *to, const struct job_plan *from)
{
    if (!RESERVE(to->items, to->capacity, from->count))
        return false;
    if (from->count > 0)
        memcpy(to->items, from->items, from->count * sizeof *to->items);
    to->count = from->count;
    return true;
}

size_t opam_plan_nearest(const struct job_plan *plan, ticks time)
{
    size_t index = 0;
    while (index + 1 < plan->count &&
           plan->items[index + 1].time - time <= time - plan->items[index].time)
        index++;
    return index;
}

static ticks gap_of(const struct task *task, enum spacing spacing, ticks wanted)
{
    const ticks most = task->arrives == ARRIVES_FREELY ? task->max_gap : NEVER;
    if (spacing == SPACING_KEPT)
        return clamp_time(wanted, least_gap(task), most);
    return spacing == SPACING_DENSE ? least_gap(task) : most;
}

/* With the jobs of `old`, if there is one, and otherwise with all the work that it can bring. */
static struct planned_arrival arrival_like(const struct planned_arrival *old,
                                           const struct task *task, ticks time)
{
    return old ? (struct planned_arrival){time, old->delay, old->execution, old->jobs, old->waits}
               : (struct planned_arrival){time, 0, task->wcet, task->burst};
}

static void reverse_plan(struct job_plan *plan)
{
    for (size_t i = 0; i < plan->count / 2; i++) {
        const struct planned_arrival item = plan->items[i];
        plan->items[i] = plan->items[plan->count - 1 - i];
        plan->items[plan->count - 1 - i] = item;
    }
}

bool opam_plan_place(struct job_plan *plan, const struct job_plan *old, const struct task *task,
                     struct arrival_placement placement, struct span span)
{
    const size_t replaced = opam_plan_nearest(old, placement.time);
    const bool keeps_earlier = placement.before == SPACING_KEPT;
    const bool keeps_later = placement.after == SPACING_KEPT;
    const struct planned_arrival *model =
        keeps_earlier && keeps_later && old->count > 0 ? &old->items[replaced] : NULL;
    const size_t most = task->arrives == ARRIVES_IN_BACKGROUND ? MOST_BACKGROUND_JOBS : SIZE_MAX;
    plan->count = 0;
    size_t earlier = replaced;
    for (ticks time = placement.time; time >= span.from && plan->count < most / 2;) {
        if (time <= span.to && !plan_append(plan, arrival_like(model, task, time)))
            return false;
        model = keeps_earlier && earlier > 0 ? &old->items[--earlier] : NULL;
        time -= gap_of(task, placement.before, model ? time - model->time : NEVER);
    }
    reverse_plan(plan);
    const ticks usual_gap = task->arrives == ARRIVES_FREELY ? 0 : MAX_TICKS;
    size_t later = replaced + 1;
    for (ticks time = placement.time; plan->count < most;) {
        model = keeps_later && later < old->count ? &old->items[later++] : NULL;
        const ticks gap = gap_of(task, placement.after, model ? model->time - time : usual_gap);
        if (gap > span.to - time)
            break;
        time += gap;
        if (time >= span.from && !plan_append(plan, arrival_like(model, task, time)))
            return false;
    }
    return true;
}

bool opam_plan_read(struct job_plan *plan, const struct track *track, const struct task *task,
                    size_t first, size_t end)
{
    const bool is_triggered = task->arrives == ARRIVES_BY_TRIGGER;
    plan->count = 0;
    for (size_t k = first; k < end; k++) {
        const ticks time = is_triggered ? 0 : track_time(track, k);
        struct planned_arrival item = {time, track_delay(track, k),
                                       track_execution(track, k, task->wcet), 1};
        for (size_t wait = 0; wait < task->wait_count; wait++)
            choose_wait(&item.waits, task, wait, track_wait(track, k, task, wait));
        if (task->burst > 1 && plan->count > 0 && plan->items[plan->count - 1].time == time)
            plan->items[plan->count - 1].jobs++;
        else if (!plan_append(plan, item))
            return false;
    }
    return true;
}

bool opam_plan_write_arrivals(const struct job_plan *plan, struct track *track)
{
    for (size_t k = 0; k < plan->count; k++)
        if (!append_burst(track, plan->items[k].time, plan->items[k].jobs))
            return false;
    return true;
}

static bool append_details(struct track *track, const struct task *task,
                           const struct planned_arrival *item)
{
    bool ok = true;
    for (int64_t job = 0; ok && job < item->jobs; job++) {
        ok = (task->jitter == 0 || job_times_append(&track->delays, item->delay)) &&
             (task->bcet == task->wcet || job_times_append(&track->executions, item->execution));
        for (size_t wait = 0; ok && wait < task->wait_count; wait++) {
            const ticks length = task->waits[wait].length -
                                 (item->waits.shortened == wait ? item->waits.shortening : 0);
            ok = job_times_append(&track->wait_times,
                                  item->waits.skipped & wait_bit(wait) ? 0 : length);
        }
    }
    return ok;
}

bool opam_plan_write_details(const struct job_plan *plan, const struct task *task, size_t earlier,
                             struct track *track)
{
    track->delays.count = track->executions.count = track->wait_times.count = 0;
    if (!has_job_choices(task))
        return true;
    bool ok =
        append_details(track, task, &(struct planned_arrival){0, 0, task->wcet, (int64_t)earlier});
    for (size_t k = 0; ok && k < plan->count; k++)
        ok = append_details(track, task, &plan->items[k]);
    return ok;
}

bool opam_plan_write_whole(const struct job_plan *plan, const struct task *task, struct span span,
                           enum spacing before, ticks end, struct track *track)
{
    /* The plan's first arrival lies within the longest gap of the span's start. */
    const ticks gap = before == SPACING_DENSE ? task->min_gap : task->max_gap;
    const ticks last_before =
        min_i64(span.from - 1, plan->count > 0 ? plan->items[0].time - gap : NEVER);
    opam_track_clear(track);
    for (ticks k = last_before >= 0 ? last_before / gap : -1; k >= 0; k--)
        if (!track_append(track, last_before - k * gap))
            return false;
    if (!opam_plan_write_arrivals(plan, track))
        return false;
    ticks time = track->count > 0 ? track->times[track->count - 1] : 0;
    for (ticks next = gap_of(task, SPACING_KEPT, span.to + 1 - time); next <= end - time;
         next = task->min_gap)
        if (!append_burst(track, time += next, task->burst))
            return false;
    return true;
}
