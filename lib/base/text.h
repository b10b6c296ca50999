/* Text helpers that do not depend on the locale. */
#ifndef OPAM_BASE_TEXT_H
#define OPAM_BASE_TEXT_H

#include "base/phrase.h"

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_control(char c)
{
    return (unsigned char)c < ' ' || c == 0x7f;
}

static inline char lower_case(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The bytes of the character at `text`, or 0 if it is not valid UTF-8. */
size_t opam_utf8_length(const char *text);
/* The code point at `*text`, which moves on past it. A byte that is not UTF-8 stands for itself. */
uint32_t opam_next_character(const char **text);
/* Skips the blanks at both ends of `*size` bytes, no-break and zero-width spaces among them. */
const char *opam_trim(const char *text, size_t *size);
bool opam_same_ignoring_case(const char *a, const char *b);
/* The index of `word` in the null-terminated `choices`, whatever its case, or NOT_FOUND. */
size_t opam_find_choice(const char *word, const char *const *choices);
/* "a, b or c". */
struct phrase opam_list_choices(const char *const *choices);
/* Insertions, deletions, replacements and swaps of neighbours; SIZE_MAX for very long words. */
size_t opam_edit_distance(const char *a, const char *b);

/* How text shows on a terminal or in a picture. */

static inline bool continues_character(char c)
{
    return ((unsigned char)c & 0xc0) == 0x80;
}

/* The terminal columns that the byte at `text` adds: 0 inside a character, and 2 at the start of
 * the East Asian scripts and the emoji. */
static inline size_t character_columns(const char *text)
{
    const unsigned char first = (unsigned char)*text;
    return continues_character(*text)                          ? 0
           : (first >= 0xe3 && first <= 0xed) || first >= 0xf0 ? 2
                                                               : 1;
}

size_t opam_text_columns(const char *text, size_t size);
/* How many bytes of whole characters fit in `columns`. */
size_t opam_bytes_that_fit(const char *text, size_t columns);
/* In place, turns control characters into spaces, and bytes that are not UTF-8 into '?'. */
void opam_make_printable(char *text);

#endif
