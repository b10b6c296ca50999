/* opam-sim: simulates a task or arrival table, and reports the margins. */
#include "bin/sim/simulate.h"
#include "bin/sim/views.h"

int main(int argc, char **argv)
{
    struct sim_request request = {.seed = 1};
    const struct option options[] = {
        {"by", OPTION_CHOICE, &request.view, "VIEW",
         "a row for each task (default), type, job, slice or assignment", .letter = 'b',
         .choices = view_names},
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
    cli_start(&cli, &command, argc, argv);
    /* Rows that stream to a terminal show progress enough. */
    if (writer_has_display(cli.table) && (request.view == VIEW_JOB || request.view == VIEW_SLICE))
        cli.progress.mode = PROGRESS_OFF;
    request.machine = machine_open(request.threads);
    struct workers *workers = request.machine.workers;
    if (subjects_read(&cli, request.arrivals, &request.source) &&
        (!request.priorities ||
         subjects_read_fronts(&cli, request.priorities, &request.source, &request.fronts))) {
        for (size_t i = 0; i < request.fronts.label_titles.count; i++)
            opam_set_label(cli.table, request.fronts.label_titles.text[i], "");
        request.with_priorities =
            request.view == VIEW_ASSIGNMENT && opam_fronts_need_priorities(&request.source);
        request.concludes = request.check || (cli_is_watched(&cli) && !request.priorities);
        request.conclusions = conclusions_open(&cli, request.source.tasks.count);
        if (request.seed != 1)
            opam_phrase_append(&request.typed_flags, " --seed %lld", (long long)request.seed);
        cli.conclusions = &request.conclusions;
        /* The workers share either the subjects or each one's work. Jobs and slices are too many to
         * hold. */
        const bool by_subjects = request.source.tasks.count > FEW_SUBJECTS &&
                                 request.view != VIEW_JOB && request.view != VIEW_SLICE;
        request.machine.workers = by_subjects ? NULL : workers;
        subjects_in_parallel(&cli, &request.source, simulate_subject, &request,
                             by_subjects ? workers : NULL);
        conclusions_close(&request.conclusions);
    }
    opam_catalog_free(&request.fronts);
    subjects_free(&request.source);
    opam_workers_free(workers);
    return cli_finish(&cli);
}
