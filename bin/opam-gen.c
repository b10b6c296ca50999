/* opam-gen: synthetic task tables. */
#include <math.h>

#include "bin/gen/gen.h"

static void warn_of_surprises(struct cli *cli, const struct recipe *recipe, double most_load)
{
    const int64_t cores = max_i64(cli->flags.cores, 1);
    if (most_load > (double)cores)
        opam_warn(&cli->warnings, "a utilisation of %g overloads %s %s; see --cores", most_load,
                  integer_text(cores).text, cores == 1 ? "core" : "cores");
    if (recipe->periods.least < recipe->periods.granularity)
        opam_warn(&cli->warnings, "no period is below the --granularity, %s ms",
                  time_text(recipe->periods.granularity, recipe->tick).text);
}

/* Makes `count` subjects for each load and size. A trial writes nothing. */
static bool generate(struct cli *cli, struct gen_request *request, int64_t count, bool is_trial)
{
    const size_t experiments = request->loads.count * request->sizes.count;
    double most_load = 0;
    bool ok = true;
    progress_start(&cli->progress, (double)count * (double)experiments);
    for (size_t i = 0; ok && i < experiments; i++) {
        struct generator generator = {0};
        ok = start_experiment(cli, request, i, &generator);
        for (int64_t number = 1; ok && number <= count && !cli->table->failure; number++) {
            struct system *system = opam_generate(&generator, (uint64_t)number, &cli->error);
            ok = system != NULL;
            if (ok && !is_trial)
                write_generated(cli->table, &generator.recipe, system, &cli->flags);
            opam_system_free(system);
            progress_advance(&cli->progress, !is_trial);
        }
        most_load = fmax(most_load, generator.recipe.utilization);
        opam_generator_free(&generator);
    }
    if (ok && is_trial)
        warn_of_surprises(cli, &request->recipe, most_load);
    return ok;
}

int main(int argc, char **argv)
{
    static const char *const methods[] = {"uunifast", "randfixedsum", "automotive", NULL};
    static const char *const deadlines[] = {"implicit", "constrained", "arbitrary", NULL};
    struct gen_request request = {
        .recipe = {.aperiodic_ratio = 0.4, .range_factor = 2, .horizon = -1},
        .utilization = "0.7",
        .count = 1,
        .seed = 1,
        .period_min = {1, 1},
        .period_max = {1, 3},
        .granularity = {1, 1}};
    const struct option options[] = {
        {"tasks", OPTION_TEXT, &request.tasks, "N",
         "tasks in a subject (default 20), or a list: 10,20", .letter = 'n'},
        {"utilization", OPTION_TEXT, &request.utilization, "U",
         "their load (default 0.7), or a range: 0.5..1:0.05", .letter = 'u'},
        {"method", OPTION_CHOICE, &request.method, "NAME",
         "uunifast (default), randfixedsum or automotive", .letter = 'm', .choices = methods,
         .given = &request.method_given},
        {"task-load", OPTION_CUSTOM, &request.recipe, "RANGE",
         "bounds on each task's load: 0.01..0.3", .parse = parse_task_load},
        {"periods", OPTION_TEXT, &request.periods, "LAW",
         "log-uniform (default), uniform, or a list: 5,10,1s"},
        {"period-min", OPTION_TIME, &request.period_min, "TIME", "the shortest period (default 10)",
         .least = 1, .given = &request.range_given},
        {"period-max", OPTION_TIME, &request.period_max, "TIME",
         "the longest period (default 1000)", .least = 1, .given = &request.range_given},
        {"granularity", OPTION_TIME, &request.granularity, "TIME",
         "periods are multiples of TIME (default 10)", .least = 1, .given = &request.range_given},
        {"deadlines", OPTION_CHOICE, &request.deadlines, "LAW",
         "implicit (default), constrained or arbitrary", .choices = deadlines},
        {"aperiodic", OPTION_REAL, &request.recipe.aperiodic_ratio, "RATIO",
         "the share of aperiodic tasks (default 0.4)", .most = 1,
         .given = &request.aperiodic_given},
        {"range-factor", OPTION_REAL, &request.recipe.range_factor, "X",
         "their gaps reach at most X periods (default 2)", .least = 1, .most = 1e6,
         .given = &request.aperiodic_given},
        {"offsets", OPTION_FLAG, &request.recipe.has_offsets,
         .help = "give each periodic task an offset below its period"},
        {"chains", OPTION_INTEGER, &request.chains, "N", "chains of two to five tasks (default 0)",
         .most = MAX_TASKS},
        {"resources", OPTION_INTEGER, &request.resources, "N",
         "locks, each shared by two tasks (default 0)", .most = MAX_TASKS},
        {"sections", OPTION_REAL, &request.recipe.section_ratio, "RATIO",
         "hold each for up to this share of a job, not all", .most = 1},
        {"jitter", OPTION_REAL, &request.recipe.jitter_ratio, "RATIO",
         "jitter of up to this share of a period (default 0)", .most = 1},
        {"waits", OPTION_REAL, &request.recipe.wait_ratio, "RATIO",
         "a wait of up to this share of period minus wcet", .most = 1},
        {"handlers", OPTION_INTEGER, &request.handlers, "N",
         "make the N fastest tasks interrupt handlers", .most = MAX_TASKS},
        {"count", OPTION_INTEGER, &request.count, "N", "subjects to write (default 1)",
         .letter = 'c', .least = 1, .most = 1e9},
        SEED_OPTION(&request.seed),
        {0},
    };
    const struct command command = {
        "opam-gen",
        "Writes random task sets with rate-monotonic priorities. Times are in ms.",
        "opam-gen --tasks 30 --utilization 0.8 --count 10 > tasks.csv",
        options,
        .takes_settings = true,
        .reads_nothing = true};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    /* The trial refuses a hopeless value of a range before anything is written. */
    cli_report(&cli, complete_request(&cli, &request) && generate(&cli, &request, 1, true) &&
                         generate(&cli, &request, request.count, false));
    opam_arena_free(&request.arena);
    return cli_finish(&cli);
}
