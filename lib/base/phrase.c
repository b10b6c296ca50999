#include "base/phrase.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Users' text may hold line ends or terminal escapes, and a cut may have split a character. */
static void make_one_line(char *text)
{
    while (*text) {
        const size_t length = opam_utf8_length(text);
        if (length == 0)
            *text = '?';
        else if (is_control(*text))
            *text = ' ';
        text += max_size(length, 1);
    }
}

void opam_format_line(char text[PHRASE_SIZE], size_t start, const char *format, va_list arguments)
{
    (void)vsnprintf(text + start, PHRASE_SIZE - start, format, arguments);
    make_one_line(text + start);
}

struct phrase opam_phrase(const char *format, ...)
{
    struct phrase phrase;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(phrase.text, 0, format, arguments);
    va_end(arguments);
    return phrase;
}

void opam_phrase_append(struct phrase *phrase, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(phrase->text, strlen(phrase->text), format, arguments);
    va_end(arguments);
}
