/* Whether a verdict would change if a setting that nobody stated were otherwise. */
#include "check/parts.h"
#include "model/clone.h"
#include "model/kernel.h"
#include "model/link.h"
#include "model/ties.h"

/* Finds the highest hard task that is proved, but would not be in `variant`; NO_TASK if none. */
static bool find_loss(const struct verdict *proof, const struct system *variant,
                      const struct assignment *assignment, task_id *lost)
{
    struct analysis *analysis = opam_analysis_new(variant);
    if (!analysis)
        return false;
    const struct bound *there = opam_analysis_answers(analysis, assignment);
    *lost = NO_TASK;
    for (size_t rank = variant->task_count; rank-- > 0;) {
        const task_id id = assignment->order[rank];
        if (proof->bounds[id].verdict == VERDICT_YES &&
            hard_verdict(variant, there, id) != VERDICT_YES)
            *lost = id;
    }
    opam_analysis_free(analysis);
    return true;
}

static bool looks_cooperative(const struct system *system, const struct task *task)
{
    return system->highest == HIGHEST_MIN && !task->isr && task->priority < 0;
}

/* Whether the table could describe that kernel, and uses something in which it differs. */
static bool may_differ(const struct system *system, const struct kernel_facts *kernel)
{
    bool cooperative = false;
    bool all_frames = !uses(system, LOCK_FEATURES | FEATURE_HANDLERS | FEATURE_SHARED_QUEUE);
    for (size_t id = 0; id < system->task_count; id++) {
        cooperative |= looks_cooperative(system, &system->tasks[id]);
        all_frames &= !system->tasks[id].preemptive;
    }
    const feature_set lacked = opam_kernels[KERNEL_NONE].protocols & ~kernel->protocols;
    const feature_set telling =
        lacked ? kernel->protocols & ~(feature_set)FEATURE_PLAIN_LOCKS : LOCK_FEATURES;
    if (kernel->is_bus)
        return all_frames;
    return !uses(system, lacked) &&
           (uses(system, telling) || (cooperative && kernel->cooperative_signs));
}

static bool find_kernel_loss(const struct verdict *proof, enum kernel kernel, task_id *lost)
{
    struct system *variant = opam_system_clone(proof->system);
    if (!variant)
        return false;
    variant->kernel = kernel;
    for (struct task *task = variant->tasks; task < variant->tasks + variant->task_count; task++) {
        task->priority = looks_cooperative(variant, task) ? -1 : 0;
        task->preemptive &= !is_cooperative_thread(variant, task);
    }
    const bool ok = find_loss(proof, variant, proof->assignment, lost);
    opam_system_free(variant);
    return ok;
}

static bool warn_of_kernels(const struct verdict *proof, const struct warnings *warnings)
{
    const struct system *system = proof->system;
    struct phrase kernels = {""};
    task_id first = NO_TASK;
    for (enum kernel kernel = 0; system->kernel == KERNEL_NONE && kernel < KERNEL_NONE; kernel++) {
        task_id lost = NO_TASK;
        if (may_differ(system, &opam_kernels[kernel]) && !find_kernel_loss(proof, kernel, &lost))
            return false;
        if (lost != NO_TASK)
            opam_phrase_append(&kernels, "%s%s", first != NO_TASK ? " or " : "",
                               opam_kernel_names[kernel]);
        first = first == NO_TASK ? lost : first;
    }
    if (first != NO_TASK)
        opam_warn(warnings,
                  "%.200s: this proof would not hold on %s, first for \"%.60s\"; name your kernel "
                  "with --kernel",
                  system->name, kernels.text, system->tasks[first].name);
    return true;
}

static bool warn_of_handlers(const struct verdict *proof, const struct warnings *warnings)
{
    const struct system *system = proof->system;
    if (system->isr_highest_is_stated || kernel_of(system)->handlers_follow_threads ||
        system->handler_count < 2)
        return true;
    struct system *turned = opam_system_clone(system);
    if (!turned)
        return false;
    turned->isr_highest = system->isr_highest == HIGHEST_MAX ? HIGHEST_MIN : HIGHEST_MAX;
    int64_t keys[MAX_TASKS];
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = proof->assignment->order[rank];
        keys[id] =
            (int64_t)(system->tasks[id].isr ? -1 : 1) * (level_at(proof->assignment, rank) + 1);
    }
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment assignment = {order, levels, proof->assignment->thresholds,
                                    proof->assignment->final_regions};
    order_copy(order, proof->assignment->order, system->task_count);
    opam_rank_by_keys(&assignment, system, keys);
    order_copy(turned->given.order, order, system->task_count);
    task_id lost = NO_TASK;
    const bool ok = opam_system_link(turned, &(struct link_fault){0}, &(struct error){""}) &&
                    find_loss(proof, turned, &assignment, &lost);
    opam_system_free(turned);
    if (lost != NO_TASK)
        opam_warn(warnings,
                  "%.200s: the proof for \"%.60s\" holds only if the %s number wins among "
                  "handlers, which depends on your processor; state it with --isr-highest",
                  system->name, system->tasks[lost].name,
                  system->isr_highest == HIGHEST_MAX ? "greatest" : "least");
    return ok;
}

bool opam_warn_of_defaults(const struct verdict *verdict, const struct warnings *warnings)
{
    return warn_of_kernels(verdict, warnings) && warn_of_handlers(verdict, warnings);
}

void opam_warn_if_upside_down(struct analysis *analysis, const struct warnings *warnings)
{
    const struct system *system = opam_analysis_system(analysis);
    if (system->highest_is_stated)
        return;
    int64_t keys[MAX_TASKS];
    task_id thresholds[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const bool stays = task->lacks_priority || (task->isr && system->isr_highest_is_stated);
        keys[id] =
            (stays ? 1 : -1) * (system->given.levels[id] + 1) - (task->isr ? 4 * MAX_TASKS : 0);
        thresholds[id] = (task_id)id;
    }
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment turned = {order, levels, thresholds};
    order_copy(order, system->given.order, system->task_count);
    opam_rank_by_keys(&turned, system, keys);
    if (!order_equal(order, system->given.order, system->task_count) &&
        opam_analysis_proves(analysis, &turned, 0, system->task_count) &&
        !opam_analysis_proves(analysis, &system->given, 0, system->task_count))
        opam_warn(warnings,
                  "%.200s: the priorities look upside down: they are proved safe with --highest %s",
                  system->name,
                  opam_highest_names[system->highest == HIGHEST_MAX ? HIGHEST_MIN : HIGHEST_MAX]);
}
