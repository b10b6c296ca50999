/* The loop of every command that reads tasks: a refused subject is reported, and the rest run. */
#ifndef OPAM_CLI_SUBJECTS_H
#define OPAM_CLI_SUBJECTS_H

#include "base/budget.h"
#include "base/workers.h"
#include "cli/cli.h"
#include "table/tasks/subject.h"

/* Reads the command's files, and `arrivals_path` unless it is null; false if that leaves nothing
 * to work on. Free the source either way. */
bool subjects_read(struct cli *cli, const char *arrivals_path, struct subject_source *source);
/* The file of --settings alone, for a command that reads its tasks otherwise. */
bool subjects_read_settings(struct cli *cli, struct subject_source *source);
void subjects_free(struct subject_source *source);
/* Reads a front table for the source's subjects, reporting its own failure. */
bool subjects_read_fronts(struct cli *cli, const char *path, const struct subject_source *source,
                          struct catalog *fronts);

/* On failure it leaves the cause in `cli->error`. `index` is the subject's, in its source. */
typedef bool subject_function(struct cli *cli, struct subject *subject, size_t index,
                              void *context);
/* Shows progress, and stops early only when the output has failed or a deferred signal has come. */
void subjects_for_each(struct cli *cli, const struct subject_source *source,
                       subject_function *handle, void *context);
/* The same on all workers if the subjects are many, with rows and remarks in the same order. Then
 * each call gets a `cli` of its own, whose table stays in memory for a while. So it must change
 * nothing in `context`, must not use the workers, and adds to `cli->conclusions`. */
void subjects_in_parallel(struct cli *cli, const struct subject_source *source,
                          subject_function *handle, void *context, struct workers *workers);

/* Puts the subject's name before the cause in `cli->error`, unless `ok`. Returns `ok`. */
bool subjects_blame(struct cli *cli, const struct system *system, bool ok);

/* One subject's equal share of the progress bar, however many steps it takes. */
struct gauge {
    struct cli *cli;
    double steps; /* expected; an estimate will do */
    atomic_llong done;
};

/* It stops the work once the output has failed, or a deferred signal has come. */
struct monitor gauge_monitor(struct gauge *gauge);

#endif
