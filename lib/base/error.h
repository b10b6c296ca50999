/* Failures and warnings as values: the library never prints. */
#ifndef OPAM_BASE_ERROR_H
#define OPAM_BASE_ERROR_H

#include "base/phrase.h"

/* Why a call failed, in one line as a phrase is. */
struct error {
    char message[PHRASE_SIZE];
};

/* Where warnings go. With a null `emit` they are dropped. */
struct warnings {
    void (*emit)(void *context, const char *message);
    void *context;
    /* For a reader that finds several errors: all but the last, which it returns. May be null. */
    void (*emit_error)(void *context, const char *message);
};

void opam_error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts more text, usually a place, before the message. */
void opam_error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void opam_error_append(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void opam_warn(const struct warnings *warnings, const char *format, ...) PRINTF_LIKE(2, 3);

/* Both are false, for `return FAIL(error, ...)`. */
#define FAIL(error, ...) (opam_error_set((error), __VA_ARGS__), false)
#define OUT_OF_MEMORY "out of memory"
#define FAIL_MEMORY(error) FAIL((error), OUT_OF_MEMORY)

#endif
