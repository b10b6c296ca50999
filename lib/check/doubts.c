/* What a proof rests on that the table does not say. */
#include "check/check.h"

#include "model/clone.h"
#include "model/kernel.h"

/* Finds the highest hard task that is proved, but would not be in `variant`; NO_TASK if none. */
static bool find_loss(const struct verdict *proof, const struct system *variant,
                      const struct assignment *assignment, task_id *lost)
{
    struct analysis *analysis = opam_analysis_new(variant);
    if (!analysis)
        return false;
    const struct bound *there = opam_analysis_bounds(analysis, assignment);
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

/* Only the bounds for a shared queue count in whole ticks. */
static bool warn_of_tick(const struct verdict *proof, const struct warnings *warnings)
{
    enum { FINER_PLACES = 2, FINER_TICKS = 100 };
    const struct system *system = proof->system;
    if (system->tick_is_stated || !uses(system, FEATURE_SHARED_QUEUE))
        return true;
    ticks final_regions[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        final_regions[id] = FINER_TICKS * min_i64(final_region_of(system, proof->assignment, id),
                                                  system->tasks[id].wcet);
    struct assignment assignment = *proof->assignment;
    assignment.final_regions = final_regions;
    struct system *finer = opam_system_rescale(system, FINER_PLACES);
    task_id lost = NO_TASK;
    const bool ok = !finer || find_loss(proof, finer, &assignment, &lost);
    opam_system_free(finer);
    if (lost != NO_TASK)
        opam_warn(warnings,
                  "%.200s: the proof for \"%.60s\" holds only if all jobs arrive on multiples of "
                  "%s ms; give the resolution of your clock with --tick",
                  system->name, system->tasks[lost].name, time_text(1, system->tick).text);
    return ok;
}

bool opam_warn_of_doubts(const struct verdict *verdict, const struct warnings *warnings)
{
    return warn_of_kernels(verdict, warnings) && warn_of_tick(verdict, warnings);
}
