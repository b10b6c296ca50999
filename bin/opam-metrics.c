/* opam-metrics: front tables to quality indicators, and those to a comparison of methods. */
#include "cli/cli.h"
#include "table/results/metrics_table.h"

static bool parse_columns(const char *text, void *criteria, struct error *error)
{
    return opam_parse_criteria(criteria, text, error);
}

static bool parse_objectives(const char *text, void *target, struct error *error)
{
    struct criteria *criteria = target;
    return opam_parse_criteria(criteria, text, error) &&
           (criteria->count == 2 || FAIL(error, "name two columns, such as cost:min,speed:max"));
}

/* Completes what the flags left open. Fronts will do as long as they give all that is compared. */
static bool choose_criteria(struct results *results, bool compare, struct error *error)
{
    struct criteria *figures = &results->figures;
    if (figures->count > 0 && !compare)
        return FAIL(error, "--columns needs --compare");
    for (size_t i = 0; i < figures->count; i++)
        if (opam_find_indicator(figures->items[i].name) == NOT_FOUND)
            return results->objectives.count == 0 ||
                   FAIL(error, "--columns: \"%.60s\" is no indicator, so drop --objectives",
                        figures->items[i].name);
    if (compare && figures->count == 0) {
        results->any_figures = true;
        for (size_t i = INDICATOR_HV; i < INDICATOR_COUNT; i++)
            figures->items[figures->count++] = opam_indicator_criteria[i];
    }
    return results->objectives.count > 0 ||
           opam_parse_criteria(&results->objectives, "fs:max,fc:max", error);
}

struct reading {
    struct results *results;
    const struct warnings *warnings;
};

static bool read_results(void *context, FILE *file, const char *path, struct error *error)
{
    const struct reading *reading = context;
    return opam_read_results(reading->results, file, path, reading->warnings, error);
}

static void warn_of_lone_methods(struct cli *cli, const struct results *results)
{
    size_t count = 0;
    const char *first = NULL;
    for (size_t i = 0; i < results->subject_names.count; i++)
        if (!results->subjects[i].refusal && opam_count_methods(&results->subjects[i]) == 1 &&
            count++ == 0)
            first = results->subjects[i].name;
    if (count == 1)
        opam_warn(&cli->warnings, "%.60s has only one method, so nothing to compare", first);
    else if (count > 1)
        opam_warn(&cli->warnings,
                  "%zu subjects, %.60s the first, have only one method, so nothing to compare",
                  count, first);
}

static void write_subjects(struct cli *cli, struct metrics *metrics, bool compare)
{
    const struct results *results = metrics->results;
    progress_start(&cli->progress, (double)results->subject_names.count);
    for (size_t i = 0; i < results->subject_names.count && !cli->table->failure; i++) {
        const struct result_subject *subject = &results->subjects[i];
        cli_report(cli, compare ? opam_write_comparisons(cli->table, metrics, subject, &cli->error)
                                : opam_write_indicators(cli->table, metrics, subject, &cli->error));
        progress_advance(&cli->progress, 1);
    }
    if (compare)
        warn_of_lone_methods(cli, results);
    opam_warn_of_approximations(metrics, &cli->warnings);
}

int main(int argc, char **argv)
{
    static const char *const definition_names[] = {"textbook", "jmetal", NULL};
    static const char *const p_value_names[] = {"auto", "exact", NULL};
    struct results results = {0};
    struct metrics metrics = {&results, .alpha = 0.05};
    size_t definitions = DEFINITIONS_TEXTBOOK;
    size_t p_value = P_VALUE_AUTO;
    bool compare = false;
    const struct option options[] = {
        {"objectives", OPTION_CUSTOM, &results.objectives, "LIST",
         "the two columns to score (default fs:max,fc:max)", .parse = parse_objectives},
        {"definitions", OPTION_CHOICE, &definitions, "NAME",
         "textbook (default), or jmetal as in the paper", .choices = definition_names},
        {"compare", OPTION_FLAG, &compare, .help = "test each pair of methods for a difference",
         .letter = 'c'},
        {"columns", OPTION_CUSTOM, &results.figures, "LIST",
         "what to compare, such as seconds:min,hv:max", .parse = parse_columns},
        {"alpha", OPTION_REAL, &metrics.alpha, "P", "the level of significance (default 0.05)",
         .most = 1},
        {"p-value", OPTION_CHOICE, &p_value, "NAME",
         "auto (default), or exact also where values tie", .choices = p_value_names},
        {0},
    };
    const struct command command = {
        "opam-metrics",
        "Scores each run's front by hypervolume, GD+, IGD+ and spread, or compares\nmethods by the "
        "Mann-Whitney test and the A12 effect size.",
        "opam-coevo --method opam,rs --runs 30 tasks.csv | opam-metrics --compare", options};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    metrics.definitions = (enum definitions)definitions;
    metrics.p_value = (enum p_value)p_value;
    if (cli_report(&cli, choose_criteria(&results, compare, &cli.error)) &&
        cli_read_files(&cli, read_results, &(struct reading){&results, &cli.warnings}) &&
        cli_report(&cli, opam_group_results(&results, &cli.error)))
        write_subjects(&cli, &metrics, compare);
    opam_exact_tests_free(&metrics.exact);
    opam_results_free(&results);
    return cli_finish(&cli);
}
