#include "support/pinned_bounds.h"

#include <string.h>

#include "analysis/analysis.h"
#include "model/order.h"
#include "support/fixture.h"

enum { LONGEST_WORD = 64 };

static task_id task_named_in(const struct system *system, const char *word)
{
    const size_t length = strcspn(word, "=");
    for (size_t id = 0; id < system->task_count; id++)
        if (strlen(system->tasks[id].name) == length &&
            strncmp(system->tasks[id].name, word, length) == 0)
            return (task_id)id;
    ck_abort_msg("%s names no task", word);
    return NO_TASK;
}

static void append_time(char *word, char mark, const struct system *system, ticks time)
{
    const size_t used = strlen(word);
    if (time == NEVER)
        (void)snprintf(word + used, LONGEST_WORD - used, "%cnone", mark);
    else
        (void)snprintf(word + used, LONGEST_WORD - used, "%c%.15g", mark,
                       (double)time * opam_decimal_to_double(system->tick));
}

/* Writes the parts that `expected` has. */
static void describe(char *word, const char *expected, const struct system *system, task_id id,
                     const struct bound *bound)
{
    static const char *const verdicts[] = {
        [VERDICT_YES] = "yes", [VERDICT_NO] = "no", [VERDICT_UNKNOWN] = "unknown"};
    (void)snprintf(word, LONGEST_WORD, "%s", system->tasks[id].name);
    append_time(word, '=', system, bound->response);
    if (strchr(expected, '/'))
        append_time(word, '/', system, bound->end_to_end);
    const size_t used = strlen(word);
    if (strchr(expected, ':'))
        (void)snprintf(word + used, LONGEST_WORD - used, ":%s", verdicts[bound->verdict]);
}

static struct bound bound_of(const struct system *system, task_id id)
{
    struct analysis *analysis = opam_analysis_new(system);
    EXPECT(analysis, "out of memory");
    const struct bound bound = opam_analysis_bounds(analysis, &system->given)[id];
    opam_analysis_free(analysis);
    return bound;
}

/* A proof takes shortcuts that the bounds do not. */
static bool is_proved_within(struct system *system, task_id id, ticks deadline)
{
    const struct task given = system->tasks[id];
    system->tasks[id].deadline = deadline;
    system->tasks[id].end_to_end = 0;
    system->tasks[id].hard = true;
    struct analysis *analysis = opam_analysis_new(system);
    EXPECT(analysis, "out of memory");
    const size_t rank = order_rank_of(system->given.order, id);
    const bool proved = opam_analysis_proves(analysis, &system->given, rank, rank + 1);
    opam_analysis_free(analysis);
    system->tasks[id] = given;
    return proved;
}

void expect_bounds(const char *term, const char *bounds, const char *table)
{
    struct fixture fixture;
    EXPECT(fixture_try(&fixture, table, strlen(table)), "%s: %s", term, fixture.error.message);
    struct system *system = fixture.system;
    char expected[LONGEST_WORD];
    for (int length = 0; sscanf(bounds, "%63s%n", expected, &length) == 1; bounds += length) {
        const task_id id = task_named_in(system, expected);
        const struct bound bound = bound_of(system, id);
        char actual[LONGEST_WORD];
        describe(actual, expected, system, id, &bound);
        EXPECT(strcmp(actual, expected) == 0, "%s: %s, not %s", term, actual, expected);
        const bool bounded = bound.response != NEVER;
        EXPECT(!is_proved_within(system, id, bounded ? bound.response - 1 : 1000000),
               "%s: %s, but less is proved", term, expected);
        EXPECT(!bounded || is_proved_within(system, id, bound.response),
               "%s: %s, but that is not proved", term, expected);
    }
    fixture_free(&fixture);
}
