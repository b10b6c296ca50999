/* Memory that is freed all at once, and arrays that grow. */
#ifndef OPAM_BASE_MEMORY_H
#define OPAM_BASE_MEMORY_H

#include "base/util.h"

/* Starts zeroed. `failed` stays set, so that several allocations need one check. */
struct arena {
    struct arena_block *blocks;
    char *unused;
    size_t room;
    bool failed;
};

/* Zeroed, or null. Arrays of 64 bytes or more start on a cache line. */
void *opam_arena_alloc(struct arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)opam_arena_alloc((arena), (count), sizeof(type)))
void *opam_arena_copy(struct arena *arena, const void *items, size_t count, size_t size);
#define ARENA_COPY(arena, items, count) opam_arena_copy((arena), (items), (count), sizeof *(items))
char *opam_arena_text(struct arena *arena, const char *text);
void opam_arena_free(struct arena *arena);

/* Makes the malloc'd array behind `array_address` hold `needed` items; unchanged on failure. */
bool opam_grow(void *array_address, size_t *capacity, size_t needed, size_t size);
#define RESERVE(array, capacity, needed)                                                           \
    ((needed) <= (capacity) || opam_grow(&(array), &(capacity), (needed), sizeof *(array)))

#endif
