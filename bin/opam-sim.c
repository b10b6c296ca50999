/* opam-sim: simulates a task or arrival table, and reports the margins. */
#include <string.h>

#include "bin/sim/attacked_tests.h"
#include "bin/sim/deadline_check.h"
#include "cli/front_choice.h"
#include "cli/gauge.h"
#include "cli/machine.h"
#include "cli/subjects.h"
#include "synth/sampling.h"
#include "table/results/result_table.h"

struct sim_request {
    size_t view;
    const char *priorities, *arrivals, *sequence;
    bool check, concludes, with_priorities;
    struct error typed_flags;
    struct conclusions conclusions;
    int64_t seed, threads;
    struct machine machine;
    struct subject_source source;
    struct catalog fronts;
};

static bool keep_sequence(struct simulation *trial, const char *name, struct error *error)
{
    for (size_t i = 0; name && i < trial->sequence_count; i++) {
        if (strcmp(trial->sequences[i].name, name) == 0) {
            trial->sequences += i;
            trial->by_sequence = trial->by_sequence ? trial->by_sequence + i : NULL;
            trial->sequence_count = 1;
            return true;
        }
    }
    return !name || FAIL(error, "--sequence: none is named \"%.60s\"; the first is \"%.60s\"", name,
                         trial->sequences[0].name);
}

static bool simulate_order(struct cli *cli, struct sim_request *request, struct simulation *trial,
                           const struct check_subject *checked, struct gauge *gauge)
{
    struct attacked_tests attacked = {0};
    bool ok = !request->check || checked->is_listed ||
              !opam_stress_has_choices(trial->system, trial->assignment) ||
              attack_tests(&attacked, trial, (uint64_t)request->seed, request->machine.workers) ||
              FAIL_MEMORY(&cli->error);
    ok = ok && keep_sequence(trial, request->sequence, &cli->error);
    if (ok)
        opam_scheduler_monitor(trial->scheduler, gauge_monitor(gauge));
    if (ok && request->view != VIEW_ASSIGNMENT)
        ok = opam_write_view(cli->table, (enum view)request->view, trial, checked->label) ||
             FAIL_MEMORY(&cli->error);
    if (ok && request->conclusions.one_by_one && !checked->label)
        describe_simulation(cli, checked->system, trial->sequence_count);
    if (ok && request->concludes)
        ok = deadline_check(&request->conclusions, checked, trial) || FAIL_MEMORY(&cli->error);
    attacked_tests_free(&attacked);
    return ok;
}

static bool score_orders(struct cli *cli, const struct sim_request *request,
                         struct simulation trial, struct listed_orders *orders)
{
    if (!keep_sequence(&trial, request->sequence, &cli->error))
        return false;
    struct evaluator *evaluator = opam_evaluator_new(trial.system, request->machine);
    struct workload_set workloads = {0};
    const bool ok =
        evaluator &&
        opam_workload_set_add(&workloads, evaluator, trial.sequences, trial.sequence_count) &&
        opam_score(evaluator, workloads.items, workloads.count, orders->front.rows,
                   orders->front.count) &&
        confirm_proofs(trial.system, &orders->front) &&
        opam_write_listed_orders(
            (struct front_writer){cli->table, trial.system, request->with_priorities}, orders);
    opam_workload_set_free(&workloads);
    opam_evaluator_free(evaluator);
    return ok || FAIL_MEMORY(&cli->error);
}

/* For one order. A median takes about two more simulations. */
static double expected_arrivals(const struct sim_request *request, const struct simulation *trial,
                                bool stress)
{
    static const double passes[] = {
        [VIEW_TASK] = 3, [VIEW_TYPE] = 3, [VIEW_JOB] = 1, [VIEW_SLICE] = 1, [VIEW_ASSIGNMENT] = 0};
    double arrivals = 0;
    for (size_t i = 0; i < trial->sequence_count; i++)
        for (size_t id = 0; id < trial->system->task_count; id++)
            arrivals += (double)trial->sequences[i].tracks[id].count;
    if (stress)
        arrivals *= 1 + (double)trial->system->task_count / (double)trial->sequence_count;
    return arrivals * (passes[request->view] + request->concludes);
}

static bool simulate_orders(struct cli *cli, struct sim_request *request, struct subject *subject,
                            struct listed_orders *orders)
{
    const struct system *system = subject->system;
    struct check_subject checked = {system,
                                    &system->given,
                                    NULL,
                                    subject->sequences.count > 0,
                                    request->check,
                                    &request->typed_flags,
                                    request->priorities           ? 0
                                    : request->view == VIEW_SLICE ? ~(unsigned)NEXT_SCHEDULE
                                                                  : ~0U};
    bool stress = false;
    for (size_t i = 0; request->check && !checked.is_listed && i < orders->front.count; i++)
        stress |= opam_stress_has_choices(system, &orders->front.rows[i].assignment);
    if ((stress && !opam_check_densest(system, &cli->error)) ||
        !opam_complete_tests(system, (uint64_t)request->seed, &subject->sequences, &cli->error))
        return false;
    opam_subject_warn_of_horizon(subject, &cli->warnings);
    const struct simulation tests = {system, opam_scheduler_new(system), subject->sequences.items,
                                     subject->sequences.count};
    bool ok = (tests.scheduler || FAIL_MEMORY(&cli->error)) &&
              (request->view != VIEW_ASSIGNMENT || score_orders(cli, request, tests, orders));
    struct gauge gauge = {cli,
                          expected_arrivals(request, &tests, stress) * (double)orders->front.count};
    for (size_t i = 0; ok && i < orders->front.count; i++) {
        struct simulation trial = tests;
        trial.assignment = checked.assignment = &orders->front.rows[i].assignment;
        checked.label = request->priorities ? &orders->labels[i] : NULL;
        ok = simulate_order(cli, request, &trial, &checked, &gauge);
    }
    gauge_close(&gauge);
    opam_scheduler_free(tests.scheduler);
    return ok;
}

static bool simulate_subject(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    struct sim_request *request = context;
    struct listed_orders orders = {0};
    bool ok = false;
    if (request->priorities) {
        const struct row_group *rows =
            opam_catalog_match(&request->fronts, &request->source.tasks, index, &cli->error);
        ok = rows && opam_list_orders(&orders, rows, subject, &cli->warnings, &cli->error);
    } else {
        ok = opam_list_given_order(&orders, subject->system, &cli->error);
    }
    ok =
        ok && subjects_blame(cli, subject->system, simulate_orders(cli, request, subject, &orders));
    opam_listed_orders_free(&orders);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    struct sim_request request = {.seed = 1};
    const struct option options[] = {
        {"by", OPTION_CHOICE, &request.view, "VIEW",
         "a row for each task (default), type, job, slice or assignment", .letter = 'b',
         .choices = opam_view_names},
        {"priorities", OPTION_TEXT, &request.priorities, "FRONT",
         "simulate each order of a front table", .letter = 'p'},
        {"arrivals", OPTION_TEXT, &request.arrivals, "FILE", "take the sequences from FILE",
         .letter = 'a', .echo = &request.typed_flags},
        {"sequence", OPTION_TEXT, &request.sequence, "NAME", "keep only this sequence",
         .echo = &request.typed_flags},
        {"check", OPTION_FLAG, &request.check,
         .help = "exit with 1 if a hard deadline can be missed", .letter = 'c',
         .echo = &request.typed_flags},
        SEED_OPTION(&request.seed),
        THREADS_OPTION(&request.threads),
        {0},
    };
    const struct command command = {
        "opam-sim",
        "Simulate a task or arrival table, and report how near jobs come to their deadlines.",
        "opam-sim --check tasks.csv", options, .takes_settings = true};
    struct cli cli;
    cli_start(&cli, &command, argv);
    /* Rows that stream to a terminal show progress enough. */
    if (writer_has_display(cli.table) && (request.view == VIEW_JOB || request.view == VIEW_SLICE))
        cli.progress.mode = PROGRESS_OFF;
    request.machine = machine_open(request.threads);
    if (subjects_read(&cli, request.arrivals, &request.source) &&
        (!request.priorities ||
         subjects_read_fronts(&cli, request.priorities, &request.source, &request.fronts))) {
        request.with_priorities =
            request.view == VIEW_ASSIGNMENT && opam_fronts_need_priorities(&request.source);
        request.concludes = request.check || (cli_is_watched(&cli) && !request.priorities);
        request.conclusions = conclusions_open(&cli, request.source.tasks.count);
        if (request.seed != 1)
            opam_error_append(&request.typed_flags, " --seed %lld", (long long)request.seed);
        gauge_start_bar(&cli, request.source.tasks.count);
        subjects_for_each(&cli, &request.source, simulate_subject, &request);
        conclusions_close(&request.conclusions);
    }
    opam_catalog_free(&request.fronts);
    subjects_free(&request.source);
    opam_workers_free(request.machine.workers);
    return cli_finish(&cli);
}
