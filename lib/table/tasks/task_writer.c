#include "table/tasks/task_writer.h"

#include "priority/numbers.h"
#include "table/tasks/lock_list.h"
#include "table/tasks/subject_parts.h"

/* One row to write. It has an assignment with its priorities, or a sequence, or neither. */
struct task_row {
    const struct subject *subject;
    const struct assignment *assignment;
    const int64_t *priorities;
    const struct sequence *sequence;
    size_t id;
};

/* A list of bare names is copied, unless it is to be tidied. */
static void write_locks(struct writer *writer, const struct row *row, bool tidy)
{
    for (struct lock_item item = opam_locks_of(row); !tidy && opam_lock_next(&item);)
        tidy = item.length.size > 0;
    if (!tidy && !opam_lists_nothing(row, FIELD_RESOURCES))
        opam_write_item(writer, cell_text(row, FIELD_RESOURCES));
    for (struct lock_item item = opam_locks_of(row); tidy && opam_lock_next(&item);) {
        (void)opam_lock_times(row, &item, &(struct error){0});
        opam_write_item(writer, "");
        opam_extend_item(writer, item.name.item, item.name.size);
        if (item.length.size > 0)
            opam_extend_item_with_number(writer, ":", item.duration, "ms");
        if (item.start.size > 0)
            opam_extend_item_with_number(writer, "@", item.offset, "ms");
    }
    opam_write_list(writer);
}

/* `weights` may be null. */
static void write_names(struct writer *writer, const struct system *system,
                        const struct id_list *ids, const int64_t *weights)
{
    for (size_t k = 0; k < ids->count; k++) {
        opam_write_item(writer, system->tasks[ids->ids[k]].name);
        if (weights && weights[k] != 1)
            opam_extend_item_with_number(writer, ":", (struct decimal){weights[k], 0}, "");
    }
    opam_write_list(writer);
}

static void write_job_list(struct writer *writer, const struct task_row *at, size_t field)
{
    const struct system *system = at->subject->system;
    const struct task *task = &system->tasks[at->id];
    const struct track *track = &at->sequence->tracks[at->id];
    if (field == FIELD_ARRIVALS) {
        const bool by_period = task->arrives == ARRIVES_BY_PERIOD && !track_is_listed(track);
        for (size_t k = 0; !by_period && k < track->count; k++)
            opam_write_item(writer, time_text(track_time(track, k), system->tick).text);
    } else {
        const struct job_times *list = field == FIELD_DELAYS ? &track->delays : &track->executions;
        size_t count = list->count;
        while (count > 0 && list->times[count - 1] == (field == FIELD_DELAYS ? 0 : task->wcet))
            count--;
        for (size_t k = 0; k < count; k++)
            opam_write_item(writer, time_text(list->times[k], system->tick).text);
    }
    opam_write_list(writer);
}

/* The cell's value, or the model's where building the subject may have changed it. */
static void write_normalised(struct writer *writer, const struct task_row *at, size_t field)
{
    const struct task *task = &at->subject->system->tasks[at->id];
    struct value value = task_value(at->subject, at->id, field);
    if (field == FIELD_TYPE)
        value.as.choice = task->type;
    else if (field == FIELD_DEADLINE_TYPE)
        value.as.choice = task->hard ? DEADLINE_HARD : DEADLINE_SOFT;
    else if (field == FIELD_PREEMPTIVE)
        value.as.flag = task->preemptive;
    else if (field == FIELD_PRIORITY)
        value.as.integer = task->priority;
    else if (field == FIELD_SEQUENCE)
        (void)opam_read_value(at->subject->rows[at->id], field, &value, &(struct error){0});
    opam_write_value(writer, &opam_task_schema.specs[field], &value);
}

static void write_assigned(struct writer *writer, const struct task_row *at, size_t field,
                           enum task_table_kind kind)
{
    const struct system *system = at->subject->system;
    const struct task *task = &system->tasks[at->id];
    const ticks final_region = final_region_of(system, at->assignment, at->id);
    const bool has_threshold = task->has_threshold || kind == TASKS_WITH_NEW_THRESHOLDS ||
                               threshold_of(system, at->assignment, at->id) != at->id;
    if (field == FIELD_PRIORITY)
        opam_write_integer(writer, at->priorities[at->id]);
    else if (field == FIELD_THRESHOLD && has_threshold && !task->isr)
        opam_write_integer(writer,
                           opam_proposal_threshold(system, at->assignment, at->priorities, at->id));
    else if (field == FIELD_THRESHOLD)
        opam_write_text(writer, "");
    else if (field == FIELD_FINAL_REGION &&
             (final_region != task->final_region || kind == TASKS_WITH_NEW_FINAL_REGIONS))
        write_time(writer, final_region, system->tick);
    else if ((field == FIELD_MIN_GAP || field == FIELD_MAX_GAP) &&
             task->arrives == ARRIVES_FREELY && !opam_states_gap(at->subject->rows[at->id]))
        /* Without its lists, the task needs the range that they gave it. */
        write_time(writer, field == FIELD_MIN_GAP ? task->min_gap : task->max_gap, system->tick);
    else
        write_normalised(writer, at, field);
}

static void write_cell(struct writer *writer, const struct task_row *at,
                       const struct task_layout *layout, size_t column)
{
    const struct system *system = at->subject->system;
    const struct task *task = &system->tasks[at->id];
    const size_t field = layout->columns[column].field;
    if (field == NOT_FOUND)
        opam_write_carried(writer, layout, at->subject->rows[at->id], column);
    else if (field >= FIELD_SETTINGS)
        opam_write_setting(writer, &at->subject->settings, (enum setting)(field - FIELD_SETTINGS));
    else if (field == FIELD_SUBJECT || field == FIELD_TASK)
        opam_write_text(writer, field == FIELD_TASK ? task->name : system->name);
    else if (field == FIELD_TRIGGERS || field == FIELD_ABOVE)
        write_names(writer, system, field == FIELD_ABOVE ? &task->above : &task->triggers, NULL);
    else if (field == FIELD_PREFER)
        write_names(writer, system, &task->prefer, task->prefer_weights);
    else if (field == FIELD_RESOURCES)
        write_locks(writer, at->subject->rows[at->id], layout->kind == TASKS_AS_GIVEN);
    else if (field == FIELD_ISR)
        write_flag(writer, task->isr);
    else if (at->sequence && field == FIELD_SEQUENCE)
        opam_write_text(writer, at->sequence->name);
    else if (at->sequence && field <= FIELD_EXECUTIONS)
        write_job_list(writer, at, field);
    else if (at->assignment)
        write_assigned(writer, at, field, layout->kind);
    else
        write_normalised(writer, at, field);
}

static void write_rows(struct writer *writer, const struct task_layout *layout, struct task_row at)
{
    if (writer->rows == 0) {
        for (size_t i = 0; i < layout->count; i++)
            opam_write_text(writer, layout->columns[i].title);
        opam_end_row(writer);
    }
    for (; at.id < at.subject->system->task_count; at.id++) {
        for (size_t i = 0; i < layout->count; i++)
            write_cell(writer, &at, layout, i);
        opam_end_row(writer);
    }
}

static void warn_of_parted_ties(const struct subject *subject, const struct priority_rules *rules,
                                const int64_t *priorities)
{
    const struct system *system = subject->system;
    const struct tie tie = opam_given_tie(system, false);
    if (!names_numbers(rules, BAND_THREADS) && tie.lower != NO_TASK &&
        priorities[tie.upper] != priorities[tie.lower])
        opam_warn(&subject->warnings,
                  "%.200s: tasks that shared a priority now have their own; if the kernel has few "
                  "levels, name them with --levels",
                  system->name);
}

void opam_write_proposal(struct writer *writer, const struct task_layout *layout,
                         const struct subject *subject, const struct priority_rules *rules,
                         const struct assignment *assignment)
{
    int64_t priorities[MAX_TASKS];
    opam_number_tasks(rules, assignment, priorities);
    warn_of_parted_ties(subject, rules, priorities);
    write_rows(writer, layout, (struct task_row){subject, assignment, priorities});
}

void opam_write_given(struct writer *writer, const struct task_layout *layout,
                      const struct subject *subject)
{
    if (subject->sequences.count == 0)
        write_rows(writer, layout, (struct task_row){subject});
    for (size_t i = 0; i < subject->sequences.count; i++)
        opam_write_sequence(writer, layout, subject, &subject->sequences.items[i]);
}

void opam_write_sequence(struct writer *writer, const struct task_layout *layout,
                         const struct subject *subject, const struct sequence *sequence)
{
    write_rows(writer, layout, (struct task_row){.subject = subject, .sequence = sequence});
}
