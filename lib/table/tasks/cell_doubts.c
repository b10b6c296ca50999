/* The accounting for a subject's cells. A value that no step has used is named in a doubt, so a
 * column or a case that the steps overlook cannot pass in silence. */
#include <string.h>

#include "base/text.h"
#include "model/kernel.h"
#include "table/tasks/subject_parts.h"

enum { MOST_DOUBTS = 64 };

static const char *const effect_names[] = {
    [DOUBT_WARNS] = "warning: ", [DOUBT_WITHHOLDS] = "withheld: "};
static const char joint[] = " | ";

/* Past the limit a doubt is only warned of, unless it is the first to withhold the proof. */
static void keep_doubt(struct builder *builder, struct doubt doubt)
{
    struct system *system = builder->system;
    if (system->doubts.count < MOST_DOUBTS ||
        (doubt.effect == DOUBT_WITHHOLDS && !opam_withholding_doubt(&system->doubts)))
        opam_doubts_add(&system->doubts, &system->arena, doubt);
}

void opam_raise_doubt(struct builder *builder, struct doubt doubt)
{
    const struct doubts *doubts = &builder->system->doubts;
    for (size_t i = 0; i < doubts->count; i++)
        if (strcmp(doubts->items[i].text, doubt.text) == 0)
            return;
    keep_doubt(builder, doubt);
    if (!builder->has_stopped)
        opam_warn_of_doubt(&builder->subject->warnings, &doubt);
}

void opam_doubt_cell(struct builder *builder, size_t id, size_t field, enum doubt_kind kind,
                     const char *format, ...)
{
    struct error line;
    va_list arguments;
    va_start(arguments, format);
    opam_format_line(line.message, 0, format, arguments);
    va_end(arguments);
    opam_cell_locate(builder->subject->rows[id], field, &line);
    (void)take_value(builder, id, field);
    opam_raise_doubt(builder, (struct doubt){kind & CELL_WITHHOLDS ? DOUBT_WITHHOLDS : DOUBT_WARNS,
                                             kind & CELL_TRAVELS, line.message});
}

void opam_write_doubts(struct writer *writer, const struct doubts *doubts)
{
    for (size_t i = 0; i < doubts->count; i++) {
        const struct doubt *doubt = &doubts->items[i];
        if (!doubt->travels)
            continue;
        if (writer->list_size > 0)
            opam_extend_item(writer, joint, strlen(joint));
        opam_extend_item(writer, effect_names[doubt->effect], strlen(effect_names[doubt->effect]));
        for (const char *c = doubt->text; *c; c++)
            opam_extend_item(writer, *c == '|' ? "/" : c, 1);
    }
    opam_write_list(writer);
}

static void read_doubts(struct builder *builder, const char *cell)
{
    for (struct list list = {.rest = cell, .separators = "|"}; opam_list_next(&list);) {
        const struct phrase item =
            opam_phrase("%.*s", (int)min_size(list.size, PHRASE_SIZE), list.item);
        struct doubt doubt = {DOUBT_WARNS, true, item.text};
        for (enum doubt_effect effect = DOUBT_WARNS; effect <= DOUBT_WITHHOLDS; effect++)
            if (strncmp(item.text, effect_names[effect], strlen(effect_names[effect])) == 0)
                doubt = (struct doubt){effect, true, item.text + strlen(effect_names[effect])};
        opam_raise_doubt(builder, doubt);
    }
}

/* The doubts of a header were warned of once for its file. */
static void account_for_row(struct builder *builder, const struct row *row,
                            const struct row *before)
{
    const struct header *header = row->header;
    for (size_t k = 0; (!before || before->header != header) && k < header->doubts.count; k++)
        keep_doubt(builder, header->doubts.items[k]);
    for (size_t column = 0; (header->has_error_value || header->has_ditto || header->has_misfit) &&
                            column < header->count;
         column++) {
        const char *text = row->cells[column];
        if (header->matches[column].doubt.text &&
            (opam_is_error_value(text) || !opam_says_nothing(text)))
            keep_doubt(builder, header->matches[column].doubt);
        if (header->has_ditto && header->fields[column] != NOT_FOUND && opam_is_ditto(text))
            opam_raise_doubt(
                builder,
                (struct doubt){DOUBT_WITHHOLDS, false,
                               opam_phrase("%s:%zu: %.60s: %s is taken as a name, not as the cell "
                                           "above; repeat that cell",
                                           header->file, row->line, header->titles[column], text)
                                   .text});
        if (header->has_error_value && header->fields[column] != NOT_FOUND &&
            opam_is_error_value(text))
            opam_raise_doubt(
                builder,
                (struct doubt){DOUBT_WITHHOLDS, true,
                               opam_phrase("%s:%zu: %.60s: %.60s is a spreadsheet's error value; "
                                           "mend its formula, or empty the cell",
                                           header->file, row->line, header->titles[column], text)
                                   .text});
    }
    const char *doubts = cell_text(row, FIELD_DOUBTS);
    if (doubts[0] && !opam_says_nothing(doubts) &&
        (!before || strcmp(doubts, cell_text(before, FIELD_DOUBTS)) != 0))
        read_doubts(builder, doubts);
}

/* A gap that the task's way of arriving does not use says nothing new if it lies in the range. */
static void account_for_gap(struct builder *builder, size_t id, size_t field)
{
    const struct task *task = &builder->system->tasks[id];
    const ticks gap = opam_stated_gap(builder, id, field);
    const bool is_triggered = task->arrives == ARRIVES_BY_TRIGGER;
    const ticks least = is_triggered ? task->own_gap : task->min_gap;
    if (gap == 0 || least == 0 || (gap >= least && (is_triggered || gap <= task->max_gap)))
        return;
    opam_doubt_cell(builder, id, field,
                    gap < least && field != FIELD_MAX_GAP ? CELL_WITHHOLDS : CELL_WARNS,
                    "ignored, since \"%.60s\" arrives %s %s ms; empty the cell, or change the type",
                    task->name, task->arrives == ARRIVES_BY_PERIOD ? "every" : "as often as every",
                    time_text(least, builder->system->tick).text);
}

static bool shares_priority(const struct system *system, const struct task *task)
{
    for (const struct task *other = system->tasks; other < system->tasks + system->task_count;
         other++)
        if (other->thread != task->thread && other->priority == task->priority &&
            other->isr == task->isr && other->core == task->core)
            return true;
    return false;
}

static void account_for_policy(struct builder *builder, size_t id, const char *policy)
{
    const struct system *system = builder->system;
    if (opam_same_ignoring_case(opam_policy_name(policy), "rr")) {
        if (system->ties != TIES_UNSTATED && shares_priority(system, &system->tasks[id]))
            opam_doubt_cell(builder, id, FIELD_POLICY, CELL_WITHHOLDS,
                            "%.60s slices time among equals, which is not modelled; use "
                            "SCHED_FIFO, or a priority of its own",
                            policy);
    } else if (!opam_same_ignoring_case(opam_policy_name(policy), "fifo")) {
        opam_doubt_cell(
            builder, id, FIELD_POLICY, CELL_WITHHOLDS,
            "%.60s does not run \"%.60s\" at a fixed priority; use SCHED_FIFO, or drop the row",
            policy, system->tasks[id].name);
    }
}

int64_t opam_priority_of_frame(const struct subject *subject, size_t id, size_t field)
{
    const struct system *system = subject->system;
    const enum frame_format format = system->tasks[id].frame_format;
    int64_t identifier = 0;
    (void)opam_cell_integer(subject->rows[id], field, 0, INT64_MAX, &identifier,
                            &(struct error){0});
    bool is_mixed = false;
    for (size_t k = 0; !is_mixed && k < system->task_count; k++)
        is_mixed = system->tasks[k].frame_format != format &&
                   system->tasks[k].frame_format != FRAME_UNSTATED;
    if (!is_mixed)
        return identifier;
    return format == FRAME_EXTENDED ? identifier >> 18 << 19 | 1 << 18 | identifier % (1 << 18)
                                    : identifier << 19;
}

/* A frame's old identifier stays beside its new one. */
static size_t identifier_field(const struct subject *subject, size_t id)
{
    return task_states(subject, id, FIELD_NEW_CAN_ID) ? FIELD_NEW_CAN_ID : FIELD_CAN_ID;
}

/* The identifiers decide who wins the bus, so the priorities must be in their order. */
static void account_for_frames(struct builder *builder)
{
    const struct subject *subject = builder->subject;
    const struct system *system = builder->system;
    int64_t above = -1;
    for (size_t rank = 0; subject->values[FIELD_CAN_ID] && rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        const size_t field = identifier_field(subject, id);
        if (system->tasks[id].frame_format == FRAME_UNSTATED)
            continue;
        if (!kernel_of(system)->is_bus) {
            opam_doubt_cell(builder, id, field, CELL_WITHHOLDS,
                            "frames are not preempted, as tasks are; give --kernel can");
            return;
        }
        const int64_t key = opam_priority_of_frame(subject, id, field);
        if (key <= above) {
            opam_doubt_cell(builder, id, field, CELL_WITHHOLDS,
                            "\"%.60s\" does not lose the bus to the frame that is ranked above it; "
                            "mend the identifier, or empty the priorities",
                            system->tasks[id].name);
            return;
        }
        above = key;
    }
}

static void account_for_name(struct builder *builder, size_t id, const char *name)
{
    const struct task *task = &builder->system->tasks[id];
    if (!opam_same_ignoring_case(name, opam_cmsis_name(task->priority).text))
        opam_doubt_cell(builder, id, FIELD_PRIORITY_NAME,
                        task->lacks_priority ? CELL_WITHHOLDS : CELL_WARNS,
                        "ignored, since the priority of \"%.60s\" is %lld; make the two agree",
                        task->name, (long long)task->priority);
}

static void account_for_value(struct builder *builder, size_t id, size_t field)
{
    const struct task *task = &builder->system->tasks[id];
    const struct value value = task_value(builder->subject, id, field);
    if (value.notation == AS_ESTIMATE)
        opam_doubt_cell(
            builder, id, field, CELL_WARNS | CELL_TRAVELS,
            "\"%.60s\" is read as exactly %s ms; write the longest time that it can take",
            cell_text(builder->subject->rows[id], field), time_text(1, value.as.number).text);
    else if (field == FIELD_POLICY)
        account_for_policy(builder, id, value.as.text);
    else if (field == FIELD_CAN_ID ||
             (field == FIELD_NEW_CAN_ID && task->frame_format != FRAME_UNSTATED))
        return;
    else if (field == FIELD_PRIORITY_NAME)
        account_for_name(builder, id, value.as.text);
    else if (task->arrives == ARRIVES_IN_BACKGROUND && field != FIELD_LOCK_TIME)
        opam_doubt_cell(builder, id, field, CELL_WARNS,
                        "ignored, since \"%.60s\" runs in the background", task->name);
    else if (opam_task_schema.specs[field].gives_pace || field == FIELD_MAX_GAP)
        account_for_gap(builder, id, field);
    else if (!holds_times(&opam_task_schema.specs[field]) || value.as.number.digits != 0)
        opam_doubt_cell(builder, id, field, CELL_WARNS, "ignored, since \"%.60s\" %s", task->name,
                        field == FIELD_OFFSET      ? "does not arrive by a period"
                        : field == FIELD_LOCK_TIME ? "names no lock without a length"
                                                   : "has no use for it");
}

void opam_account_for_cells(struct builder *builder)
{
    const struct row_group *group = builder->group;
    for (size_t i = 0; i < group->count; i++)
        account_for_row(builder, &group->rows[i], i > 0 ? &group->rows[i - 1] : NULL);
    account_for_frames(builder);
    for (size_t field = FIELD_TYPE; field < FIELD_DOUBTS; field++) {
        const struct value *values =
            builder->subject->unread & bit_of(field) ? NULL : builder->subject->values[field];
        for (size_t id = 0; values && id < builder->system->task_count; id++)
            if (values[id].state == VALUE_READ &&
                (!values[id].is_accounted_for || values[id].notation == AS_ESTIMATE))
                account_for_value(builder, id, field);
    }
    if (builder->system->arena.failed)
        REFUSE_FOR_MEMORY(builder);
}
