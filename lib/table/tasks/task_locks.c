/* The cells that say which locks a task takes, for how long, and under which protocol. */
#include <stdlib.h>
#include <string.h>

#include "table/tasks/lock_list.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/subject_parts.h"

enum { MAX_SECTIONS = 4096 };

struct lock_reader {
    struct builder *builder;
    struct names names;
    size_t *last_user; /* by lock: the last task to hold it for a whole job, plus one */
    size_t user_capacity;
};

/* Null when memory runs out. */
static const char *name_of(struct builder *builder, const struct list *item,
                           struct number_text *buffer)
{
    const char *name = opam_item_text(&builder->item, item);
    return name ? opam_plain_number(name, buffer) : NULL;
}

/* As in "spi 100us" or "spi [100us]". */
static bool ends_in_time(const char *name)
{
    const size_t size = strlen(name) - (name[strlen(name) - 1] == ']');
    for (size_t start = 1; start < size; start++)
        if (strchr(" =[", name[start - 1]) &&
            opam_item_has_unit(&(struct list){.item = name + start, .size = size - start}))
            return true;
    return false;
}

static bool find_lock(struct lock_reader *reader, size_t task, const struct lock_item *item,
                      uint32_t *lock)
{
    const size_t known = reader->names.count;
    struct number_text buffer;
    const char *name = name_of(reader->builder, &item->name, &buffer);
    const size_t id = name ? opam_names_add(&reader->names, name) : NOT_FOUND;
    if (id == NOT_FOUND || !RESERVE(reader->last_user, reader->user_capacity, id + 1))
        return REFUSE_FOR_MEMORY(reader->builder);
    *lock = (uint32_t)id;
    if (id < known)
        return true;
    reader->last_user[id] = 0;
    if (item->lacks_unit)
        opam_doubt_cell(
            reader->builder, task, FIELD_RESOURCES, CELL_WITHHOLDS,
            "\"%.60s\" is taken as a lock's name; give the length its unit, as in spi:60us", name);
    else if (name[0] && ends_in_time(name))
        opam_doubt_cell(
            reader->builder, task, FIELD_RESOURCES, CELL_WITHHOLDS,
            "\"%.60s\" is taken as a lock's name; put a ':' before the length, as in spi:60us",
            name);
    else if (strpbrk(name, "|/&+") || strstr(name, " and "))
        opam_doubt_cell(reader->builder, task, FIELD_RESOURCES, CELL_WARNS,
                        "\"%.60s\" is taken as one lock; separate several with ';'", name);
    return true;
}

/* `*next_start` is where the next section without a start of its own begins. */
static bool add_lock(struct lock_reader *reader, size_t id, struct lock_item *item, ticks lock_time,
                     ticks *next_start)
{
    struct builder *builder = reader->builder;
    const struct row *row = builder->subject->rows[id];
    struct task *task = &builder->system->tasks[id];
    struct section section = {.floats = item->start.size == 0};
    if (!find_lock(reader, id, item, &section.lock) ||
        !record_unless(builder, opam_lock_times(row, item, builder->error)) ||
        !opam_count_ticks(builder, row, FIELD_RESOURCES, item->duration, &section.length) ||
        !opam_count_ticks(builder, row, FIELD_RESOURCES, item->offset, &section.start))
        return false;
    if (section.length == 0 && opam_cell_is_blank(row, FIELD_LOCK_TIME)) {
        if (reader->last_user[section.lock] != id + 1)
            task->job_locks.ids[task->job_locks.count++] = section.lock;
        reader->last_user[section.lock] = id + 1;
        return true;
    }
    section.length = section.length > 0 ? section.length : lock_time;
    if (section.length == 0)
        return REFUSE_CELL(builder, row, FIELD_LOCK_TIME,
                           "must be above 0, or empty for the whole job");
    if (section.floats) {
        section.start = *next_start;
        *next_start += min_i64(section.length, MAX_TICKS - *next_start);
    }
    task->sections[task->section_count++] = section;
    return true;
}

static bool refuse_section_count(struct builder *builder, size_t id)
{
    return REFUSE_CELL(builder, builder->subject->rows[id], FIELD_RESOURCES,
                       "past the limit of %d critical sections a task", MAX_SECTIONS);
}

static bool read_locks_of_task(struct lock_reader *reader, size_t id)
{
    struct builder *builder = reader->builder;
    struct system *system = builder->system;
    const struct row *row = builder->subject->rows[id];
    (void)take_value(builder, id, FIELD_RESOURCES);
    size_t count = 0;
    size_t timed = 0;
    for (struct lock_item item = opam_locks_of(row); opam_lock_next(&item); count++)
        timed += item.length.size > 0;
    ticks lock_time = 0;
    if (timed < count && !opam_read_ticks(builder, id, FIELD_LOCK_TIME, &lock_time))
        return false;
    timed = lock_time > 0 ? count : timed;
    if (count == 0)
        return true;
    if (timed > 0 && count > MAX_SECTIONS)
        return refuse_section_count(builder, id);
    system->tasks[id].job_locks.ids = ARENA_NEW(&system->arena, uint32_t, count);
    system->tasks[id].sections = ARENA_NEW(&system->arena, struct section, timed);
    bool ok = !system->arena.failed || REFUSE_FOR_MEMORY(builder);
    ticks next_start = 0;
    for (struct lock_item item = opam_locks_of(row); ok && opam_lock_next(&item);)
        ok = add_lock(reader, id, &item, lock_time, &next_start);
    return ok;
}

static bool give_protocol(struct lock_reader *reader, const struct protocol_item *item)
{
    struct builder *builder = reader->builder;
    const struct row *row = builder->subject->settings.source[SETTING_PROTOCOL];
    const size_t field = FIELD_SETTINGS + SETTING_PROTOCOL;
    struct number_text buffer;
    const char *name = name_of(builder, &item->lock, &buffer);
    if (!name)
        return REFUSE_FOR_MEMORY(builder);
    const size_t id = opam_names_find(&reader->names, name);
    if (id == NOT_FOUND) {
        opam_warn_of_cell(builder, row, field, "no task of %.60s takes the lock \"%.60s\"",
                          builder->system->name, name);
        return true;
    }
    struct lock *lock = &builder->system->locks[id];
    if (lock->has_own_protocol && lock->protocol != item->protocol)
        return REFUSE_CELL(builder, row, field, "the lock \"%.60s\" has two protocols", name);
    *lock = (struct lock){lock->name, item->protocol, true};
    return true;
}

static bool make_locks(struct lock_reader *reader)
{
    struct builder *builder = reader->builder;
    const struct settings *settings = &builder->subject->settings;
    struct system *system = builder->system;
    system->lock_count = reader->names.count;
    system->locks = ARENA_NEW(&system->arena, struct lock, system->lock_count);
    for (size_t id = 0; id < reader->names.count && !system->arena.failed; id++)
        system->locks[id].name = opam_arena_text(&system->arena, reader->names.text[id]);
    bool ok = !system->arena.failed || REFUSE_FOR_MEMORY(builder);
    struct protocol_item item;
    for (struct list list = setting_list(settings->protocol); ok && opam_list_next(&list);)
        if (opam_protocol_item(&list, &item, builder->error) && item.lock.size > 0)
            ok = give_protocol(reader, &item);
    return ok;
}

/* A `spin` or `mask` lock without a length is a section too. */
static bool limit_spinning_sections(struct builder *builder)
{
    const struct system *system = builder->system;
    for (size_t id = 0; id < system->task_count; id++) {
        struct id_list *held = &system->tasks[id].job_locks;
        for (size_t k = 0; held->count > MAX_SECTIONS && k < held->count; k++) {
            const struct lock *lock = &system->locks[held->ids[k]];
            if (lock_spins(lock->has_own_protocol ? lock
                                                  : &(struct lock){.protocol = system->protocol})) {
                held->count = 0;
                return refuse_section_count(builder, id);
            }
        }
    }
    return true;
}

void opam_build_locks(struct builder *builder)
{
    struct lock_reader reader = {.builder = builder};
    for (size_t id = 0; id < builder->system->task_count && !builder->has_stopped; id++)
        read_locks_of_task(&reader, id);
    if (!builder->has_stopped && make_locks(&reader))
        limit_spinning_sections(builder);
    for (size_t id = 0; id < builder->system->task_count && !builder->has_stopped; id++)
        opam_read_waits(builder, id, &reader.names);
    opam_names_free(&reader.names);
    free(reader.last_user);
}
