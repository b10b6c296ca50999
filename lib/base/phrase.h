/* Words for a person, put together piece by piece. */
#ifndef OPAM_BASE_PHRASE_H
#define OPAM_BASE_PHRASE_H

#include <stdarg.h>

#include "base/util.h"

enum { PHRASE_SIZE = 1024 };

/* Always one line of valid UTF-8, whatever was formatted into it. What does not fit is cut. */
struct phrase {
    char text[PHRASE_SIZE];
};

struct phrase opam_phrase(const char *format, ...) PRINTF_LIKE(1, 2);
void opam_phrase_append(struct phrase *phrase, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same, from the byte `start` of any text of that size. */
void opam_format_line(char text[PHRASE_SIZE], size_t start, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

#endif
