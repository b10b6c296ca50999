/* opam-coevo: searches for priorities, and writes the front or the picked task table. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "bin/coevo/run_report.h"
#include "cli/machine.h"

static bool parse_methods(const char *text, void *target, struct error *error)
{
    struct campaign *campaign = target;
    campaign->method_count = 0;
    for (const char *rest = text;; rest++) {
        char word[32];
        const size_t size = strcspn(rest, ",");
        (void)snprintf(word, sizeof word, "%.*s", (int)min_size(size, sizeof word), rest);
        size_t method = 0;
        if (!option_set(&(struct option){.kind = OPTION_CHOICE,
                                         .target = &method,
                                         .choices = opam_method_names},
                        word, error))
            return false;
        for (size_t i = 0; i < campaign->method_count; i++)
            if (campaign->methods[i] == method)
                return FAIL(error, "%s is there twice; --runs repeats a method", word);
        campaign->methods[campaign->method_count++] = (enum method)method;
        rest += size;
        if (*rest == '\0')
            return true;
    }
}

static bool parse_mutation(const char *text, void *target, struct error *error)
{
    *(double *)target = MUTATION_BY_SIZE;
    return opam_same_ignoring_case(text, "1/n") ||
           option_set(&(struct option){.kind = OPTION_REAL, .target = target, .most = 1}, text,
                      error);
}

int main(int argc, char **argv)
{
    struct campaign campaign = {
        {METHOD_MEMETIC}, 1, .first_run = 1, .runs = 1, .options = DEFAULT_SEARCH_OPTIONS};
    struct search_options *search = &campaign.options;
    struct run_report report = {0};
    const char *arrivals = NULL;
    int64_t population = (int64_t)search->population;
    double effort = 1;
    int64_t seed = 1;
    int64_t threads = 0;
    struct cli cli;
    const struct option options[] = {
        {"method", OPTION_CUSTOM, &campaign, "LIST",
         "memetic (default), exact, opam, rs or seq; several with commas", .letter = 'm',
         .parse = parse_methods},
        {"pick", OPTION_FLAG, &report.pick,
         .help = "write the task table with the picked priorities", .letter = 'p'},
        EDIT_OPTION(report.editing),
        {"keep-arrivals", OPTION_FLAG, &report.keeps_arrivals,
         .help = "with --pick, write the test sequences too"},
        {"allow-misses", OPTION_FLAG, &search->allow_misses,
         .help = "let memetic and exact trade hard misses for fs and fc"},
        SPARE_OPTION(&cli),
        {"arrivals", OPTION_TEXT, &arrivals, "FILE", "take the test sequences from FILE",
         .letter = 'a'},
        {"cycles", OPTION_INTEGER, &search->cycles, "N", "length of a run (default 1000)",
         .most = 1e12},
        {"effort", OPTION_REAL, &effort, "X", "multiply the cycles by X", .least = 1e-3,
         .most = 1e6},
        {"every", OPTION_INTEGER, &search->every, "N", "also write the front after each N cycles",
         .least = 1, .most = 1e12},
        {"population", OPTION_INTEGER, &population, "N", "size of each population (default 10)",
         .least = 1, .most = 1000},
        {"crossover", OPTION_REAL, &search->crossover, "P",
         "probability of crossover (default 0.8)", .most = 1},
        {"mutation", OPTION_CUSTOM, &search->mutation, "P",
         "probability of mutation (default 1/n, for n tasks)", .parse = parse_mutation},
        {"runs", OPTION_INTEGER, &campaign.runs, "N", "number of runs (default 1)", .least = 1,
         .most = 1e9},
        {"run", OPTION_INTEGER, &campaign.first_run, "K", "number of the first run (default 1)",
         .most = 1e15},
        {"time-limit", OPTION_REAL, &campaign.time_limit, "SECONDS", "end each run after this time",
         .least = 1e-6, .most = 1e9},
        {"worst", OPTION_TEXT, &report.worst_path, "FILE",
         "save the evolved sequences as an arrival table"},
        {"stats", OPTION_TEXT, &report.stats_path, "FILE", "save each run's time and memory"},
        SEED_OPTION(&seed),
        THREADS_OPTION(&threads),
        {0},
    };
    const struct command command = {
        "opam-coevo", "Search for priorities that leave the most room before every deadline.",
        "opam-coevo --pick tasks.csv > better.csv", options, .takes_settings = true};
    cli_start(&cli, &command, argc, argv);
    search->population = (size_t)population;
    search->cycles = (int64_t)fmin(ceil((double)search->cycles * effort), 1e12);
    search->spare = cli.spare;
    search->wants_worst = report.worst_path != NULL;
    search->seed = (uint64_t)seed;
    campaign.machine = machine_open(threads);

    struct subject_source source = {0};
    if (cli_report(&cli, run_report_check_usage(&report, &campaign, &cli.error)) &&
        editing_start(&cli, &report.editing) && subjects_read(&cli, arrivals, &source) &&
        run_report_open(&report, &cli, &campaign, &source))
        campaign_run(&cli, &campaign, &source, run_report_add, &report);
    editing_finish(&cli, &report.editing, &source);
    run_report_close(&report, &cli);
    subjects_free(&source);
    opam_workers_free(campaign.machine.workers);
    return cli_finish(&cli);
}
