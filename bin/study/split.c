/* opam-study-split: gives each subject of a study a file of its own, which holds its settings. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/subjects.h"
#include "synth/sampling.h"
#include "table/tasks/task_columns.h"
#include "table/tasks/task_writer.h"

struct splitter {
    const char *folder;
    const struct catalog *settings; /* one row for each subject that has some */
    struct names subjects;
    struct subject_source source; /* the file at hand */
};

static bool read_tasks(void *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_read_tasks(catalog, file, path, error);
}

/* A second subject of one name becomes "NAME (2)". */
static bool name_uniquely(struct names *taken, struct row_group *group, struct error *error)
{
    const size_t size = strlen(group->subject) + DECIMAL_TEXT_SIZE;
    char *name = malloc(size);
    if (!name)
        return FAIL_MEMORY(error);
    (void)snprintf(name, size, "%s", group->subject);
    for (size_t copy = 2; opam_names_find(taken, name) != NOT_FOUND; copy++)
        (void)snprintf(name, size, "%s (%zu)", group->subject, copy);
    const size_t number = opam_names_add(taken, name);
    free(name);
    if (number == NOT_FOUND)
        return FAIL_MEMORY(error);
    group->subject = taken->text[number];
    return true;
}

static bool write_subject(FILE *file, const struct subject_source *source,
                          const struct subject *subject)
{
    const struct sequence_set *listed = &subject->sequences;
    struct writer writer = {.file = file};
    struct task_layout layout;
    const bool ok = opam_task_layout_init(
        &layout, source, listed->count > 0 ? TASKS_WITH_ARRIVALS : TASKS_WITH_NEW_PRIORITIES);
    opam_set_subject_labels(&writer, subject);
    if (ok)
        opam_write_given(&writer, &layout, subject);
    opam_task_layout_free(&layout);
    return opam_writer_finish(&writer) == 0 && ok;
}

static bool save_subject(struct cli *cli, const struct splitter *splitter,
                         const struct subject *subject)
{
    const size_t number = splitter->subjects.count;
    char path[FILENAME_MAX];
    (void)snprintf(path, sizeof path, "%s/%06zu.csv", splitter->folder, number);
    FILE *file = fopen(path, "w");
    const bool written = file && write_subject(file, &splitter->source, subject);
    if (!file || fclose(file) != 0 || !written)
        return FAIL(&cli->error, "%s: cannot write", path);
    (void)fprintf(cli->table->file, "%06zu\t", number);
    for (const char *c = subject->system->name; *c; c++)
        (void)fputc(is_control(*c) ? ' ' : *c, cli->table->file);
    (void)fputc('\n', cli->table->file);
    return true;
}

/* Flags override the subject's row of settings, and that overrides its own columns. */
static bool split_off(struct cli *cli, struct splitter *splitter, size_t index)
{
    struct subject_source *source = &splitter->source;
    struct row_group *group = &source->tasks.groups[index];
    if (!name_uniquely(&splitter->subjects, group, &cli->error))
        return false;
    source->flags = cli->flags;
    const size_t own = opam_names_find(&splitter->settings->subjects, group->subject);
    if (own != NOT_FOUND &&
        !opam_settings_read(&source->flags, &splitter->settings->groups[own], &cli->error))
        return false;
    struct subject subject;
    const bool ok = opam_subject_build(&subject, source, index, &cli->warnings, &cli->error) &&
                    subjects_blame(cli, subject.system,
                                   subject.sequences.count > 0 ||
                                       opam_check_densest(subject.system, &cli->error)) &&
                    save_subject(cli, splitter, &subject);
    if (ok)
        opam_subject_warn_of_horizon(&subject, &cli->warnings);
    opam_subject_free(&subject);
    return ok;
}

static void split_files(struct cli *cli, struct splitter *splitter)
{
    for (size_t file = 0; file < cli->file_count; file++) {
        splitter->source =
            (struct subject_source){.tasks.hints = &cli->flags.hints, .is_only_copied = true};
        if (cli_read_file(cli, cli->files[file], read_tasks, &splitter->source.tasks))
            for (size_t i = 0; i < splitter->source.tasks.count; i++)
                cli_report(cli, split_off(cli, splitter, i));
        subjects_free(&splitter->source);
    }
    for (size_t i = 0; i < splitter->settings->count && cli->status == STATUS_DONE; i++) {
        const struct row_group *own = &splitter->settings->groups[i];
        if (opam_names_find(&splitter->subjects, own->subject) == NOT_FOUND)
            opam_warn(&cli->warnings, "%s:%zu: no subject is named \"%.60s\"",
                      own->rows->header->file, own->rows->line, own->subject);
    }
}

int main(int argc, char **argv)
{
    struct splitter splitter = {.folder = "."};
    const struct option options[] = {
        {"into", OPTION_TEXT, &splitter.folder, "FOLDER", "where the files go (default .)"},
        {0},
    };
    const struct command command = {
        "opam-study", "Writes each subject to NUMBER.csv, and lists their numbers and names.",
        "opam-study-split --into subjects --cores 2 a.csv b.csv", options, .takes_settings = true};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    /* Kept apart from the source, so that a subject's file does not depend on others' settings. */
    struct subject_source beside = {.settings.hints = &cli.flags.hints};
    splitter.settings = &beside.settings;
    if (subjects_read_settings(&cli, &beside))
        split_files(&cli, &splitter);
    subjects_free(&beside);
    opam_names_free(&splitter.subjects);
    return cli_finish(&cli);
}
