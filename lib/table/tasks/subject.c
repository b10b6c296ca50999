#include "table/tasks/subject.h"

#include <stdlib.h>
#include <string.h>

#include "model/horizon.h"
#include "model/link.h"
#include "model/load.h"
#include "table/tasks/subject_parts.h"

static void collect_settings(struct builder *builder)
{
    struct settings *settings = &builder->subject->settings;
    record_unless(builder, opam_settings_beside_table(settings, builder->source,
                                                      builder->subject->index, builder->error));
    for (enum setting which = 0; which < SETTING_COUNT; which++)
        record_unless(builder,
                      opam_setting_collect(settings, which, builder->group, builder->error));
    /* A named priority gives a setting, so that a table written with plain numbers keeps it. */
    for (size_t id = 0; id < builder->system->task_count; id++) {
        const enum notation notation = opam_notation_of(builder->subject->rows[id], FIELD_PRIORITY);
        if (notation == AS_HANDLER && !settings->given[SETTING_ISR_HIGHEST])
            settings->isr_highest = HIGHEST_MIN;
        const bool is_named = notation == AS_ABOVE_IDLE || notation == AS_CMSIS_NAME;
        builder->system->has_cmsis_names |=
            notation == AS_CMSIS_NAME ||
            !opam_cell_is_blank(builder->subject->rows[id], FIELD_PRIORITY_NAME);
        if (is_named && !settings->given[SETTING_HIGHEST])
            settings->highest = HIGHEST_MAX;
        settings->given[SETTING_ISR_HIGHEST] |= notation == AS_HANDLER;
        settings->given[SETTING_HIGHEST] |= is_named;
    }
    opam_apply_kernel(builder->system, settings);
}

static void find_lists(struct builder *builder)
{
    const struct subject_source *source = builder->source;
    const struct row_group *group = builder->group;
    if (source->arrivals.count > 0) {
        builder->lists = opam_subject_rows(builder->subject, &source->arrivals, builder->error);
        record_unless(builder, builder->lists != NULL);
        return;
    }
    for (size_t i = 0; i < group->count && !builder->lists; i++)
        if (header_has(group->rows[i].header, FIELD_ARRIVALS))
            builder->lists = group;
}

/* Unless it is stated, the tick is the finest decimal place of any time. */
static void choose_tick(struct builder *builder)
{
    struct system *system = builder->system;
    const struct settings *settings = &builder->subject->settings;
    const struct {
        enum setting which;
        struct decimal time;
        ticks *count;
    } times[] = {{SETTING_HORIZON, settings->horizon, &system->horizon},
                 {SETTING_SCALE, settings->scale, &system->scale},
                 {SETTING_SWITCH_COST, settings->switch_cost, &system->switch_cost},
                 {SETTING_FAULT_COST, settings->fault_cost, &system->fault_cost}};
    for (size_t i = 0; i < COUNT_OF(times); i++)
        need_place_of(times[i].time, &builder->finest_place);
    system->horizon_is_stated = settings->given[SETTING_HORIZON];
    system->tick_is_stated = settings->given[SETTING_TICK];
    if (!system->tick_is_stated && builder->lists)
        opam_scan_arrivals(builder);
    system->tick =
        system->tick_is_stated ? settings->tick : (struct decimal){1, builder->finest_place};
    /* Under faulty titles, only errors within single cells are sure to be errors. */
    builder->has_stopped |= builder->has_faulty_header;
    for (size_t i = 0; i < COUNT_OF(times); i++)
        opam_count_ticks(builder, settings->source[times[i].which], FIELD_SETTINGS + times[i].which,
                         times[i].time, times[i].count);
}

static void record_fault(struct builder *builder, struct link_fault fault)
{
    static const enum task_field fields[] = {[IN_TRIGGERS] = FIELD_TRIGGERS,
                                             [IN_ABOVE] = FIELD_ABOVE,
                                             [IN_RESOURCES] = FIELD_RESOURCES,
                                             [IN_WAITS] = FIELD_WAITS,
                                             [IN_THREAD] = FIELD_THREAD};
    const struct subject *subject = builder->subject;
    if (fault.task == NO_TASK) {
        opam_record_error(builder);
        return;
    }
    const struct task *task = &subject->system->tasks[fault.task];
    const size_t field = fault.column != IN_OVERLAP ? fields[fault.column]
                         : task->section_count > 0  ? FIELD_RESOURCES
                         : task->has_threshold      ? FIELD_THRESHOLD
                         : task->final_region > 0   ? FIELD_FINAL_REGION
                         : task->jitter > 0         ? FIELD_JITTER
                                                    : FIELD_SETTINGS + SETTING_OVERLAP;
    opam_record_error_at(builder,
                         field < FIELD_SETTINGS ? subject->rows[fault.task]
                                                : subject->settings.source[SETTING_OVERLAP],
                         field);
}

static void order_triggers(struct builder *builder)
{
    struct link_fault fault;
    if (opam_system_sort_triggers(builder->system, &fault, builder->error))
        opam_follow_chains(builder);
    else
        record_fault(builder, fault);
}

/* A task whose locks are refused loses them, so that the next attempt gets to the other tasks. */
static void link_system(struct builder *builder)
{
    struct system *system = builder->system;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (task->wcet == 0)
            task->section_count = task->job_locks.count = task->wait_count = 0;
    for (struct link_fault fault; !opam_system_link(system, &fault, builder->error);) {
        record_fault(builder, fault);
        if (builder->has_stopped || fault.column != IN_RESOURCES)
            break;
        struct task *task = &system->tasks[fault.task];
        task->section_count = task->job_locks.count = task->wait_count = 0;
    }
    builder->has_stopped = builder->error_count > 0;
}

/* What the reader found wrong with the titles and the rows. */
static void record_header_faults(struct builder *builder)
{
    const struct row_group *group = builder->group;
    for (size_t i = 0; i < group->count; i++) {
        const struct header *header = group->rows[i].header;
        const bool is_new = i == 0 || header != group->rows[i - 1].header;
        for (size_t k = 0; is_new && k < header->fault_count; k++)
            record_unless(builder, FAIL(builder->error, "%s", header->faults[k]));
    }
    builder->has_faulty_header = builder->error_count > 0;
}

static void default_horizon_and_scale(struct builder *builder)
{
    struct subject *subject = builder->subject;
    struct system *system = subject->system;
    if (!subject->settings.given[SETTING_SCALE]) {
        system->scale = MAX_TICKS;
        for (size_t i = 0; i < system->task_count; i++)
            system->scale = min_i64(system->scale, system->tasks[i].deadline);
    }
    if (!subject->settings.given[SETTING_HORIZON])
        system->horizon =
            max_i64(opam_default_horizon(system, &subject->horizon_was_cut), builder->last_arrival);
    if (!builder->source->is_only_copied)
        opam_fit_sequences(subject);
}

/* The columns that older tables may use for something else, and whose faults show only in the whole
 * model. Such a column is left unread, with a doubt, so that the table still opens. */
static const enum task_field optional_fields[] = {FIELD_THREAD, FIELD_WAITS, FIELD_QUEUE,
                                                  FIELD_TRIGGERED_BY};

struct attempt {
    const struct subject_source *source;
    size_t index;
    struct row_group group;
    field_set unread;
    size_t doubt_count;
    struct doubt doubts[COUNT_OF(optional_fields)];
    struct phrase texts[COUNT_OF(optional_fields)];
    /* After a failure, as in the builder. */
    size_t field_at_fault;
    enum doubt_effect misfit_effect;
};

static bool build(struct subject *subject, struct attempt *attempt, const struct warnings *warnings,
                  struct error *error)
{
    static void (*const steps[])(struct builder *) = {
        record_header_faults, opam_collect_tasks,       collect_settings,
        find_lists,           opam_read_values,         choose_tick,
        opam_build_threads,   opam_build_links,         opam_build_locks,
        opam_build_timing,    order_triggers,           opam_build_ranks,
        link_system,          opam_account_for_cells,   opam_review_subject,
        opam_build_sequences, default_horizon_and_scale};
    const struct subject_source *source = attempt->source;
    *subject = (struct subject){source, attempt->index, attempt->group, .unread = attempt->unread,
                                .warnings = warnings ? *warnings : (struct warnings){0}};
    struct error errors[MAX_REFUSALS];
    struct builder builder = {source,
                              &subject->group,
                              .subject = subject,
                              .error = error,
                              .errors = errors,
                              .field_at_fault = NOT_FOUND,
                              .misfit_effect = DOUBT_WITHHOLDS};
    for (size_t i = 0; i < COUNT_OF(steps) && !builder.has_stopped; i++)
        steps[i](&builder);
    for (size_t i = 0; !builder.has_stopped && i < attempt->doubt_count; i++)
        opam_raise_doubt(&builder, attempt->doubts[i]);
    if (!builder.has_stopped && builder.system->arena.failed)
        REFUSE_FOR_MEMORY(&builder);
    free(builder.item.text);
    attempt->field_at_fault = builder.field_at_fault;
    attempt->misfit_effect = builder.misfit_effect;
    /* A trial wants the error that was found first, not the one in the first line. */
    if (!warnings && builder.error_count > 0)
        builder.error_count = 1;
    return opam_report_errors(&builder);
}

/* Those that hold something, and that the user has not chosen with --column. */
static field_set optional_fields_of(const struct row_group *group)
{
    field_set fields = 0;
    for (const struct row *row = group->rows; row < group->rows + group->count; row++)
        for (size_t i = 0; i < COUNT_OF(optional_fields); i++)
            if (header_has(row->header, optional_fields[i]) &&
                !opam_cell_is_blank(row, optional_fields[i]) &&
                !header_is_sure_of(row->header, row->header->columns[optional_fields[i]]))
                fields |= bit_of(optional_fields[i]);
    return fields;
}

/* Leaves out one optional column after another until the subject can be built. If that does not
 * help, it leaves out none, so that the errors are those of the table as it is. */
static void find_unread_fields(struct attempt *attempt)
{
    for (field_set left = optional_fields_of(&attempt->group); left | attempt->unread;) {
        struct subject subject;
        struct error cause;
        const bool ok = build(&subject, attempt, NULL, &cause);
        opam_subject_free(&subject);
        if (ok)
            return;
        /* A wrong trigger shows in other columns too. */
        const bool is_located =
            attempt->field_at_fault != NOT_FOUND && (left & bit_of(attempt->field_at_fault));
        const size_t field = is_located ? attempt->field_at_fault : FIELD_TRIGGERED_BY;
        if (!(left & bit_of(field)) || strcmp(cause.message, OUT_OF_MEMORY) == 0) {
            attempt->unread = attempt->doubt_count = 0;
            return;
        }
        left &= ~bit_of(field);
        attempt->unread |= bit_of(field);
        struct phrase *text = &attempt->texts[attempt->doubt_count];
        *text = opam_phrase("%s; so the column is not read as %s: mend it, or rename it",
                            cause.message, opam_task_schema.specs[field].name);
        /* A proposal may give the rows of a thread one number, which would hide their conflict. */
        attempt->doubts[attempt->doubt_count++] = (struct doubt){
            attempt->misfit_effect, field == FIELD_THREAD && attempt->misfit_effect == DOUBT_WARNS,
            text->text};
    }
}

bool opam_subject_build(struct subject *subject, const struct subject_source *source, size_t index,
                        const struct warnings *warnings, struct error *error)
{
    struct attempt attempt;
    attempt.source = source;
    attempt.index = index;
    attempt.unread = attempt.doubt_count = 0;
    if (index == 0)
        opam_warn_of_files(source, warnings);
    struct arena arena = {0};
    *subject = (struct subject){0};
    bool ok = opam_catalog_load(&source->tasks, index, &attempt.group, &arena, error);
    if (ok) {
        find_unread_fields(&attempt);
        ok = build(subject, &attempt, warnings ? warnings : &(struct warnings){0}, error);
    }
    subject->arena = arena;
    return ok;
}

void opam_subject_free(struct subject *subject)
{
    opam_sequence_set_free(&subject->sequences);
    opam_system_free(subject->system);
    opam_names_free(&subject->task_names);
    free(subject->rows);
    opam_arena_free(&subject->arena);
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
