/* opam-gen: synthetic task tables. */
#include "bin/gen/generated_table.h"
#include "cli/cli.h"
#include "table/csv/cell.h"
#include "table/tasks/subject_parts.h"

/* The flags that the recipe cannot take as they are go beside it. */
struct gen_request {
    struct recipe recipe;
    int64_t tasks, resources, handlers, count, seed;
    struct decimal period_min, period_max, granularity;
    bool range_given;
    size_t method, deadlines;
    const char *periods;
};

static bool blame_flag(struct cli *cli, const char *flag, bool ok)
{
    if (!ok)
        opam_error_prefix(&cli->error, "--%s: ", flag);
    return ok;
}

static bool flag_ticks(struct cli *cli, const char *flag, struct decimal time, ticks *count)
{
    return blame_flag(cli, flag, opam_time_to_ticks(time, cli->flags.tick, count, &cli->error));
}

static bool choose_periods(struct cli *cli, const struct gen_request *request, struct arena *arena,
                           struct period_choice *periods)
{
    if (!blame_flag(cli, "periods",
                    parse_periods(periods, request->periods, cli->flags.tick, arena, &cli->error)))
        return false;
    if (periods->law == PERIODS_LISTED) {
        if (request->range_given)
            opam_warn(&cli->warnings,
                      "a list of --periods overrides --period-min, --period-max and --granularity");
        return true;
    }
    return flag_ticks(cli, "period-min", request->period_min, &periods->least) &&
           flag_ticks(cli, "period-max", request->period_max, &periods->most) &&
           flag_ticks(cli, "granularity", request->granularity, &periods->granularity);
}

static bool prepare(struct cli *cli, const struct gen_request *request, struct arena *arena,
                    struct generator *generator)
{
    struct settings *flags = &cli->flags;
    if (!flags->given[SETTING_TICK])
        flags->tick = (struct decimal){1, -3};
    struct system defaults = {0};
    opam_apply_kernel(&defaults, flags);
    struct recipe recipe = request->recipe;
    if (defaults.overlap && (recipe.section_ratio > 0 || recipe.jitter_ratio > 0))
        return FAIL(&cli->error, "--overlap: it cannot be combined with --sections or --jitter");
    recipe.task_count = (size_t)request->tasks;
    recipe.method = (enum utilization_method)request->method;
    recipe.deadlines = (enum deadline_law)request->deadlines;
    recipe.resource_count = (size_t)request->resources;
    recipe.handler_count = (size_t)request->handlers;
    recipe.seed = (uint64_t)request->seed;
    recipe.tick = flags->tick;
    recipe.highest = defaults.highest;
    recipe.isr_highest = defaults.isr_highest;
    ticks scale = 0;
    if (flags->given[SETTING_HORIZON] &&
        !flag_ticks(cli, "horizon", flags->horizon, &recipe.horizon))
        return false;
    flags->given[SETTING_TICK] = flags->given[SETTING_HORIZON] = true;
    return flag_ticks(cli, "scale", flags->scale, &scale) &&
           choose_periods(cli, request, arena, &recipe.periods) &&
           opam_generator_init(generator, &recipe, &cli->error);
}

static void warn_of_surprises(struct cli *cli, const struct recipe *recipe)
{
    const int64_t cores = max_i64(cli->flags.cores, 1);
    if (recipe->utilization > (double)cores)
        opam_warn(&cli->warnings, "a utilisation of %g overloads %s %s; see --cores",
                  recipe->utilization, integer_text(cores).text, cores == 1 ? "core" : "cores");
    if (recipe->periods.least < recipe->periods.granularity)
        opam_warn(&cli->warnings, "no period is below the --granularity, %s ms",
                  time_text(recipe->periods.granularity, recipe->tick).text);
}

static void write_subjects(struct cli *cli, const struct generator *generator, int64_t count)
{
    progress_start(&cli->progress, (double)count);
    for (int64_t number = 1; number <= count && !cli->table->failure; number++) {
        struct system *system = opam_generate(generator, (uint64_t)number, &cli->error);
        if (!cli_report(cli, system != NULL))
            return;
        if (number == 1)
            warn_of_surprises(cli, &generator->recipe);
        write_generated(cli->table, &generator->recipe, system, &cli->flags);
        opam_system_free(system);
        progress_advance(&cli->progress, 1);
    }
}

int main(int argc, char **argv)
{
    static const char *const methods[] = {"uunifast", "randfixedsum", NULL};
    static const char *const deadlines[] = {"implicit", "constrained", NULL};
    struct gen_request request = {
        .recipe = {.utilization = 0.7, .aperiodic_ratio = 0.4, .range_factor = 2, .horizon = -1},
        .tasks = 20,
        .count = 1,
        .seed = 1,
        .period_min = {1, 1},
        .period_max = {1, 3},
        .granularity = {1, 1},
        .periods = "log-uniform"};
    const struct option options[] = {
        {"tasks", OPTION_INTEGER, &request.tasks, "N", "tasks in a subject (default 20)",
         .letter = 'n', .least = 1, .most = MAX_TASKS},
        {"utilization", OPTION_REAL, &request.recipe.utilization, "U",
         "their total load, in cores (default 0.7)", .letter = 'u', .most = MAX_TASKS},
        {"method", OPTION_CHOICE, &request.method, "NAME",
         "uunifast (default), or randfixedsum for high loads", .letter = 'm', .choices = methods},
        {"periods", OPTION_TEXT, &request.periods, "LAW",
         "log-uniform (default), uniform, or a list: 5,10,1s"},
        {"period-min", OPTION_TIME, &request.period_min, "TIME", "the shortest period (default 10)",
         .least = 1, .given = &request.range_given},
        {"period-max", OPTION_TIME, &request.period_max, "TIME",
         "the longest period (default 1000)", .least = 1, .given = &request.range_given},
        {"granularity", OPTION_TIME, &request.granularity, "TIME",
         "periods are multiples of TIME (default 10)", .least = 1, .given = &request.range_given},
        {"deadlines", OPTION_CHOICE, &request.deadlines, "LAW", "implicit (default) or constrained",
         .choices = deadlines},
        {"aperiodic", OPTION_REAL, &request.recipe.aperiodic_ratio, "RATIO",
         "the share of aperiodic tasks (default 0.4)", .most = 1},
        {"range-factor", OPTION_REAL, &request.recipe.range_factor, "X",
         "their gaps reach at most X periods (default 2)", .least = 1, .most = 1e6},
        {"resources", OPTION_INTEGER, &request.resources, "N",
         "locks, each shared by two tasks (default 0)", .most = MAX_TASKS},
        {"sections", OPTION_REAL, &request.recipe.section_ratio, "RATIO",
         "hold each for up to this share of a job, not all", .most = 1},
        {"jitter", OPTION_REAL, &request.recipe.jitter_ratio, "RATIO",
         "jitter of up to this share of a period (default 0)", .most = 1},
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
    struct arena arena = {0};
    struct generator generator = {0};
    if (cli_report(&cli, prepare(&cli, &request, &arena, &generator)))
        write_subjects(&cli, &generator, request.count);
    opam_generator_free(&generator);
    opam_arena_free(&arena);
    return cli_finish(&cli);
}
