#include "cli/subjects.h"

#include <stdlib.h>

#include "table/results/front_table.h"
#include "table/tasks/task_columns.h"

static bool read_tasks(void *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_read_tasks(catalog, file, path, error);
}

static bool read_arrivals(void *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_read_arrivals(catalog, file, path, error);
}

static bool read_fronts(void *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_read_fronts(catalog, file, path, error);
}

/* Removes the headers from `first` on, and every subject that has a row under one of them. */
static bool forget_headers(struct catalog *catalog, size_t first)
{
    struct names names = {0};
    bool ok = true;
    for (size_t i = 0; i < catalog->count; i++) {
        struct row_group group = catalog->groups[i];
        const bool sound = group.count > 0 && group.rows[group.count - 1].origin < first;
        const size_t index = sound ? opam_names_add(&names, group.subject) : NOT_FOUND;
        if (index == NOT_FOUND) {
            ok &= !sound;
            free(group.rows);
        } else {
            group.subject = names.text[index];
            catalog->groups[index] = group;
        }
    }
    opam_names_free(&catalog->subjects);
    catalog->subjects = names;
    catalog->count = names.count;
    catalog->header_count = first;
    return ok;
}

/* When a file is refused, its subjects are dropped and those of the other files stay. */
static bool read_task_files(struct cli *cli, struct catalog *tasks)
{
    for (size_t i = 0; i < cli->file_count; i++) {
        const size_t headers_before = tasks->header_count;
        if (!cli_read_file(cli, cli->files[i], read_tasks, tasks) &&
            !forget_headers(tasks, headers_before))
            return cli_report(cli, FAIL_MEMORY(&cli->error));
    }
    return tasks->count > 0;
}

bool subjects_read(struct cli *cli, const char *arrivals_path, struct subject_source *source)
{
    *source = (struct subject_source){.flags = cli->flags};
    source->tasks.hints = source->arrivals.hints = &cli->flags.hints;
    return read_task_files(cli, &source->tasks) &&
           (!arrivals_path || cli_read_file(cli, arrivals_path, read_arrivals, &source->arrivals));
}

void subjects_free(struct subject_source *source)
{
    opam_catalog_free(&source->tasks);
    opam_catalog_free(&source->arrivals);
}

bool subjects_read_fronts(struct cli *cli, const char *path, const struct subject_source *source,
                          struct catalog *fronts)
{
    if (!cli_read_file(cli, path, read_fronts, fronts))
        return false;
    opam_catalog_warn_of_unmatched(fronts, &source->tasks, &cli->warnings);
    return true;
}

void subjects_for_each(struct cli *cli, const struct subject_source *source,
                       subject_function *handle, void *context)
{
    for (size_t index = 0; index < source->tasks.count && !cli->table->failure; index++) {
        struct subject subject;
        cli_report(cli, opam_subject_build(&subject, source, index, &cli->warnings, &cli->error) &&
                            handle(cli, &subject, index, context));
        opam_subject_free(&subject);
    }
}

bool subjects_blame(struct cli *cli, const struct system *system, bool ok)
{
    if (!ok)
        opam_error_prefix(&cli->error, "%.200s: ", system->name);
    return ok;
}

enum { SUBJECT_SHARE = 1 << 30 };

void gauge_start_bar(struct cli *cli, size_t subjects)
{
    progress_start(&cli->progress, (double)subjects * SUBJECT_SHARE);
}

static int64_t share_of(const struct gauge *gauge, int64_t done)
{
    return (double)done < gauge->steps ? (int64_t)((double)done / gauge->steps * SUBJECT_SHARE)
                                       : SUBJECT_SHARE;
}

static bool proceed(void *context, int64_t steps)
{
    struct gauge *gauge = context;
    const int64_t done = atomic_fetch_add(&gauge->done, steps) + steps;
    progress_advance(&gauge->cli->progress, share_of(gauge, done) - share_of(gauge, done - steps));
    return !gauge->cli->table->failure;
}

struct monitor gauge_monitor(struct gauge *gauge)
{
    return (struct monitor){proceed, gauge};
}

void gauge_close(struct gauge *gauge)
{
    progress_advance(&gauge->cli->progress, SUBJECT_SHARE - share_of(gauge, gauge->done));
}
