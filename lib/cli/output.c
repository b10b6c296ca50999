#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/screen.h"
#include "cli/signals.h"

static bool refuse(const struct output *output, int cause, struct error *error)
{
    if (cause == EPIPE) /* with SIGPIPE ignored, a closed pipe is still no error to report */
        signals_die(SIGPIPE);
    return cause == ENOMEM ? FAIL_MEMORY(error)
                           : FAIL(error, "%s: cannot write: %s", output->name, strerror(cause));
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* `name` in the folder of `path`. */
static char *beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash - path) + 1 : 0;
    const size_t size = (size_t)folder + strlen(name) + 1;
    char *joined = malloc(size);
    if (joined)
        (void)snprintf(joined, size, "%.*s%s", folder, path, name);
    return joined;
}

/* The target of a symbolic link is replaced or created, so that the link stays. */
static char *follow_links(const char *path)
{
    char *target = strdup(path);
    for (int hops = 0; target && hops < 40; hops++) {
        char link[PATH_MAX];
        const ssize_t size = readlink(target, link, sizeof link - 1);
        if (size < 0)
            break;
        link[size] = '\0';
        char *next = beside(target, link);
        free(target);
        target = next;
    }
    return target;
}

/* Failures are ignored: only root may change an owner, and some file systems have no modes. */
static void inherit_permissions(int descriptor, const struct stat *old)
{
    const mode_t mask = umask(0);
    umask(mask);
    const bool same_group = !old || fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    const mode_t mode = old ? old->st_mode & 0777 : 0666 & ~mask;
    (void)fchmod(descriptor, same_group ? mode : mode & ~(mask & S_IRWXG));
}

static FILE *open_temporary(struct output *output, const char *path, const struct stat *old)
{
    output->target = follow_links(path);
    char *pattern = output->target ? beside(output->target, ".opam-XXXXXX") : NULL;
    const int descriptor =
        pattern && (!old || access(path, W_OK) == 0) ? signals_make_file(pattern) : -1;
    if (descriptor < 0) {
        free(pattern);
        return NULL;
    }
    output->temporary = pattern;
    inherit_permissions(descriptor, old);
    FILE *file = fdopen(descriptor, "w");
    if (!file)
        close(descriptor);
    return file;
}

/* Such a name stands for a file that the caller holds open, which must not be replaced. */
static bool names_a_descriptor(const char *path)
{
    static const char *const starts[] = {"/dev/stdout", "/dev/stderr", "/dev/fd/",
                                         "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (strncmp(path, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

static bool is_standard_output(const struct stat *file)
{
    struct stat own;
    return fstat(STDOUT_FILENO, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

bool output_open(struct output *output, const char *path, bool may_align, struct error *error)
{
    const bool named = path && strcmp(path, "-") != 0;
    *output = (struct output){.name = named ? path : "standard output"};
    struct stat old;
    const bool exists = named && stat(path, &old) == 0;
    if (!named || (exists && names_a_descriptor(path) && is_standard_output(&old)))
        output->writer.file = stdout;
    else if (exists && (!S_ISREG(old.st_mode) || names_a_descriptor(path)))
        output->writer.file = fopen(path, "a");
    else if (exists || errno == ENOENT)
        output->writer.file = open_temporary(output, path, exists ? &old : NULL);
    if (may_align && !named && isatty(STDOUT_FILENO)) {
        output->screen = (struct screen_table){stdout, screen_width(stdout, USUAL_SCREEN_WIDTH)};
        output->writer.display = screen_table_display(&output->screen);
    }
    return output->writer.file || refuse(output, errno, error);
}

bool output_collides(const struct output *a, const struct output *b)
{
    if (!a->temporary || !b->temporary)
        return a->writer.file && a->writer.file == b->writer.file;
    /* The targets need not exist yet, but each one's temporary file shows its folder. */
    char *probe = beside(b->target, base_name(a->temporary));
    const bool same_folder = probe && access(probe, F_OK) == 0;
    free(probe);
    return same_folder && strcmp(base_name(a->target), base_name(b->target)) == 0;
}

/* A file system without fsync() is no failure. */
static bool sync_to_disk(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
}

static bool write_out(struct output *output, bool sync, struct error *error)
{
    struct writer *writer = &output->writer;
    if (writer->file && !output->flushed && opam_writer_finish(writer) == 0) {
        errno = EIO;
        if (fflush(writer->file) != 0 || ferror(writer->file) ||
            (sync && output->temporary && !sync_to_disk(fileno(writer->file))))
            writer->failure = errno;
    }
    output->flushed = true;
    return writer->failure == 0 || refuse(output, writer->failure, error);
}

bool output_flush(struct output *output, struct error *error)
{
    return write_out(output, true, error);
}

/* Makes the rename durable. If that fails, a crash leaves the old file, which is whole too. */
static void sync_folder(const char *path)
{
    char *folder = beside(path, ".");
    const int descriptor = folder ? open(folder, O_RDONLY | O_DIRECTORY) : -1;
    if (descriptor >= 0) {
        (void)sync_to_disk(descriptor);
        close(descriptor);
    }
    free(folder);
}

/* A network file system may tell of a failed write only now. Standard output can serve several
 * outputs, so a copy of it is closed instead. */
static bool close_file(FILE *file)
{
    if (file != stdout)
        return fclose(file) == 0;
    const int copy = dup(STDOUT_FILENO);
    return copy < 0 || close(copy) == 0;
}

bool output_close(struct output *output, bool keep, struct error *error)
{
    FILE *file = output->writer.file;
    bool ok = write_out(output, keep, error);
    if (file && !close_file(file) && ok)
        ok = refuse(output, errno, error);
    if (output->temporary) {
        if (ok && keep && rename(output->temporary, output->target) != 0)
            ok = refuse(output, errno, error);
        if (ok && keep)
            sync_folder(output->target);
        else
            unlink(output->temporary);
        signals_release_file(output->temporary);
    }
    screen_table_free(&output->screen);
    free(output->target);
    free(output->temporary);
    *output = (struct output){0};
    return ok;
}
