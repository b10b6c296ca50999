#include "analysis/system_terms.h"

#include "analysis/streams.h"

/* A rate's pattern of arrivals repeats after the numerator of its period. By the Chinese remainder
 * theorem, tasks that coincide in pairs also coincide all at once. */
bool opam_may_coincide(const struct task *a, const struct task *b)
{
    const wide apart = (wide)a->offset + a->jitter - b->offset - b->jitter;
    return a->arrives != ARRIVES_BY_PERIOD || b->arrives != ARRIVES_BY_PERIOD || apart == 0 ||
           apart % max_i64(1, (int64_t)gcd_wide(a->period.numerator, b->period.numerator)) == 0;
}

static bool is_exact(const struct system *system)
{
    const struct task *end = system->tasks + system->task_count;
    if (!supports(EXACT_FEATURES, system->features) ||
        (kernel_of(system)->departures.flat_handlers && system->handler_count > 1))
        return false;
    for (const struct task *a = system->tasks; a < end; a++)
        for (const struct task *b = system->tasks; (a->offset || a->jitter) && b < end; b++)
            if (a->core == b->core && !opam_may_coincide(a, b))
                return false;
    return true;
}

/* The ceiling keeps every other user of a lock from running, but only on the holder's core, only
 * while the holder or its stand-in runs, and only if equals do not take turns. */
static bool may_be_found_held(const struct system_terms *terms, const struct lock_use *use)
{
    const struct lock *lock = lock_of(terms, use);
    return lock->protocol != PROTOCOL_CEILING || lock->remote || terms->shared_queue ||
           terms->stalls[use->lock] || terms->departures.slices_time;
}

/* A job that inherits a priority can run above a ceiling, and so find that lock held: inside the
 * lock that lifted it, and afterwards if a threshold or a final region keeps it running. */
static bool mark_blocking(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    const struct task_terms *own = &terms->tasks[id];
    struct lock_use *const end = own->uses + own->use_count;
    bool job_blocks = false;
    bool may_be_lifted = false;
    for (const struct lock_use *use = own->uses; use < end; use++) {
        job_blocks |= use->may_block && !use->section;
        may_be_lifted |= use->may_block && (terms->departures.hands_over ||
                                            lock_of(terms, use)->protocol == PROTOCOL_INHERIT);
    }
    bool changed = false;
    for (struct lock_use *use = own->uses; use < end; use++) {
        if (!is_contended(lock_of(terms, use)) || lock_spins(lock_of(terms, use)))
            continue;
        bool surely = may_be_found_held(terms, use) ||
                      (job_blocks && (use->section || nests_job_locks(terms, task)));
        for (const struct lock_use *outer = use->outer; outer && !surely; outer = outer->outer)
            surely = outer->may_block;
        changed |= use->may_block != (surely || may_be_lifted);
        use->may_block = surely || may_be_lifted;
    }
    return changed;
}

static bool mark_enclosing(const struct system_terms *terms, struct lock_use *enclosing,
                           bool stalls)
{
    const bool changed = stalls && !terms->stalls[enclosing->lock];
    enclosing->blocks_inside = true;
    terms->stalls[enclosing->lock] |= stalls;
    return changed;
}

static bool mark_stalls(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    const struct task_terms *own = &terms->tasks[id];
    bool changed = false;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        if (!use->may_block || (!use->section && !nests_job_locks(terms, task)))
            continue;
        const struct lock *lock = lock_of(terms, use);
        const bool stalls = lock->protocol != PROTOCOL_INHERIT || lock->remote ||
                            terms->departures.not_transitive || terms->stalls[use->lock];
        for (struct lock_use *outer = use->outer; outer; outer = outer->outer)
            changed |= mark_enclosing(terms, outer, stalls);
        for (size_t k = 0; k < task->job_locks.count; k++)
            changed |= &own->uses[k] != use && mark_enclosing(terms, &own->uses[k], stalls);
    }
    return changed;
}

static void list_uses(const struct task *task, struct lock_use *uses)
{
    for (size_t k = 0; k < task->job_locks.count; k++)
        uses[k].lock = task->job_locks.ids[k];
    struct lock_use *sections = uses + task->job_locks.count;
    for (size_t i = 0; i < task->section_count; i++) {
        const struct section *section = &task->sections[i];
        sections[i] = (struct lock_use){
            section->lock, section, section->outer == NOT_FOUND ? NULL : &sections[section->outer]};
    }
}

/* A wait without a place may lie anywhere in its lock, so also in the sections inside that. */
static bool may_lie_in(const struct task_terms *own, const struct wait *wait,
                       const struct lock_use *use)
{
    if (!use->section)
        return true;
    if (!wait->floats)
        return use->section->start <= wait->place && wait->place < section_end(use->section);
    for (const struct lock_use *at = own->uses; at < own->uses + own->use_count; at++) {
        bool meets = at->lock == wait->lock && !at->section;
        for (const struct lock_use *inner = use; at->lock == wait->lock && inner;
             inner = inner->outer)
            meets |= inner == at;
        for (const struct lock_use *inner = at; at->lock == wait->lock && inner;
             inner = inner->outer)
            meets |= inner == use;
        if (meets)
            return true;
    }
    return false;
}

static void mark_naps(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    const struct task_terms *own = &terms->tasks[id];
    for (const struct wait *wait = task->waits; wait && wait < task->waits + task->wait_count;
         wait++) {
        for (struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
            const struct lock *lock = lock_of(terms, use);
            if (lock_spins(lock) || lock->protocol == PROTOCOL_CEILING ||
                !may_lie_in(own, wait, use))
                continue;
            use->naps++;
            use->nap_time = time_sum(use->nap_time, wait->length);
            (void)mark_enclosing(terms, use, true);
        }
    }
}

static void link_rows(const struct system_terms *terms)
{
    for (size_t id = 0; id < terms->system->task_count; id++)
        terms->tasks[id].next_row = NO_TASK;
    for (size_t id = terms->system->task_count; id-- > 0;) {
        struct task_terms *first = &terms->tasks[terms->system->tasks[id].thread];
        if (first != &terms->tasks[id]) {
            terms->tasks[id].next_row = first->next_row;
            first->next_row = (task_id)id;
        }
    }
}

bool opam_system_terms_init(struct system_terms *terms, const struct system *system,
                            struct arena *arena)
{
    *terms = (struct system_terms){system, kernel_of(system)->departures,
                                   system->cores > 1 && !system->bound, is_exact(system)};
    terms->stalls_switches = terms->departures.one_kernel_lock && system->cores > 1 &&
                             uses(system, FEATURE_SPIN | FEATURE_MASK);
    for (size_t id = 0; id < system->task_count; id++)
        terms->use_count += system->tasks[id].job_locks.count + system->tasks[id].section_count;
    terms->tasks = ARENA_NEW(arena, struct task_terms, system->task_count);
    terms->uses = ARENA_NEW(arena, struct lock_use, terms->use_count);
    terms->stalls = ARENA_NEW(arena, bool, system->lock_count);
    if (uses(system, FEATURE_REMOTE_LOCKS) && uses(system, FEATURE_SPIN | FEATURE_MASK))
        terms->spin_holds = ARENA_NEW(arena, struct stretch, system->lock_count * system->cores);
    if (arena->failed)
        return false;
    for (size_t id = 0, first = 0; id < system->task_count; first += terms->tasks[id++].use_count) {
        const struct task *task = &system->tasks[id];
        terms->tasks[id].use_count = task->job_locks.count + task->section_count;
        terms->tasks[id].uses = terms->uses + first;
        list_uses(task, terms->tasks[id].uses);
        mark_naps(terms, id);
    }
    link_rows(terms);
    for (bool changed = uses(system, LOCK_FEATURES); changed;) {
        changed = false;
        for (size_t id = 0; id < system->task_count; id++) {
            changed |= mark_blocking(terms, id);
            changed |= mark_stalls(terms, id);
        }
    }
    return true;
}
