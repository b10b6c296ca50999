/* What every command shares: its command line, messages, output and exit status.
 * Unlike the library, this layer prints and exits, so it is no part of libopam.a. */
#ifndef OPAM_CLI_CLI_H
#define OPAM_CLI_CLI_H

#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/tally.h"
#include "table/tasks/settings.h"

enum exit_status { STATUS_DONE, STATUS_CHECK_FAILED, STATUS_ERROR };

/* Past so many, remarks are counted rather than listed. */
enum { FEW_SUBJECTS = 10 };

struct command {
    const char *name;
    const char *summary; /* a sentence or two for --help */
    const char *example;
    const struct option *options;
    bool takes_settings; /* --cores, --horizon and the rest */
    bool reads_nothing;
    bool writes_no_table; /* so it takes no --label */
};

/* Those of --label, with their full titles. */
struct flag_labels {
    size_t count;
    struct flag_label {
        char title[64];
        const char *value;
    } items[16];
};

/* The lines that a worker has to say, each with its null, until its turn comes. */
struct held_lines {
    char *text;
    size_t size, capacity;
    bool lost_one;
};

struct cli {
    const struct command *command;
    char **files; /* at least one, where "-" is standard input */
    size_t file_count;
    struct settings flags;
    struct phrase typed_settings, typed_spare; /* the flags as typed, for suggested commands */
    int64_t spare;                             /* in thousandths of each execution */
    struct flag_labels labels;
    const char *output_path, *settings_path;
    bool csv, quiet, strict;

    enum exit_status status;
    struct output output;
    struct writer *table; /* the output's */
    struct progress progress;
    struct warnings warnings;        /* print themselves */
    struct error error;              /* for cli_report() */
    struct conclusions *conclusions; /* for a command that reaches any */
    struct warning_tally *tally;     /* null while warnings are printed as they come */
    struct held_lines *held;         /* null except in a worker's copy */
};

/* Parses the command line and opens the output; exits after --help, --version or bad usage. */
void cli_start(struct cli *cli, const struct command *command, int argc, char **argv);
/* Completes the output, which is kept unless there was an error, and returns the exit status.
 * After a deferred signal it dies of that signal instead. */
int cli_finish(struct cli *cli);

/* Prints `cli->error` and sets the status, unless `ok`. Returns `ok`. */
bool cli_report(struct cli *cli, bool ok);
/* Prints one line after the command's name. */
void cli_say(struct cli *cli, const char *format, ...) PRINTF_LIKE(2, 3);
/* Says what a worker has held back. */
void cli_say_held(struct cli *cli, const struct held_lines *held);
/* From now on, warnings of one kind are counted, and told in one line by cli_tell_tally(). */
void cli_tally_warnings(struct cli *cli);
void cli_tell_tally(struct cli *cli);
/* Gives a writer's rows the labels of --label; the command's own table has them already. */
void cli_label(const struct cli *cli, struct writer *writer);
/* Sets the status of a failed --check. */
void cli_fail_check(struct cli *cli);
/* Whether a person is watching standard error, and has not asked for quiet. */
bool cli_is_watched(const struct cli *cli);

/* `path` is null for standard input. */
typedef bool read_function(void *context, FILE *file, const char *path, struct error *error);
/* These report their own failure. */
bool cli_read_file(struct cli *cli, const char *path, read_function *read, void *context);
bool cli_read_files(struct cli *cli, read_function *read, void *context);

bool cli_parse_spare(const char *text, void *thousandths, struct error *error);

#define SPARE_OPTION(cli)                                                                          \
    {                                                                                              \
        "spare", OPTION_CUSTOM, &(cli)->spare, "N%",                                               \
            "ask for a proof with all execution times that much longer",                           \
            .parse = cli_parse_spare, .echo = &(cli)->typed_spare                                  \
    }

#define SEED_OPTION(target)                                                                        \
    {                                                                                              \
        "seed", OPTION_INTEGER, (target), "N", "seed of the random numbers (default 1)",           \
            .letter = 's', .most = 0x1p63                                                          \
    }

#endif
