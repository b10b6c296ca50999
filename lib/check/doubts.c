/* Doubts that follow from the model: what its kernel cannot do, or does only if configured so. */
#include "check/parts.h"

#include <math.h>

#include "model/kernel.h"
#include "model/locks.h"
#include "model/ties.h"

static bool is_within(struct number_range range, int64_t number)
{
    return number >= range.least && number <= range.greatest;
}

static bool is_foreign_number(const struct system *system, const struct task *task)
{
    return !task->isr && !task->lacks_priority &&
           !is_within(kernel_of(system)->numbers, task->priority);
}

/* The first lock of a handler that its kernel lets only threads take, or NOT_FOUND. */
static size_t find_forbidden_lock(const struct system *system, const struct task *task)
{
    static const feature_set can_block[] = {[PROTOCOL_NONE] = FEATURE_PLAIN_LOCKS,
                                            [PROTOCOL_INHERIT] = FEATURE_INHERIT,
                                            [PROTOCOL_CEILING] = FEATURE_CEILING,
                                            [PROTOCOL_SPIN] = 0,
                                            [PROTOCOL_MASK] = 0};
    for (size_t k = 0; task->isr && k < task->job_locks.count + task->section_count; k++) {
        const size_t lock = k < task->section_count ? task->sections[k].lock
                                                    : task->job_locks.ids[k - task->section_count];
        if (!supports(kernel_of(system)->handler_protocols,
                      can_block[system->locks[lock].protocol]))
            return lock;
    }
    return NOT_FOUND;
}

static bool cannot_run(const struct system *system, const struct task *task, struct phrase *why)
{
    const struct kernel_facts *kernel = kernel_of(system);
    const size_t lock = find_forbidden_lock(system, task);
    const bool locks = task->job_locks.count + task->section_count > 0;
    if (is_foreign_number(system, task) && !kernel->numbers_may_widen) {
        const bool is_low = task->priority < kernel->numbers.least;
        *why = opam_phrase("\"%.60s\" has the priority %lld, but %s has none %s %lld; renumber it",
                           task->name, (long long)task->priority, kernel->title,
                           is_low ? "below" : "above",
                           (long long)(is_low ? kernel->numbers.least : kernel->numbers.greatest));
    } else if (is_above_isr_limit(system, task) && (locks || task->triggers.count > 0)) {
        *why = opam_phrase(
            "the handler \"%.60s\" is above the isr_limit of %lld, so it may not %s; "
            "give it a priority within the limit",
            task->name, (long long)system->isr_limit, locks ? "take a lock" : "wake a task");
    } else if (lock != NOT_FOUND) {
        *why = opam_phrase("the handler \"%.60s\" takes \"%.60s\", a lock that can block, which %s "
                           "forbids; if it turns interrupts off, give it the protocol mask",
                           task->name, lock_name(system, lock), kernel->title);
    } else {
        return false;
    }
    return true;
}

static bool model_withholds(const struct system *system, struct phrase *why)
{
    if (system->kernel == KERNEL_NONE && !system->has_isr_limit)
        return false;
    for (size_t id = 0; id < system->task_count; id++)
        if (cannot_run(system, &system->tasks[id], why))
            return true;
    if (!kernel_of(system)->is_bus)
        return false;
    const struct tie tie =
        opam_find_tie_in(system, &system->given, 0, system->task_count, TIE_ON_ONE_CORE);
    if (tie.lower != NO_TASK)
        *why =
            opam_phrase("the frames \"%.60s\" and \"%.60s\" have one identifier, so neither wins "
                        "the bus; give each its own",
                        system->tasks[tie.upper].name, system->tasks[tie.lower].name);
    return tie.lower != NO_TASK;
}

bool opam_withholds_proof(const struct system *system, struct phrase *why)
{
    const struct doubt *doubt = opam_withholding_doubt(&system->doubts);
    if (doubt)
        *why = opam_phrase("%s", doubt->text);
    return doubt || model_withholds(system, why);
}

/* What the conditions are asked about. */
struct inquiry {
    const struct verdict *verdict;
    ticks gaps[MAX_TASKS]; /* the least time between two jobs' arrivals; 0 if they can coincide */
};

/* Whether a task meets a condition; if so, `words` goes on from its name. */
typedef bool condition(const struct inquiry *inquiry, task_id id, struct phrase *words);

static bool is_outside_levels(const struct inquiry *inquiry, task_id id, struct phrase *words)
{
    const struct system *system = inquiry->verdict->system;
    const struct task *task = &system->tasks[id];
    const struct number_set *levels = task->isr ? &system->isr_levels : &system->levels;
    bool inside = levels->range_count == 0 || task->fixed || task->lacks_priority;
    for (size_t i = 0; i < levels->range_count; i++)
        inside |= is_within(levels->ranges[i], task->priority);
    if (!inside)
        *words = opam_phrase("has the priority %lld, outside the %s; the kernel may not keep it. "
                             "Renumber it, or mark it as fixed",
                             (long long)task->priority, task->isr ? "isr_levels" : "levels");
    return !inside;
}

static bool needs_more_numbers(const struct inquiry *inquiry, task_id id, struct phrase *words)
{
    const struct system *system = inquiry->verdict->system;
    const struct kernel_facts *kernel = kernel_of(system);
    if (!kernel->numbers_may_widen || system->levels_are_stated ||
        !is_foreign_number(system, &system->tasks[id]))
        return false;
    *words = opam_phrase("has the priority %lld, but by default %s has only %lld to %lld; if yours "
                         "has more, give them as --levels",
                         (long long)system->tasks[id].priority, kernel->title,
                         (long long)kernel->numbers.least, (long long)kernel->numbers.greatest);
    return true;
}

static bool is_off_kernel_tick(const struct inquiry *inquiry, task_id id, struct phrase *words)
{
    const struct system *system = inquiry->verdict->system;
    const struct task *task = &system->tasks[id];
    if (system->kernel_tick.digits == 0 || task->isr || task->arrives != ARRIVES_BY_PERIOD)
        return false;
    const double tick = opam_decimal_to_double(system->kernel_tick);
    const double period = (double)task->period.numerator / (double)task->period.denominator *
                          opam_decimal_to_double(system->tick);
    if (fabs(period - nearbyint(period / tick) * tick) <= 1e-12 * period)
        return false;
    *words = opam_phrase("has a period of %.9g ms, which is no multiple of the kernel's tick of "
                         "%.9g ms; write it as the kernel rounds it",
                         period, tick);
    return true;
}

static bool looks_like_irq_thread(const struct inquiry *inquiry, task_id id, struct phrase *words)
{
    enum { USUAL_DISTANCE_BELOW = 10 };
    const struct kernel_facts *kernel = kernel_of(inquiry->verdict->system);
    const struct task *task = &inquiry->verdict->system->tasks[id];
    const struct number_range like = {kernel->threaded_irq_priority - USUAL_DISTANCE_BELOW,
                                      kernel->numbers.greatest};
    if (kernel->threaded_irq_priority == 0 || !task->isr || task->lacks_priority ||
        !is_within(like, task->priority))
        return false;
    *words = opam_phrase("is a handler with the priority %lld; if it is a threaded interrupt, "
                         "higher threads preempt it, so set its isr to no",
                         (long long)task->priority);
    return true;
}

static bool can_lose_a_job(const struct inquiry *inquiry, task_id id, struct phrase *words)
{
    const struct system *system = inquiry->verdict->system;
    const struct task *task = &system->tasks[id];
    const struct bound *bound = &inquiry->verdict->bounds[id];
    const bool holds_one = task->isr ? system->kernel != KERNEL_NONE && !kernel_of(system)->is_bus
                                     : kernel_of(system)->single_activation;
    if (!holds_one || bound->verdict != VERDICT_YES || bound->response <= inquiry->gaps[id])
        return false;
    *words = task->isr ? opam_phrase("can be raised again while it is still pending; the proof "
                                     "assumes that no request is lost")
                       : opam_phrase("can be activated again before it ends; %s loses that job "
                                     "unless the task allows several activations",
                                     kernel_of(system)->title);
    return true;
}

/* A trigger's jobs end closer together than they arrive, by up to its response. */
static void find_gaps(struct inquiry *inquiry)
{
    const struct system *system = inquiry->verdict->system;
    ticks *gaps = inquiry->gaps;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        gaps[id] = has_rate(task) ? task->min_gap : NEVER;
        gaps[id] = task->burst > 1 || task->own_gap > 0 ? 0 : gaps[id];
    }
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        const ticks response = inquiry->verdict->bounds[id].response;
        const ticks between_ends = response == NEVER || gaps[id] == NEVER
                                       ? 0
                                       : max_i64(0, gaps[id] - response) + task->bcet;
        for (size_t k = 0; k < task->triggers.count; k++)
            gaps[task->triggers.ids[k]] = gaps[task->triggers.ids[k]] == NEVER ? between_ends : 0;
    }
}

/* One line for each condition, about the highest task that meets it. */
static void warn_of_conditions(const struct verdict *verdict, const struct warnings *warnings)
{
    static condition *const conditions[] = {is_outside_levels, needs_more_numbers,
                                            is_off_kernel_tick, looks_like_irq_thread,
                                            can_lose_a_job};
    const struct system *system = verdict->system;
    struct inquiry inquiry;
    inquiry.verdict = verdict;
    find_gaps(&inquiry);
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        struct phrase words;
        task_id highest = NO_TASK;
        size_t count = 0;
        for (size_t rank = system->task_count; rank-- > 0;) {
            if (conditions[i](&inquiry, verdict->assignment->order[rank], &words)) {
                highest = verdict->assignment->order[rank];
                count++;
            }
        }
        if (count > 1)
            opam_phrase_append(&words, " (likewise %zu more)", count - 1);
        if (count > 0)
            opam_warn(warnings, "%.200s: \"%.60s\" %s", system->name, system->tasks[highest].name,
                      words.text);
    }
}

static void warn_of_throttling(const struct system *system, const struct warnings *warnings)
{
    const double most = kernel_of(system)->most_load;
    double load = 0;
    for (size_t core = 0; most > 0 && core < queue_count(system); core++)
        load =
            fmax(load, opam_queue_load(system, core) / (double)(system->bound ? 1 : system->cores));
    if (load > most + 1e-9)
        opam_warn(warnings,
                  "%.200s: a core has a load of %.3g, but by default %s stops real-time threads "
                  "past %g; the proof assumes that this limit is off",
                  system->name, load, kernel_of(system)->title, most);
}

bool opam_warn_of_doubts(const struct verdict *verdict, const struct warnings *warnings)
{
    struct phrase why;
    if (model_withholds(verdict->system, &why))
        opam_warn(warnings, "%.200s: no proof: %s", verdict->system->name, why.text);
    warn_of_throttling(verdict->system, warnings);
    if (!verdict->bounds)
        return true;
    warn_of_conditions(verdict, warnings);
    return opam_warn_of_defaults(verdict, warnings);
}
