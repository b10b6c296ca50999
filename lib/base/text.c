#include "base/text.h"

#include <string.h>

size_t opam_utf8_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;
    const size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

uint32_t opam_next_character(const char **text)
{
    const size_t length = max_size(opam_utf8_length(*text), 1);
    uint32_t code = (unsigned char)**text & (length == 1 ? 0xffU : 0x7fU >> length);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | ((unsigned char)(*text)[i] & 0x3fU);
    *text += length;
    return code;
}

/* The length of the blank at the start or the end of `size` bytes, or 0. */
static size_t blank_length(const char *text, size_t size, bool at_end)
{
    static const char *const blanks[] = {" ", "\t", "\n", "\u00a0", "\u200b", "\u202f", "\ufeff"};
    if (size == 0 || (signed char)text[at_end ? size - 1 : 0] > ' ')
        return 0;
    for (size_t i = 0; i < COUNT_OF(blanks); i++) {
        const size_t length = strlen(blanks[i]);
        if (length <= size && memcmp(text + (at_end ? size - length : 0), blanks[i], length) == 0)
            return length;
    }
    return 0;
}

const char *opam_trim(const char *text, size_t *size)
{
    for (size_t blank; (blank = blank_length(text, *size, false)) > 0; *size -= blank)
        text += blank;
    for (size_t blank; (blank = blank_length(text, *size, true)) > 0;)
        *size -= blank;
    return text;
}

bool opam_same_ignoring_case(const char *a, const char *b)
{
    while (*a && lower_case(*a) == lower_case(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

size_t opam_find_choice(const char *word, const char *const *choices)
{
    for (size_t i = 0; choices[i]; i++)
        if (opam_same_ignoring_case(word, choices[i]))
            return i;
    return NOT_FOUND;
}

struct phrase opam_list_choices(const char *const *choices)
{
    struct phrase list = {""};
    for (size_t i = 0; choices[i]; i++)
        opam_phrase_append(&list, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    return list;
}

size_t opam_edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 32 };
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST)
        return SIZE_MAX;
    uint8_t edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0)
                least = min_size(min_size(edits[i - 1][j], edits[i][j - 1]) + 1,
                                 (size_t)edits[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = min_size(least, (size_t)edits[i - 2][j - 2] + 1);
            edits[i][j] = (uint8_t)least;
        }
    }
    return edits[rows][columns];
}

size_t opam_text_columns(const char *text, size_t size)
{
    size_t columns = 0;
    for (size_t i = 0; i < size; i++)
        columns += character_columns(text + i);
    return columns;
}

size_t opam_bytes_that_fit(const char *text, size_t columns)
{
    size_t size = 0;
    for (; text[size] && character_columns(text + size) <= columns; size++)
        columns -= character_columns(text + size);
    return size;
}

/* Terminals obey the controls from U+0080 too, and XML forbids U+FFFE and U+FFFF. */
static bool is_unprintable(const char *text)
{
    return is_control(text[0]) || (text[0] == '\xc2' && (unsigned char)text[1] < 0xa0) ||
           strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0;
}

void opam_make_printable(char *text)
{
    char *end = text;
    while (*text) {
        const size_t length = opam_utf8_length(text);
        if (length == 0 || is_unprintable(text)) {
            *end++ = length == 0 ? '?' : ' ';
        } else {
            memmove(end, text, length);
            end += length;
        }
        text += max_size(length, 1);
    }
    *end = '\0';
}
