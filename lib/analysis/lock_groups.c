#include "analysis/lock_groups.h"

static uint32_t first_of(const struct lock_group *locks, uint32_t lock)
{
    while (locks[lock].first != lock)
        lock = locks[lock].first;
    return lock;
}

/* The nearest lock around the use that can block. Whole-job locks count as inside the first. */
static uint32_t lock_around(const struct system_terms *terms, const struct task_terms *own,
                            const struct lock_use *use)
{
    for (const struct lock_use *outer = use->outer; outer; outer = outer->outer)
        if (can_block(lock_of(terms, outer)))
            return outer->lock;
    for (const struct lock_use *job = own->uses; job < own->uses + own->use_count && !job->section;
         job++)
        if (can_block(lock_of(terms, job)))
            return job == use ? NO_RESOURCE : job->lock;
    return NO_RESOURCE;
}

static void describe(struct lock_group *group, const struct system_terms *terms,
                     const struct lock_use *use, bool is_inner)
{
    const struct lock *lock = lock_of(terms, use);
    if (is_inner && lock->protocol == PROTOCOL_INHERIT && terms->departures.drops_inherited)
        group->may_not_lift = true;
    if (!can_block(lock))
        return;
    group->has_naps |= use->naps > 0;
    group->is_remote |= lock->remote;
    group->may_not_lift |= lock->protocol == PROTOCOL_NONE ||
                           (group->is_joined && lock->protocol != PROTOCOL_INHERIT) ||
                           (is_inner && (terms->departures.not_transitive || !use->section));
}

bool opam_group_locks(struct lock_groups *groups, const struct system_terms *terms,
                      struct arena *arena)
{
    const struct system *system = terms->system;
    struct lock_group *locks = groups->locks =
        ARENA_NEW(arena, struct lock_group, system->lock_count);
    groups->uses = ARENA_NEW(arena, struct grouped_use, terms->use_count);
    if (arena->failed)
        return false;
    for (uint32_t lock = 0; lock < system->lock_count; lock++)
        locks[lock].first = lock;
    for (const struct task_terms *own = terms->tasks; own < terms->tasks + system->task_count;
         own++) {
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
            const uint32_t around = lock_around(terms, own, use);
            const bool blocks = can_block(lock_of(terms, use));
            groups->uses[use - terms->uses] =
                (struct grouped_use){blocks ? use->lock : around, blocks && around == NO_RESOURCE};
            if (blocks && around != NO_RESOURCE) {
                const uint32_t first = first_of(locks, around);
                locks[first_of(locks, use->lock)].first = first;
                locks[first].is_joined = true;
            }
        }
    }
    for (size_t k = 0; k < terms->use_count; k++) {
        struct grouped_use *grouped = &groups->uses[k];
        if (grouped->group == NO_RESOURCE)
            continue;
        grouped->group = first_of(locks, grouped->group);
        describe(&locks[grouped->group], terms, &terms->uses[k], !grouped->is_outermost);
    }
    return true;
}
