/* opam-metrics: front tables to quality indicators, and any figures to summaries and tests. */
#include "bin/metrics/request.h"
#include "cli/cli.h"
#include "cli/signals.h"

static bool read_file(void *context, FILE *file, const char *path, struct error *error)
{
    const struct metrics *metrics = context;
    return read_results(metrics->results, file, path, metrics->warnings, metrics->progress, error);
}

static void report_refusal(void *context, const char *message)
{
    struct cli *cli = context;
    cli_say(cli, "%s", message);
    cli->status = STATUS_ERROR;
}

int main(int argc, char **argv)
{
    static const char *const definition_names[] = {"textbook", "jmetal", NULL};
    static const char *const bound_names[] = {"all", "front", NULL};
    static const char *const p_value_names[] = {"auto", "exact", NULL};
    struct request request = {0};
    struct results results = {0};
    struct metrics metrics = {&results, .alpha = 0.05};
    size_t definitions = DEFINITIONS_TEXTBOOK;
    size_t bounds = BOUNDS_ALL;
    size_t p_value = P_VALUE_AUTO;
    const struct option options[] = {
        {"objectives", OPTION_CUSTOM, &results.objectives, "LIST",
         "the two columns to score (default fs:max,fc:max)", .parse = parse_objectives},
        {"definitions", OPTION_CHOICE, &definitions, "NAME",
         "textbook (default), or jmetal as in the paper", .choices = definition_names},
        {"bounds", OPTION_CHOICE, &bounds, "NAME",
         "scale by all points (default), or by the best: front", .choices = bound_names},
        {"summary", OPTION_FLAG, &request.summary,
         .help = "each method's mean, interval and quartiles"},
        {"compare", OPTION_FLAG, &request.compare,
         .help = "test each pair of methods on each subject", .letter = 'c'},
        {"paired", OPTION_FLAG, &request.paired, .help = "compare over all subjects instead"},
        {"ranks", OPTION_FLAG, &request.ranks, .help = "rank the methods over all subjects"},
        {"columns", OPTION_TEXT, &request.columns, "LIST",
         "what to measure, such as seconds:min,hv:max"},
        {"over", OPTION_CUSTOM, &request, "LIST", "labels to pool, such as u for label_u",
         .parse = parse_over},
        {"weight", OPTION_TEXT, &results.weight, "COLUMN", "weight a summary's means, as by load"},
        {"alpha", OPTION_REAL, &metrics.alpha, "P", "the level of significance (default 0.05)",
         .most = 1},
        {"p-value", OPTION_CHOICE, &p_value, "NAME",
         "auto (default), or exact also where values tie", .choices = p_value_names},
        {0},
    };
    const struct command command = {
        "opam-metrics",
        "Scores each run's front by hypervolume, GD+, IGD+ and spread, or summarises,\ncompares or "
        "ranks methods by these or any other figures.",
        "opam-coevo --method opam,rs --runs 30 tasks.csv | opam-metrics --compare", options};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    const struct warnings warnings = {cli.warnings.emit, &cli, report_refusal};
    metrics.writer = cli.table;
    metrics.warnings = &warnings;
    metrics.progress = &cli.progress;
    metrics.scoring = (struct scoring){(enum definitions)definitions, (enum scale_bounds)bounds};
    metrics.p_value = (enum p_value)p_value;
    if (cli_report(&cli, settle_request(&request, &metrics, &cli.error)) &&
        cli_read_files(&cli, read_file, &metrics)) {
        /* A signal leaves the subjects that are done, but never replaces a file by a part. */
        if (metrics.view < VIEW_SUMMARY && !cli.output.target)
            signals_defer();
        cli_report(&cli, find_pooled_labels(&request, &metrics, &cli.error) &&
                             group_results(&results, &warnings, &cli.error) &&
                             write_metrics(&metrics, &cli.error));
    }
    const int status = cli_finish(&cli);
    metrics_free(&metrics);
    results_free(&results);
    return status;
}
