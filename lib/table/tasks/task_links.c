/* The cells in which tasks name one another. */
#include <string.h>

#include "base/text.h"
#include "table/tasks/subject_parts.h"

enum { MAX_WEIGHT = 1000000000 };

struct linker {
    struct builder *builder;
    struct names numbers; /* the cells of a `Task ID` column */
    task_id numbered[MAX_TASKS];
    const struct id_list *listed_in[MAX_TASKS]; /* by task: the last list that named it */
};

static size_t column_of_numbers(const struct header *header)
{
    for (size_t column = 0; column < header->count; column++)
        if (opam_same_title(header->titles[column], "Task ID"))
            return column;
    return NOT_FOUND;
}

static bool read_numbers(struct linker *linker)
{
    const struct subject *subject = linker->builder->subject;
    size_t column = NOT_FOUND;
    for (size_t i = 0; i < subject->system->task_count; i++) {
        const struct row *row = subject->rows[i];
        if (i == 0 || row->header != subject->rows[i - 1]->header)
            column = column_of_numbers(row->header);
        if (column == NOT_FOUND)
            continue;
        struct number_text buffer;
        const size_t known = linker->numbers.count;
        const size_t index =
            opam_names_add(&linker->numbers, opam_plain_number(row->cells[column], &buffer));
        if (index == NOT_FOUND)
            return REFUSE_FOR_MEMORY(linker->builder);
        linker->numbered[index] = index == known ? (task_id)i : NO_TASK;
    }
    return true;
}

/* The authors' `Trigger` column holds numbers; the `triggers` that we write hold names. */
static size_t find_task(const struct linker *linker, const struct row *row, size_t field,
                        const char *name)
{
    struct number_text buffer;
    const size_t named = opam_names_find(&linker->builder->subject->task_names, name);
    const size_t index = opam_names_find(&linker->numbers, opam_plain_number(name, &buffer));
    const char *title = row->header->titles[row->header->columns[field]];
    if (index == NOT_FOUND ||
        (named != NOT_FOUND && opam_same_title(title, opam_task_schema.specs[field].name)))
        return named;
    return linker->numbered[index] == NO_TASK ? NOT_FOUND : linker->numbered[index];
}

/* An item of `prefer` may end in a weight, unless all of it is a task's name. */
static bool split_weight(struct linker *linker, const struct row *row, char *item, int64_t *weight)
{
    char *colon = strrchr(item, ':');
    if (!colon || find_task(linker, row, FIELD_PREFER, item) != NOT_FOUND)
        return true;
    const char *text = colon + 1 + strspn(colon + 1, " ");
    if (!opam_integer_parse(text, '.', weight) || *weight < 1 || *weight > MAX_WEIGHT)
        return REFUSE_CELL(linker->builder, row, FIELD_PREFER,
                           "the weight \"%.60s\" is not a whole number from 1 to %d", text,
                           MAX_WEIGHT);
    size_t size = (size_t)(colon - item);
    (void)opam_trim(item, &size);
    item[size] = '\0';
    return true;
}

static bool add_named_task(struct linker *linker, size_t owner, size_t field,
                           const struct list *list, struct id_list *ids)
{
    const struct subject *subject = linker->builder->subject;
    const struct row *row = subject->rows[owner];
    char *name = opam_item_text(&linker->builder->item, list);
    if (!name)
        return REFUSE_FOR_MEMORY(linker->builder);
    int64_t weight = 1;
    if (field == FIELD_PREFER && !split_weight(linker, row, name, &weight))
        return false;
    const size_t id = find_task(linker, row, field, name);
    if (id == NOT_FOUND)
        return REFUSE_CELL(linker->builder, row, field, "\"%.60s\" names no task%s", name,
                           strchr(name, ',') ? "; separate names with ';'" : "");
    if (field == FIELD_PREFER && (id == owner || linker->listed_in[id] == ids))
        return REFUSE_CELL(linker->builder, row, field, "\"%.60s\" is %s", name,
                           id == owner ? "the task itself" : "there twice");
    if (field == FIELD_PREFER)
        subject->system->tasks[owner].prefer_weights[ids->count] = weight;
    if (field == FIELD_TRIGGERS && linker->listed_in[id] == ids)
        opam_doubt_cell(linker->builder, owner, field, CELL_WARNS | CELL_TRAVELS,
                        "\"%.60s\" is there twice, but gets one job", name);
    if (linker->listed_in[id] != ids)
        ids->ids[ids->count++] = (uint32_t)id;
    linker->listed_in[id] = ids;
    return true;
}

static void read_list(struct linker *linker, size_t owner, size_t field, struct id_list *ids)
{
    const struct subject *subject = linker->builder->subject;
    const char *text = cell_text(subject->rows[owner], field);
    (void)take_value(linker->builder, owner, field);
    if (!text[0] || (subject->unread & bit_of(field)) ||
        (opam_lists_nothing(subject->rows[owner], field) &&
         opam_names_find(&subject->task_names, text) == NOT_FOUND))
        return;
    size_t count = 0;
    for (struct list list = list_of(text); opam_list_next(&list);)
        count++;
    struct arena *arena = &subject->system->arena;
    ids->ids = ARENA_NEW(arena, uint32_t, count);
    if (field == FIELD_PREFER)
        subject->system->tasks[owner].prefer_weights = ARENA_NEW(arena, int64_t, count);
    if (arena->failed)
        REFUSE_FOR_MEMORY(linker->builder);
    for (struct list list = list_of(text); !linker->builder->has_stopped && opam_list_next(&list);)
        add_named_task(linker, owner, field, &list, ids);
}

/* Turns `triggered_by` round, and adds it to the triggers that the tasks list themselves. */
static void read_sources(struct linker *linker)
{
    struct builder *builder = linker->builder;
    struct system *system = builder->system;
    struct id_list *sources = ARENA_NEW(&system->arena, struct id_list, system->task_count);
    size_t *added = ARENA_NEW(&system->arena, size_t, system->task_count);
    size_t *listed = builder->subject->listed_triggers =
        ARENA_NEW(&system->arena, size_t, system->task_count);
    const bool was_sound = builder->error_count == 0;
    size_t total = 0;
    for (size_t id = 0; !system->arena.failed && id < system->task_count; id++) {
        read_list(linker, id, FIELD_TRIGGERED_BY, &sources[id]);
        for (size_t k = 0; k < sources[id].count; k++, total++)
            added[sources[id].ids[k]]++;
    }
    /* A column that names no task at all may list events. */
    if (was_sound && total == 0 && builder->error_count > 0)
        builder->misfit_effect = DOUBT_WARNS;
    for (size_t id = 0; !system->arena.failed && id < system->task_count; id++) {
        struct id_list *triggers = &system->tasks[id].triggers;
        uint32_t *ids = ARENA_NEW(&system->arena, uint32_t, triggers->count + added[id]);
        for (size_t k = 0; ids && k < triggers->count; k++)
            ids[k] = triggers->ids[k];
        listed[id] = triggers->count;
        *triggers = (struct id_list){ids ? triggers->count : 0, ids};
    }
    if (system->arena.failed)
        REFUSE_FOR_MEMORY(builder);
    for (size_t id = 0; !system->arena.failed && id < system->task_count; id++) {
        for (size_t k = 0; k < sources[id].count; k++) {
            struct id_list *triggers = &system->tasks[sources[id].ids[k]].triggers;
            size_t place = 0;
            while (place < listed[sources[id].ids[k]] && triggers->ids[place] != id)
                place++;
            if (place == listed[sources[id].ids[k]])
                triggers->ids[triggers->count++] = (uint32_t)id;
        }
    }
}

void opam_build_links(struct builder *builder)
{
    const struct system *system = builder->system;
    struct value *const *values = builder->subject->values;
    if (!values[FIELD_TRIGGERS] && !values[FIELD_ABOVE] && !values[FIELD_PREFER] &&
        !values[FIELD_TRIGGERED_BY])
        return;
    struct linker linker;
    linker.builder = builder;
    linker.numbers = (struct names){0};
    memset((void *)linker.listed_in, 0, system->task_count * sizeof(const struct id_list *));
    read_numbers(&linker);
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        read_list(&linker, id, FIELD_TRIGGERS, &task->triggers);
        read_list(&linker, id, FIELD_ABOVE, &task->above);
        read_list(&linker, id, FIELD_PREFER, &task->prefer);
    }
    if (builder->subject->values[FIELD_TRIGGERED_BY])
        read_sources(&linker);
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        for (size_t k = 0; k < task->triggers.count; k++)
            system->tasks[task->triggers.ids[k]].arrives = ARRIVES_BY_TRIGGER;
    opam_names_free(&linker.numbers);
}
