#include "table/tasks/settings.h"

#include <string.h>

#include "model/kernel.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/subject_parts.h"

const char *opam_setting_name(enum setting which)
{
    return opam_task_schema.specs[FIELD_SETTINGS + which].name;
}

bool opam_setting_collect(struct settings *settings, enum setting which,
                          const struct row_group *group, struct error *error)
{
    const size_t field = FIELD_SETTINGS + which;
    const struct column_spec *spec = &opam_task_schema.specs[field];
    struct value first = {VALUE_BLANK};
    const struct header *header = group->rows->header;
    if (settings->given[which] ||
        (header == group->rows[group->count - 1].header && !header_has(header, field)))
        return true;
    for (const struct row *row = group->rows; row < group->rows + group->count; row++) {
        /* Most tables repeat one cell in every row. */
        const struct row *before =
            row > group->rows && row[-1].header == row->header ? row - 1 : NULL;
        if (!header_has(row->header, field) ||
            (before && strcmp(cell_text(row, field), cell_text(before, field)) == 0))
            continue;
        struct value value;
        if (!opam_read_value(row, field, &value, error))
            return false;
        if (value.state == VALUE_READ && !settings->given[which]) {
            first = value;
            memcpy((char *)settings + spec->offset, &value.as, spec->size);
            settings->source[which] = row;
            settings->given[which] = true;
        } else if (value.state == VALUE_READ && !opam_same_value(spec, &value, &first)) {
            return CELL_FAIL(row, field, error,
                             "\"%.60s\" differs from line %zu; a setting has one value for the "
                             "whole subject",
                             cell_text(row, field), settings->source[which]->line);
        }
    }
    return true;
}

bool opam_settings_read(struct settings *settings, const struct row_group *group,
                        struct error *error)
{
    for (enum setting which = 0; which < SETTING_COUNT; which++)
        if (!opam_setting_collect(settings, which, group, error))
            return false;
    return true;
}

static bool check_settings_row(const struct row_group *group, struct error *error)
{
    const struct row *row = &group->rows[group->count - 1];
    const struct header *header = row->header;
    for (size_t column = 0; column < header->count; column++) {
        const size_t field = header->fields[column];
        if (field == NOT_FOUND ? header->titles[column][0]
                               : field != FIELD_SUBJECT && field < FIELD_SETTINGS)
            return FAIL(error, "%s:%zu: \"%.60s\" is none of the settings of opam-tables(5)",
                        header->file, header->line, header->titles[column]);
    }
    if (!cell_text(row, FIELD_SUBJECT)[0])
        return CELL_FAIL(row, FIELD_SUBJECT, error,
                         "a row needs one; give the settings of all subjects as flags");
    return (group->count == 1 ||
            CELL_FAIL(row, FIELD_SUBJECT, error, "\"%.60s\" is there twice", group->subject)) &&
           opam_settings_read(&(struct settings){0}, group, error);
}

/* As a task table that needs only `subject`, so that it takes every setting that those do. */
bool opam_read_settings(struct catalog *catalog, FILE *file, const char *path, struct error *error)
{
    struct column_spec *specs =
        ARENA_COPY(&catalog->arena, opam_task_schema.specs, TASK_FIELD_COUNT);
    if (!specs)
        return FAIL_MEMORY(error);
    for (size_t field = 0; field < TASK_FIELD_COUNT; field++) {
        specs[field].required = field == FIELD_SUBJECT;
        specs[field].stands_in = false;
    }
    bool ok = opam_catalog_read(catalog, file, path, (struct schema){specs, TASK_FIELD_COUNT}, NULL,
                                error);
    for (size_t i = 0; ok && i < catalog->count; i++)
        ok = check_settings_row(&catalog->groups[i], error);
    return ok;
}

bool opam_settings_beside_table(struct settings *settings, const struct subject_source *source,
                                size_t index, struct error *error)
{
    const size_t own =
        opam_names_find(&source->settings.subjects, source->tasks.groups[index].subject);
    *settings = source->flags;
    return own == NOT_FOUND || opam_settings_read(settings, &source->settings.groups[own], error);
}

bool opam_subject_settings(struct settings *settings, const struct subject_source *source,
                           size_t index, struct error *error)
{
    struct arena arena = {0};
    struct row_group group;
    const bool ok = opam_settings_beside_table(settings, source, index, error) &&
                    opam_catalog_load(&source->tasks, index, &group, &arena, error) &&
                    opam_settings_read(settings, &group, error);
    memset((void *)settings->source, 0, sizeof settings->source);
    opam_arena_free(&arena);
    return ok;
}

void opam_apply_kernel(struct system *system, const struct settings *settings)
{
    const bool *given = settings->given;
    system->kernel = given[SETTING_KERNEL] ? (enum kernel)settings->kernel : KERNEL_NONE;
    const struct kernel_facts *kernel = kernel_of(system);
    system->highest = given[SETTING_HIGHEST] ? (enum highest)settings->highest : kernel->highest;
    system->highest_is_stated = given[SETTING_HIGHEST] || given[SETTING_KERNEL];
    system->isr_highest = given[SETTING_ISR_HIGHEST]        ? (enum highest)settings->isr_highest
                          : kernel->handlers_follow_threads ? system->highest
                                                            : kernel->isr_highest;
    system->protocol = kernel->protocol;
    struct error unused;
    struct protocol_item item;
    for (struct list list = setting_list(settings->protocol); opam_list_next(&list);)
        if (opam_protocol_item(&list, &item, &unused) && item.lock.size == 0)
            system->protocol = item.protocol;
    system->ties = given[SETTING_TIES]      ? (enum ties)settings->ties
                   : settles_ties(settings) ? TIES_FIFO
                                            : TIES_UNSTATED;
    system->isr_highest_is_stated = given[SETTING_ISR_HIGHEST];
    system->levels_are_stated = given[SETTING_LEVELS];
    system->has_isr_limit = given[SETTING_ISR_LIMIT];
    system->isr_limit = settings->isr_limit;
    system->kernel_tick = settings->hints.kernel_tick;
    system->overlap = settings->overlap;
    system->fault_rate = settings->fault_rate;
}

bool opam_locate_cell_or_flag(const struct row *row, size_t field, struct error *error)
{
    if (row)
        return opam_cell_locate(row, field, error);
    char flag[32];
    (void)snprintf(flag, sizeof flag, "%s", opam_task_schema.specs[field].name);
    for (char *c = flag; (c = strchr(c, '_'));)
        *c = '-';
    opam_error_prefix(error, "--%s: ", flag);
    return false;
}

void opam_write_setting(struct writer *writer, const struct settings *settings, enum setting which)
{
    const struct column_spec *spec = &opam_task_schema.specs[FIELD_SETTINGS + which];
    struct value value = {settings->given[which] ? VALUE_READ : VALUE_BLANK};
    memcpy(&value.as, (const char *)settings + spec->offset, spec->size);
    opam_write_value(writer, spec, &value);
}
