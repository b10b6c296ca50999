/* From one subject to its written tables: cores, priorities, and the system that they make. */
#include "bin/assign/parts.h"
#include "cli/changes.h"
#include "cli/subjects.h"
#include "priority/numbers.h"

struct subject_run {
    struct cli *cli;
    const struct assign_request *request;
    const struct subject *subject;
    size_t index;
    struct assign_effort effort;
    struct analysis *analysis; /* of the subject's system */
};

/* A clone of the subject's system with every task on a core, or null with the cause. */
static struct system *partition(const struct subject_run *run, enum assign_method method)
{
    struct cli *cli = run->cli;
    const struct assign_request *request = run->request;
    const struct system *system = run->subject->system;
    if (system->cores == 1 && !run->subject->settings.given[SETTING_CORES]) {
        opam_error_set(&cli->error, "--partition needs the number of cores: give --cores");
        return NULL;
    }
    uint16_t cores[MAX_TASKS];
    struct system *longer = cli->spare > 0 ? opam_with_spare(system, cli->spare) : NULL;
    const struct partition_request how = {(enum partition_rule)request->partition_rule, method,
                                          run->effort};
    const bool ok =
        ((longer || cli->spare == 0) && opam_partition(longer ? longer : system, how, cores)) ||
        FAIL_MEMORY(&cli->error);
    opam_system_free(longer);
    return ok ? opam_bind_to_cores(system, cores, &cli->error) : NULL;
}

/* With --spare the method works on longer executions, and its final regions are scaled back. False
 * when memory runs out. */
static bool run_method(const struct subject_run *run, const struct system *system,
                       struct method_result *result, struct assignment *found)
{
    struct cli *cli = run->cli;
    const struct assign_request *request = run->request;
    struct system *longer = cli->spare > 0 ? opam_with_spare(system, cli->spare) : NULL;
    if (cli->spare > 0 && !longer)
        return false;
    const bool is_as_read = !longer && !request->partitions;
    struct analysis *analysis =
        is_as_read ? run->analysis : opam_analysis_new(longer ? longer : system);
    result->status = analysis
                         ? opam_assign_with_effort(analysis, result->method, run->effort, found)
                         : ASSIGN_NO_MEMORY;
    if (result->status == ASSIGN_FINISHED && is_as_read) {
        result->is_optimal =
            assign_searches(result->method) && opam_analysis_depends_on_sets(analysis);
        result->is_exact = opam_analysis_is_exact(analysis);
    }
    for (size_t id = 0; longer && id < system->task_count; id++) {
        const ticks wcet = longer->tasks[id].wcet;
        found->final_regions[id] =
            result->method != ASSIGN_FNR_PA
                ? system->tasks[id].final_region
                : (ticks)(((wide)found->final_regions[id] * system->tasks[id].wcet + wcet - 1) /
                          wcet);
    }
    opam_analysis_free(is_as_read ? NULL : analysis);
    opam_system_free(longer);
    return result->status != ASSIGN_NO_MEMORY;
}

static bool find_assignment(const struct subject_run *run, const struct system *system,
                            struct method_result *result, struct assignment *found)
{
    struct cli *cli = run->cli;
    const struct assign_request *request = run->request;
    if (!request->front.path)
        return run_method(run, system, result, found) || FAIL_MEMORY(&cli->error);
    const struct row_group *rows = opam_subject_rows(run->subject, &request->fronts, &cli->error);
    return rows && choose_from_front(rows, run->subject, request->front, found, &cli->warnings,
                                     &cli->error);
}

static bool propose_for(const struct subject_run *run, struct system *system,
                        enum assign_method method)
{
    struct cli *cli = run->cli;
    const struct assign_request *request = run->request;
    const struct subject *subject = run->subject;
    struct method_result result = {method};
    struct assignment found = opam_assignment_new(&system->arena, system, &system->given);
    if (!(found.order || FAIL_MEMORY(&cli->error)) ||
        !find_assignment(run, system, &result, &found))
        return false;
    result.rules = opam_rules_of_result(system, method, &found);
    struct system *applied = opam_apply_proposal(&result.rules, &found);
    if (!applied)
        return FAIL_MEMORY(&cli->error);
    result.applied = applied;
    if (request->methods.count > 1)
        opam_set_label(cli->table, "label_method", opam_assign_names[method]);
    bool ok = true;
    if (request->editing->is_wanted)
        ok = editing_add(request->editing, subject, run->index, applied, &cli->error);
    else
        opam_write_applied(cli->table, &request->layout, subject, applied);
    tell_applied(cli, subject, &result.rules, applied,
                 cli->conclusions->one_by_one && request->methods.count == 1);
    ok = ok && (report_assignment(cli, request, &result) || FAIL_MEMORY(&cli->error));
    opam_system_free(applied);
    return ok;
}

bool propose(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    const struct assign_request *request = context;
    const struct method_list *methods = &request->methods;
    struct system *system = subject->system;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return FAIL_MEMORY(&cli->error);
    opam_warn_if_upside_down(analysis, &cli->warnings);
    struct gauge gauge = {cli, 2e6 * (double)methods->count};
    const struct subject_run run = {
        cli, request, subject, index, {request->effort, gauge_monitor(&gauge)}, analysis};
    bool ok = true;
    if (subject->sequences.count > 0 && !request->keeps_arrivals && !request->editing->is_wanted &&
        cli_is_watched(cli) && (index == 0 || cli->conclusions->one_by_one))
        cli_say(cli, "%.200s: the listed arrivals were dropped; --keep-arrivals passes them on",
                system->name);
    for (size_t i = 0; ok && i < methods->count; i++)
        ok = subjects_blame(
            cli, system,
            opam_assign_applies(system, methods->items[i], &cli->warnings, &cli->error));
    for (size_t i = 0; ok && i < methods->count; i++) {
        struct system *bound = request->partitions ? partition(&run, methods->items[i]) : NULL;
        ok = subjects_blame(cli, system, bound || !request->partitions) &&
             propose_for(&run, bound ? bound : system,
                         request->front.path ? ASSIGN_COUNT : methods->items[i]);
        opam_system_free(bound);
    }
    opam_analysis_free(analysis);
    return ok;
}
