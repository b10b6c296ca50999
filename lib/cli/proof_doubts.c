#include "cli/proof_doubts.h"

#include <string.h>

#include "adversary/finer_tick.h"
#include "analysis/analysis.h"
#include "analysis/kernels.h"

static void warn_of_kernels(struct cli *cli, const struct system *system,
                            const struct assignment *assignment)
{
    task_id lost[KERNEL_NONE];
    if (!cli_report(cli,
                    opam_find_kernel_losses(system, assignment, lost) || FAIL_MEMORY(&cli->error)))
        return;
    struct error kernels = {""};
    task_id named = NO_TASK;
    for (size_t kernel = 0; kernel < KERNEL_NONE; kernel++) {
        named = named == NO_TASK ? lost[kernel] : named;
        if (lost[kernel] != NO_TASK)
            opam_error_append(&kernels, "%s%s", kernels.message[0] ? " or " : "",
                              opam_kernel_names[kernel]);
    }
    if (named != NO_TASK)
        opam_warn(&cli->warnings,
                  "%.200s: this proof would not hold on %s, first for \"%.60s\"; name your kernel "
                  "with --kernel",
                  system->name, kernels.message, system->tasks[named].name);
}

/* The first hard task that is proved on the system's own tick, but not on a finer one. */
static task_id find_tick_loss(struct analysis *coarse, struct analysis *fine,
                              const struct assignment *assignment)
{
    const struct system *system = opam_analysis_system(coarse);
    ticks final_regions[MAX_TASKS];
    struct assignment finer = *assignment;
    finer.final_regions = final_regions;
    opam_subdivide_final_regions(system, assignment, final_regions);
    const struct bound *before = opam_analysis_bounds(coarse, assignment);
    const struct bound *after = opam_analysis_bounds(fine, &finer);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = assignment->order[rank];
        if (system->tasks[id].hard && before[id].verdict == VERDICT_YES &&
            after[id].verdict != VERDICT_YES)
            return id;
    }
    return NO_TASK;
}

/* Only the bounds for a shared queue count in whole ticks. */
static void warn_of_tick(struct cli *cli, const struct system *system,
                         const struct assignment *assignment)
{
    if (system->tick_is_stated || !uses(system, FEATURE_SHARED_QUEUE))
        return;
    struct arena arena = {0};
    const struct system *finer = opam_subdivide_system(system, &arena);
    struct analysis *coarse = opam_analysis_new(system);
    struct analysis *fine = finer ? opam_analysis_new(finer) : NULL;
    const bool ok =
        cli_report(cli, (!arena.failed && coarse && (fine || !finer)) || FAIL_MEMORY(&cli->error));
    const task_id lost = ok && fine ? find_tick_loss(coarse, fine, assignment) : NO_TASK;
    if (lost != NO_TASK)
        opam_warn(&cli->warnings,
                  "%.200s: the proof for \"%.60s\" holds only if all jobs arrive on multiples of "
                  "%s ms; give the resolution of your clock with --tick",
                  system->name, system->tasks[lost].name, time_text(1, system->tick).text);
    opam_analysis_free(fine);
    opam_analysis_free(coarse);
    opam_arena_free(&arena);
}

void warn_of_weak_proof(struct cli *cli, const struct system *system,
                        const struct assignment *assignment)
{
    warn_of_kernels(cli, system, assignment);
    warn_of_tick(cli, system, assignment);
}

void warn_if_upside_down(struct cli *cli, const struct system *system,
                         const struct subject_source *source, size_t index)
{
    if (system->highest_is_stated)
        return;
    struct subject_source turned = *source;
    turned.flags.given[SETTING_HIGHEST] = true;
    turned.flags.highest = system->highest == HIGHEST_MAX ? HIGHEST_MIN : HIGHEST_MAX;
    struct subject subject;
    struct error refusal;
    const bool built =
        opam_subject_build(&subject, &turned, index, &(struct warnings){0}, &refusal);
    if (!built && strcmp(refusal.message, OUT_OF_MEMORY) == 0)
        cli_report(cli, FAIL_MEMORY(&cli->error));
    if (built) {
        struct analysis *analysis = opam_analysis_new(subject.system);
        if (cli_report(cli, analysis || FAIL_MEMORY(&cli->error)) &&
            opam_analysis_proves(analysis, &subject.system->given, 0, system->task_count))
            opam_warn(&cli->warnings,
                      "%.200s: the priorities look upside down: they are proved safe with "
                      "--highest %s",
                      system->name, opam_highest_names[turned.flags.highest]);
        opam_analysis_free(analysis);
    }
    opam_subject_free(&subject);
}
