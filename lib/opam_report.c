/* The part of opam.h that gives bounds and classical assignments. */
#include <stdlib.h>

#include "assign/assign.h"
#include "check/check.h"
#include "model/clone.h"
#include "model/link.h"
#include "opam_parts.h"
#include "priority/numbers.h"

struct opam_report {
    size_t count;
    struct opam_task_report *tasks;
    bool proved, cut_short;
    struct warning_log warnings;
    struct arena arena;
};

static bool fill_report(struct opam_report *report, struct analysis *analysis,
                        const struct assignment *assignment)
{
    static const enum opam_verdict verdicts[] = {
        [VERDICT_YES] = OPAM_YES, [VERDICT_NO] = OPAM_NO, [VERDICT_UNKNOWN] = OPAM_UNKNOWN};
    const struct system *system = opam_analysis_system(analysis);
    const struct warnings warnings = opam_warnings_into(&report->warnings);
    opam_warn_if_upside_down(analysis, &warnings);
    const struct verdict verdict = opam_check(analysis, assignment);
    int64_t priorities[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        priorities[id] = system->tasks[id].priority;
    report->count = system->task_count;
    report->tasks = ARENA_NEW(&report->arena, struct opam_task_report, report->count);
    report->proved = verdict.answer == VERDICT_YES;
    for (size_t id = 0; report->tasks && id < report->count; id++) {
        const struct task *task = &system->tasks[id];
        const struct bound *bound = &verdict.bounds[id];
        report->tasks[id] = (struct opam_task_report){
            .priority = task->priority,
            .threshold = task->isr ? task->priority
                                   : opam_proposal_threshold(system, assignment, priorities, id),
            .final_region = public_time(final_region_of(system, assignment, id), system->tick),
            .blocking = public_time(bound->blocking, system->tick),
            .response_bound = public_time(bound->response, system->tick),
            .deadline =
                public_time(task->deadline == NO_DEADLINE ? NEVER : task->deadline, system->tick),
            .end_to_end_bound = public_time(bound->end_to_end, system->tick),
            .miss_probability = opam_miss_probability_of(analysis, &verdict, (task_id)id),
            .hard = task->hard,
            .schedulable = verdicts[bound->verdict],
            .note = opam_arena_text(&report->arena, opam_verdict_note(&verdict, id).text)};
    }
    return opam_warn_of_doubts(&verdict, &warnings) && !report->arena.failed &&
           !report->warnings.lost_one;
}

/* Of a system with its new numbers, which it frees. That is null if memory has run out. */
static struct opam_report *report_on(struct system *system, const struct assignment *assignment,
                                     struct opam_error *error)
{
    struct opam_report *report = calloc(1, sizeof *report);
    struct analysis *analysis = system ? opam_analysis_new(system) : NULL;
    const bool ok = report && analysis && fill_report(report, analysis, assignment);
    opam_analysis_free(analysis);
    opam_system_free(system);
    if (ok)
        return report;
    opam_report_free(report);
    return fail_publicly(error, &(struct error){OUT_OF_MEMORY});
}

/* Which handlers are above the limit depends on their numbers, so the clone is linked again. */
static struct system *renumber(const struct system *system, const int64_t *priorities)
{
    struct system *clone = opam_system_clone(system);
    if (!clone)
        return NULL;
    for (size_t id = 0; id < system->task_count; id++) {
        clone->tasks[id].lacks_priority &= priorities[id] == system->tasks[id].priority;
        clone->tasks[id].priority = priorities[id];
    }
    opam_assignment_from_priorities(&clone->given, clone, priorities);
    if (opam_system_link(clone, &(struct link_fault){0}, &(struct error){""}))
        return clone;
    opam_system_free(clone);
    return NULL;
}

struct opam_report *opam_analyse(const struct opam_tasks *tasks, const int64_t *priorities,
                                 struct opam_error *error)
{
    const struct system *system = tasks->subject.system;
    if (!priorities)
        return report_on(opam_system_clone(system), &system->given, error);
    struct error cause;
    if (!opam_accept_priorities(system, priorities, &cause))
        return fail_publicly(error, &cause);
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment assignment = {order, levels, system->given.thresholds};
    opam_assignment_from_priorities(&assignment, system, priorities);
    return report_on(renumber(system, priorities), &assignment, error);
}

struct opam_report *opam_assign_by(const struct opam_tasks *tasks, const char *method,
                                   struct opam_error *error)
{
    const struct system *system = tasks->subject.system;
    size_t chosen = ASSIGN_OPA;
    struct error cause;
    if ((method && !opam_find_method(method, opam_assign_names, &chosen, &cause)) ||
        !opam_assign_applies(system, (enum assign_method)chosen, &(struct warnings){0}, &cause))
        return fail_publicly(error, &cause);
    struct arena arena = {0};
    struct assignment found = opam_assignment_new(&arena, system, &system->given);
    struct analysis *analysis = found.order ? opam_analysis_new(system) : NULL;
    const enum assign_status status =
        analysis ? opam_assign(analysis, (enum assign_method)chosen, &found) : ASSIGN_NO_MEMORY;
    struct system *applied = NULL;
    if (status != ASSIGN_NO_MEMORY) {
        const struct priority_rules rules =
            opam_rules_of_result(system, (enum assign_method)chosen, &found);
        applied = opam_apply_proposal(&rules, &found);
    }
    opam_analysis_free(analysis);
    opam_arena_free(&arena);
    struct opam_report *report = report_on(applied, applied ? &applied->given : NULL, error);
    if (report)
        report->cut_short = status == ASSIGN_CUT_SHORT;
    return report;
}

const struct opam_task_report *opam_report_task(const struct opam_report *report, size_t task)
{
    return task < report->count ? &report->tasks[task] : NULL;
}

int opam_report_proved(const struct opam_report *report)
{
    return report->proved;
}

const char *opam_report_warnings(const struct opam_report *report)
{
    return report->warnings.text ? report->warnings.text : "";
}

int opam_report_cut_short(const struct opam_report *report)
{
    return report->cut_short;
}

void opam_report_free(struct opam_report *report)
{
    if (!report)
        return;
    opam_arena_free(&report->arena);
    free(report->warnings.text);
    free(report);
}
