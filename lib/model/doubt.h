/* Doubts: what a table says, or fails to say, beside the model that was read from it. */
#ifndef OPAM_MODEL_DOUBT_H
#define OPAM_MODEL_DOUBT_H

#include "base/memory.h"

enum doubt_effect {
    DOUBT_WARNS,    /* a proof rests on something that the table does not say */
    DOUBT_WITHHOLDS /* the table's own words contradict the model, so nothing is proved */
};

struct doubt {
    enum doubt_effect effect;
    bool travels;     /* its cause is not written out again, so it goes in the `doubts` column */
    const char *text; /* one line: the cell, and the flag or edit that settles it */
};

/* Starts zeroed. */
struct doubts {
    size_t count, capacity;
    struct doubt *items;
};

/* Copies the text, and drops a doubt that is there already. Running out of memory fails the arena.
 */
void opam_doubts_add(struct doubts *doubts, struct arena *arena, struct doubt doubt);
/* The first that withholds the proof, or null. */
const struct doubt *opam_withholding_doubt(const struct doubts *doubts);

#endif
