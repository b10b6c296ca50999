#include "formats/export/export.h"

#include <string.h>

#include "base/phrase.h"

/* Null when memory runs out. */
static const char *add_name(struct names *names, const char *name)
{
    const size_t number = opam_names_add(names, name);
    return number == NOT_FOUND ? NULL : names->text[number];
}

static const char *add_free_name(const struct export *export, const struct system *system,
                                 struct names *names, const char *name, const char *safe)
{
    struct phrase numbered = opam_phrase("%s", safe);
    size_t suffix = 1;
    while (opam_names_find(names, numbered.text) != NOT_FOUND)
        numbered = opam_phrase("%s_%zu", safe, ++suffix);
    if (suffix > 1)
        opam_warn(export->warnings, "%.60s: \"%.60s\" is written as %s, since another task is %s",
                  system->name, name, numbered.text, safe);
    return add_name(names, numbered.text);
}

static const char *name_thread(const struct export *export, const struct system *system,
                               struct export_names *names, size_t first, const char *safe)
{
    for (size_t id = first; id < system->task_count; id++)
        if (system->tasks[id].thread == first && strcmp(names->of_task[id], safe) == 0)
            return names->of_task[id];
    return add_free_name(export, system, &names->all, system->tasks[first].thread_name, safe);
}

/* A task whose name needs no suffix goes first, so that a suffix never takes another's name. */
bool export_distinct_names(const struct export *export, const struct system *system,
                           respell_function *respell, struct export_names *names)
{
    char safe[SAFE_NAME_SIZE];
    for (size_t id = 0; id < system->task_count; id++) {
        respell(safe, system->tasks[id].name);
        if (opam_names_find(&names->all, safe) == NOT_FOUND)
            names->of_task[id] = add_name(&names->all, safe);
    }
    for (size_t id = 0; id < system->task_count; id++) {
        respell(safe, system->tasks[id].name);
        if (!names->of_task[id])
            names->of_task[id] =
                add_free_name(export, system, &names->all, system->tasks[id].name, safe);
        if (!names->of_task[id])
            return FAIL_MEMORY(export->error);
    }
    for (size_t id = 0; id < system->task_count; id++) {
        if (system->tasks[id].thread != id || !system->tasks[id].thread_name)
            continue;
        respell(safe, system->tasks[id].thread_name);
        names->of_thread[id] = name_thread(export, system, names, id, safe);
        if (!names->of_thread[id])
            return FAIL_MEMORY(export->error);
    }
    return true;
}

int64_t export_time(const struct system *system, ticks time, enum export_unit unit, bool round_up)
{
    wide value = (wide)time * system->tick.digits;
    int places = system->tick.exponent + (unit == NANOSECONDS ? 6 : 3);
    for (; places > 0 && value < INT64_MAX; places--)
        value *= 10;
    for (; places < 0; places++)
        value = value / 10 + (round_up && value % 10 != 0);
    return value < INT64_MAX ? (int64_t)value : INT64_MAX;
}
