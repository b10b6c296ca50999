#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command_line.h"
#include "cli/screen.h"
#include "cli/signals.h"

#define WARNING "warning: "

static void say(struct cli *cli, const char *text)
{
    struct held_lines *held = cli->held;
    if (held) {
        const size_t size = strlen(text) + 1;
        held->lost_one |= !RESERVE(held->text, held->capacity, held->size + size);
        if (!held->lost_one)
            memcpy(held->text + (held->size += size) - size, text, size);
        return;
    }
    if (cli->tally && strncmp(text, WARNING, strlen(WARNING)) == 0 &&
        tally_warning(cli->tally, text + strlen(WARNING)))
        return;
    progress_clear(&cli->progress);
    /* On a terminal, a remark belongs below the rows that it is about. */
    if (cli->table && cli->table->file == stdout && isatty(STDOUT_FILENO))
        opam_writer_flush(cli->table);
    screen_print(stderr, (struct paragraph){screen_width(stderr, SIZE_MAX), .indent = 2},
                 opam_phrase("%s: %s", cli->command->name, text).text);
}

void cli_say(struct cli *cli, const char *format, ...)
{
    struct phrase line;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(line.text, 0, format, arguments);
    va_end(arguments);
    say(cli, line.text);
}

void cli_say_held(struct cli *cli, const struct held_lines *held)
{
    for (size_t at = 0; at < held->size; at += strlen(held->text + at) + 1)
        say(cli, held->text + at);
    cli_report(cli, !held->lost_one || FAIL_MEMORY(&cli->error));
}

/* Without the memory for it, they are all printed. */
void cli_tally_warnings(struct cli *cli)
{
    cli->tally = cli->tally ? cli->tally : calloc(1, sizeof *cli->tally);
}

void cli_tell_tally(struct cli *cli)
{
    struct warning_tally *tally = cli->tally;
    cli->tally = NULL;
    for (size_t i = 0; tally && i < tally->kind_count; i++) {
        const struct warning_kind *kind = &tally->kinds[i];
        if (kind->count > 1)
            cli_say(cli, WARNING "%.900s (and %zu more of this kind)", kind->first.text,
                    kind->count - 1);
        else
            cli_say(cli, WARNING "%s", kind->first.text);
    }
    free(tally);
}

void cli_label(const struct cli *cli, struct writer *writer)
{
    for (size_t i = 0; i < cli->labels.count; i++)
        opam_set_label(writer, cli->labels.items[i].title, cli->labels.items[i].value);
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
    cli_say(cli, WARNING "%s", message);
}

static void print_error(void *cli, const char *message)
{
    cli_say(cli, "%s", message);
}

bool cli_is_watched(const struct cli *cli)
{
    return !cli->quiet && isatty(STDERR_FILENO);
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
    bool is_answered = false;
    if (!cli_report(cli, parse_command_line(cli, &is_answered)))
        exit(STATUS_ERROR);
    if (is_answered) {
        cli_report(cli, output_open(&cli->output, NULL, false, &cli->error));
        exit(cli_finish(cli));
    }
    if (cli->progress.mode == PROGRESS_OFF && cli_is_watched(cli))
        cli->progress.mode = PROGRESS_IF_LONG;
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
    cli_label(cli, cli->table);
}

int cli_finish(struct cli *cli)
{
    cli_tell_tally(cli);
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
