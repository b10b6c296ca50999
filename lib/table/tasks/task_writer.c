#include "table/tasks/task_writer.h"

#include "table/tasks/lock_list.h"
#include "table/tasks/subject_parts.h"

/* One row to write. */
struct task_row {
    const struct subject *subject;
    const struct system *applied; /* null without a proposal */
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

static void write_waits(struct writer *writer, const struct row *row, const char *text)
{
    struct lock_item item;
    for (struct list list = list_of(text);
         opam_list_next(&list) && opam_wait_item(row, &list, &item, &(struct error){0});) {
        opam_write_item(writer, "");
        opam_extend_item(writer, item.name.item, item.name.size);
        opam_extend_item_with_number(writer, item.name.size > 0 ? ":" : "", item.duration, "ms");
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
        const struct job_times *list = field == FIELD_DELAYS       ? &track->delays
                                       : field == FIELD_EXECUTIONS ? &track->executions
                                                                   : &track->wait_times;
        size_t count = list->count;
        while (count > 0 && list->times[count - 1] == unlisted_time(task, field, count - 1))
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
    const struct value *values = at->subject->values[field];
    struct value value = values ? values[at->id] : (struct value){VALUE_BLANK};
    if (field == FIELD_WAITS) {
        write_waits(writer, at->subject->rows[at->id],
                    value.state == VALUE_READ ? value.as.text : "");
        return;
    }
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

static void write_can_id(struct writer *writer, const struct system *system, size_t task)
{
    uint32_t id = 0;
    const int digits = system->tasks[task].frame_format == FRAME_EXTENDED ? 8 : 3;
    opam_write_text(writer, opam_can_id(system, task, &id)
                                ? opam_phrase("0x%0*X", digits, (unsigned)id).text
                                : "");
}

static void write_applied(struct writer *writer, const struct task_row *at, size_t field,
                          field_set added)
{
    const struct system *system = at->applied;
    const struct task *task = &system->tasks[at->id];
    if (field == FIELD_PRIORITY)
        opam_write_integer(writer, task->priority);
    else if (field == FIELD_THRESHOLD && task->has_threshold)
        opam_write_integer(writer, task->threshold);
    else if (field == FIELD_THRESHOLD)
        opam_write_text(writer, "");
    else if (field == FIELD_CORE && system->bound)
        opam_write_integer(writer, task->core);
    else if (field == FIELD_NEW_CAN_ID)
        write_can_id(writer, system, at->id);
    else if (field == FIELD_FINAL_REGION &&
             (task->final_region != at->subject->system->tasks[at->id].final_region ||
              (added & bit_of(field))))
        write_time(writer, task->final_region, system->tick);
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
    const size_t *listed = at->subject->listed_triggers;
    const struct id_list triggers = {listed ? listed[at->id] : task->triggers.count,
                                     task->triggers.ids};
    if (field == NOT_FOUND)
        opam_write_carried(writer, layout, at->subject->rows[at->id], column);
    else if (field >= FIELD_SETTINGS)
        opam_write_setting(writer, &at->subject->settings, (enum setting)(field - FIELD_SETTINGS));
    else if (field == FIELD_SUBJECT || field == FIELD_TASK)
        opam_write_text(writer, field == FIELD_TASK ? task->name : system->name);
    else if (field == FIELD_TRIGGERS || field == FIELD_ABOVE)
        write_names(writer, system, field == FIELD_ABOVE ? &task->above : &triggers, NULL);
    else if (field == FIELD_DOUBTS)
        opam_write_doubts(writer, &system->doubts);
    else if (field == FIELD_PRIORITY_NAME &&
             (at->applied || !task_states(at->subject, at->id, field)))
        opam_write_text(
            writer,
            system->has_cmsis_names && !task->isr && (at->applied || !task->lacks_priority)
                ? opam_cmsis_name((at->applied ? at->applied : system)->tasks[at->id].priority).text
                : "");
    else if (field == FIELD_PREFER)
        write_names(writer, system, &task->prefer, task->prefer_weights);
    else if (field == FIELD_RESOURCES)
        write_locks(writer, at->subject->rows[at->id], layout->kind == TASKS_AS_GIVEN);
    else if (field == FIELD_ISR)
        write_flag(writer, task->isr);
    else if (at->sequence && field == FIELD_SEQUENCE)
        opam_write_text(writer, at->sequence->name);
    else if (at->sequence && field <= FIELD_WAIT_TIMES)
        write_job_list(writer, at, field);
    else if (at->applied)
        write_applied(writer, at, field, layout->added);
    else
        write_normalised(writer, at, field);
}

/* The labels on which a subject's rows differ go with each row. `row` is null to clear them. */
static void set_own_labels(struct writer *writer, const struct subject *subject,
                           const struct row *row)
{
    const struct catalog *tasks = &subject->source->tasks;
    for (size_t label = 0; subject->group.has_mixed_labels && label < tasks->label_titles.count;
         label++)
        if (!subject->labels[label][0])
            opam_set_label(writer, tasks->label_titles.text[label],
                           row ? row_label(row, label) : "");
}

static void write_rows(struct writer *writer, const struct task_layout *layout, struct task_row at)
{
    set_own_labels(writer, at.subject, NULL);
    if (writer->rows == 0) {
        for (size_t i = 0; i < layout->count; i++)
            opam_write_text(writer, layout->columns[i].title);
        opam_end_row(writer);
    }
    for (; at.id < at.subject->system->task_count; at.id++) {
        set_own_labels(writer, at.subject, at.subject->rows[at.id]);
        for (size_t i = 0; i < layout->count; i++)
            write_cell(writer, &at, layout, i);
        opam_end_row(writer);
    }
}

void opam_write_applied(struct writer *writer, const struct task_layout *layout,
                        const struct subject *subject, const struct system *applied)
{
    const size_t sequences = layout->fields & bit_of(FIELD_ARRIVALS) ? subject->sequences.count : 0;
    if (sequences == 0)
        write_rows(writer, layout, (struct task_row){subject, applied});
    for (size_t i = 0; i < sequences; i++)
        write_rows(writer, layout,
                   (struct task_row){subject, applied, &subject->sequences.items[i]});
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
