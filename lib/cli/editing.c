#include "cli/editing.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model/clone.h"

enum { READ_STEP = 1 << 16, MAX_SHEET_MIB = 64 };

/* Standard input cannot be read twice, so a copy takes its place. */
static bool replace_stdin(struct sheet_text sheet)
{
    FILE *copy = tmpfile();
    const bool ok = copy && fwrite(sheet.bytes, 1, sheet.size, copy) == sheet.size &&
                    fflush(copy) == 0 && dup2(fileno(copy), STDIN_FILENO) >= 0;
    if (copy)
        (void)fclose(copy);
    return ok && fseek(stdin, 0, SEEK_SET) == 0;
}

static bool keep_sheet(void *context, FILE *file, const char *path, struct error *error)
{
    struct sheet_text *sheet = context;
    if (path && fseek(file, 0, SEEK_SET) != 0)
        return FAIL(error, "%s: --edit needs a plain file, or standard input", path);
    size_t capacity = 0;
    for (size_t got = READ_STEP; got == READ_STEP; sheet->size += got) {
        if (sheet->size > (size_t)MAX_SHEET_MIB << 20)
            return FAIL(error, "--edit: past the limit of %d MiB a sheet", MAX_SHEET_MIB);
        if (!RESERVE(sheet->bytes, capacity, sheet->size + READ_STEP))
            return FAIL_MEMORY(error);
        got = fread(sheet->bytes + sheet->size, 1, READ_STEP, file);
    }
    return (!ferror(file) && (path || replace_stdin(*sheet))) ||
           FAIL(error, "%s: cannot read: %s", path ? path : "stdin", strerror(errno));
}

bool editing_start(struct cli *cli, struct editing *editing)
{
    if (!editing->is_wanted)
        return true;
    editing->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (cli->file_count > 1 || cli->labels.count > 0)
        return cli_report(cli, FAIL(&cli->error, "--edit takes one file, and no --label"));
    return cli_read_file(cli, cli->files[0], keep_sheet, &editing->sheet);
}

bool editing_add(struct editing *editing, const struct subject *subject, size_t index,
                 const struct system *applied, struct error *error)
{
    (void)subject;
    struct system *copy = opam_system_clone(applied);
    pthread_mutex_lock(&editing->lock);
    const bool ok = copy && RESERVE(editing->proposals, editing->capacity, index + 1);
    while (ok && editing->count <= index)
        editing->proposals[editing->count++] = NULL;
    if (ok)
        editing->proposals[index] = copy;
    pthread_mutex_unlock(&editing->lock);
    if (!ok)
        opam_system_free(copy);
    return ok || FAIL_MEMORY(error);
}

void editing_finish(struct cli *cli, struct editing *editing, const struct subject_source *source)
{
    bool is_whole = editing->count == source->tasks.count;
    for (size_t i = 0; i < editing->count; i++)
        is_whole &= editing->proposals[i] != NULL;
    const char *path = strcmp(cli->files[0], "-") == 0 ? NULL : cli->files[0];
    struct sheet_text edited = {0};
    if (editing->is_wanted && cli->status != STATUS_ERROR &&
        cli_report(cli, is_whole ? opam_edit_sheet(&edited, editing->sheet, path, source,
                                                   editing->proposals, &cli->error)
                                 : FAIL(&cli->error,
                                        "--edit writes nothing, since a subject has no proposal")))
        (void)fwrite(edited.bytes, 1, edited.size, cli->table->file);
    for (size_t i = 0; i < editing->count; i++)
        opam_system_free(editing->proposals[i]);
    free(editing->proposals);
    free(editing->sheet.bytes);
    free(edited.bytes);
}
