#include "base/error.h"

#include <string.h>

void opam_error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(error->message, 0, format, arguments);
    va_end(arguments);
}

void opam_error_append(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(error->message, strlen(error->message), format, arguments);
    va_end(arguments);
}

void opam_error_prefix(struct error *error, const char *format, ...)
{
    const struct error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(error->message, 0, format, arguments);
    va_end(arguments);
    opam_error_append(error, "%s", cause.message);
}

void opam_warn(const struct warnings *warnings, const char *format, ...)
{
    if (!warnings || !warnings->emit)
        return;
    struct phrase line;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(line.text, 0, format, arguments);
    va_end(arguments);
    warnings->emit(warnings->context, line.text);
}
