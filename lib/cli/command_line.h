/* The flags that all commands share, and --help. */
#ifndef OPAM_CLI_COMMAND_LINE_H
#define OPAM_CLI_COMMAND_LINE_H

#include "cli/cli.h"

/* Takes the flags out of `cli->files`. It answers --help and --version on standard output. */
bool parse_command_line(struct cli *cli, bool *is_answered);
void print_usage(FILE *file, const struct command *command);

#endif
