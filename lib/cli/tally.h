/* Counts warnings by kind, so that thousands of subjects do not bring thousands of lines. */
#ifndef OPAM_CLI_TALLY_H
#define OPAM_CLI_TALLY_H

#include "base/phrase.h"

enum { MOST_WARNING_KINDS = 32 };

/* Starts zeroed. */
struct warning_tally {
    size_t kind_count;
    struct warning_kind {
        uint64_t hash;
        size_t count;
        struct phrase first;
    } kinds[MOST_WARNING_KINDS];
};

/* False if it is of a new kind, for which there is no room. */
bool tally_warning(struct warning_tally *tally, const char *message);

#endif
