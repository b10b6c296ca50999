/* The cells that say which thread serves a task, how it waits and how long its queue is. */
#include <string.h>

#include "table/tasks/lock_list.h"
#include "table/tasks/subject_parts.h"

enum { MAX_WAITS = 4096 };

/* Rows that do not fit together show that the column means something else. */
static void refuse_thread(struct builder *builder, size_t id, const char *what)
{
    builder->misfit_effect = builder->error_count == 0 ? DOUBT_WARNS : builder->misfit_effect;
    REFUSE_CELL(builder, builder->subject->rows[id], FIELD_THREAD, "the rows of \"%.60s\" %s",
                builder->system->tasks[id].thread_name, what);
}

/* One row is enough to give the thread's value. Where rows differ, a flag is set if any sets it. */
static void share_value(struct builder *builder, size_t field, const char *conflict)
{
    const struct system *system = builder->system;
    struct value *values = builder->subject->values[field];
    for (size_t id = 0; values && id < system->task_count; id++) {
        struct value *first = &values[system->tasks[id].thread];
        if (values[id].state != VALUE_READ)
            continue;
        if (first->state == VALUE_BLANK || (!conflict && values[id].as.flag))
            *first = values[id];
        else if (conflict && first->as.integer != values[id].as.integer)
            refuse_thread(builder, id, conflict);
    }
    for (size_t id = 0; values && id < system->task_count; id++)
        if (values[id].state == VALUE_BLANK || !conflict)
            values[id] = values[system->tasks[id].thread];
}

void opam_build_threads(struct builder *builder)
{
    struct system *system = builder->system;
    struct names names = {0};
    task_id first_rows[MAX_TASKS];
    for (size_t id = 0; builder->subject->values[FIELD_THREAD] && id < system->task_count; id++) {
        const struct value name = take_value(builder, id, FIELD_THREAD);
        if (name.state != VALUE_READ ||
            opam_lists_nothing(builder->subject->rows[id], FIELD_THREAD))
            continue;
        const size_t known = names.count;
        const size_t thread = opam_names_add(&names, name.as.text);
        if (thread == NOT_FOUND) {
            REFUSE_FOR_MEMORY(builder);
            break;
        }
        first_rows[thread] = thread == known ? (task_id)id : first_rows[thread];
        system->tasks[id].thread = first_rows[thread];
        system->tasks[id].thread_name = name.as.text;
    }
    if (names.count > 0) {
        share_value(builder, FIELD_PRIORITY, "give different priorities");
        share_value(builder, FIELD_CORE, "give different cores");
        share_value(builder, FIELD_FIXED, NULL);
    }
    opam_names_free(&names);
}

void opam_refuse_mixed_threads(struct builder *builder)
{
    const struct task *tasks = builder->system->tasks;
    for (size_t id = 0; id < builder->system->task_count; id++)
        if (tasks[id].isr != tasks[tasks[id].thread].isr)
            refuse_thread(builder, id, "mix handlers and threads");
}

static bool add_wait(struct builder *builder, size_t id, const struct list *list,
                     const struct names *locks)
{
    const struct row *row = builder->subject->rows[id];
    struct task *task = &builder->system->tasks[id];
    struct lock_item item;
    struct wait wait = {.lock = NO_RESOURCE};
    if (!record_unless(builder, opam_wait_item(row, list, &item, builder->error)) ||
        !opam_count_ticks(builder, row, FIELD_WAITS, item.duration, &wait.length) ||
        !opam_count_ticks(builder, row, FIELD_WAITS, item.offset, &wait.place))
        return false;
    wait.floats = item.start.size == 0;
    if (item.name.size > 0) {
        struct number_text buffer;
        const char *name = opam_item_text(&builder->item, &item.name);
        if (!name)
            return REFUSE_FOR_MEMORY(builder);
        const size_t lock = opam_names_find(locks, opam_plain_number(name, &buffer));
        if (lock == NOT_FOUND)
            return REFUSE_CELL(builder, row, FIELD_WAITS,
                               "\"%.60s\" is not among the resources of \"%.60s\"", name,
                               task->name);
        wait.lock = (uint32_t)lock;
    }
    if (wait.length > 0)
        task->waits[task->wait_count++] = wait;
    return true;
}

bool opam_read_waits(struct builder *builder, size_t id, const struct names *locks)
{
    const struct value value = take_value(builder, id, FIELD_WAITS);
    if (value.state != VALUE_READ)
        return true;
    size_t count = 0;
    for (struct list list = list_of(value.as.text); opam_list_next(&list);)
        count++;
    if (count > MAX_WAITS)
        return REFUSE_CELL(builder, builder->subject->rows[id], FIELD_WAITS,
                           "past the limit of %d waits a task", MAX_WAITS);
    builder->system->tasks[id].waits = ARENA_NEW(&builder->system->arena, struct wait, count);
    bool ok = !builder->system->arena.failed || REFUSE_FOR_MEMORY(builder);
    for (struct list list = list_of(value.as.text); ok && opam_list_next(&list);)
        ok = add_wait(builder, id, &list, locks);
    return ok;
}

/* A queue of n loses nothing if every job ends within floor(n / burst) of the shortest gaps,
 * counted from the arrival that began its chain. `source` is that chain's first task, or null for
 * several. */
void opam_apply_queue(struct builder *builder, size_t id, const struct task *source)
{
    struct task *task = &builder->system->tasks[id];
    const struct row *row = builder->subject->rows[id];
    const struct value queue = take_value(builder, id, FIELD_QUEUE);
    const bool is_only_deadline =
        task_value(builder->subject, id, FIELD_DEADLINE).notation == AS_QUEUE;
    if (queue.state != VALUE_READ) {
        if (is_only_deadline && !(builder->subject->unread & bit_of(FIELD_QUEUE)))
            REFUSE_CELL(builder, row, FIELD_DEADLINE,
                        "\"queue\" needs the queue's length, in the column queue");
        return;
    }
    const char *obstacle = !source                            ? "has several sources of jobs"
                           : source->min_gap == 0             ? "has no shortest gap"
                           : source->burst > queue.as.integer ? "gets more jobs in one burst"
                                                              : NULL;
    if (obstacle) {
        REFUSE_CELL(builder, row, FIELD_QUEUE,
                    "\"%.60s\" %s, so no deadline keeps its queue from overflowing", task->name,
                    obstacle);
        return;
    }
    const wide gaps = (wide)(queue.as.integer / source->burst) * source->min_gap;
    const ticks deadline = gaps < MAX_TICKS ? (ticks)gaps : MAX_TICKS - 1;
    if (source != task)
        task->end_to_end = task->end_to_end > 0 ? min_i64(task->end_to_end, deadline) : deadline;
    if (source == task || is_only_deadline)
        task->deadline = is_only_deadline ? deadline : min_i64(task->deadline, deadline);
}
