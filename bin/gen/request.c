/* From opam-gen's flags to recipes. */
#include <string.h>

#include "bin/gen/gen.h"
#include "table/csv/cell.h"
#include "table/tasks/subject_parts.h"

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

static bool choose_periods(struct cli *cli, struct gen_request *request)
{
    struct period_choice *periods = &request->recipe.periods;
    if (request->periods && !blame_flag(cli, "periods",
                                        parse_periods(periods, request->periods, cli->flags.tick,
                                                      &request->arena, &cli->error)))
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

static bool choose_automotive(struct cli *cli, struct gen_request *request)
{
    struct recipe *recipe = &request->recipe;
    const char *needless = request->tasks                             ? "--tasks"
                           : request->periods || request->range_given ? "a choice of periods"
                           : request->aperiodic_given ? "--aperiodic or --range-factor"
                           : recipe->most_load > 0    ? "--task-load"
                                                      : NULL;
    if (needless)
        return FAIL(&cli->error,
                    "--method automotive: the benchmark decides the tasks, so it cannot take %s",
                    needless);
    recipe->aperiodic_ratio = 0;
    recipe->range_factor = 1;
    recipe->periods.law = PERIODS_AUTOMOTIVE;
    return flag_ticks(cli, "method automotive", (struct decimal){1, 0}, &recipe->periods.least) &&
           flag_ticks(cli, "method automotive", (struct decimal){1, 3}, &recipe->periods.most);
}

/* A list of values makes a label, which --label must leave to it. */
static bool read_sweep(struct cli *cli, const char *flag, const char *text, const char *title,
                       struct sweep *sweep, struct arena *arena)
{
    bool ok = parse_sweep(sweep, text, arena, &cli->error);
    for (size_t i = 0; ok && sweep->is_list && i < cli->table->label_count; i++)
        ok = strcmp(cli->table->labels[i].title, title) != 0 ||
             FAIL(&cli->error, "its values go in %s, so --label cannot set that", title);
    return blame_flag(cli, flag, ok);
}

bool complete_request(struct cli *cli, struct gen_request *request)
{
    struct settings *flags = &cli->flags;
    struct recipe *recipe = &request->recipe;
    const bool is_automotive = request->method == METHOD_AUTOMOTIVE;
    /* The benchmark's figures are in hundredths of a microsecond. */
    if (!flags->given[SETTING_TICK])
        flags->tick = (struct decimal){1, is_automotive ? -5 : -3};
    struct system defaults = {0};
    opam_apply_kernel(&defaults, flags);
    if (defaults.overlap && (recipe->section_ratio > 0 || recipe->jitter_ratio > 0))
        return FAIL(&cli->error, "--overlap: it cannot be combined with --sections or --jitter");
    if (defaults.overlap && recipe->wait_ratio > 0)
        return FAIL(&cli->error, "--overlap: it cannot be combined with --waits");
    recipe->may_wait_in_locks =
        defaults.protocol <= PROTOCOL_INHERIT && !(flags->protocol && strchr(flags->protocol, '='));
    recipe->method =
        request->method == RAND_FIXED_SUM || (!request->method_given && recipe->most_load > 0)
            ? RAND_FIXED_SUM
            : UUNIFAST_DISCARD;
    recipe->deadlines = (enum deadline_law)request->deadlines;
    recipe->resource_count = (size_t)request->resources;
    recipe->handler_count = (size_t)request->handlers;
    recipe->chain_count = (size_t)request->chains;
    recipe->seed = (uint64_t)request->seed;
    recipe->tick = flags->tick;
    recipe->highest = defaults.highest;
    recipe->isr_highest = defaults.isr_highest;
    if (flags->given[SETTING_HORIZON] &&
        !flag_ticks(cli, "horizon", flags->horizon, &recipe->horizon))
        return false;
    flags->given[SETTING_TICK] = flags->given[SETTING_HORIZON] = true;
    return flag_ticks(cli, "scale", flags->scale, &(ticks){0}) &&
           (is_automotive ? choose_automotive : choose_periods)(cli, request) &&
           read_sweep(cli, "utilization", request->utilization, "label_u", &request->loads,
                      &request->arena) &&
           read_sweep(cli, "tasks", request->tasks ? request->tasks : "20", "label_n",
                      &request->sizes, &request->arena);
}

/* Such as "-u0.5-n10". */
static const char *name_labels(const struct writer *writer, struct arena *arena)
{
    size_t size = 1;
    for (size_t i = 0; i < writer->label_count; i++)
        size += strlen(writer->labels[i].title) + strlen(writer->labels[i].value);
    char *text = ARENA_NEW(arena, char, size);
    char *end = text;
    for (size_t i = 0; text && i < writer->label_count; i++)
        end = stpcpy(stpcpy(stpcpy(end, "-"), writer->labels[i].title + strlen("label_")),
                     writer->labels[i].value);
    return text;
}

bool start_experiment(struct cli *cli, struct gen_request *request, size_t index,
                      struct generator *generator)
{
    const char *load = request->loads.values[index / request->sizes.count];
    const char *size = request->sizes.values[index % request->sizes.count];
    struct recipe recipe = request->recipe;
    int64_t tasks = 0;
    const struct option load_option = {
        .kind = OPTION_REAL, .target = &recipe.utilization, .most = MAX_TASKS};
    const struct option size_option = {
        .kind = OPTION_INTEGER, .target = &tasks, .least = 1, .most = MAX_TASKS};
    if (!blame_flag(cli, "utilization", option_set(&load_option, load, &cli->error)) ||
        !blame_flag(cli, "tasks", option_set(&size_option, size, &cli->error)))
        return false;
    recipe.task_count = (size_t)tasks;
    if (request->loads.is_list)
        opam_set_label(cli->table, "label_u", load);
    if (request->sizes.is_list)
        opam_set_label(cli->table, "label_n", size);
    if (!(recipe.name_labels = name_labels(cli->table, &request->arena)))
        return FAIL_MEMORY(&cli->error);
    return opam_generator_init(generator, &recipe, &cli->error);
}
