/* opam-assign: task table -> the same table with classical priorities, or those of a front. */
#include <string.h>

#include "bin/assign/parts.h"
#include "cli/changes.h"
#include "cli/subjects.h"
#include "table/tasks/task_writer.h"

struct invocation {
    size_t method;
    bool method_given, check;
    const char *front_path;
    struct front_choice choice;

    struct subject_source source;
    struct catalog fronts;
    struct task_layout layout;
    struct conclusions conclusions;
};

static bool take_from_front(struct cli *cli, const struct invocation *job,
                            const struct subject *subject, size_t index, struct assignment *found)
{
    const struct row_group *rows =
        opam_catalog_match(&job->fronts, &job->source.tasks, index, &cli->error);
    return rows &&
           choose_from_front(rows, subject, job->choice, found, &cli->warnings, &cli->error);
}

static bool run_method(struct cli *cli, struct analysis *analysis, struct assign_report *report,
                       struct assignment *found)
{
    const struct system *system = opam_analysis_system(analysis);
    if (!subjects_blame(cli, system,
                        opam_assign_applies(system, report->method, &cli->warnings, &cli->error)))
        return false;
    report->status = opam_assign(analysis, report->method, found);
    return report->status != ASSIGN_NO_MEMORY || FAIL_MEMORY(&cli->error);
}

static bool assign(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    struct invocation *job = context;
    const struct system *system = subject->system;
    struct assign_report report = {job->front_path ? ASSIGN_COUNT : (enum assign_method)job->method,
                                   ASSIGN_FINISHED, job->check};
    struct analysis *analysis = opam_analysis_new(system);
    struct assignment found = opam_assignment_new(&subject->system->arena, system, &system->given);
    const bool ok = ((analysis && found.order) || FAIL_MEMORY(&cli->error)) &&
                    (job->front_path ? take_from_front(cli, job, subject, index, &found)
                                     : run_method(cli, analysis, &report, &found));
    if (ok) {
        const struct priority_rules rules = opam_rules_of_result(system, report.method, &found);
        opam_write_proposal(cli->table, &job->layout, subject, &rules, &found);
        tell_changes(cli, subject, &rules, &found);
        report_assignment(&job->conclusions, report, analysis, &found);
    }
    opam_analysis_free(analysis);
    return ok;
}

static bool check_usage(const struct cli *cli, const struct invocation *job, struct error *error)
{
    if (!job->front_path)
        return !(job->choice.run || job->choice.solution) ||
               FAIL(error, "--%s needs --from", job->choice.solution ? "solution" : "run");
    if (job->method_given)
        return FAIL(error, "give --method or --from, not both");
    for (size_t i = 0; i < cli->file_count; i++)
        if (strcmp(job->front_path, "-") == 0 && strcmp(cli->files[i], "-") == 0)
            return FAIL(error, "--from: the front is on standard input, so name the task file");
    return true;
}

static void run(struct cli *cli, struct invocation *job)
{
    const enum task_table_kind kind = job->method == ASSIGN_OPTA     ? TASKS_WITH_NEW_THRESHOLDS
                                      : job->method == ASSIGN_FNR_PA ? TASKS_WITH_NEW_FINAL_REGIONS
                                                                     : TASKS_WITH_NEW_PRIORITIES;
    if (cli_report(cli, check_usage(cli, job, &cli->error)) &&
        subjects_read(cli, NULL, &job->source) &&
        (!job->front_path ||
         subjects_read_fronts(cli, job->front_path, &job->source, &job->fronts)) &&
        cli_report(cli, opam_task_layout_init(&job->layout, &job->source, kind) ||
                            FAIL_MEMORY(&cli->error))) {
        job->conclusions = conclusions_open(cli, job->source.tasks.count);
        subjects_for_each(cli, &job->source, assign, job);
        conclusions_close(&job->conclusions);
    }
    opam_task_layout_free(&job->layout);
    opam_catalog_free(&job->fronts);
    subjects_free(&job->source);
}

int main(int argc, char **argv)
{
    struct invocation job = {.method = ASSIGN_OPA};
    const struct option options[] = {
        {"method", OPTION_CHOICE, &job.method, "NAME",
         "rm, dm, dkc, opa (default), opa-mld, rpa, repair (the fewest changes), epaf, prpa, "
         "fnr-pa or opta",
         .letter = 'm', .choices = opam_assign_names, .given = &job.method_given},
        {"from", OPTION_TEXT, &job.front_path, "FRONT",
         "take the order from a front table instead"},
        {"solution", OPTION_TEXT, &job.choice.solution, "N",
         "that row of the front (default: the picked one)"},
        {"run", OPTION_TEXT, &job.choice.run, "K", "that run of the front (default: the first)"},
        {"check", OPTION_FLAG, &job.check, .help = "exit 1 unless the order is proved safe"},
        {0},
    };
    const struct command command = {
        "opam-assign",
        "Writes the task table with the priorities of a classical method, or of a front's\n"
        "row, and warns unless they are proved safe.",
        "opam-assign --method repair tasks.csv | opam-rta", options, .takes_settings = true};

    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    run(&cli, &job);
    return cli_finish(&cli);
}
