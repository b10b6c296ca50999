#include "opam.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "opam_parts.h"
#include "priority/numbers.h"
#include "search/search.h"
#include "sim/margins.h"
#include "table/tasks/task_columns.h"

enum { MAX_THREADS = 1024 };

struct opam_result {
    size_t count, picked;
    struct opam_row *rows;
    struct opam_row given;
    ptrdiff_t endangered;
    struct arena arena;
};

static void keep_warning(void *context, const char *message)
{
    struct opam_tasks *tasks = context;
    const size_t room = strlen(message) + sizeof "\n";
    if (RESERVE(tasks->warnings, tasks->warnings_capacity, tasks->warnings_size + room))
        tasks->warnings_size +=
            (size_t)snprintf(tasks->warnings + tasks->warnings_size, room, "%s\n", message);
    else
        tasks->lost_a_warning = true;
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

static bool read_tasks(struct opam_tasks *tasks, FILE *stream, const char *name,
                       const char *subject, struct error *error)
{
    const struct warnings warnings = {keep_warning, tasks};
    size_t index = 0;
    if (!opam_read_tasks(&tasks->source.tasks, stream, name, error) ||
        !find_subject(&tasks->source.tasks, subject, &index, error) ||
        !opam_subject_build(&tasks->subject, &tasks->source, index, &warnings, error))
        return false;
    if (index > 0)
        opam_warn_of_files(&tasks->source, &warnings);
    opam_subject_warn_of_horizon(&tasks->subject, &warnings);
    return !tasks->lost_a_warning || FAIL_MEMORY(error);
}

struct opam_tasks *opam_tasks_read_stream(FILE *stream, const char *name, const char *subject,
                                          struct opam_error *error)
{
    struct error cause;
    struct opam_tasks *tasks = calloc(1, sizeof *tasks);
    if ((tasks || FAIL_MEMORY(&cause)) && read_tasks(tasks, stream, name, subject, &cause))
        return tasks;
    opam_tasks_free(tasks);
    return fail_publicly(error, &cause);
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

const char *opam_tasks_warnings(const struct opam_tasks *tasks)
{
    return tasks->warnings ? tasks->warnings : "";
}

void opam_tasks_free(struct opam_tasks *tasks)
{
    if (!tasks)
        return;
    opam_subject_free(&tasks->subject);
    opam_catalog_free(&tasks->source.tasks);
    free(tasks->warnings);
    free(tasks);
}

struct opam_options opam_default_options(void)
{
    const struct search_options defaults = DEFAULT_SEARCH_OPTIONS;
    return (struct opam_options){defaults.seed, defaults.cycles, .threads = 1};
}

/* `figures` is scratch for every task. */
static bool describe(struct opam_row *row, const struct solution *solution, struct simulation trial,
                     struct margins *figures, struct arena *arena)
{
    const struct system *system = trial.system;
    int64_t *priorities = ARENA_NEW(arena, int64_t, system->task_count);
    double *margins = ARENA_NEW(arena, double, system->task_count);
    trial.assignment = &solution->assignment;
    if (arena->failed || !opam_measure_margins(&trial, BY_TASK, figures))
        return false;
    const struct priority_rules rules = priority_rules_of(system);
    opam_number_tasks(&rules, &solution->assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++)
        margins[id] = public_time(figures[id].jobs > 0 ? figures[id].least : NEVER, system->tick);
    *row = (struct opam_row){solution->point.fs,
                             solution->point.fc,
                             solution->outcome.hard_misses,
                             solution->outcome.soft_misses,
                             public_time(solution->outcome.min_margin, system->tick),
                             priorities,
                             margins};
    return true;
}

static bool publish(struct opam_result *result, const struct problem *problem,
                    const struct search_result *found)
{
    const struct system *system = problem->system;
    const struct simulation trial = {system, opam_scheduler_new(system), problem->tests->items,
                                     problem->tests->count};
    struct arena *arena = &result->arena;
    struct margins *figures = ARENA_NEW(arena, struct margins, system->task_count);
    result->count = found->front.count;
    result->picked = found->front.picked;
    result->rows = ARENA_NEW(arena, struct opam_row, result->count);
    result->endangered = found->misses.count > 0 ? found->misses.worst : -1;
    bool ok = trial.scheduler && describe(&result->given, &found->given, trial, figures, arena);
    for (size_t i = 0; ok && i < result->count; i++)
        ok = describe(&result->rows[i], &found->front.rows[i], trial, figures, arena);
    opam_scheduler_free(trial.scheduler);
    /* The table's own numbers need not be among its `levels`. */
    int64_t *given = ARENA_NEW(arena, int64_t, system->task_count);
    for (size_t id = 0; given && id < system->task_count; id++)
        given[id] = system->tasks[id].priority;
    result->given.priorities = given;
    return ok && given;
}

static bool optimise(struct opam_result *result, const struct subject *subject,
                     struct opam_options options, struct error *error)
{
    if (options.cycles < 0)
        return FAIL(error, "cycles: must not be negative");
    struct search_options search = DEFAULT_SEARCH_OPTIONS;
    search.seed = options.seed;
    search.cycles = options.cycles;
    /* The subject is shared. Its own sequences are only read, and sampled ones stay here. */
    struct sequence_set tests = subject->sequences;
    const bool sampled = tests.count == 0;
    const struct machine machine = {opam_workers_new(min_size(options.threads, MAX_THREADS))};
    struct problem problem;
    struct search_result found = {0};
    const bool ok = opam_problem_init(&problem, subject->system, &tests, options.seed, error) &&
                    opam_search(&problem, &search, machine, &found, error) &&
                    (publish(result, &problem, &found) || FAIL_MEMORY(error));
    opam_search_result_free(&found);
    opam_problem_free(&problem);
    opam_workers_free(machine.workers);
    if (sampled)
        opam_sequence_set_free(&tests);
    return ok;
}

struct opam_result *opam_optimise(const struct opam_tasks *tasks,
                                  const struct opam_options *options, struct opam_error *error)
{
    struct error cause;
    struct opam_result *result = calloc(1, sizeof *result);
    if ((result || FAIL_MEMORY(&cause)) &&
        optimise(result, &tasks->subject, options ? *options : opam_default_options(), &cause))
        return result;
    opam_result_free(result);
    return fail_publicly(error, &cause);
}

size_t opam_result_count(const struct opam_result *result)
{
    return result->count;
}

const struct opam_row *opam_result_row(const struct opam_result *result, size_t row)
{
    return row < result->count ? &result->rows[row] : NULL;
}

const struct opam_row *opam_result_picked(const struct opam_result *result)
{
    return &result->rows[result->picked];
}

const struct opam_row *opam_result_given(const struct opam_result *result)
{
    return &result->given;
}

ptrdiff_t opam_result_endangered(const struct opam_result *result)
{
    return result->endangered;
}

void opam_result_free(struct opam_result *result)
{
    if (!result)
        return;
    opam_arena_free(&result->arena);
    free(result);
}
