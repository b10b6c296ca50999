/* Characters that look like ASCII, from word processors, spreadsheets and East Asian keyboards. */
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

/* The ASCII that the three bytes at `text` stand for, or 0. */
static char ascii_of(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (strncmp(text, "\u2212", 3) == 0)
        return '-';
    if (bytes[0] != 0xef || opam_utf8_length(text) != 3)
        return 0;
    const unsigned code = 0xf000U | (bytes[1] & 0x3fU) << 6 | (bytes[2] & 0x3fU);
    return (char)(code >= 0xff01 && code <= 0xff5e ? code - 0xff00 + ' ' : 0);
}

/* The bytes of such a space before exactly three digits, or 0. */
static size_t group_separator(const char *text)
{
    const size_t size = strncmp(text, "\u00a0", 2) == 0   ? 2
                        : strncmp(text, "\u202f", 3) == 0 ? 3
                                                          : 0;
    return size > 0 && strspn(text + size, "0123456789") == 3 ? size : 0;
}

void opam_plain_typography(char *text)
{
    while (*text && (unsigned char)*text < 0x80 && (unsigned char)text[1] < 0x80)
        text++;
    char *to = text;
    for (const char *from = text; *from;) {
        const char plain = ascii_of(from);
        const size_t gap = to > text && is_digit(to[-1]) ? group_separator(from) : 0;
        if (gap == 0)
            *to++ = (char)(plain ? plain : *from);
        from += gap > 0 ? gap : plain ? 3 : 1;
    }
    *to = '\0';
}
