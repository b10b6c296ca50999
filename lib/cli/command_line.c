#include "cli/command_line.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/screen.h"
#include "opam.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/task_columns.h"

void print_usage(FILE *file, const struct command *command)
{
    (void)fprintf(file, "Usage: %s [OPTION]...%s\n", command->name,
                  command->reads_nothing ? "" : " [FILE]...");
    const size_t width = screen_width(file, SIZE_MAX);
    screen_print(file, (struct paragraph){width},
                 width == SIZE_MAX ? command->summary : opam_phrase("%s", command->summary).text);
    (void)fprintf(file, "\nExample:\n  %s\n", command->example);
}

static void print_help(const struct command *command, const struct option *const *tables)
{
    print_usage(stdout, command);
    static const char *const headings[] = {
        "Options", "For every command", "Settings, which override the columns of the same names"};
    for (size_t i = 0; i < COUNT_OF(headings) && tables[i]; i++) {
        (void)printf("\n%s:\n", headings[i]);
        options_print_help(stdout, tables[i]);
    }
    (void)printf("\nSee %s(1) and opam-tables(5).\n", command->name);
}

static bool parse_label(const char *text, void *target, struct error *error)
{
    struct flag_labels *labels = target;
    text += strncmp(text, "label_", strlen("label_")) == 0 ? strlen("label_") : 0;
    const size_t size = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789_");
    struct flag_label label = {.value = text + size + 1};
    if (size == 0 || text[size] != '=' || !label.value[0] ||
        size >= sizeof label.title - strlen("label_"))
        return FAIL(error,
                    "\"%.60s\" is not NAME=VALUE, with a short name of small letters, digits and _",
                    text);
    (void)snprintf(label.title, sizeof label.title, "label_%.*s", (int)size, text);
    for (size_t i = 0; i < labels->count; i++)
        if (strcmp(labels->items[i].title, label.title) == 0)
            return FAIL(error, "%s is given twice", label.title);
    if (labels->count == COUNT_OF(labels->items))
        return FAIL(error, "the limit is %zu labels", labels->count);
    if (strcmp(opam_phrase("%s", label.value).text, label.value) != 0)
        return FAIL(error, "the value of %s must be one short line of UTF-8", label.title);
    labels->items[labels->count++] = label;
    return true;
}

bool cli_parse_spare(const char *text, void *thousandths, struct error *error)
{
    char *end = NULL;
    const double tenths = 10 * strtod(text, &end);
    if (end == text || strcmp(end, "%") != 0 || !(tenths >= 0 && tenths <= 10000) ||
        fabs(tenths - round(tenths)) > 1e-6)
        return FAIL(error, "\"%.60s\" is not a percentage from 0%% to 1000%%, in steps of 0.1%%",
                    text);
    *(int64_t *)thousandths = llround(tenths);
    return true;
}

static bool parse_tick(const char *text, void *target, struct error *error)
{
    struct settings *flags = target;
    const bool ok = option_set(
        &(struct option){.kind = OPTION_TIME, .target = &flags->tick, .least = 1}, text, error);
    flags->hints.has_fine_grid = is_finer_than_nanosecond(flags->tick);
    return ok;
}

static bool parse_column(const char *text, void *hints, struct error *error)
{
    return opam_add_column_choice(hints, text, error);
}

static bool parse_clock(const char *text, void *hertz, struct error *error)
{
    return opam_rate_parse(text, hertz) ||
           FAIL(error, "\"%.60s\" is not a rate with its unit (try 170MHz)", text);
}

/* The flags of the commands that read task tables. */
struct setting_options {
    struct option options[SETTING_COUNT + 4]; /* with --column, --clock, --settings, and the end */
};

static struct setting_options setting_options_for(struct cli *cli)
{
    struct settings *flags = &cli->flags;
    bool *given = flags->given;
    return (struct setting_options){{
        {"kernel", OPTION_CHOICE, &flags->kernel, "NAME",
         "freertos, zephyr, rtems, osek, linux or can", .choices = opam_kernel_names,
         .given = &given[SETTING_KERNEL]},
        {"cores", OPTION_INTEGER, &flags->cores, "N", "identical cores (default 1)", .least = 1,
         .most = MAX_CORES, .given = &given[SETTING_CORES]},
        {"highest", OPTION_CHOICE, &flags->highest, "END",
         "the priority that wins: max (default) or min", .choices = opam_highest_names,
         .given = &given[SETTING_HIGHEST]},
        {"isr-highest", OPTION_CHOICE, &flags->isr_highest, "END",
         "the same for interrupt handlers", .choices = opam_highest_names,
         .given = &given[SETTING_ISR_HIGHEST]},
        {"levels", OPTION_CUSTOM, (void *)&flags->levels, "LIST",
         "numbers that threads may get: 1..6, '2;4' or given", .parse = opam_accept_levels,
         .given = &given[SETTING_LEVELS]},
        {"isr-levels", OPTION_CUSTOM, (void *)&flags->isr_levels, "LIST",
         "the same for handlers (default: they keep theirs)", .parse = opam_accept_levels,
         .given = &given[SETTING_ISR_LEVELS]},
        {"isr-limit", OPTION_INTEGER, &flags->isr_limit, "N",
         "the highest handler that a mask lock holds off", .least = -1e9, .most = 1e9,
         .given = &given[SETTING_ISR_LIMIT]},
        {"ties", OPTION_CHOICE, &flags->ties, "RULE", "among equal priorities: rows or fifo",
         .choices = opam_ties_names, .given = &given[SETTING_TIES]},
        {"protocol", OPTION_CUSTOM, (void *)&flags->protocol, "LIST",
         "none, inherit, ceiling, spin, mask, or LOCK=one", .parse = opam_accept_protocols,
         .given = &given[SETTING_PROTOCOL]},
        {"switch-cost", OPTION_TIME, &flags->switch_cost, "TIME", "the time of one context switch",
         .given = &given[SETTING_SWITCH_COST]},
        {"fault-rate", OPTION_REAL, &flags->fault_rate, "R", "faults a second",
         .most = MAX_FAULT_RATE, .given = &given[SETTING_FAULT_RATE]},
        {"fault-cost", OPTION_TIME, &flags->fault_cost, "TIME", "the time that each fault takes",
         .given = &given[SETTING_FAULT_COST]},
        {"horizon", OPTION_TIME, &flags->horizon, "TIME", "jobs arrive from 0 to TIME",
         .given = &given[SETTING_HORIZON]},
        {"tick", OPTION_CUSTOM, flags, "TIME", "the time grid", .parse = parse_tick,
         .given = &given[SETTING_TICK]},
        {"scale", OPTION_TIME, &flags->scale, "TIME",
         "the lateness that doubles a job's cost in fs", .least = 1,
         .given = &given[SETTING_SCALE]},
        {"overlap", OPTION_FLAG, &flags->overlap,
         .help = "let jobs of one task run at once on several cores",
         .given = &given[SETTING_OVERLAP]},
        {"column", OPTION_CUSTOM, &flags->hints, "TITLE=NAME",
         "read a column as ours; without NAME, ignore it", .parse = parse_column},
        {"clock", OPTION_CUSTOM, &flags->hints.clock, "RATE", "for times in cycles: 170MHz",
         .parse = parse_clock},
        {"kernel-tick", OPTION_TIME, &flags->hints.kernel_tick, "TIME",
         "the period of the kernel's timer", .least = 1, .given = &given[SETTING_KERNEL_TICK]},
        {"settings", OPTION_TEXT, &cli->settings_path, "FILE",
         "a table of settings, with a row for each subject"},
    }};
}

bool parse_command_line(struct cli *cli, bool *is_answered)
{
    bool help = false;
    bool version = false;
    bool progress = false;
    const struct option common[] = {
        {"label", OPTION_CUSTOM, &cli->labels, "NAME=VALUE",
         "add the column label_NAME, to tell experiments apart", .parse = parse_label},
        {"output", OPTION_TEXT, &cli->output_path, "FILE",
         "write to FILE, replacing it only when complete", .letter = 'o'},
        {"csv", OPTION_FLAG, &cli->csv, .help = "write CSV on a terminal too"},
        {"quiet", OPTION_FLAG, &cli->quiet, .help = "show no progress bar and no summary",
         .letter = 'q'},
        {"strict", OPTION_FLAG, &cli->strict, .help = "exit with 1 after any warning"},
        {"progress", OPTION_FLAG, &progress, .help = "show the progress bar even off a terminal"},
        {"help", OPTION_FLAG, &help, .help = "show this help", .letter = 'h'},
        {"version", OPTION_FLAG, &version, .help = "show the version", .letter = 'V'},
        {0},
    };
    struct setting_options settings = setting_options_for(cli);
    for (struct option *option = settings.options; option->name; option++) {
        option->echo = &cli->typed_settings;
        if (cli->command->reads_nothing && !option->given)
            option->help = NULL; /* it concerns only reading */
    }
    const struct command *command = cli->command;
    const struct option *const tables[] = {command->options, common + command->writes_no_table,
                                           command->takes_settings ? settings.options : NULL, NULL};
    if (!options_parse(tables, cli->files, &cli->file_count, &cli->error))
        return false;
    if (cli->command->reads_nothing && cli->settings_path)
        return FAIL(&cli->error, "--settings: this command reads no files");
    if (help)
        print_help(command, tables);
    else if (version)
        (void)printf("%s %s\n", command->name, OPAM_VERSION);
    *is_answered = help || version;
    cli->progress.mode = progress && !cli->quiet ? PROGRESS_ALWAYS : PROGRESS_OFF;
    return true;
}
