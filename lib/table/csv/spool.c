#include "table/csv/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

enum { TAIL_BYTES = 1 << 18 };

static FILE *open_unlinked(void)
{
    const char *folder = getenv("TMPDIR");
    char path[FILENAME_MAX];
    (void)snprintf(path, sizeof path, "%s/opam-XXXXXX", folder && folder[0] ? folder : "/tmp");
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return NULL;
    (void)unlink(path);
    (void)fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    FILE *file = fdopen(descriptor, "w+");
    if (!file)
        (void)close(descriptor);
    return file;
}

bool opam_spool_append(struct spool *spool, const char *bytes, size_t size, struct error *error)
{
    if (spool->tail_size >= TAIL_BYTES && !spool->file && !spool->lacks_file) {
        spool->file = open_unlinked();
        spool->lacks_file = !spool->file;
    }
    if (spool->tail_size >= TAIL_BYTES && spool->file) {
        if (fwrite(spool->tail, 1, spool->tail_size, spool->file) < spool->tail_size ||
            fflush(spool->file) != 0)
            return FAIL(error,
                        "cannot keep a long table in a temporary file: %s; set TMPDIR to a folder "
                        "with more room",
                        strerror(errno));
        spool->filed += spool->tail_size;
        spool->tail_size = 0;
    }
    if (!RESERVE(spool->tail, spool->tail_capacity, spool->tail_size + size) || !spool->tail)
        return FAIL_MEMORY(error);
    memcpy(spool->tail + spool->tail_size, bytes, size);
    spool->tail_size += size;
    return true;
}

bool opam_spool_read(const struct spool *spool, uint64_t offset, char *bytes, size_t size,
                     struct error *error)
{
    while (size > 0 && offset < spool->filed) {
        const ssize_t got =
            pread(fileno(spool->file), bytes,
                  (size_t)min_i64((int64_t)size, (int64_t)(spool->filed - offset)), (off_t)offset);
        if (got <= 0)
            return FAIL(error, "cannot read a long table back from its temporary file");
        offset += (uint64_t)got;
        bytes += got;
        size -= (size_t)got;
    }
    if (size > 0)
        memcpy(bytes, spool->tail + (offset - spool->filed), size);
    return true;
}

void opam_spool_free(struct spool *spool)
{
    if (spool->file)
        (void)fclose(spool->file);
    free(spool->tail);
}
