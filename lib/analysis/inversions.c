#include "analysis/inversions.h"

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
static enum cause nested_inversion(const struct premises *premises, task_id id,
                                   const struct lock_use *use, priority_level level)
{
    const struct lock *lock = &premises->system->locks[use->lock];
    const struct ranked_task *task = &premises->ranking.tasks[id];
    const struct ranked_lock *ranked = &premises->ranking.locks[use->lock];
    if (lock->remote && !lock_spins(lock))
        return CAUSE_LOCK_ACROSS_CORES;
    if (lock->protocol == PROTOCOL_CEILING && ranked->ceiling > level && use->may_block &&
        (!use->blocks_only_if_raised || task->raised != task->level || task->final_region > 0))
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
    return (struct missing_bound){
        is_nested ? nested_inversion(premises, id, use, level) : CAUSE_NONE, id};
}

struct missing_bound opam_find_inversion(const struct premises *premises, size_t core,
                                         priority_level level)
{
    const struct system *system = premises->system;
    for (size_t rank = uses(system, LOCK_FEATURES) ? system->task_count : 0; rank-- > 0;) {
        const task_id id = premises->ranking.order[rank];
        const struct task_terms *terms = &premises->terms.tasks[id];
        for (size_t k = 0; system->tasks[id].core == core && k < terms->use_count; k++) {
            const struct missing_bound missing = inversion_in(premises, id, &terms->uses[k], level);
            if (missing.cause != CAUSE_NONE)
                return missing;
        }
    }
    return (struct missing_bound){CAUSE_NONE, NO_TASK};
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
