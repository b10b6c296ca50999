/* Collects a subject's errors, so that one run reports them all. */
#include <stdlib.h>
#include <string.h>

#include "table/tasks/subject_parts.h"

void opam_record_error(struct builder *builder)
{
    if (builder->has_stopped)
        return;
    /* Several steps may find the same fault. */
    for (size_t i = 0; i < builder->error_count; i++)
        if (strcmp(builder->errors[i].message, builder->error->message) == 0)
            return;
    builder->errors[builder->error_count++] = *builder->error;
    builder->has_stopped =
        builder->error_count == MAX_REFUSALS || strcmp(builder->error->message, OUT_OF_MEMORY) == 0;
}

void opam_warn_of_cell(const struct builder *builder, const struct row *row, size_t field,
                       const char *format, ...)
{
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(warning.message, 0, format, arguments);
    va_end(arguments);
    opam_locate_cell_or_flag(row, field, &warning);
    if (!builder->has_stopped)
        opam_warn(&builder->subject->warnings, "%s", warning.message);
}

/* Of "file:line: ...", or 0. */
static unsigned long line_of_error(const struct error *error)
{
    for (const char *colon = error->message; (colon = strchr(colon, ':')); colon++) {
        char *end = NULL;
        const unsigned long line = strtoul(colon + 1, &end, 10);
        if (end > colon + 1 && *end == ':')
            return line;
    }
    return 0;
}

bool opam_report_errors(const struct builder *builder)
{
    struct error *errors = builder->errors;
    const size_t count = builder->error_count;
    if (count == 0)
        return true;
    for (size_t next = 1; next < count; next++) {
        const struct error error = errors[next];
        size_t place = next;
        for (; place > 0 && line_of_error(&errors[place - 1]) > line_of_error(&error); place--)
            errors[place] = errors[place - 1];
        errors[place] = error;
    }
    const struct warnings *sink = &builder->subject->warnings;
    const size_t returned = sink->emit_error ? count - 1 : 0;
    for (size_t i = 0; i < returned; i++)
        sink->emit_error(sink->context, errors[i].message);
    *builder->error = errors[returned];
    return false;
}
