#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/screen.h"
#include "cli/signals.h"
#include "opam.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/task_columns.h"

void cli_say(struct cli *cli, const char *format, ...)
{
    struct phrase line = opam_phrase("%s: ", cli->command->name);
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(line.text, strlen(line.text), format, arguments);
    va_end(arguments);
    progress_clear(&cli->progress);
    /* On a terminal, a remark belongs below the rows that it is about. */
    if (cli->table && cli->table->file == stdout && isatty(STDOUT_FILENO))
        opam_writer_flush(cli->table);
    screen_print(stderr, (struct paragraph){screen_width(stderr, SIZE_MAX), .indent = 2},
                 line.text);
}

void cli_fail_check(struct cli *cli)
{
    if (cli->status == STATUS_DONE)
        cli->status = STATUS_CHECK_FAILED;
}

bool cli_report(struct cli *cli, bool ok)
{
    if (!ok) {
        cli_say(cli, "%s", cli->error.message);
        cli->status = STATUS_ERROR;
    }
    return ok;
}

static void print_warning(void *context, const char *message)
{
    struct cli *cli = context;
    if (cli->strict)
        cli_fail_check(cli);
    cli_say(cli, "warning: %s", message);
}

static void print_error(void *cli, const char *message)
{
    cli_say(cli, "%s", message);
}

bool cli_is_watched(const struct cli *cli)
{
    return !cli->quiet && isatty(STDERR_FILENO);
}

static void print_usage(FILE *file, const struct command *command)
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

static _Noreturn void exit_after_printing(struct cli *cli)
{
    cli_report(cli, output_open(&cli->output, NULL, false, &cli->error));
    exit(cli_finish(cli));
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
    struct option options[SETTING_COUNT + 4]; /* with three hints, and the end */
};

static struct setting_options setting_options_for(struct settings *flags)
{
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
         "for times in the kernel's ticks", .least = 1},
    }};
}

static void parse_command_line(struct cli *cli, char **words)
{
    bool help = false;
    bool version = false;
    bool progress = false;
    const struct option common[] = {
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
    struct setting_options settings = setting_options_for(&cli->flags);
    for (struct option *option = settings.options; option->name; option++)
        option->echo = &cli->typed_settings;
    const struct command *command = cli->command;
    const struct option *const tables[] = {command->options, common,
                                           command->takes_settings ? settings.options : NULL, NULL};
    if (!cli_report(cli, options_parse(tables, words, &cli->file_count, &cli->error)))
        exit(STATUS_ERROR);
    if (help)
        print_help(command, tables);
    else if (version)
        (void)printf("%s %s\n", command->name, OPAM_VERSION);
    if (help || version)
        exit_after_printing(cli);
    cli->progress.mode = progress && !cli->quiet ? PROGRESS_ALWAYS
                         : cli_is_watched(cli)   ? PROGRESS_IF_LONG
                                                 : PROGRESS_OFF;
}

/* Otherwise the first file opened would take the place of a closed standard stream. */
static void fill_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            exit(STATUS_ERROR);
}

static bool would_wait_for_typing(const struct cli *cli)
{
    for (size_t i = 0; i < cli->file_count && !cli->command->reads_nothing; i++)
        if (strcmp(cli->files[i], "-") == 0)
            return isatty(STDIN_FILENO);
    return false;
}

void cli_start(struct cli *cli, const struct command *command, int argc, char **argv)
{
    static char dash[] = "-";
    static char *standard_input[] = {dash};
    *cli = (struct cli){.command = command,
                        .files = argv + (argc > 0),
                        .progress.label = command->name,
                        .warnings = {print_warning, cli, print_error}};
    fill_closed_streams();
    signals_install();
    parse_command_line(cli, cli->files);
    if (command->reads_nothing && cli->file_count > 0) {
        cli_say(cli, "unexpected \"%.60s\": this command reads no files; try --help",
                cli->files[0]);
        exit(STATUS_ERROR);
    }
    if (cli->file_count == 0) {
        cli->files = standard_input;
        cli->file_count = 1;
    }
    if (would_wait_for_typing(cli)) {
        print_usage(stderr, command);
        (void)fprintf(stderr, "\nName a file, or pipe a table in; --help lists the options.\n");
        exit(STATUS_ERROR);
    }
    if (!cli_report(cli, output_open(&cli->output, cli->output_path, !cli->csv, &cli->error)))
        exit(cli_finish(cli));
    cli->table = &cli->output.writer;
}

int cli_finish(struct cli *cli)
{
    progress_clear(&cli->progress);
    cli->table = NULL;
    cli_report(cli, output_close(&cli->output, cli->status != STATUS_ERROR, &cli->error));
    if (signals_caught())
        signals_die(signals_caught());
    return (int)cli->status;
}

bool cli_read_file(struct cli *cli, const char *path, read_function *read, void *context)
{
    if (strcmp(path, "-") == 0 && isatty(STDIN_FILENO))
        return cli_report(cli, FAIL(&cli->error, "-: pipe a table in, or name a file"));
    if (strcmp(path, "-") == 0)
        return cli_report(cli, read(context, stdin, NULL, &cli->error));
    FILE *file = fopen(path, "rb");
    if (!file)
        return cli_report(cli, FAIL(&cli->error, "%s: cannot read: %s", path, strerror(errno)));
    const bool ok = read(context, file, path, &cli->error);
    (void)fclose(file);
    return cli_report(cli, ok);
}

bool cli_read_files(struct cli *cli, read_function *read, void *context)
{
    for (size_t i = 0; i < cli->file_count; i++)
        if (!cli_read_file(cli, cli->files[i], read, context))
            return false;
    return true;
}
