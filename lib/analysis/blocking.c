/* B = min(B_task, B_lock)
 *
 * A busy window lasts while the core runs at or above the level. A lower job runs in it only while
 * it is lifted that high, and once it drops it is not dealt the core again, so each has at most one
 * unbroken stretch. One job j may have lifted itself just before the window, for S(j): by a
 * ceiling, a spin lock, a threshold or a final region. Any other inherits from a job that waits for
 * it, for at most I(j), or I(l) through lock l. After any time below the level, B can come again.
 */
#include "analysis/blocking.h"

#include <string.h>

/* Blocking can outlast the unlock: a threshold lasts to the job's end, and a short job's final
 * region may start there. */
static ticks with_overrun(const struct premises *premises, task_id id, const struct lock_use *use,
                          ticks length, priority_level level)
{
    const struct task *task = &premises->system->tasks[id];
    const struct ranked_task *ranked = &premises->ranking.tasks[id];
    if (ranked->raised <= level)
        return use->rest;
    if (ranked->final_region == 0 || unpreempted_priority(task) > level)
        return length;
    return min_i64(use->rest, to_ticks((wide)length + ranked->final_region + cost_of(premises, id) -
                                       task->wcet - task->switch_cost));
}

enum lift { LIFT_NONE, LIFT_BY_ITSELF, LIFT_AS_COOPERATIVE, LIFT_BY_WAITER };

static enum lift lift_of(const struct premises *premises, task_id id, const struct lock_use *use,
                         priority_level level)
{
    const struct lock *lock = &premises->system->locks[use->lock];
    const struct ranked_lock *ranked = &premises->ranking.locks[use->lock];
    if (lock->protocol == PROTOCOL_MASK)
        return level >= premises->ranking.highest_maskable ? LIFT_BY_ITSELF : LIFT_NONE;
    if (lock->protocol == PROTOCOL_SPIN)
        return level >= PRIORITY_UNPREEMPTED ? LIFT_BY_ITSELF : LIFT_NONE;
    if (lock->protocol == PROTOCOL_CEILING) {
        if (ranked->ceiling > level)
            return LIFT_NONE;
        /* A holder that was blocked inside it may come back at any time. */
        const bool comes_back = use->blocks_inside && premises->terms.stalls[use->lock];
        const bool is_handed = use->may_block && premises->terms.departures.hands_over;
        return comes_back || is_handed ? LIFT_BY_WAITER : LIFT_BY_ITSELF;
    }
    if (!is_contended(lock) || lock->protocol == PROTOCOL_NONE)
        return LIFT_NONE;
    if (ranked->reach <= level)
        return holds_only_raised(&premises->ranking, id, use, level) ? LIFT_BY_ITSELF
                                                                     : LIFT_BY_WAITER;
    return ranked->reach <= premises->ranking.lowest_cooperative && level > PRIORITY_UNPREEMPTED
               ? LIFT_AS_COOPERATIVE
               : LIFT_NONE;
}

static void keep_longer(struct stretch *longest, struct stretch stretch)
{
    if (stretch.time > longest->time)
        *longest = stretch;
}

static struct stretch unlocked_stretch(const struct premises *premises, task_id id,
                                       priority_level level)
{
    const struct task *task = &premises->system->tasks[id];
    const struct ranked_task *ranked = &premises->ranking.tasks[id];
    const ticks cost = cost_of(premises, id);
    ticks time = 0;
    if (ranked->raised <= level || (task->isr && premises->terms.departures.flat_handlers))
        time = cost;
    else if (ranked->final_region > 0 && unpreempted_priority(task) <= level)
        time =
            cost == NEVER ? NEVER : cost - (task->wcet - ranked->final_region) - task->switch_cost;
    return (struct stretch){time, id, NO_RESOURCE};
}

/* A section inside one that lifts is part of that. */
struct lower_task opam_survey_lower_task(const struct premises *premises, task_id id,
                                         priority_level level, struct stretch *by_lock)
{
    const struct task_terms *terms = &premises->terms.tasks[id];
    struct lower_task lower = {unlocked_stretch(premises, id, level)};
    lower.total = lower.lifted.time;
    ticks covered_until = 0;
    for (const struct lock_use *use = terms->uses; use < terms->uses + terms->use_count; use++) {
        const enum lift lift = lift_of(premises, id, use, level);
        if (lift == LIFT_NONE ||
            (use->section &&
             (use->section->floats ? MAX_TICKS : use->section->start) < covered_until))
            continue;
        const bool inherits = premises->system->locks[use->lock].protocol == PROTOCOL_INHERIT;
        const ticks length = inherits ? use->inherited_length : use->length;
        const struct stretch stretch = {with_overrun(premises, id, use, length, level), id,
                                        use->lock};
        lower.total = min_i64(terms->cost, time_sum(lower.total, stretch.time));
        keep_longer(lift == LIFT_BY_WAITER ? &lower.inherited : &lower.lifted, stretch);
        if (lift == LIFT_BY_WAITER && by_lock)
            keep_longer(&by_lock[use->lock], stretch);
        if (!use->section && lift != LIFT_AS_COOPERATIVE)
            covered_until = NEVER;
        else if (lift != LIFT_AS_COOPERATIVE && !use->section->floats)
            covered_until = section_end(use->section);
    }
    return lower;
}

/* Of the first task below the level. */
static size_t first_lower_rank(const struct blocking_query *query)
{
    const struct premises *premises = query->premises;
    size_t rank = premises->system->task_count;
    while (rank > 0 && level_of_rank(premises, rank - 1) > query->level)
        rank--;
    return rank;
}

static bool counts(const struct blocking_query *query, task_id id)
{
    return query->premises->system->tasks[id].core == query->core && id != query->holder &&
           (query->victim == NO_TASK || !never_meets(query->premises, query->victim, id));
}

/* A sum of inherited stretches, and the job that adds the most to it by lifting itself. */
struct blocking_sum {
    wide inherited, gain;
    struct stretch first;
    bool by_lock;
};

static void try_as_first(struct blocking_sum *sum, struct stretch lifted, wide in_place_of)
{
    if (lifted.time - in_place_of > sum->gain)
        *sum =
            (struct blocking_sum){sum->inherited, lifted.time - in_place_of, lifted, sum->by_lock};
}

/* B_task = sum of I(j) over the lower tasks j + the greatest max(0, S(j) - I(j)) */
static struct blocking_sum once_for_each_task(const struct blocking_query *query)
{
    const struct premises *premises = query->premises;
    struct blocking_sum sum = {.first.task = NO_TASK};
    memset(query->longest_holds, 0, premises->system->lock_count * sizeof(struct stretch));
    for (size_t rank = first_lower_rank(query); rank < premises->system->task_count; rank++) {
        if (!counts(query, premises->ranking.order[rank]))
            continue;
        const struct lower_task lower = opam_survey_lower_task(
            premises, premises->ranking.order[rank], query->level, query->longest_holds);
        sum.inherited += lower.inherited.time;
        try_as_first(&sum, lower.lifted, lower.inherited.time);
    }
    return sum;
}

/* The whole-job locks that a task surely has, and so keeps from others, when it lifts itself. */
static size_t locks_held_from_start(const struct system *system, task_id id)
{
    const size_t count = system->tasks[id].job_locks.count;
    const bool at_once = !kernel_of(system)->departures.nests_job_locks;
    return at_once || (count == 1 && system->switch_cost == 0) ? count : 0;
}

/* B_lock = sum of I(l) over the locks l + the greatest max(0, S(j) - the I(l) that j holds).
 * It follows once_for_each_task(), which finds each I(l). It assumes that a lower job takes locks
 * only within its stretch, so not that the kernel hands it one. */
static struct blocking_sum once_for_each_lock(const struct blocking_query *query)
{
    const struct premises *premises = query->premises;
    const struct system *system = premises->system;
    struct blocking_sum sum = {.first.task = NO_TASK, .by_lock = true};
    for (size_t lock = 0; lock < system->lock_count; lock++)
        sum.inherited += query->longest_holds[lock].time;
    for (size_t rank = first_lower_rank(query); rank < system->task_count; rank++) {
        const task_id id = premises->ranking.order[rank];
        if (!counts(query, id))
            continue;
        wide in_place_of = 0;
        for (size_t k = 0; k < locks_held_from_start(system, id); k++)
            in_place_of += query->longest_holds[system->tasks[id].job_locks.ids[k]].time;
        try_as_first(&sum, opam_survey_lower_task(premises, id, query->level, NULL).lifted,
                     in_place_of);
    }
    return sum;
}

static struct blocking_sum lesser_sum(const struct blocking_query *query, wide *least_inherited)
{
    const struct blocking_sum by_task = once_for_each_task(query);
    const struct blocking_sum by_lock =
        by_task.inherited > 0 && !query->premises->terms.departures.hands_over
            ? once_for_each_lock(query)
            : by_task;
    *least_inherited =
        by_lock.inherited < by_task.inherited ? by_lock.inherited : by_task.inherited;
    return by_lock.inherited + by_lock.gain < by_task.inherited + by_task.gain ? by_lock : by_task;
}

struct blocking opam_find_blocking(const struct blocking_query *query)
{
    const struct premises *premises = query->premises;
    if (!premises->ranking.can_block)
        return (struct blocking){0, 0, true};
    wide inherited = 0;
    const struct blocking_sum sum = lesser_sum(query, &inherited);
    /* A job that was handed a lock, or was blocked on taking the next, has run none of it. */
    const bool may_be_unstarted =
        premises->terms.departures.hands_over || uses(premises->system, FEATURE_NESTED_LOCKS);
    const ticks time = to_ticks(sum.inherited + sum.gain);
    return (struct blocking){time, to_ticks(inherited),
                             time == 0 || (sum.inherited > 0 && may_be_unstarted)};
}

static size_t add_part(struct delay *parts, size_t count, struct stretch stretch)
{
    if (stretch.time > 0)
        parts[count++] =
            (struct delay){DELAY_BLOCKING, stretch.task, stretch.lock, 1, stretch.time};
    return count;
}

size_t opam_list_blocking(const struct blocking_query *query, struct delay *parts)
{
    const struct premises *premises = query->premises;
    const struct system *system = premises->system;
    wide inherited = 0;
    const struct blocking_sum sum = lesser_sum(query, &inherited);
    const task_id first = sum.first.task;
    size_t count = add_part(parts, 0, sum.first);
    for (size_t k = 0; first != NO_TASK && k < locks_held_from_start(system, first); k++)
        query->longest_holds[system->tasks[first].job_locks.ids[k]].time = 0;
    for (size_t lock = 0; sum.by_lock && lock < system->lock_count; lock++)
        count = add_part(parts, count, query->longest_holds[lock]);
    for (size_t rank = first_lower_rank(query); !sum.by_lock && rank < system->task_count; rank++) {
        const task_id id = premises->ranking.order[rank];
        if (id != first && counts(query, id))
            count = add_part(parts, count,
                             opam_survey_lower_task(premises, id, query->level, NULL).inherited);
    }
    return count;
}

/* The lowest user that is at or above the level, or else `fallback`. */
static task_id lowest_waiter(const struct premises *premises, const struct lock *lock,
                             priority_level level, task_id fallback)
{
    task_id lowest = NO_TASK;
    for (size_t u = 0; u < lock->users.count; u++) {
        const priority_level own = level_of(premises, lock->users.ids[u]);
        if (own <= level && (lowest == NO_TASK || own > level_of(premises, lowest)))
            lowest = (task_id)lock->users.ids[u];
    }
    return lowest == NO_TASK ? fallback : lowest;
}

/* For a lower task that asks for a lock while it has one that the level needs. */
static enum cause nested_inversion(const struct premises *premises, const struct lock_use *use,
                                   priority_level level)
{
    const struct lock *lock = &premises->system->locks[use->lock];
    const struct ranked_lock *ranked = &premises->ranking.locks[use->lock];
    if (lock->remote && !lock_spins(lock))
        return CAUSE_LOCK_ACROSS_CORES;
    if (lock->protocol == PROTOCOL_CEILING && ranked->ceiling > level && use->may_block)
        return CAUSE_NESTED_CEILING;
    if (lock->protocol == PROTOCOL_INHERIT &&
        reaches_around(&premises->ranking, use)->inherit <= level &&
        (premises->terms.departures.drops_inherited ||
         (premises->terms.departures.not_transitive && ranked->second_lowest > level)))
        return CAUSE_NESTED_INHERIT;
    return CAUSE_NONE;
}

static struct missing_bound inversion_in(const struct premises *premises, task_id id,
                                         const struct lock_use *use, priority_level level)
{
    const struct lock *lock = &premises->system->locks[use->lock];
    if (level_of(premises, id) <= level)
        return (struct missing_bound){
            lock->remote && !lock_spins(lock) ? CAUSE_LOCK_ACROSS_CORES : CAUSE_NONE, id};
    if (lock->protocol == PROTOCOL_NONE && !lock->remote &&
        premises->ranking.locks[use->lock].reach <= level &&
        !holds_only_raised(&premises->ranking, id, use, level))
        return (struct missing_bound){CAUSE_PLAIN_LOCK, lowest_waiter(premises, lock, level, id)};
    const bool is_nested = reaches_around(&premises->ranking, use)->any <= level;
    return (struct missing_bound){is_nested ? nested_inversion(premises, use, level) : CAUSE_NONE,
                                  id};
}

struct missing_bound opam_find_inversion(const struct premises *premises, size_t core,
                                         priority_level level, bool *inverted)
{
    const struct system *system = premises->system;
    struct missing_bound lowest = {CAUSE_NONE, NO_TASK};
    for (size_t lock = 0; inverted && lock < system->lock_count; lock++)
        if (system->locks[lock].users.count > 0 &&
            system->tasks[system->locks[lock].users.ids[0]].core == core)
            inverted[lock] = false;
    for (size_t rank = 0; uses(system, LOCK_FEATURES) && rank < system->task_count; rank++) {
        const task_id id = premises->ranking.order[rank];
        const struct task_terms *own = &premises->terms.tasks[id];
        for (size_t k = system->tasks[id].core == core ? own->use_count : 0; k-- > 0;) {
            const struct missing_bound found = inversion_in(premises, id, &own->uses[k], level);
            const uint32_t group = group_of(premises, &own->uses[k]).group;
            if (found.cause == CAUSE_NONE || group == NO_RESOURCE)
                continue;
            lowest = found;
            if (inverted)
                inverted[group] = true;
        }
    }
    return lowest;
}

bool opam_may_have_inversions(const struct system_terms *terms)
{
    for (const struct task_terms *own = terms->tasks;
         own < terms->tasks + terms->system->task_count; own++) {
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
            const struct lock *lock = lock_of(terms, use);
            if (use->blocks_inside ||
                (use->may_block && (lock->remote || lock->protocol == PROTOCOL_NONE)) ||
                (use->may_block && terms->departures.drops_inherited && own->use_count > 1))
                return true;
        }
    }
    return false;
}
