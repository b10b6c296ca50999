/* Without Unicode's tables, any accented character is taken to be the same as any letter with
 * combining marks. That only matters between names that are otherwise equal. */
#include "base/lookalikes.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum key_kind { FOLDED = 'f', COMPOSED = 'c', DECOMPOSED = 'd' };

/* Accents, the voicing marks of kana, and the vowels and finals of Hangul. */
static bool is_combining(uint32_t code)
{
    return (code >= 0x300 && code <= 0x36f) || code == 0x3099 || code == 0x309a ||
           (code >= 0x1160 && code <= 0x11ff);
}

/* For Latin, Greek and Cyrillic. */
static uint32_t folded(uint32_t code)
{
    if ((code >= 'A' && code <= 'Z') || (code >= 0xc0 && code <= 0xde && code != 0xd7) ||
        (code >= 0x391 && code <= 0x3a9) || (code >= 0x410 && code <= 0x42f))
        return code + 0x20;
    if ((code >= 0x139 && code <= 0x148) || (code >= 0x179 && code <= 0x17e))
        return code + code % 2;
    return code >= 0x100 && code <= 0x177 ? code | 1 : code;
}

/* Writes the key after its first byte, which is left for its kind. Returns COMPOSED or DECOMPOSED
 * for a name that is not ASCII, and else FOLDED. */
static enum key_kind write_key(char *key, const char *name, bool without_accents)
{
    enum key_kind kind = FOLDED;
    char *end = key + 1;
    while (*name) {
        const uint32_t code = folded(opam_next_character(&name));
        const bool joins = is_combining(code) && end > key + 1;
        kind = joins ? DECOMPOSED : code >= 0x80 && kind == FOLDED ? COMPOSED : kind;
        if (code < 0x80) {
            *end++ = (char)code;
        } else if (without_accents) {
            end -= joins;
            *end++ = '\1';
        } else {
            for (int shift = 14; shift >= 0; shift -= 7)
                *end++ = (char)(0x80 | (code >> shift & 0x7f));
        }
    }
    *end = '\0';
    return kind;
}

static const char *find_key(const struct lookalikes *seen, enum key_kind kind)
{
    seen->key[0] = (char)kind;
    const size_t index = opam_names_find(&seen->keys, seen->key);
    return index == NOT_FOUND ? NULL : seen->names[index];
}

static bool add_key(struct lookalikes *seen, enum key_kind kind, const char *name)
{
    seen->key[0] = (char)kind;
    const size_t known = seen->keys.count;
    if (!RESERVE(seen->names, seen->capacity, known + 1))
        return false;
    seen->names[known] = name;
    return opam_names_add(&seen->keys, seen->key) != NOT_FOUND;
}

bool opam_lookalikes_add(struct lookalikes *seen, const char *name, struct lookalike *other)
{
    if (!RESERVE(seen->key, seen->key_capacity, 3 * strlen(name) + 2))
        return false;
    const enum key_kind kind = write_key(seen->key, name, false);
    *other = (struct lookalike){find_key(seen, FOLDED), true};
    if (other->name || !add_key(seen, FOLDED, name))
        return other->name != NULL;
    if (kind == FOLDED)
        return true;
    write_key(seen->key, name, true);
    *other = (struct lookalike){find_key(seen, kind == COMPOSED ? DECOMPOSED : COMPOSED), false};
    return add_key(seen, kind, name);
}

void opam_lookalikes_free(struct lookalikes *seen)
{
    opam_names_free(&seen->keys);
    free((void *)seen->names);
    free(seen->key);
}
