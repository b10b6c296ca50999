#include "cli/subjects.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/conclusion.h"
#include "cli/signals.h"
#include "table/results/front_table.h"
#include "table/tasks/task_columns.h"

enum { SUBJECT_SHARE = 1 << 30 }; /* of the progress bar */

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

static bool read_settings(void *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_read_settings(catalog, file, path, error);
}

bool subjects_read_settings(struct cli *cli, struct subject_source *source)
{
    return !cli->settings_path ||
           cli_read_file(cli, cli->settings_path, read_settings, &source->settings);
}

bool subjects_read(struct cli *cli, const char *arrivals_path, struct subject_source *source)
{
    *source = (struct subject_source){.flags = cli->flags};
    source->tasks.hints = source->arrivals.hints = source->settings.hints = &cli->flags.hints;
    /* A file that is refused takes only its own subjects with it. */
    for (size_t i = 0; i < cli->file_count; i++)
        (void)cli_read_file(cli, cli->files[i], read_tasks, &source->tasks);
    if (source->tasks.count > FEW_SUBJECTS)
        cli_tally_warnings(cli);
    /* The table's own labels come before those of --label. */
    cli->table->label_count = 0;
    for (size_t i = 0; i < source->tasks.label_titles.count; i++)
        opam_set_label(cli->table, source->tasks.label_titles.text[i], "");
    cli_label(cli, cli->table);
    return source->tasks.count > 0 && subjects_read_settings(cli, source) &&
           (!arrivals_path || cli_read_file(cli, arrivals_path, read_arrivals, &source->arrivals));
}

void subjects_free(struct subject_source *source)
{
    opam_catalog_free(&source->tasks);
    opam_catalog_free(&source->arrivals);
    opam_catalog_free(&source->settings);
}

bool subjects_read_fronts(struct cli *cli, const char *path, const struct subject_source *source,
                          struct catalog *fronts)
{
    if (!cli_read_file(cli, path, read_fronts, fronts))
        return false;
    opam_catalog_warn_of_unmatched(fronts, &source->tasks, &cli->warnings);
    return true;
}

struct loop {
    const struct subject_source *source;
    subject_function *handle;
    void *context;
};

static void handle_subject(struct cli *cli, const struct loop *loop, size_t index)
{
    struct subject subject;
    bool ok = opam_subject_build(&subject, loop->source, index, &cli->warnings, &cli->error);
    if (ok) {
        opam_set_subject_labels(cli->table, &subject);
        cli_label(cli, cli->table);
    }
    ok = ok && loop->handle(cli, &subject, index, loop->context);
    cli_report(cli, ok);
    opam_subject_free(&subject);
}

/* Some subjects in a row, which one worker handles with a command of its own. */
struct part {
    const struct loop *loop;
    size_t from, to;
    struct cli cli;
    struct held_lines lines;
    struct conclusions conclusions;
};

static void begin_part(struct part *part, const struct cli *cli)
{
    struct cli *own = &part->cli;
    *own = *cli;
    own->table = &own->output.writer;
    *own->table = (struct writer){.rows = cli->table->rows, .label_count = cli->table->label_count};
    memcpy(own->table->labels, cli->table->labels, sizeof cli->table->labels);
    own->progress.mode = PROGRESS_OFF;
    own->warnings.context = own;
    own->held = &part->lines;
    own->conclusions = &part->conclusions;
    part->lines = (struct held_lines){0};
    part->conclusions = (struct conclusions){own};
}

static void work_on_part(void *parts, size_t item, size_t worker)
{
    (void)worker;
    struct part *part = (struct part *)parts + item;
    for (size_t index = part->from; index < part->to; index++)
        handle_subject(&part->cli, part->loop, index);
}

static void end_part(struct part *part, struct cli *cli)
{
    struct writer *rows = part->cli.table;
    if (!cli->table->failure && !rows->failure && rows->size > 0 &&
        (fwrite(rows->text, 1, rows->size, cli->table->file) < rows->size ||
         fflush(cli->table->file) != 0))
        cli->table->failure = errno;
    if (opam_writer_finish(rows) != 0)
        cli->table->failure = rows->failure;
    cli_say_held(cli, &part->lines);
    free(part->lines.text);
    cli->status = part->cli.status > cli->status ? part->cli.status : cli->status;
    if (cli->conclusions)
        conclusions_merge(cli->conclusions, &part->conclusions);
}

/* A round gives each part `size` subjects, from `from` on. Returns where it ended. */
static size_t run_round(struct cli *cli, struct workers *workers, struct part *parts, size_t count,
                        size_t from, size_t size)
{
    opam_writer_flush(cli->table);
    for (size_t i = 0; i < count; i++) {
        parts[i].from = from;
        parts[i].to = from = min_size(from + size, parts[i].loop->source->tasks.count);
        begin_part(&parts[i], cli);
    }
    opam_workers_run(workers, count, work_on_part, parts);
    for (size_t i = 0; i < count; i++)
        end_part(&parts[i], cli);
    return from;
}

void subjects_in_parallel(struct cli *cli, const struct subject_source *source,
                          subject_function *handle, void *context, struct workers *workers)
{
    enum { PARTS_A_WORKER = 8, LARGEST_PART = 256 };
    static const double ROUND_SECONDS = 0.1;
    const struct loop loop = {source, handle, context};
    const size_t total = source->tasks.count;
    const bool is_shown = writer_has_display(cli->table);
    const size_t count = PARTS_A_WORKER * opam_workers_count(workers);
    struct part *parts =
        workers && total > FEW_SUBJECTS && !is_shown ? calloc(count, sizeof *parts) : NULL;
    for (size_t i = 0; parts && i < count; i++)
        parts[i].loop = &loop;
    progress_start(&cli->progress, (double)total * SUBJECT_SHARE);
    double flushed = clock_seconds();
    for (size_t done = 0, size = 1; done < total && !cli->table->failure && !signals_caught();) {
        const double start = clock_seconds();
        /* The first subject with rows writes the header. */
        if (parts && cli->table->rows > 0) {
            done = run_round(cli, workers, parts, count, done, size);
            size = clock_seconds() - start < ROUND_SECONDS ? min_size(2 * size, LARGEST_PART)
                                                           : (size + 1) / 2;
        } else {
            handle_subject(cli, &loop, done++);
        }
        progress_advance(&cli->progress, (int64_t)done * SUBJECT_SHARE - cli->progress.done);
        /* So that a signal leaves the rows that are done. */
        if (!is_shown && (total <= FEW_SUBJECTS || clock_seconds() - flushed > ROUND_SECONDS)) {
            opam_writer_flush(cli->table);
            flushed = clock_seconds();
        }
    }
    free(parts);
}

void subjects_for_each(struct cli *cli, const struct subject_source *source,
                       subject_function *handle, void *context)
{
    subjects_in_parallel(cli, source, handle, context, NULL);
}

bool subjects_blame(struct cli *cli, const struct system *system, bool ok)
{
    if (!ok)
        opam_error_prefix(&cli->error, "%.200s: ", system->name);
    return ok;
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
    return !gauge->cli->table->failure && !signals_caught();
}

struct monitor gauge_monitor(struct gauge *gauge)
{
    return (struct monitor){proceed, gauge};
}
