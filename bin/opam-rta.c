/* opam-rta: task table -> guaranteed bounds on response times, their causes, or headroom. */
#include <string.h>

#include "bin/rta/views.h"
#include "cli/conclusion.h"
#include "cli/machine.h"
#include "cli/signals.h"
#include "cli/subjects.h"

enum rta_view { RTA_TASK, RTA_CAUSE, RTA_HEADROOM, RTA_SYSTEM, RTA_SUBJECT };
static const char *const view_names[] = {"task", "cause", "headroom", "system", "subject", NULL};

struct rta_request {
    size_t view;
    const char *task; /* the only one to explain, or null */
    atomic_bool has_task;
    bool check;
    int64_t threads;
    struct rta_columns columns;
    struct subject_source source;
    struct conclusions conclusions;
};

static bool has_fault_rate(const struct subject_source *source)
{
    const size_t field = FIELD_SETTINGS + SETTING_FAULT_RATE;
    if (!source->flags.given[SETTING_FAULT_RATE] && !opam_catalog_has(&source->tasks, field) &&
        !opam_catalog_has(&source->settings, field))
        return false;
    for (size_t i = 0; i < source->tasks.count; i++) {
        struct settings settings;
        struct error ignored;
        if (opam_subject_settings(&settings, source, i, &ignored) &&
            settings.given[SETTING_FAULT_RATE])
            return true;
    }
    return false;
}

static bool write_view(struct cli *cli, struct analysis *analysis, const struct verdict *verdict,
                       struct rta_request *request)
{
    const struct system *system = verdict->system;
    struct writer *table = cli->table;
    struct gauge gauge = {cli, (double)system->task_count};
    if (request->view == RTA_HEADROOM)
        return write_task_headroom(table, verdict, gauge_monitor(&gauge));
    if (request->view == RTA_SYSTEM)
        return write_core_headroom(table, verdict);
    if (request->view == RTA_SUBJECT)
        write_subject(table, verdict);
    if (request->view == RTA_TASK)
        write_bounds(table, analysis, verdict, request->columns);
    for (task_id id = 0; request->view == RTA_CAUSE && id < system->task_count; id++) {
        if (request->task && strcmp(request->task, system->tasks[id].name) != 0)
            continue;
        request->has_task = true;
        write_causes(table, analysis, verdict, id, request->columns);
    }
    return true;
}

static bool analyse(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    (void)index;
    struct rta_request *request = context;
    const struct system *system = subject->system;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return FAIL_MEMORY(&cli->error);
    const struct verdict verdict =
        (request->view == RTA_SUBJECT ? opam_check_answers : opam_check)(analysis, &system->given);
    struct conclusion conclusion = conclude_from_verdict(&verdict);
    if (request->view != RTA_TASK)
        conclusion.next_steps &= request->view == RTA_CAUSE ? ~(unsigned)NEXT_CAUSES : 0;
    const bool ok = conclude_spare(cli, system, &conclusion) &&
                    opam_warn_of_doubts(&verdict, &cli->warnings) &&
                    write_view(cli, analysis, &verdict, request);
    if (verdict.answer != VERDICT_YES)
        opam_warn_if_upside_down(analysis, &cli->warnings);
    conclusion.fails = request->check && conclusion.finding != FOUND_PROVED;
    conclusion.warns &= !conclusion.fails;
    if (ok)
        conclusions_add(cli->conclusions, system->name, &conclusion);
    opam_analysis_free(analysis);
    return ok || FAIL_MEMORY(&cli->error);
}

int main(int argc, char **argv)
{
    struct cli cli;
    struct rta_request request = {RTA_TASK};
    const struct option options[] = {
        {"by", OPTION_CHOICE, &request.view, "VIEW",
         "task (default); cause: what makes up each bound; headroom: how far each wcet may grow; "
         "system: how far all may grow; subject: one verdict for each system",
         .letter = 'b', .choices = view_names},
        {"task", OPTION_TEXT, &request.task, "NAME", "with --by cause, explain only this task"},
        {"check", OPTION_FLAG, &request.check,
         .help = "exit 1 unless every hard task is proved safe"},
        SPARE_OPTION(&cli),
        THREADS_OPTION(&request.threads),
        {0},
    };
    const struct command command = {
        "opam-rta",
        "Bounds each task's response time under the table's priorities, for all arrivals\n"
        "and all execution times up to wcet.",
        "opam-rta --kernel freertos --by cause tasks.csv", options, .takes_settings = true};

    cli_start(&cli, &command, argc, argv);
    if (request.task && request.view != RTA_CAUSE) {
        cli_report(&cli, FAIL(&cli.error, "--task needs --by cause"));
    } else if (subjects_read(&cli, NULL, &request.source)) {
        request.conclusions = conclusions_open(&cli, request.source.tasks.count);
        request.columns =
            (struct rta_columns){has_fault_rate(&request.source),
                                 opam_catalog_has(&request.source.tasks, FIELD_END_TO_END)};
        /* Then a signal leaves the rows that are done. A named file must be complete. */
        if (request.view == RTA_HEADROOM && !cli.output.temporary)
            signals_defer();
        cli.conclusions = &request.conclusions;
        struct workers *workers = machine_open(request.threads).workers;
        subjects_in_parallel(&cli, &request.source, analyse, &request, workers);
        opam_workers_free(workers);
        if (request.task && !request.has_task && cli.status != STATUS_ERROR)
            cli_report(&cli, FAIL(&cli.error, "--task: none is named \"%.60s\"", request.task));
        conclusions_close(&request.conclusions);
    }
    subjects_free(&request.source);
    return cli_finish(&cli);
}
