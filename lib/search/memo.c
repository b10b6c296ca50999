#include "search/memo.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_SLOTS = 1 << 11, MOST_SLOTS = 1 << 21 };

static struct memo_entry *slot_of(const struct memo *memo, uint64_t hash)
{
    for (size_t place = hash;; place++) {
        struct memo_entry *slot = &memo->slots[place & (memo->slot_count - 1)];
        if (slot->hash == hash || slot->hash == 0)
            return slot;
    }
}

const double *opam_memo_find(const struct memo *memo, uint64_t hash)
{
    const struct memo_entry *slot = memo->count > 0 ? slot_of(memo, hash) : NULL;
    return slot && slot->hash == hash ? &slot->value : NULL;
}

static bool grow(struct memo *memo)
{
    const struct memo old = *memo;
    const size_t slot_count = max_size(FIRST_SLOTS, 4 * old.slot_count);
    struct memo_entry *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return false;
    *memo = (struct memo){old.count, slot_count, slots};
    for (size_t i = 0; i < old.slot_count; i++)
        if (old.slots[i].hash != 0)
            *slot_of(memo, old.slots[i].hash) = old.slots[i];
    free(old.slots);
    return true;
}

bool opam_memo_put(struct memo *memo, uint64_t hash, double value)
{
    if (2 * memo->count >= memo->slot_count) {
        if (memo->slot_count >= MOST_SLOTS)
            opam_memo_clear(memo);
        else if (!grow(memo))
            return false;
    }
    struct memo_entry *slot = slot_of(memo, hash);
    memo->count += slot->hash == 0;
    *slot = (struct memo_entry){hash, value};
    return true;
}

void opam_memo_clear(struct memo *memo)
{
    if (memo->count > 0)
        memset(memo->slots, 0, memo->slot_count * sizeof *memo->slots);
    memo->count = 0;
}

void opam_memo_free(struct memo *memo)
{
    free(memo->slots);
}
