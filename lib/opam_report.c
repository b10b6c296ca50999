/* The part of opam.h that gives bounds and classical assignments. */
#include <stdlib.h>

#include "assign/assign.h"
#include "check/check.h"
#include "model/kernel.h"
#include "opam_parts.h"
#include "priority/numbers.h"

struct opam_report {
    size_t count;
    struct opam_task_report *tasks;
    bool proved, cut_short;
    struct arena arena;
};

/* A report in the making. */
struct report_draft {
    struct opam_report *report;
    struct analysis *analysis;
    struct assignment assignment;
    struct error error;
};

static bool begin_report(struct report_draft *draft, const struct system *system)
{
    *draft = (struct report_draft){calloc(1, sizeof *draft->report), opam_analysis_new(system)};
    if (draft->report)
        draft->assignment = opam_assignment_new(&draft->report->arena, system, &system->given);
    return (draft->analysis && draft->assignment.order) || FAIL_MEMORY(&draft->error);
}

static bool fill_report(struct report_draft *draft, const int64_t *priorities)
{
    static const enum opam_verdict verdicts[] = {
        [VERDICT_YES] = OPAM_YES, [VERDICT_NO] = OPAM_NO, [VERDICT_UNKNOWN] = OPAM_UNKNOWN};
    const struct system *system = opam_analysis_system(draft->analysis);
    const struct verdict verdict = opam_check(draft->analysis, &draft->assignment);
    const struct bound *bounds = verdict.bounds;
    struct opam_report *report = draft->report;
    report->count = system->task_count;
    report->tasks = ARENA_NEW(&report->arena, struct opam_task_report, report->count);
    report->proved = verdict.answer == VERDICT_YES;
    for (size_t id = 0; report->tasks && id < report->count; id++) {
        const struct task *task = &system->tasks[id];
        report->tasks[id] = (struct opam_task_report){
            .priority = priorities[id],
            .threshold = task->isr
                             ? priorities[id]
                             : opam_proposal_threshold(system, &draft->assignment, priorities, id),
            .final_region =
                public_time(final_region_of(system, &draft->assignment, id), system->tick),
            .blocking = public_time(bounds[id].blocking, system->tick),
            .response_bound = public_time(bounds[id].response, system->tick),
            .deadline =
                public_time(task->deadline == NO_DEADLINE ? NEVER : task->deadline, system->tick),
            .end_to_end_bound = public_time(bounds[id].end_to_end, system->tick),
            .miss_probability = opam_miss_probability_of(draft->analysis, &verdict, (task_id)id),
            .hard = task->hard,
            .schedulable = verdicts[bounds[id].verdict],
            .note = opam_arena_text(&report->arena, opam_verdict_note(&verdict, id).text)};
    }
    return !report->arena.failed || FAIL_MEMORY(&draft->error);
}

static struct opam_report *end_report(struct report_draft *draft, bool ok, struct opam_error *error)
{
    opam_analysis_free(draft->analysis);
    if (ok)
        return draft->report;
    opam_report_free(draft->report);
    return fail_publicly(error, &draft->error);
}

/* The sign makes a thread cooperative, which the table has already settled. */
static bool keeps_signs(const struct system *system, const int64_t *priorities, struct error *error)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (!task->isr &&
            is_cooperative_number(system, priorities[id]) != is_cooperative_thread(system, task))
            return FAIL(error, "priorities: under %s, \"%.60s\" must keep its sign",
                        opam_kernel_names[system->kernel], task->name);
    }
    return true;
}

struct opam_report *opam_analyse(const struct opam_tasks *tasks, const int64_t *priorities,
                                 struct opam_error *error)
{
    const struct system *system = tasks->subject.system;
    int64_t numbers[MAX_TASKS] = {0};
    for (size_t id = 0; id < system->task_count; id++)
        numbers[id] = priorities ? priorities[id] : system->tasks[id].priority;
    struct report_draft draft;
    const bool ok = begin_report(&draft, system) && keeps_signs(system, numbers, &draft.error);
    if (ok)
        opam_assignment_from_priorities(&draft.assignment, system, numbers);
    return end_report(&draft, ok && fill_report(&draft, numbers), error);
}

static bool find_method(const char *name, enum assign_method *method, struct error *error)
{
    for (*method = 0; *method < ASSIGN_COUNT; ++*method)
        if (strcmp(name, opam_assign_names[*method]) == 0)
            return true;
    opam_error_set(error, "method: \"%.60s\" is none of", name);
    for (size_t i = 0; i < ASSIGN_COUNT; i++)
        opam_error_append(error, "%s %s", i > 0 ? "," : "", opam_assign_names[i]);
    return false;
}

static bool report_method(struct report_draft *draft, enum assign_method method)
{
    const enum assign_status status = opam_assign(draft->analysis, method, &draft->assignment);
    const struct priority_rules rules =
        opam_rules_of_result(opam_analysis_system(draft->analysis), method, &draft->assignment);
    int64_t priorities[MAX_TASKS];
    opam_number_tasks(&rules, &draft->assignment, priorities);
    draft->report->cut_short = status == ASSIGN_CUT_SHORT;
    return status == ASSIGN_NO_MEMORY ? FAIL_MEMORY(&draft->error) : fill_report(draft, priorities);
}

struct opam_report *opam_assign_by(const struct opam_tasks *tasks, const char *method,
                                   struct opam_error *error)
{
    const struct system *system = tasks->subject.system;
    enum assign_method chosen = ASSIGN_OPA;
    struct report_draft draft;
    const bool ok = begin_report(&draft, system) &&
                    (!method || find_method(method, &chosen, &draft.error)) &&
                    opam_assign_applies(system, chosen, &(struct warnings){0}, &draft.error) &&
                    report_method(&draft, chosen);
    return end_report(&draft, ok, error);
}

const struct opam_task_report *opam_report_task(const struct opam_report *report, size_t task)
{
    return task < report->count ? &report->tasks[task] : NULL;
}

int opam_report_proved(const struct opam_report *report)
{
    return report->proved;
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
    free(report);
}
