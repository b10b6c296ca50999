#include "adversary/events.h"

ticks opam_draw_event_of(struct window *window, const struct job *job)
{
    const ticks events[] = {job->release, job->release, job->start, job->finish, job->finish};
    return within_span(window, events[random_below(&window->random, COUNT_OF(events))]);
}

const struct job *opam_draw_recent_job(struct window *window)
{
    const struct window_result *result = &window->result;
    return result->recent_count > 0
               ? &result->recent[random_below(&window->random, result->recent_count)]
               : &result->worst;
}

ticks opam_draw_blocking_time(struct window *window, task_id id, ticks near)
{
    const ticks work = opam_draw_blocking_start(window->target, id, &window->random);
    return within_span(window, opam_time_of_progress(window, id, work, near));
}

ticks opam_draw_event(struct window *window)
{
    const struct job *worst = &window->result.worst;
    struct random *random = &window->random;
    const ticks begin = within_span(window, window->end_to_end ? worst->origin : worst->arrival);
    if (uses(window->target->system, FEATURE_WAITS) && chance(window, TUNING.waits.as_event)) {
        const task_id id = window->victim.id;
        const bool is_own =
            task_at(window, id)->wait_count > 0 && chance(window, TUNING.waits.own_event);
        return within_span(window, opam_draw_wait_event(window, is_own ? id : NO_TASK));
    }
    const uint64_t roll = random_below(random, TUNING.event.faces);
    if (roll < TUNING.event.anywhere)
        return draw_time(window->target, random, window->span.from, window->span.to);
    if (roll < TUNING.event.release)
        return within_span(window, worst->release);
    if (roll < TUNING.event.before_finish)
        return within_span(window, worst->finish - 1);
    if (roll < TUNING.event.during)
        return draw_time(window->target, random, begin, within_span(window, worst->finish));
    if (roll < TUNING.event.start)
        return within_span(window, worst->start);
    if (roll >= TUNING.event.block)
        return opam_draw_event_of(window, opam_draw_recent_job(window));
    if (window->victim.blockers.count == 0)
        return begin;
    const task_id id = draw_task_from(&window->victim.blockers, random);
    return maybe_tick_early(window, TUNING.tick_early.blocking_event,
                            opam_draw_blocking_time(window, id, opam_draw_event_of(window, worst)));
}

ticks opam_draw_lead(struct window *window, task_id id)
{
    const struct target *target = window->target;
    const struct task *task = task_at(window, id);
    struct random *random = &window->random;
    const uint64_t roll = random_below(random, TUNING.lead.faces);
    if (roll < TUNING.lead.to_block)
        return opam_draw_blocking_start(target, id, random);
    if (roll < TUNING.lead.job_length)
        return job_length(task) - random_between(random, -1, 1);
    if (roll < TUNING.lead.within_chain)
        return draw_time(target, random, 0,
                         min_i64(task->chain_work, MAX_TICKS - task->wait_time) + task->wait_time);
    if (roll < TUNING.lead.distance)
        return draw_distance(target, random, max_i64(least_gap(task), task->jitter));
    return roll < TUNING.lead.tick_late ? -1 : 0;
}

ticks opam_draw_shift(struct window *window)
{
    const ticks from = opam_draw_event(window);
    ticks distance = opam_draw_event(window) - from;
    const struct target *target = window->target;
    if (chance(window, TUNING.release.tiny_shift))
        distance = uses(target->system, FEATURE_SHARED_QUEUE)
                       ? random_between(&window->random, 1, target->grain)
                       : 1;
    else if (distance == 0 || chance(window, TUNING.release.any_shift))
        distance = draw_distance(target, &window->random, window->span.to - window->span.from);
    return chance(window, EVEN_ODDS) ? distance : -distance;
}
