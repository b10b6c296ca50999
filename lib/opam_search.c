/* The part of opam.h that scores priorities and searches for them. */
#include <stdlib.h>

#include "opam_parts.h"
#include "priority/numbers.h"
#include "search/search.h"
#include "sim/margins.h"

enum { MAX_THREADS = 1024 };

struct opam_result {
    size_t count, picked;
    struct opam_row *rows;
    struct opam_row given;
    ptrdiff_t endangered;
    struct arena arena;
};

struct opam_scorer {
    struct problem problem;
    struct sequence_set tests;
    bool owns_tests; /* otherwise they are the subject's, and only read */
    struct evaluator *evaluator;
    struct opam_row row;
};

static struct opam_row public_row(const struct solution *solution, const struct system *system,
                                  const int64_t *priorities)
{
    return (struct opam_row){solution->point.fs,
                             solution->point.fc,
                             solution->outcome.hard_misses,
                             solution->outcome.soft_misses,
                             public_time(solution->outcome.min_margin, system->tick),
                             priorities};
}

struct opam_scorer *opam_scorer_new(const struct opam_tasks *tasks, uint64_t seed,
                                    struct opam_error *error)
{
    const struct subject *subject = &tasks->subject;
    struct error cause;
    struct opam_scorer *scorer = malloc(sizeof *scorer);
    if (scorer)
        *scorer = (struct opam_scorer){.tests = subject->sequences,
                                       subject->sequences.count == 0,
                                       opam_evaluator_new(subject->system, (struct machine){0})};
    if (((scorer && scorer->evaluator) || FAIL_MEMORY(&cause)) &&
        opam_problem_init(&scorer->problem, subject->system, &scorer->tests, seed, &cause))
        return scorer;
    opam_scorer_free(scorer);
    return fail_publicly(error, &cause);
}

const struct opam_row *opam_score(struct opam_scorer *scorer, const int64_t *priorities,
                                  struct opam_error *error)
{
    const struct system *system = scorer->problem.system;
    struct error cause;
    if (!opam_accept_priorities(system, priorities, &cause))
        return fail_publicly(error, &cause);
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct solution solution = {{order, levels}};
    opam_assignment_from_priorities(&solution.assignment, system, priorities);
    solution.point.fc = opam_order_fc(system, order);
    if (!(opam_score_rows(scorer->evaluator, &scorer->problem.workloads, &solution, 1) ||
          FAIL_MEMORY(&cause)))
        return fail_publicly(error, &cause);
    scorer->row = public_row(&solution, system, priorities);
    return &scorer->row;
}

void opam_scorer_free(struct opam_scorer *scorer)
{
    if (!scorer)
        return;
    opam_evaluator_free(scorer->evaluator);
    opam_problem_free(&scorer->problem);
    if (scorer->owns_tests)
        opam_sequence_set_free(&scorer->tests);
    free(scorer);
}

struct opam_options opam_default_options(void)
{
    const struct search_options defaults = DEFAULT_SEARCH_OPTIONS;
    return (struct opam_options){defaults.seed, defaults.cycles, .threads = 1};
}

/* `figures` is scratch for every task. */
static bool describe(struct opam_row *row, const struct solution *solution,
                     const struct priority_rules *rules, struct simulation trial,
                     struct margins *figures, struct arena *arena)
{
    const struct system *system = trial.system;
    int64_t *priorities = ARENA_NEW(arena, int64_t, system->task_count);
    double *margins = ARENA_NEW(arena, double, system->task_count);
    trial.assignment = &solution->assignment;
    if (arena->failed || !opam_measure_margins(&trial, BY_TASK, figures))
        return false;
    opam_number_tasks(rules, &solution->assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++)
        margins[id] = public_time(figures[id].jobs > 0 ? figures[id].least : NEVER, system->tick);
    *row = public_row(solution, system, priorities);
    row->margins = margins;
    return true;
}

static bool publish(struct opam_result *result, const struct problem *problem, enum method method,
                    const struct search_result *found)
{
    const struct system *system = problem->system;
    const struct priority_rules rules = method == METHOD_MEMETIC || method == METHOD_EXACT
                                            ? priority_rules_of(system)
                                            : opam_plain_rules(system);
    const struct simulation trial = {system, opam_scheduler_new(system), problem->tests->items,
                                     problem->tests->count};
    struct arena *arena = &result->arena;
    struct margins *figures = ARENA_NEW(arena, struct margins, system->task_count);
    result->count = found->front.count;
    result->picked = found->front.picked;
    result->rows = ARENA_NEW(arena, struct opam_row, result->count);
    result->endangered = found->misses.count > 0 ? found->misses.worst : -1;
    bool ok =
        trial.scheduler && describe(&result->given, &found->given, &rules, trial, figures, arena);
    for (size_t i = 0; ok && i < result->count; i++)
        ok = describe(&result->rows[i], &found->front.rows[i], &rules, trial, figures, arena);
    opam_scheduler_free(trial.scheduler);
    /* The table's own numbers need not be among its `levels`. */
    int64_t *given = ARENA_NEW(arena, int64_t, system->task_count);
    for (size_t id = 0; given && id < system->task_count; id++)
        given[id] = system->tasks[id].priority;
    result->given.priorities = given;
    return ok && given;
}

static bool optimise(struct opam_result *result, const struct problem *problem,
                     const char *method_name, struct opam_options options, struct error *error)
{
    size_t method = METHOD_MEMETIC;
    if (method_name && !opam_find_method(method_name, opam_method_names, &method, error))
        return false;
    if (options.cycles < 0)
        return FAIL(error, "cycles: must not be negative");
    struct search_options search = DEFAULT_SEARCH_OPTIONS;
    search.method = (enum method)method;
    search.seed = options.seed;
    search.cycles = options.cycles;
    const struct machine machine = {opam_workers_new(min_size(options.threads, MAX_THREADS))};
    struct search_result found = {0};
    const bool ok = opam_search(problem, &search, machine, &found, error) &&
                    (publish(result, problem, search.method, &found) || FAIL_MEMORY(error));
    opam_search_result_free(&found);
    opam_workers_free(machine.workers);
    return ok;
}

struct opam_result *opam_optimise_by(const struct opam_tasks *tasks, const char *method,
                                     const struct opam_options *options, struct opam_error *error)
{
    const struct opam_options chosen = options ? *options : opam_default_options();
    struct opam_scorer *scorer = opam_scorer_new(tasks, chosen.seed, error);
    if (!scorer)
        return NULL;
    struct error cause;
    struct opam_result *result = calloc(1, sizeof *result);
    const bool ok = (result || FAIL_MEMORY(&cause)) &&
                    optimise(result, &scorer->problem, method, chosen, &cause);
    opam_scorer_free(scorer);
    if (ok)
        return result;
    opam_result_free(result);
    return fail_publicly(error, &cause);
}

struct opam_result *opam_optimise(const struct opam_tasks *tasks,
                                  const struct opam_options *options, struct opam_error *error)
{
    return opam_optimise_by(tasks, NULL, options, error);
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
