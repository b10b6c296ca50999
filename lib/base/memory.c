#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, SMALL_ALIGNMENT = 16, FIRST_BLOCK = 2048, LARGEST_BLOCK = 65536 };

struct arena_block {
    struct arena_block *next;
    size_t size;
};

static bool add_block(struct arena *arena, size_t bytes)
{
    const size_t usual =
        arena->blocks ? min_size(2 * arena->blocks->size, LARGEST_BLOCK) : FIRST_BLOCK;
    const size_t size = max_size(bytes, usual);
    struct arena_block *block = calloc(1, sizeof *block + size);
    if (!block)
        return false;
    *block = (struct arena_block){arena->blocks, size};
    arena->blocks = block;
    arena->unused = (char *)(block + 1);
    arena->room = size;
    return true;
}

static void *take(struct arena *arena, size_t bytes, size_t alignment)
{
    const bool fits = bytes < SIZE_MAX / 4 &&
                      (bytes + alignment <= arena->room || add_block(arena, bytes + alignment));
    if (!fits) {
        arena->failed = true;
        return NULL;
    }
    const size_t padding = -(uintptr_t)arena->unused & (alignment - 1);
    char *start = arena->unused + padding;
    arena->unused = start + bytes;
    arena->room -= padding + bytes;
    return start;
}

void *opam_arena_alloc(struct arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        bytes = SIZE_MAX;
    return take(arena, bytes, bytes >= CACHE_LINE ? CACHE_LINE : SMALL_ALIGNMENT);
}

void *opam_arena_copy(struct arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = opam_arena_alloc(arena, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *opam_arena_text(struct arena *arena, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = take(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void opam_arena_free(struct arena *arena)
{
    /* The arena may live in one of its own blocks. */
    struct arena_block *block = arena->blocks;
    *arena = (struct arena){0};
    while (block) {
        struct arena_block *next = block->next;
        free(block);
        block = next;
    }
}

bool opam_grow(void *array_address, size_t *capacity, size_t needed, size_t size)
{
    const size_t count = max_size(needed, *capacity + *capacity / 2 + 4);
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return false;
    void *array = NULL;
    memcpy(&array, array_address, sizeof array);
    array = realloc(array, bytes);
    if (!array)
        return false;
    memcpy(array_address, &array, sizeof array);
    *capacity = count;
    return true;
}
