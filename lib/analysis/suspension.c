/* The busy window lasts while the task's thread, or a task at or above it that does not defer, has
 * a job. The floor is the task's level, or that of the lowest holder that it may wait for without
 * lifting it. The core runs below the floor only in a gap: while the thread waits, or the holder
 * naps or is on another core. After each gap the floor's blocking B can come again. So, with
 * n_j(t, L) = ceil((t + L) / T_j) and lost(waits) = the sum of (wait + B),
 *
 *     t = B + q E_i + sum over the thread's other rows k of n_k(t, J_k) E_k
 *           + sum over the others j at or above the floor of n_j(t, L_j) C_j
 *           + sum over the holders j on its core of n_j(t, R_j) lost(j's naps)
 *           + sum over the holders j on other cores of n_j(t, R_j) (B + a section's response)
 *
 *     E_k = C_k + lost(k's waits) + for each of its sections, the greatest lost(a lower nap)
 *     L_j = J_j at or above the level if j does not defer, and else R_j - C_j
 *
 * A lower nap counts in E_k, and not by its rate, where its task cannot take the lock again before
 * the thread does. The jitter R - C, and the choice in use_waits_as_jitter(), are from Chen,
 * Nelissen and Huang (2016). The rest is argued here and tested, not published. */
#include "analysis/suspension.h"

#include <string.h>

/* A task can be charged for its work, for its naps or remote sections, and for stalls. */
enum { MOST_CHARGES_FOR_STREAM = 3 };

struct suspension *opam_suspension_new(const struct core_scratch *scratch, struct arena *arena)
{
    const struct premises *premises = scratch->premises;
    const struct system_terms *terms = &premises->terms;
    const size_t room = MOST_CHARGES_FOR_STREAM * scratch->stream_count;
    if (terms->shared_queue || !(uses(terms->system, FEATURE_WAITS) || terms->stalls_switches ||
                                 opam_may_have_inversions(terms)))
        return NULL;
    struct suspension *made = ARENA_NEW(arena, struct suspension, 1);
    if (!made)
        return NULL;
    made->charges = (struct charges){0, ARENA_NEW(arena, struct stream, room),
                                     ARENA_NEW(arena, struct delay, room)};
    made->remote = (struct charges){0, ARENA_NEW(arena, struct stream, room),
                                    ARENA_NEW(arena, struct delay, room)};
    made->holdups = (struct holdups){premises, ARENA_NEW(arena, bool, terms->system->lock_count)};
    made->choices = ARENA_NEW(arena, bool, scratch->stream_count);
    return made;
}

static ticks lost(ticks time, int64_t gaps, ticks blocking)
{
    return to_ticks(time + (wide)gaps * blocking);
}

/* t = work + what the streams of all but one task bring in t */
struct stream_equation {
    const struct charges *charges;
    struct effort *effort;
    task_id task;
    ticks work;
};

static ticks with_streams(const void *equation, ticks time)
{
    const struct stream_equation *asked = equation;
    const struct stream *streams = asked->charges->streams;
    ticks work = asked->work;
    budget_charge(&asked->effort->budget, (int64_t)asked->charges->count + 2);
    for (const struct stream *stream = streams; stream < streams + asked->charges->count; stream++)
        if (stream->task != asked->task)
            work = to_ticks(work + (wide)stream_arrivals(stream, time) * stream->work);
    return work;
}

static ticks solve(struct stream_equation asked, ticks limit)
{
    ticks time = asked.work;
    effort_allow_bound(asked.effort, asked.charges->count + 1);
    return least_fixed_point(with_streams, &asked, asked.effort, limit, &time) ? time : NEVER;
}

/* Under one lock for the whole kernel, a core may stand still during any other core's section. */
static void charge_stalls(struct charges *charges, const struct premises *premises, size_t core,
                          priority_level level)
{
    if (!premises->terms.stalls_switches || level < premises->ranking.highest_maskable)
        return;
    for (size_t id = 0; id < premises->system->task_count; id++)
        if (premises->system->tasks[id].core != core)
            opam_charge(charges, premises, blame_on(DELAY_SPIN, id, NO_RESOURCE),
                        premises->terms.tasks[id].spin_time, 0);
}

/* The sum, over a holder's wanted sections, of B and the least
 *     t = length + B' + lost(its naps) + sum over the tasks j at or above it of n_j(t, R_j - C_j)
 * C_j on the holder's core, where B' is the blocking there. Each gap also costs two switches. */
static ticks remote_time(const struct core_scratch *scratch, task_id holder, ticks blocking)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    const struct task_terms *own = &premises->terms.tasks[holder];
    const size_t core = system->tasks[holder].core;
    struct suspension *suspension = scratch->suspension;
    struct charges *remote = &suspension->remote;
    ticks sum = 0;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        if (!is_wanted(&suspension->holdups, use))
            continue;
        priority_level level = level_of(premises, holder);
        if (!premises->groups.locks[group_of(premises, use).group].may_not_lift)
            level = higher_level(level, suspension->holdups.level);
        remote->count = 0;
        remote->unbounded = NO_TASK;
        for (size_t id = 0; id < system->task_count; id++)
            if (system->tasks[id].core == core && level_of(premises, id) <= level &&
                !are_siblings(premises, id, holder))
                opam_charge(remote, premises, blame_on(DELAY_PREEMPTION, id, NO_RESOURCE),
                            cost_of(premises, id), cost_of(premises, id));
        charge_stalls(remote, premises, core, level);
        struct blocking_query query = blocking_of(scratch, core, level, NO_TASK);
        query.holder = holder;
        const ticks work = lost(time_sum(use->length, use->nap_time), use->naps + 1,
                                opam_find_blocking(&query).time);
        budget_charge(&scratch->effort->budget, (int64_t)system->task_count);
        if (remote->unbounded != NO_TASK)
            return NEVER;
        const ticks response =
            solve((struct stream_equation){remote, scratch->effort, holder, work}, MAX_TICKS);
        sum = to_ticks((wide)sum + response + blocking + (wide)2 * system->switch_cost);
    }
    return sum;
}

/* Marks the leaky groups of the thread's rows, and finds the floor. False if one has no bound. */
static bool find_holdups(const struct core_scratch *scratch, task_id id, priority_level at)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    struct holdups *holdups = &scratch->suspension->holdups;
    *holdups = (struct holdups){premises, holdups->wanted, at, at, NO_TASK};
    memset(holdups->wanted, 0, system->lock_count * sizeof *holdups->wanted);
    for (task_id row = system->tasks[id].thread; row != NO_TASK;
         row = premises->terms.tasks[row].next_row) {
        const struct task_terms *own = &premises->terms.tasks[row];
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++)
            if (is_leaky(scratch, group_of(premises, use).group))
                holdups->wanted[group_of(premises, use).group] = true;
    }
    for (task_id holder = 0; holder < system->task_count; holder++) {
        const struct task_terms *own = &premises->terms.tasks[holder];
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
            if (!is_wanted(holdups, use))
                continue;
            const uint32_t first = group_of(premises, use).group;
            const struct lock_group *group = &premises->groups.locks[first];
            if (group->is_remote && group->is_joined)
                return false;
            if (system->tasks[holder].core == system->tasks[id].core &&
                (group->is_remote ? group->may_not_lift : scratch->inverted[first]))
                opam_lower_floor(holdups, holder);
        }
    }
    return true;
}

/* Whether a lower task gives way to the thread as soon as it has given back this lock. */
static bool naps_once(const struct holdups *holdups, task_id id, const struct lock_use *use)
{
    const struct premises *premises = holdups->premises;
    const struct lock_group *group = &premises->groups.locks[group_of(premises, use).group];
    const size_t job_locks = premises->system->tasks[id].job_locks.count;
    return premises->ranking.tasks[id].raised > holdups->level && !group->is_joined &&
           !group->is_remote && !use->outer && job_locks == (use->section ? 0 : 1);
}

/* Charges a task on the same core, and raises the longest lower nap in each lock. */
static void charge_neighbour(const struct core_scratch *scratch, task_id id, ticks blocking)
{
    const struct premises *premises = scratch->premises;
    const struct task_terms *own = &premises->terms.tasks[id];
    struct suspension *suspension = scratch->suspension;
    const struct holdups *holdups = &suspension->holdups;
    const struct holding held = opam_holding(holdups, id);
    const priority_level level = level_of(premises, id);
    if (level > holdups->level && level <= holdups->floor) {
        const ticks work = opam_work_above_floor(holdups, id, held.run);
        opam_charge(&suspension->charges, premises, blame_on(DELAY_BLOCKING, id, held.lock), work,
                    work);
    }
    const ticks after_gap = time_sum(blocking, 2 * premises->system->switch_cost);
    ticks by_rate = 0;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        if (use->naps == 0 || !is_wanted(holdups, use))
            continue;
        const struct stretch nap = {lost(use->nap_time, use->naps, after_gap), id, use->lock};
        if (!naps_once(holdups, id, use))
            by_rate = time_sum(by_rate, nap.time);
        else if (nap.time > scratch->longest_holds[use->lock].time)
            scratch->longest_holds[use->lock] = nap;
    }
    opam_charge(&suspension->charges, premises, blame_on(DELAY_BLOCKING, id, held.lock),
                min_i64(by_rate, lost(held.nap_time, held.naps, after_gap)), 0);
}

static struct stretch lower_naps_of(const struct core_scratch *scratch, task_id row)
{
    const struct task_terms *own = &scratch->premises->terms.tasks[row];
    struct stretch longest = {0};
    ticks sum = 0;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        const struct stretch nap = scratch->longest_holds[use->lock];
        longest = nap.time > longest.time ? nap : longest;
        sum = time_sum(sum, nap.time);
    }
    longest.time = sum;
    return longest;
}

static ticks cost_with_gaps(const struct core_scratch *scratch, task_id row, ticks blocking)
{
    const struct task *task = &scratch->premises->system->tasks[row];
    return to_ticks((wide)cost_of(scratch->premises, row) + lower_naps_of(scratch, row).time +
                    lost(task->wait_time, (int64_t)task->wait_count, blocking));
}

/* The level's own streams keep their places. Those that defer carry a job in. */
static void charge_level(const struct core_scratch *scratch, const struct level_demand *level,
                         task_id id, ticks blocking)
{
    const struct premises *premises = scratch->premises;
    struct charges *charges = &scratch->suspension->charges;
    for (size_t i = 0; i < level->stream_count; i++) {
        const task_id source = level->streams[i].task;
        struct stream *stream = &charges->streams[i];
        *stream = level->streams[i];
        charges->blames[i] = blame_on(DELAY_PREEMPTION, source, NO_RESOURCE);
        if (are_siblings(premises, source, id)) {
            opam_stream_set_cost(stream, cost_with_gaps(scratch, source, blocking));
        } else if (defers(scratch, source)) {
            const ticks response = premises->bounds[source].response;
            const struct stream *arriving =
                &premises->arrivals[source].streams[i - scratch->first_streams[source]];
            if (jitter_sum(arriving->jitter, response) != NEVER)
                stream->jitter = arriving->jitter + response - cost_of(premises, source);
            else if (charges->unbounded == NO_TASK)
                charges->unbounded = source;
        }
    }
}

/* Whether the level is as Chen, Nelissen and Huang assume: independent and preemptive. */
static bool is_independent(const struct premises *premises, const struct suspension *suspension)
{
    bool independent = suspension->demand.blocking.time == 0 &&
                       suspension->charges.count == suspension->level_streams;
    for (size_t i = 0; independent && i < suspension->level_streams; i++) {
        const task_id id = suspension->charges.streams[i].task;
        const struct task *task = &premises->system->tasks[id];
        const struct ranked_task *ranked = &premises->ranking.tasks[id];
        independent = has_rate(task) && task->burst == 1 &&
                      premises->terms.tasks[id].use_count == 0 && ranked->raised == ranked->level &&
                      ranked->final_region == 0 &&
                      (i == 0 || ranked->level !=
                                     level_of(premises, suspension->charges.streams[i - 1].task));
    }
    return independent;
}

static void apply_choices(const struct core_scratch *scratch, task_id id)
{
    const struct premises *premises = scratch->premises;
    const struct suspension *suspension = scratch->suspension;
    ticks waits = 0;
    for (size_t i = suspension->level_streams; i-- > 0;) {
        struct stream *stream = &suspension->charges.streams[i];
        const struct task *task = &premises->system->tasks[stream->task];
        if (stream->task == id)
            continue;
        waits = time_sum(waits, suspension->choices[i] ? task->wait_time : 0);
        const ticks own =
            suspension->choices[i] || task->wait_count == 0
                ? task->jitter
                : premises->bounds[stream->task].response - cost_of(premises, stream->task);
        stream->jitter = min_i64(time_sum(own, waits), MAX_TICKS - 1);
    }
}

/* A higher task with R <= T may instead have L = J, if its waits are added to the L of itself and
 * of all above it. Every such choice is sound. This takes the best for the first job among none,
 * all, those that wait no longer than they run, and those that gain by a straight-line estimate. */
static void use_waits_as_jitter(const struct core_scratch *scratch, task_id id, ticks work)
{
    enum { NONE, ALL, SHORT, LINEAR, RULES };
    const struct premises *premises = scratch->premises;
    const struct suspension *suspension = scratch->suspension;
    ticks best = NEVER;
    for (int step = 0, best_rule = NONE; step <= RULES; step++) {
        const int rule = step < RULES ? step : best_rule;
        double load = 0;
        for (size_t i = 0; i < suspension->level_streams; i++) {
            const struct stream *stream = &suspension->charges.streams[i];
            const struct task *task = &premises->system->tasks[stream->task];
            const ticks response = premises->bounds[stream->task].response;
            load += stream->load;
            const bool picks[] = {false, true, task->wait_time <= stream->work,
                                  stream->load * (double)(response - stream->work) >
                                      (double)task->wait_time * load};
            suspension->choices[i] = picks[rule] && response <= task->min_gap;
        }
        apply_choices(scratch, id);
        const ticks time =
            step < RULES
                ? solve((struct stream_equation){&suspension->charges, scratch->effort, id, work},
                        min_i64(best, MAX_TICKS))
                : NEVER;
        best_rule = time < best ? rule : best_rule;
        best = min_i64(best, time);
    }
}

struct level_demand *opam_open_level_for(struct core_scratch *scratch, struct trial trial,
                                         priority_level at)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    const task_id id = trial.task;
    const size_t core = system->tasks[id].core;
    struct level_demand *level = opam_open_level(scratch, core, at);
    if (!level->suspends || !has_bound(level))
        return level;
    struct suspension *suspension = scratch->suspension;
    struct level_demand *demand = &suspension->demand;
    struct charges *charges = &suspension->charges;
    suspension->is_used = true;
    *demand = (struct level_demand){at, .streams = charges->streams, .blocking = {NEVER},
                                    .inversion = level->inversion, .suspends = true};
    if (!find_holdups(scratch, id, at)) {
        demand->missing = (struct missing_bound){CAUSE_LOCK_ACROSS_CORES, id};
        return demand;
    }
    const struct blocking_query query =
        blocking_of(scratch, core, suspension->holdups.floor, NO_TASK);
    demand->blocking = query.level == at ? level->blocking : opam_find_blocking(&query);
    demand->blocking.whole = true;
    const ticks blocking = blocking_with(demand->blocking, trial.blocking);
    charges->count = suspension->level_streams = level->stream_count;
    charges->unbounded = NO_TASK;
    for (task_id other = 0; uses(system, FEATURE_REMOTE_LOCKS) && other < system->task_count;
         other++)
        if (system->tasks[other].core != core)
            opam_charge(
                charges, premises,
                blame_on(DELAY_BLOCKING, other, opam_holding(&suspension->holdups, other).lock),
                remote_time(scratch, other, blocking), 0);
    memset(scratch->longest_holds, 0, system->lock_count * sizeof *scratch->longest_holds);
    for (task_id other = 0; other < system->task_count; other++)
        if (system->tasks[other].core == core && !are_siblings(premises, other, id))
            charge_neighbour(scratch, other, blocking);
    charge_stalls(charges, premises, core, at);
    charge_level(scratch, level, id, blocking);
    suspension->lower_naps = lower_naps_of(scratch, id);
    suspension->cost = cost_with_gaps(scratch, id, blocking);
    budget_charge(&scratch->effort->budget, (int64_t)(system->task_count + charges->count));
    demand->stream_count = charges->count;
    opam_sum_streams(premises, demand, 0);
    if (charges->unbounded != NO_TASK)
        demand->missing = (struct missing_bound){CAUSE_UNBOUNDED_RIVAL, charges->unbounded};
    else if (suspension->cost == NEVER || blocking == NEVER)
        demand->missing = (struct missing_bound){CAUSE_LONG_WINDOW, id};
    else if (demand->fill == FILL_FITS && trial.blocking == 0 &&
             is_independent(premises, suspension))
        use_waits_as_jitter(scratch, id, time_sum(suspension->cost, trial.interference));
    return demand;
}
