#include "table/tasks/subject.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/horizon.h"
#include "model/link.h"
#include "model/load.h"
#include "table/tasks/subject_parts.h"
#include "table/tasks/summary_rows.h"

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
        return opam_check_repeat(row, subject->rows[id], error);
    subject->rows[id] = row;
    return true;
}

static bool collect_tasks(const struct builder *builder, const struct row_group *group)
{
    struct subject *subject = builder->subject;
    subject->rows = calloc(min_size(group->count, MAX_TASKS) + 1, sizeof(const struct row *));
    if (!subject->rows)
        return opam_go_on(builder, FAIL_MEMORY(builder->error));
    const struct row *end = group->rows + group->count;
    if (opam_ends_in_total(group)) {
        end--;
        CELL_WARN(builder, end, FIELD_TASK,
                  "\"%.60s\" sums up the rows above it, and is left out; rename it if it is a task",
                  cell_text(end, FIELD_TASK));
    }
    for (const struct row *row = group->rows; row < end; row++)
        if (!opam_go_on(builder, collect_task(subject, row, builder->error)) ||
            subject->task_names.count > MAX_TASKS)
            return false;
    if (group->dropped > 0)
        opam_go_on(builder, opam_refuse_task_count(&group->rows[MAX_TASKS], builder->error));
    if (group->dropped > 0 || subject->task_names.count == 0)
        return false;
    subject->system = opam_system_new(subject->task_names.count);
    if (!subject->system)
        return opam_go_on(builder, FAIL_MEMORY(builder->error));
    subject->system->name = group->subject;
    for (size_t i = 0; i < subject->task_names.count; i++)
        subject->system->tasks[i].name = subject->task_names.text[i];
    return true;
}

/* A named priority gives a setting, so that a table written with plain numbers keeps it. */
static void imply_setting(struct settings *settings, enum setting which, size_t *value,
                          enum highest highest)
{
    *value = settings->given[which] ? *value : highest;
    settings->given[which] = true;
}

static bool collect_settings(const struct builder *builder, const struct row_group *group)
{
    struct subject *subject = builder->subject;
    struct settings *settings = &subject->settings;
    for (enum setting which = 0; which < SETTING_COUNT; which++)
        if (!opam_go_on(builder, opam_setting_collect(settings, which, group, builder->error)))
            return false;
    for (size_t id = 0; id < subject->system->task_count; id++) {
        const enum priority_scale scale = opam_priority_scale(subject->rows[id]);
        if (scale == NVIC_NUMBERS)
            imply_setting(settings, SETTING_ISR_HIGHEST, &settings->isr_highest, HIGHEST_MIN);
        else if (scale == GREATEST_WINS)
            imply_setting(settings, SETTING_HIGHEST, &settings->highest, HIGHEST_MAX);
    }
    opam_apply_kernel(subject->system, settings);
    return true;
}

/* This reads every cell, so the writer can rely on those that the model ignores. */
static bool choose_tick(const struct builder *builder)
{
    const struct subject *subject = builder->subject;
    const struct settings *settings = &subject->settings;
    const struct decimal times[] = {settings->horizon, settings->scale, settings->switch_cost,
                                    settings->fault_cost};
    int exponent = 0;
    for (size_t i = 0; i < COUNT_OF(times); i++)
        exponent = times[i].exponent < exponent ? times[i].exponent : exponent;
    for (size_t id = 0; id < subject->system->task_count; id++)
        for (size_t field = FIELD_TYPE; field < FIELD_SETTINGS; field++)
            if (header_has(subject->rows[id]->header, field) &&
                !opam_go_on(builder,
                            opam_check_cell(subject->rows[id], field, &exponent, builder->error)))
                return false;
    if (!settings->given[SETTING_TICK] && builder->lists && !opam_scan_arrivals(builder, &exponent))
        return false;
    subject->system->horizon_is_stated = settings->given[SETTING_HORIZON];
    subject->system->tick_is_stated = settings->given[SETTING_TICK];
    subject->system->tick =
        settings->given[SETTING_TICK] ? settings->tick : (struct decimal){1, exponent};
    return true;
}

static bool apply_time(const struct builder *builder, enum setting which, struct decimal time,
                       ticks *count)
{
    const struct subject *subject = builder->subject;
    return !subject->settings.given[which] ||
           opam_go_on(builder,
                      opam_time_to_ticks(time, subject->system->tick, count, builder->error) ||
                          opam_setting_locate(&subject->settings, which, builder->error));
}

static bool apply_times(const struct builder *builder)
{
    struct system *system = builder->subject->system;
    const struct settings *settings = &builder->subject->settings;
    return apply_time(builder, SETTING_HORIZON, settings->horizon, &system->horizon) &&
           apply_time(builder, SETTING_SCALE, settings->scale, &system->scale) &&
           apply_time(builder, SETTING_SWITCH_COST, settings->switch_cost, &system->switch_cost) &&
           apply_time(builder, SETTING_FAULT_COST, settings->fault_cost, &system->fault_cost);
}

static bool locate_fault(const struct builder *builder, struct link_fault fault)
{
    static const enum task_field fields[] = {
        [IN_TRIGGERS] = FIELD_TRIGGERS, [IN_ABOVE] = FIELD_ABOVE, [IN_RESOURCES] = FIELD_RESOURCES};
    const struct subject *subject = builder->subject;
    if (fault.task == NO_TASK)
        return false;
    if (fault.column != IN_OVERLAP)
        return opam_cell_locate(subject->rows[fault.task], fields[fault.column], builder->error);
    const struct task *task = &subject->system->tasks[fault.task];
    const size_t field = task->section_count > 0  ? FIELD_RESOURCES
                         : task->has_threshold    ? FIELD_THRESHOLD
                         : task->final_region > 0 ? FIELD_FINAL_REGION
                         : task->jitter > 0       ? FIELD_JITTER
                                                  : NOT_FOUND;
    return field == NOT_FOUND
               ? opam_setting_locate(&subject->settings, SETTING_OVERLAP, builder->error)
               : opam_cell_locate(subject->rows[fault.task], field, builder->error);
}

static bool order_triggers(const struct builder *builder)
{
    struct link_fault fault;
    if (!opam_system_sort_triggers(builder->subject->system, &fault, builder->error))
        return locate_fault(builder, fault);
    opam_derive_deadlines(builder->subject);
    return true;
}

/* A task whose locks are refused loses them, so that the next attempt gets to the other tasks. */
static bool link_system(const struct builder *builder)
{
    struct system *system = builder->subject->system;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (task->wcet == 0)
            task->section_count = task->job_locks.count = 0;
    for (struct link_fault fault; !opam_system_link(system, &fault, builder->error);) {
        if (!opam_go_on(builder, locate_fault(builder, fault)) || fault.column != IN_RESOURCES)
            return false;
        system->tasks[fault.task].section_count = system->tasks[fault.task].job_locks.count = 0;
    }
    return builder->refusals->count == 0;
}

/* Notes what the reader found wrong with the titles and the rows. */
static bool has_sound_headers(const struct builder *builder, const struct row_group *group)
{
    bool sound = true;
    for (size_t i = 0; i < group->count; i++) {
        const struct header *header = group->rows[i].header;
        for (size_t k = 0;
             (i == 0 || header != group->rows[i - 1].header) && k < header->fault_count; k++) {
            opam_go_on(builder, FAIL(builder->error, "%s", header->faults[k]));
            sound = false;
        }
    }
    return sound;
}

static void default_horizon_and_scale(struct subject *subject, ticks last_arrival)
{
    struct system *system = subject->system;
    if (!subject->settings.given[SETTING_SCALE]) {
        system->scale = MAX_TICKS;
        for (size_t i = 0; i < system->task_count; i++)
            system->scale = min_i64(system->scale, system->tasks[i].deadline);
    }
    if (!subject->settings.given[SETTING_HORIZON])
        system->horizon =
            max_i64(opam_default_horizon(system, &subject->horizon_was_cut), last_arrival);
}

static bool find_lists(struct builder *builder, const struct subject_source *source, size_t index)
{
    if (source->arrivals.count > 0) {
        builder->lists =
            opam_catalog_match(&source->arrivals, &source->tasks, index, builder->error);
        return builder->lists != NULL;
    }
    const struct row_group *group = &source->tasks.groups[index];
    for (size_t i = 0; i < group->count && !builder->lists; i++)
        if (header_has(group->rows[i].header, FIELD_ARRIVALS))
            builder->lists = group;
    return true;
}

bool opam_subject_build(struct subject *subject, const struct subject_source *source, size_t index,
                        const struct warnings *warnings, struct error *error)
{
    *subject = (struct subject){.settings = source->flags,
                                .warnings = warnings ? *warnings : (struct warnings){0}};
    const struct row_group *group = &source->tasks.groups[index];
    struct refusals refusals;
    refusals.count = 0;
    refusals.is_full = false;
    struct builder steps = {subject, NULL, warnings, error, &refusals, source->is_only_copied};
    const struct builder *builder = &steps;
    ticks last_arrival = 0;
    if (index == 0)
        opam_warn_of_files(source, warnings);
    /* Under faulty titles, only errors within single cells are sure to be errors. */
    const bool sound = has_sound_headers(builder, group);
    const bool linked =
        collect_tasks(builder, group) && collect_settings(builder, group) &&
        opam_go_on(builder, find_lists(&steps, source, index)) && choose_tick(builder) && sound &&
        apply_times(builder) && opam_build_links(builder) && opam_build_locks(builder) &&
        opam_build_timing(builder) && opam_go_on(builder, order_triggers(builder)) &&
        opam_build_ranks(builder) && link_system(builder);
    if (linked)
        opam_review_subject(builder, source->tasks.count > 1);
    if (linked && builder->lists)
        opam_build_sequences(builder, &last_arrival);
    if (!opam_report_refusals(builder))
        return false;
    default_horizon_and_scale(subject, last_arrival);
    if (builder->lists && !source->is_only_copied)
        opam_fit_sequences(builder);
    return true;
}

void opam_subject_free(struct subject *subject)
{
    opam_sequence_set_free(&subject->sequences);
    opam_system_free(subject->system);
    opam_names_free(&subject->task_names);
    free(subject->rows);
    *subject = (struct subject){0};
}

void opam_subject_warn_of_horizon(const struct subject *subject, const struct warnings *warnings)
{
    const struct system *system = subject->system;
    const struct load load = opam_total_load(system);
    if (!subject->settings.given[SETTING_HORIZON] && opam_load_exceeds(&load, system->cores))
        opam_warn(warnings,
                  "%s: overloaded: at their densest the tasks need %.4Lg cores and have %zu, so "
                  "the backlog grows with the horizon",
                  system->name, load.value, system->cores);
    if (subject->horizon_was_cut)
        opam_warn(warnings,
                  "%s: the default horizon was cut to %s ms to keep the jobs few; set --horizon to "
                  "see more",
                  system->name, time_text(system->horizon, system->tick).text);
}
