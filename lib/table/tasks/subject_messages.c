/* What building a subject reports: its errors, and what may not say what its author meant. */
#include <stdlib.h>
#include <string.h>

#include "base/lookalikes.h"
#include "base/text.h"
#include "priority/rules.h"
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

void opam_record_error_at(struct builder *builder, const struct row *row, size_t field)
{
    opam_locate_cell_or_flag(row, field, builder->error);
    builder->field_at_fault = builder->error_count == 0 ? field : builder->field_at_fault;
    opam_record_error(builder);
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

/* Two spellings of one lock would be two locks, and block nobody. */
static void warn_of_lookalike(struct builder *builder, struct lookalikes *seen, const char *name,
                              size_t task, size_t field)
{
    struct lookalike other;
    if (!opam_lookalikes_add(seen, name, &other))
        REFUSE_FOR_MEMORY(builder);
    else if (other.name)
        opam_warn_of_cell(builder, builder->subject->rows[task], field,
                          "\"%.60s\" differs from \"%.60s\" only in %s, but is taken as another %s",
                          name, other.name,
                          other.differs_in_case ? "case" : "how its accents are encoded",
                          field == FIELD_TASK     ? "task"
                          : field == FIELD_THREAD ? "thread"
                                                  : "lock");
}

static void warn_of_locks(struct builder *builder)
{
    const struct system *system = builder->system;
    struct lookalikes seen = {0};
    const struct lock *lonely = NULL;
    size_t others = 0;
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count;
         lock++) {
        warn_of_lookalike(builder, &seen, lock->name, lock->users.ids[0], FIELD_RESOURCES);
        /* Jobs of one task that overlap do meet at its lock. */
        if (lock_matters(lock) || uses(system, FEATURE_OVERLAP))
            continue;
        others += lonely != NULL;
        lonely = lonely ? lonely : lock;
    }
    opam_lookalikes_free(&seen);
    size_t cores = 0;
    while (cores < system->lock_count && opam_names_core(system->locks[cores].name))
        cores++;
    if (cores > 0 && cores == system->lock_count && !system->bound) {
        const size_t id = system->locks[0].users.ids[0];
        const struct header *header = builder->subject->rows[id]->header;
        opam_doubt_cell(builder, id, FIELD_RESOURCES, CELL_WARNS,
                        "\"%.60s\" is read as a lock; if it is a core, give --column '%.60s=core'",
                        system->locks[0].name, header->titles[header->columns[FIELD_RESOURCES]]);
    } else if (lonely)
        opam_warn_of_cell(builder, builder->subject->rows[lonely->users.ids[0]], FIELD_RESOURCES,
                          "no other task takes \"%.60s\", so it blocks nobody%s", lonely->name,
                          others > 0 ? opam_phrase(", as with %zu more", others).text : "");
}

/* Where the sign of its priority makes a thread cooperative, proposals keep it despite `above`. */
static void warn_of_signs(struct builder *builder, size_t id)
{
    const struct system *system = builder->system;
    const struct task *task = &system->tasks[id];
    for (size_t k = 0; k < task->above.count; k++)
        if (band_of(system, task->above.ids[k]) < band_of(system, id))
            opam_warn_of_cell(
                builder, builder->subject->rows[id], FIELD_ABOVE,
                "cannot be met for \"%.60s\", since each thread keeps the sign of its priority",
                system->tasks[task->above.ids[k]].name);
}

static void warn_of_threads(struct builder *builder)
{
    const struct system *system = builder->system;
    struct lookalikes seen = {0};
    for (size_t id = 0; builder->subject->values[FIELD_THREAD] && id < system->task_count; id++) {
        const char *name = system->tasks[id].thread_name;
        if (!name || system->tasks[id].thread != id)
            continue;
        warn_of_lookalike(builder, &seen, name, id, FIELD_THREAD);
        const size_t namesake = opam_names_find(&builder->subject->task_names, name);
        if (namesake != NOT_FOUND && !system->tasks[namesake].thread_name)
            opam_doubt_cell(
                builder, namesake, FIELD_THREAD, CELL_WARNS,
                "is empty, so the task \"%.60s\" is not served by the thread of that name", name);
    }
    opam_lookalikes_free(&seen);
}

void opam_review_subject(struct builder *builder)
{
    const struct system *system = builder->system;
    const struct row *first = builder->subject->rows[0];
    /* Merged cells are saved as one name above a run of empty ones. */
    if (builder->source->tasks.count > 1 && header_has(first->header, FIELD_SUBJECT) &&
        !cell_text(first, FIELD_SUBJECT)[0])
        opam_doubt_cell(builder, 0, FIELD_SUBJECT, CELL_WARNS | CELL_TRAVELS,
                        "is empty, so such rows form a subject of their own, \"%.60s\"",
                        system->name);
    struct lookalikes seen = {0};
    /* Names in lower-case ASCII cannot look alike. */
    bool may_look_alike = false;
    for (size_t id = 0; !may_look_alike && id < system->task_count; id++)
        for (const char *c = system->tasks[id].name; *c; c++)
            may_look_alike |= (unsigned char)*c >= 0x80 || lower_case(*c) != *c;
    for (size_t id = 0; id < system->task_count; id++) {
        if (may_look_alike)
            warn_of_lookalike(builder, &seen, system->tasks[id].name, id, FIELD_TASK);
        warn_of_signs(builder, id);
    }
    opam_lookalikes_free(&seen);
    warn_of_threads(builder);
    warn_of_locks(builder);
}
