/* Bytes that are put aside, and read back by any thread once all are written. All but the last few
 * lie in an unlinked file in TMPDIR, or in memory if none can be made there. */
#ifndef OPAM_TABLE_CSV_SPOOL_H
#define OPAM_TABLE_CSV_SPOOL_H

#include <stdio.h>

#include "base/error.h"

/* Starts zeroed. */
struct spool {
    FILE *file;
    bool lacks_file;
    uint64_t filed; /* bytes; the rest are in `tail` */
    char *tail;
    size_t tail_size, tail_capacity;
};

static inline uint64_t spool_size(const struct spool *spool)
{
    return spool->filed + spool->tail_size;
}

bool opam_spool_append(struct spool *spool, const char *bytes, size_t size, struct error *error);
bool opam_spool_read(const struct spool *spool, uint64_t offset, char *bytes, size_t size,
                     struct error *error);
void opam_spool_free(struct spool *spool);

#endif
