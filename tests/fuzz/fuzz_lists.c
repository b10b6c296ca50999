/* The lists that --objectives, --columns and --periods take. */
#include <stdlib.h>
#include <string.h>

#include "bin/gen/lists.h"
#include "fuzz/fuzzing.h"
#include "table/results/criteria.h"

static void check_criteria(const char *text)
{
    struct criteria criteria;
    struct error error = {{0}};
    if (!opam_parse_criteria(&criteria, text, &error)) {
        require_clean_message(&error);
        return;
    }
    require(criteria.count >= 1 && criteria.count <= MAX_CRITERIA, "the count is in range", text);
    for (size_t i = 0; i < criteria.count; i++)
        require(criteria.items[i].name[0] && strstr(text, criteria.items[i].name),
                "each name was given", text);
}

static void check_generated(const struct recipe *recipe, const char *text)
{
    struct generator generator;
    struct error error = {{0}};
    struct system *system = opam_generator_init(&generator, recipe, &error)
                                ? opam_generate(&generator, 1, &error)
                                : NULL;
    if (!system)
        require_clean_message(&error);
    for (size_t i = 0; system && i < system->task_count; i++) {
        const struct task *task = &system->tasks[i];
        require(task->wcet >= 1 && task->wcet <= task->min_gap && task->min_gap <= task->max_gap &&
                    task->max_gap <= system->horizon,
                "every task is valid", text);
    }
    opam_system_free(system);
    opam_generator_free(&generator);
}

static void check_periods(const char *text)
{
    struct recipe recipe = {.task_count = 3,
                            .utilization = 0.7,
                            .periods = {.least = 1000, .most = 9000, .granularity = 1000},
                            .aperiodic_ratio = 0.4,
                            .range_factor = 2,
                            .tick = {1, -3},
                            .horizon = -1};
    struct arena arena = {0};
    struct error error = {{0}};
    if (parse_periods(&recipe.periods, text, recipe.tick, &arena, &error))
        check_generated(&recipe, text);
    else
        require_clean_message(&error);
    if (!parse_sweep(&(struct sweep){0}, text, &arena, &error) ||
        !parse_task_load(text, &recipe, &error))
        require_clean_message(&error);
    opam_arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (!text)
        abort();
    check_criteria(text);
    check_periods(text);
    free(text);
    return 0;
}
