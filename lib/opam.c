/* The part of opam.h that reads tables. */
#include "opam.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "model/kernel.h"
#include "model/load.h"
#include "opam_parts.h"

static void keep_warning(void *context, const char *message)
{
    struct warning_log *log = context;
    const size_t room = strlen(message) + sizeof "\n";
    if (RESERVE(log->text, log->capacity, log->size + room))
        log->size += (size_t)snprintf(log->text + log->size, room, "%s\n", message);
    else
        log->lost_one = true;
}

struct warnings opam_warnings_into(struct warning_log *log)
{
    return (struct warnings){keep_warning, log};
}

struct opam_table *opam_table_read(FILE *stream, const char *name, struct opam_error *error)
{
    struct error cause;
    struct opam_table *table = calloc(1, sizeof *table);
    if ((table || FAIL_MEMORY(&cause)) &&
        opam_read_tasks(&table->source.tasks, stream, name, &cause))
        return table;
    opam_table_free(table);
    return fail_publicly(error, &cause);
}

size_t opam_table_count(const struct opam_table *table)
{
    return table->source.tasks.count;
}

void opam_table_free(struct opam_table *table)
{
    if (table)
        opam_catalog_free(&table->source.tasks);
    free(table);
}

static bool publish_tasks(struct opam_tasks *tasks)
{
    struct system *system = tasks->subject.system;
    const struct decimal tick = system->tick;
    double loads[MAX_TASKS];
    opam_task_loads(system, loads);
    tasks->system =
        (struct opam_system){system->name, system->cores, system->highest == HIGHEST_MIN,
                             system->isr_highest == HIGHEST_MIN};
    tasks->tasks = ARENA_NEW(&system->arena, struct opam_task, system->task_count);
    for (size_t id = 0; tasks->tasks && id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        tasks->tasks[id] = (struct opam_task){
            .name = task->name,
            .type = opam_type_names[task->type],
            .priority = task->priority,
            .wcet = public_time(task->wcet, tick),
            .deadline = public_time(task->deadline == NO_DEADLINE ? NEVER : task->deadline, tick),
            .min_gap = public_time(has_rate(task) ? task->min_gap : NEVER, tick),
            .max_gap = public_time(has_rate(task) ? task->max_gap : NEVER, tick),
            .offset = public_time(task->offset, tick),
            .jitter = public_time(task->jitter, tick),
            .load = loads[id],
            .core = system->bound ? task->core : -1,
            .thread = task->thread,
            .hard = task->hard,
            .preemptive = task->preemptive,
            .isr = task->isr,
            .fixed = task->fixed};
    }
    return tasks->tasks != NULL;
}

static bool build_tasks(struct opam_tasks *tasks, const struct subject_source *source, size_t index,
                        struct error *error)
{
    const struct warnings warnings = opam_warnings_into(&tasks->warnings);
    if (index >= source->tasks.count)
        return FAIL(error, "subject: the table has only %zu", source->tasks.count);
    if (!opam_subject_build(&tasks->subject, source, index, &warnings, error))
        return false;
    if (index > 0)
        opam_warn_of_files(source, &warnings);
    opam_subject_warn_of_horizon(&tasks->subject, &warnings);
    return (!tasks->warnings.lost_one && publish_tasks(tasks)) || FAIL_MEMORY(error);
}

struct opam_tasks *opam_table_tasks(const struct opam_table *table, size_t subject,
                                    struct opam_error *error)
{
    struct error cause;
    struct opam_tasks *tasks = calloc(1, sizeof *tasks);
    if ((tasks || FAIL_MEMORY(&cause)) && build_tasks(tasks, &table->source, subject, &cause))
        return tasks;
    opam_tasks_free(tasks);
    return fail_publicly(error, &cause);
}

static bool find_subject(const struct catalog *catalog, const char *subject, size_t *index,
                         struct error *error)
{
    const char *file = catalog->headers[0]->file;
    *index = subject ? opam_names_find(&catalog->subjects, subject) : 0;
    if (!subject && catalog->count > 1)
        return FAIL(error, "%s: there are %zu subjects; name one, such as \"%.60s\"", file,
                    catalog->count, catalog->groups[0].subject);
    return *index != NOT_FOUND ||
           FAIL(error, "%s: no row has the subject \"%.60s\"", file, subject);
}

struct opam_tasks *opam_tasks_read_stream(FILE *stream, const char *name, const char *subject,
                                          struct opam_error *error)
{
    struct opam_table *table = opam_table_read(stream, name, error);
    if (!table)
        return NULL;
    struct error cause;
    size_t index = 0;
    struct opam_tasks *tasks = find_subject(&table->source.tasks, subject, &index, &cause)
                                   ? opam_table_tasks(table, index, error)
                                   : fail_publicly(error, &cause);
    if (tasks)
        tasks->own_table = table;
    else
        opam_table_free(table);
    return tasks;
}

struct opam_tasks *opam_tasks_read_file(const char *path, const char *subject,
                                        struct opam_error *error)
{
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        struct error cause;
        opam_error_set(&cause, "%s: cannot read: %s", path, strerror(errno));
        return fail_publicly(error, &cause);
    }
    struct opam_tasks *tasks = opam_tasks_read_stream(stream, path, subject, error);
    (void)fclose(stream);
    return tasks;
}

size_t opam_tasks_count(const struct opam_tasks *tasks)
{
    return tasks->subject.system->task_count;
}

const char *opam_tasks_name(const struct opam_tasks *tasks, size_t task)
{
    return task < opam_tasks_count(tasks) ? tasks->subject.system->tasks[task].name : NULL;
}

const struct opam_system *opam_tasks_system(const struct opam_tasks *tasks)
{
    return &tasks->system;
}

const struct opam_task *opam_tasks_task(const struct opam_tasks *tasks, size_t task)
{
    return task < opam_tasks_count(tasks) ? &tasks->tasks[task] : NULL;
}

const char *opam_tasks_warnings(const struct opam_tasks *tasks)
{
    return tasks->warnings.text ? tasks->warnings.text : "";
}

void opam_tasks_free(struct opam_tasks *tasks)
{
    if (!tasks)
        return;
    opam_subject_free(&tasks->subject);
    opam_table_free(tasks->own_table);
    free(tasks->warnings.text);
    free(tasks);
}

bool opam_accept_priorities(const struct system *system, const int64_t *priorities,
                            struct error *error)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (!task->isr &&
            is_cooperative_number(system, priorities[id]) != is_cooperative_thread(system, task))
            return FAIL(error, "priorities: under %s, \"%.60s\" must keep its sign",
                        opam_kernel_names[system->kernel], task->name);
        if (priorities[id] != priorities[task->thread])
            return FAIL(error,
                        "priorities: \"%.60s\" and \"%.60s\" are one thread, and need one priority",
                        system->tasks[task->thread].name, task->name);
    }
    return true;
}

bool opam_find_method(const char *name, const char *const *names, size_t *method,
                      struct error *error)
{
    for (*method = 0; names[*method]; ++*method)
        if (strcmp(name, names[*method]) == 0)
            return true;
    opam_error_set(error, "method: \"%.60s\" is none of", name);
    for (size_t i = 0; names[i]; i++)
        opam_error_append(error, "%s %s", i > 0 ? "," : "", names[i]);
    return false;
}
