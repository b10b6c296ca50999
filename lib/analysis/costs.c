#include "analysis/costs.h"

#include <string.h>

#include "analysis/fixed_point.h"
#include "analysis/streams.h"

enum { MOST_INTERRUPT_STEPS = 10000 };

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

/* Sets each section's length, and returns what they and the waits add to a job. */
static ticks measure_sections(const struct system_terms *terms, size_t id)
{
    const struct task *task = &terms->system->tasks[id];
    const struct task_terms *own = &terms->tasks[id];
    ticks added = to_ticks((wide)2 * task->switch_cost * (wide)task->wait_count);
    for (size_t k = task->job_locks.count; k < own->use_count; k++) {
        struct lock_use *use = &own->uses[k];
        const ticks spin = spin_wait(terms, use->lock, task->core);
        const ticks extra =
            to_ticks((wide)spin + (use->may_block ? (wide)2 * task->switch_cost : 0));
        /* A waiter is lifted before it is switched in only if the lock is handed to it. */
        use->length = time_sum(use->section->length, terms->departures.hands_over ? extra : spin);
        use->length = to_ticks(use->length + (wide)2 * task->switch_cost * use->naps);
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

/* C = wcet + 2 switches + 2 for each wait and each lock that may block + all its spinning */
void opam_measure_job(const struct system_terms *terms, size_t id)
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

/* Of its outermost sections that another core can meet. On one queue a holder's interruptions are
 * counted apart. */
static ticks spin_time(const struct system_terms *terms, size_t id)
{
    const struct task_terms *own = &terms->tasks[id];
    ticks time = 0;
    const struct section *counted = NULL;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        const struct lock *lock = lock_of(terms, use);
        bool is_inside = false;
        for (const struct lock_use *outer = use->outer; outer; outer = outer->outer)
            is_inside |= outer->section == counted;
        if (is_inside || !lock_spins(lock) || !(terms->stalls_switches || is_contended(lock)))
            continue;
        counted = use->section;
        time = time_sum(time, terms->shared_queue ? counted->length : holding_time(terms, id, use));
    }
    return time;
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
            opam_measure_job(terms, id);
        for (size_t id = 0; terms->spin_holds && id < system->task_count; id++)
            grew |= raise_holds(terms, id);
    }
    for (size_t id = 0; (terms->stalls_switches || terms->shared_queue) && id < system->task_count;
         id++)
        terms->tasks[id].spin_time = spin_time(terms, id);
}
