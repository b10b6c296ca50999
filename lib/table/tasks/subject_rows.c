/* From a subject's rows to its tasks, and the values in their cells. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/tasks/subject_parts.h"

static bool repeats_cell(const struct row *row, const struct row *first, size_t field)
{
    if (opam_cell_is_blank(row, field) ||
        (strcmp(cell_text(row, field), cell_text(first, field)) == 0 &&
         row->header->units[field] == first->header->units[field]))
        return true;
    struct error unused;
    struct value values[2];
    return opam_read_value(row, field, &values[0], &unused) &&
           opam_read_value(first, field, &values[1], &unused) &&
           opam_same_value(spec_of(row, field), &values[0], &values[1]);
}

/* Every sequence of an arrival table repeats the tasks, and must not change them. */
static bool check_repeat(const struct row *row, const struct row *first, struct error *error)
{
    if (!header_has(row->header, FIELD_ARRIVALS) || !header_has(first->header, FIELD_ARRIVALS))
        return CELL_FAIL(row, FIELD_TASK, error, "\"%.60s\" is there twice: see %s:%zu",
                         cell_text(row, FIELD_TASK), first->header->file, first->line);
    for (size_t field = FIELD_TYPE; field < FIELD_SETTINGS; field++)
        if (field != FIELD_DOUBTS && !repeats_cell(row, first, field))
            return CELL_FAIL(
                row, field, error,
                "\"%.60s\" differs from line %zu; a task is the same in every sequence",
                cell_text(row, field), first->line);
    return true;
}

static bool collect_task(struct subject *subject, const struct row *row, struct error *error)
{
    const char *name = cell_text(row, FIELD_TASK);
    if (!name[0])
        return CELL_FAIL(row, FIELD_TASK, error, "a task needs a name%s",
                         is_digit(cell_text(row, FIELD_WCET)[0]) ? ""
                                                                 : "; a remark goes after a #");
    if (strchr(name, ';'))
        return CELL_FAIL(row, FIELD_TASK, error,
                         "\"%.60s\" holds a ';', which separates names in lists; rename the task",
                         name);
    const size_t id = opam_names_add(&subject->task_names, name);
    if (id == NOT_FOUND)
        return FAIL_MEMORY(error);
    if (id == MAX_TASKS)
        return opam_refuse_task_count(row, error);
    if (subject->rows[id])
        return check_repeat(row, subject->rows[id], error);
    subject->rows[id] = row;
    return true;
}

static bool collect_rows(struct builder *builder)
{
    struct subject *subject = builder->subject;
    const struct row_group *group = builder->group;
    subject->rows = calloc(min_size(group->count, MAX_TASKS) + 1, sizeof(const struct row *));
    if (!subject->rows)
        return REFUSE_FOR_MEMORY(builder);
    const struct row *end = group->rows + group->count - opam_ends_in_total(group);
    for (const struct row *row = group->rows; row < end; row++) {
        record_unless(builder, collect_task(subject, row, builder->error));
        if (builder->has_stopped || subject->task_names.count > MAX_TASKS)
            return false;
    }
    if (group->dropped > 0)
        return record_unless(builder,
                             opam_refuse_task_count(&group->rows[MAX_TASKS], builder->error));
    return subject->task_names.count > 0;
}

static void find_labels(struct builder *builder)
{
    const struct row_group *group = builder->group;
    const size_t count = builder->source->tasks.label_titles.count;
    const char **labels = builder->subject->labels =
        ARENA_NEW(&builder->system->arena, const char *, count);
    if (!labels)
        REFUSE_FOR_MEMORY(builder);
    for (size_t label = 0; labels && label < count; label++) {
        labels[label] = row_label(group->rows, label);
        for (size_t i = 1; group->has_mixed_labels && i < group->count; i++)
            if (strcmp(labels[label], row_label(&group->rows[i], label)) != 0)
                labels[label] = "";
    }
}

void opam_set_subject_labels(struct writer *writer, const struct subject *subject)
{
    const struct names *titles = &subject->source->tasks.label_titles;
    for (size_t label = 0; label < titles->count; label++)
        opam_set_label(writer, titles->text[label], subject->labels[label]);
}

static bool has_labels_of(const struct subject *subject, const struct catalog *side,
                          const struct row *row)
{
    for (size_t label = 0; label < side->label_titles.count; label++) {
        const size_t own =
            opam_names_find(&subject->source->tasks.label_titles, side->label_titles.text[label]);
        if (own != NOT_FOUND && subject->labels[own][0] && row_label(row, label)[0] &&
            strcmp(subject->labels[own], row_label(row, label)) != 0)
            return false;
    }
    return true;
}

const struct row_group *opam_subject_rows(const struct subject *subject, const struct catalog *side,
                                          struct error *error)
{
    const struct row_group *named =
        opam_catalog_match(side, &subject->source->tasks, subject->index, error);
    if (!named || side->label_titles.count == 0)
        return named;
    struct row_group *own = ARENA_NEW(&subject->system->arena, struct row_group, 1);
    struct row *rows = ARENA_NEW(&subject->system->arena, struct row, named->count);
    if (!own || !rows) {
        opam_error_set(error, OUT_OF_MEMORY);
        return NULL;
    }
    *own = (struct row_group){named->subject, .rows = rows};
    for (size_t i = 0; i < named->count; i++)
        if (has_labels_of(subject, side, &named->rows[i]))
            rows[own->count++] = named->rows[i];
    if (own->count > 0)
        return own;
    opam_error_set(error, "%s: no row of the subject \"%.60s\" has its labels",
                   side->headers[0]->file, subject->system->name);
    return NULL;
}

void opam_collect_tasks(struct builder *builder)
{
    const struct names *names = &builder->subject->task_names;
    if (!collect_rows(builder)) {
        builder->has_stopped = true;
        return;
    }
    builder->system = builder->subject->system = opam_system_new(names->count);
    if (!builder->system) {
        REFUSE_FOR_MEMORY(builder);
        return;
    }
    builder->system->name = builder->group->subject;
    for (size_t id = 0; id < names->count; id++)
        builder->system->tasks[id].name = names->text[id];
    const struct row *last = &builder->group->rows[builder->group->count - 1];
    if (opam_ends_in_total(builder->group))
        opam_raise_doubt(
            builder,
            (struct doubt){DOUBT_WARNS, true,
                           opam_phrase("%s:%zu: \"%.60s\" sums up the rows above it, and is left "
                                       "out; rename it if it is a task",
                                       last->header->file, last->line, cell_text(last, FIELD_TASK))
                               .text});
    find_labels(builder);
}

static bool read_value(struct builder *builder, size_t id, size_t field)
{
    struct value **values = &builder->subject->values[field];
    if (!*values)
        *values = ARENA_NEW(&builder->system->arena, struct value, builder->system->task_count);
    if (!*values)
        return FAIL_MEMORY(builder->error);
    struct value *value = &(*values)[id];
    const bool ok = opam_read_value(builder->subject->rows[id], field, value, builder->error);
    if (!(builder->subject->unread & bit_of(field)))
        need_place_of((struct decimal){1, value->finest_place}, &builder->finest_place);
    return ok;
}

void opam_read_values(struct builder *builder)
{
    const struct header *header = NULL;
    uint8_t fields[FIELD_SETTINGS];
    size_t count = 0;
    for (size_t id = 0; id < builder->system->task_count && !builder->has_stopped; id++) {
        if (builder->subject->rows[id]->header != header) {
            header = builder->subject->rows[id]->header;
            count = 0;
            for (size_t field = FIELD_TYPE; field < FIELD_SETTINGS; field++)
                if (header_has(header, field))
                    fields[count++] = (uint8_t)field;
        }
        for (size_t i = 0; i < count; i++)
            record_unless(builder, read_value(builder, id, fields[i]));
    }
}

bool opam_count_ticks(struct builder *builder, const struct row *row, size_t field,
                      struct decimal time, ticks *count)
{
    static const int32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000};
    const struct decimal tick = builder->system->tick;
    const size_t places = (size_t)(time.exponent - tick.exponent);
    /* The usual case, without the cost of 128 bits. */
    if (tick.digits == 1 && places < COUNT_OF(powers) && time.digits <= INT32_MAX) {
        *count = time.digits * powers[places];
        return true;
    }
    return opam_time_to_ticks(time, builder->system->tick, count, builder->error) ||
           refuse_at(builder, row, field);
}

bool opam_read_ticks(struct builder *builder, size_t id, size_t field, ticks *count)
{
    const struct value value = take_value(builder, id, field);
    return value.state == VALUE_BLANK ||
           (value.state == VALUE_READ &&
            opam_count_ticks(builder, builder->subject->rows[id], field, value.as.number, count));
}
