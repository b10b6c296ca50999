#include "cli/tally.h"

#include <string.h>

#include "base/text.h"

/* Two warnings are of one kind if they begin with the same words, after their place or subject,
 * and apart from what is quoted and from words with figures. */
static uint64_t kind_of(const char *message)
{
    enum { TELLING_WORDS = 9 };
    const char *rest = strstr(message, ": ");
    uint64_t hash = 0;
    size_t words = 0;
    for (rest = rest ? rest + 2 : message; *rest && words < TELLING_WORDS;
         rest += strspn(rest, " ,")) {
        const char *close = *rest == '"' ? strchr(rest + 1, '"') : NULL;
        if (close && words >= TELLING_WORDS / 2)
            break; /* a list of names follows, of any length */
        const char *end = close ? close + 1 : rest + strcspn(rest, " ");
        uint64_t word = hash;
        bool varies = close != NULL;
        for (; rest < end; rest++) {
            varies |= is_digit(*rest);
            word = scramble(word + (unsigned char)*rest);
        }
        hash = varies ? hash : word;
        words += !varies;
    }
    return hash;
}

bool tally_warning(struct warning_tally *tally, const char *message)
{
    const uint64_t hash = kind_of(message);
    size_t i = 0;
    while (i < tally->kind_count && tally->kinds[i].hash != hash)
        i++;
    if (i == MOST_WARNING_KINDS)
        return false;
    if (i == tally->kind_count)
        tally->kinds[tally->kind_count++] =
            (struct warning_kind){hash, 0, opam_phrase("%s", message)};
    tally->kinds[i].count++;
    return true;
}
