/* opam-rta: task table -> guaranteed bounds on response times, their causes, or headroom. */
#include <math.h>
#include <string.h>

#include "analysis/analysis.h"
#include "analysis/headroom.h"
#include "cli/bound_conclusion.h"
#include "cli/proof_doubts.h"
#include "cli/subjects.h"
#include "table/results/bound_table.h"

enum rta_view { RTA_TASK, RTA_CAUSE, RTA_HEADROOM, RTA_SYSTEM };
static const char *const view_names[] = {"task", "cause", "headroom", "system", NULL};

struct rta_request {
    size_t view;
    const char *task; /* the only one to explain, or null */
    bool has_task, check;
    bool has_faults; /* some subject has, so all rows get the column */
    struct subject_source source;
    struct conclusions conclusions;
};

static bool has_fault_rate(const struct subject_source *source)
{
    for (size_t i = 0; i < source->tasks.count; i++) {
        struct settings settings = source->flags;
        struct error ignored;
        if (opam_setting_collect(&settings, SETTING_FAULT_RATE, &source->tasks.groups[i],
                                 &ignored) &&
            settings.given[SETTING_FAULT_RATE])
            return true;
    }
    return false;
}

static void write_tasks(struct writer *table, struct analysis *analysis, const struct bound *bounds,
                        bool has_faults)
{
    const struct system *system = opam_analysis_system(analysis);
    double chances[MAX_TASKS];
    for (size_t id = 0; has_faults && id < system->task_count; id++)
        chances[id] = system->fault_rate > 0 &&
                              (bounds[id].response != NEVER || bounds[id].verdict == VERDICT_NO)
                          ? opam_analysis_bound_miss_probability(analysis, (task_id)id)
                          : NAN;
    opam_write_bounds(table, &(struct verdict){system, .bounds = bounds},
                      has_faults ? chances : NULL);
}

static void write_causes(struct writer *table, struct analysis *analysis,
                         struct rta_request *request)
{
    const struct system *system = opam_analysis_system(analysis);
    for (size_t id = 0; id < system->task_count; id++) {
        if (request->task && strcmp(request->task, system->tasks[id].name) != 0)
            continue;
        request->has_task = true;
        const struct delay *delays = NULL;
        const size_t count = opam_analysis_delays(analysis, (task_id)id, &delays);
        opam_write_delays(table, system, id, delays, count);
    }
}

static bool write_task_headroom(struct writer *table, const struct system *system)
{
    struct headroom by_task[MAX_TASKS];
    const bool ok = opam_find_task_headroom(system, by_task);
    if (ok)
        opam_write_task_headroom(table, system, by_task);
    return ok;
}

static bool write_core_headroom(struct writer *table, const struct system *system)
{
    struct core_headroom by_queue[MAX_CORES];
    const bool ok = opam_find_core_headroom(system, by_queue);
    if (ok)
        opam_write_core_headroom(table, system, by_queue);
    return ok;
}

static bool write_view(struct writer *table, struct analysis *analysis, const struct bound *bounds,
                       struct rta_request *request)
{
    if (request->view == RTA_HEADROOM)
        return write_task_headroom(table, opam_analysis_system(analysis));
    if (request->view == RTA_SYSTEM)
        return write_core_headroom(table, opam_analysis_system(analysis));
    if (request->view == RTA_CAUSE)
        write_causes(table, analysis, request);
    else
        write_tasks(table, analysis, bounds, request->has_faults);
    return true;
}

static bool analyse(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    struct rta_request *request = context;
    const struct system *system = subject->system;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return FAIL_MEMORY(&cli->error);
    const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
    struct conclusion conclusion = conclude_from_bounds(system, system->given.order, bounds);
    conclusion.fails = request->check && conclusion.finding != FOUND_PROVED;
    if (request->view != RTA_TASK)
        conclusion.next_steps &= request->view == RTA_CAUSE ? ~(unsigned)NEXT_CAUSES : 0;
    if (conclusion.finding != FOUND_PROVED)
        warn_if_upside_down(cli, system, &request->source, index);
    warn_of_weak_proof(cli, system, &system->given);
    const bool ok = write_view(cli->table, analysis, bounds, request);
    if (ok)
        conclusions_add(&request->conclusions, system->name, &conclusion);
    opam_analysis_free(analysis);
    return ok || FAIL_MEMORY(&cli->error);
}

int main(int argc, char **argv)
{
    (void)argc;
    struct rta_request request = {RTA_TASK};
    const struct option options[] = {
        {"by", OPTION_CHOICE, &request.view, "VIEW",
         "task (default); cause: what makes up each bound; headroom: how far each wcet may grow; "
         "system: how far all may grow",
         .letter = 'b', .choices = view_names},
        {"task", OPTION_TEXT, &request.task, "NAME", "with --by cause, explain only this task"},
        {"check", OPTION_FLAG, &request.check,
         .help = "exit 1 unless every hard task is proved safe"},
        {0},
    };
    const struct command command = {
        "opam-rta",
        "Bounds each task's response time under the table's priorities, for all arrivals\n"
        "and all execution times up to wcet.",
        "opam-rta --kernel freertos --by cause tasks.csv", options, .takes_settings = true};

    struct cli cli;
    cli_start(&cli, &command, argv);
    if (request.task && request.view != RTA_CAUSE) {
        cli_report(&cli, FAIL(&cli.error, "--task needs --by cause"));
    } else if (subjects_read(&cli, NULL, &request.source)) {
        request.conclusions = conclusions_open(&cli, request.source.tasks.count);
        request.has_faults = has_fault_rate(&request.source);
        subjects_for_each(&cli, &request.source, analyse, &request);
        if (request.task && !request.has_task && cli.status != STATUS_ERROR)
            cli_report(&cli, FAIL(&cli.error, "--task: none is named \"%.60s\"", request.task));
        conclusions_close(&request.conclusions);
    }
    subjects_free(&request.source);
    return cli_finish(&cli);
}
