#include "model/doubt.h"

#include <string.h>

void opam_doubts_add(struct doubts *doubts, struct arena *arena, struct doubt doubt)
{
    for (size_t i = 0; i < doubts->count; i++)
        if (strcmp(doubts->items[i].text, doubt.text) == 0)
            return;
    if (doubts->count >= doubts->capacity) {
        struct doubt *items = ARENA_NEW(arena, struct doubt, 2 * doubts->count + 1);
        if (!items)
            return;
        if (doubts->count > 0)
            memcpy(items, doubts->items, doubts->count * sizeof *items);
        *doubts = (struct doubts){doubts->count, 2 * doubts->count + 1, items};
    }
    doubt.text = opam_arena_text(arena, doubt.text);
    if (doubt.text)
        doubts->items[doubts->count++] = doubt;
}

const struct doubt *opam_withholding_doubt(const struct doubts *doubts)
{
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->items[i].effect == DOUBT_WITHHOLDS)
            return &doubts->items[i];
    return NULL;
}
