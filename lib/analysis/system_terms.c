#include "analysis/system_terms.h"

#include <string.h>

#include "analysis/fixed_point.h"
#include "analysis/streams.h"

enum { MOST_INTERRUPT_STEPS = 10000 };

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

bool opam_system_terms_init(struct system_terms *terms, const struct system *system,
                            struct arena *arena)
{
    *terms = (struct system_terms){system, kernel_of(system)->departures,
                                   system->cores > 1 && !system->bound, is_exact(system)};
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
    }
    for (bool changed = uses(system, LOCK_FEATURES); changed;) {
        changed = false;
        for (size_t id = 0; id < system->task_count; id++) {
            changed |= mark_blocking(terms, id);
            changed |= mark_stalls(terms, id);
        }
    }
    return true;
}

/* A request spins for the sum, over the other cores, of their longest hold of the lock. As in MSRP
 * (Gai, Lipari and Di Natale, 2001), spinners are served in order, and a core has one at a time. */
static ticks spin_wait(const struct system_terms *terms, uint32_t lock, size_t core)
{
    const size_t cores = terms->system->cores;
    wide wait = 0;
    for (size_t other = 0; terms->spin_holds && other < cores; other++)
        wait += other == core ? 0 : terms->spin_holds[lock * cores + other].time;
    return to_ticks(wait);
}

/* Sets each section's length, and returns what they all add to a job. */
static ticks measure_sections(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    const struct task_terms *own = &terms->tasks[id];
    ticks added = 0;
    for (size_t k = task->job_locks.count; k < own->use_count; k++) {
        struct lock_use *use = &own->uses[k];
        const ticks spin = spin_wait(terms, use->lock, task->core);
        const ticks extra =
            to_ticks((wide)spin + (use->may_block ? (wide)2 * task->switch_cost : 0));
        /* A waiter is lifted before it is switched in only if the lock is handed to it. */
        use->length = time_sum(use->section->length, terms->departures.hands_over ? extra : spin);
        for (struct lock_use *outer = use->outer; outer; outer = outer->outer)
            outer->length = time_sum(outer->length, extra);
        added = time_sum(added, extra);
    }
    return added;
}

/* On some kernels an inherited priority outlasts its lock, to the end of the outermost mutex. */
static ticks inherited_length(const struct system_terms *terms, const struct task *task,
                              const struct lock_use *uses, const struct lock_use *use)
{
    if (!terms->departures.keeps_inherited && !kernel_of(terms->system)->cooperative_signs)
        return use->length;
    for (size_t k = 0; k < task->job_locks.count; k++)
        if (lock_of(terms, &uses[k])->protocol == PROTOCOL_INHERIT)
            return use->rest;
    ticks length = use->length;
    bool floats = use->section->floats;
    for (const struct lock_use *outer = use->outer; outer; outer = outer->outer) {
        floats |= outer->section->floats;
        if (lock_of(terms, outer)->protocol == PROTOCOL_INHERIT)
            length = floats || outer->length == NEVER
                         ? outer->length
                         : outer->length - (use->section->start - outer->section->start);
    }
    return length;
}

/* C = wcet + 2 switches + 2 switches for each lock that may block + the spinning of each section */
static void measure_job(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    struct task_terms *own = &terms->tasks[id];
    const bool one_by_one = nests_job_locks(terms, task);
    wide job_blocks = 0;
    for (size_t k = 0; k < task->job_locks.count; k++)
        job_blocks += own->uses[k].may_block && (one_by_one || job_blocks == 0);
    const ticks added = measure_sections(terms, id);
    const ticks started = to_ticks((wide)task->wcet + (wide)2 * task->switch_cost + added);
    own->cost = to_ticks(started + job_blocks * 2 * task->switch_cost);
    own->unblocked_tail = job_blocks > 0 ? started : own->cost;
    for (struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        const struct section *section = use->section;
        if (!section) {
            use->length = use->inherited_length = use->rest =
                one_by_one || terms->departures.hands_over ? own->cost : started;
            continue;
        }
        const ticks latest_rest = section->floats ? section->length : task->wcet - section->start;
        use->rest = to_ticks((wide)(section->floats ? task->wcet : latest_rest) +
                             task->switch_cost + added);
        use->inherited_length = inherited_length(terms, task, own->uses, use);
        if (use->may_block)
            own->unblocked_tail =
                min_i64(own->unblocked_tail, time_sum(latest_rest, task->switch_cost));
    }
}

struct hold {
    const struct system_terms *terms;
    struct effort *effort;
    size_t core;
    ticks length;
    bool masks;
};

/* The hold's length, and the most that its core's handlers ask for in a window. It is NEVER where
 * that would depend on the threads' priorities. */
static ticks with_interrupts(const void *equation, ticks window)
{
    const struct hold *hold = equation;
    const struct system *system = hold->terms->system;
    ticks work = hold->length;
    budget_charge(&hold->effort->budget, 1);
    for (size_t rank = 0; rank < system->handler_count; rank++) {
        const task_id id = system->given.order[rank];
        const struct task *handler = &system->tasks[id];
        if (handler->core != hold->core || (hold->masks && !handler->unmasked))
            continue;
        if (!has_rate(handler) || uses(system, FEATURE_HANDLER_LOCKS))
            return NEVER;
        const struct stream stream = {handler->period, handler->burst,
                                      .jitter = min_i64(handler->jitter, MAX_TICKS - 1)};
        const ticks jobs = to_ticks(streams_jobs(&stream, 1, window));
        work = to_ticks(work + (wide)jobs * hold->terms->tasks[id].cost);
    }
    return work;
}

/* A waiter on another core may lift a job above the holder of a spin lock. */
static bool may_be_lifted_from_afar(const struct system *system, size_t core)
{
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count; lock++)
        for (size_t u = 0; lock->remote && !lock_spins(lock) && u < lock->users.count; u++)
            if (system->tasks[lock->users.ids[u]].core == core)
                return true;
    return false;
}

/* H = length + the spinning of its inner sections + the handlers' work in H. It counts from when
 * the job gets the lock. Only handlers above the isr_limit interrupt a `mask` section. */
static ticks holding_time(const struct system_terms *terms, size_t id, const struct lock_use *use)
{
    const struct task_terms *own = &terms->tasks[id];
    const size_t core = terms->system->tasks[id].core;
    ticks time = use->section->length;
    for (const struct lock_use *inner = use + 1;
         inner < own->uses + own->use_count && inner->outer && inner->outer >= use; inner++)
        time = time_sum(time, spin_wait(terms, inner->lock, core));
    const bool masks = lock_of(terms, use)->protocol == PROTOCOL_MASK;
    if (masks && !uses(terms->system, FEATURE_ISR_LIMIT))
        return time;
    if (may_be_lifted_from_afar(terms->system, core))
        return NEVER;
    struct effort effort = {.allowed = MOST_INTERRUPT_STEPS - 1};
    const struct hold hold = {terms, &effort, core, time, masks};
    return least_fixed_point(with_interrupts, &hold, &effort, MAX_TICKS, &time) ? time : NEVER;
}

static bool raise_holds(struct system_terms *terms, size_t id)
{
    const struct system *system = terms->system;
    const struct task_terms *own = &terms->tasks[id];
    bool grew = false;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        if (!lock_spins(&system->locks[use->lock]) || !system->locks[use->lock].remote)
            continue;
        struct stretch *longest =
            &terms->spin_holds[use->lock * system->cores + system->tasks[id].core];
        const ticks time = holding_time(terms, id, use);
        if (time > longest->time) {
            *longest = (struct stretch){time, (task_id)id, use->lock};
            grew = true;
        }
    }
    return grew;
}

/* The rounds end, since the model refuses locks that wait for one another in a cycle. */
void opam_measure_costs(struct system_terms *terms)
{
    const struct system *system = terms->system;
    if (terms->spin_holds)
        memset(terms->spin_holds, 0, system->lock_count * system->cores * sizeof(struct stretch));
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t id = 0; id < system->task_count; id++)
            measure_job(terms, id);
        for (size_t id = 0; terms->spin_holds && id < system->task_count; id++)
            grew |= raise_holds(terms, id);
    }
}
