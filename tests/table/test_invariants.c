/* The two invariants on which a proof rests: every cell is accounted for, and what we write reads
 * back the same. */
#include <stdlib.h>
#include <string.h>

#include "check/check.h"
#include "model/ties.h"
#include "priority/mend.h"
#include "priority/numbers.h"
#include "support/random_system.h"
#include "support/table_case.h"
#include "support/typed_table.h"
#include "table/results/front_table.h"
#include "table/tasks/task_writer.h"

static char *replace(const char *table, const char *start, const char *end, const char *text)
{
    const size_t size = strlen(table) + strlen(text) + 1;
    char *spoilt = malloc(size);
    (void)snprintf(spoilt, size, "%.*s%s%s", (int)(start - table), table, text, end);
    return spoilt;
}

static void expect_notice(const struct retelling *clean, const char *table, const char *cell,
                          const char *spoiler)
{
    char *spoilt = replace(table, cell, cell + strcspn(cell, ",\n"), spoiler);
    struct retelling told = {0};
    EXPECT(!retell(&told, spoilt, strlen(spoilt)) ||
               strcmp(told.warnings.message, clean->warnings.message) != 0 ||
               told.numbers != clean->numbers || strcmp(told.model, clean->model) != 0,
           "\"%s\" passes in silence at byte %td of\n%s", spoiler, cell - table, spoilt);
    retelling_free(&told);
    free(spoilt);
}

START_TEST(a_spoilt_cell_gives_another_model_a_doubt_or_a_refusal)
{
    static const char *const spoilers[] = {"#N/A", "#REF!", "x",   "2 ticks",
                                           "~3",   "1-5",   "tbd", "777777"};
    size_t clean_tables = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 3);
        struct system *system = random_system(&random, 4, WITH_ALL_RULES);
        char *table = type_all_rules(system);
        struct retelling clean = {0};
        EXPECT(retell(&clean, table, strlen(table)), "%s", clean.error.message);
        clean_tables += clean.doubt_count == 0;
        for (const char *end = strchr(table, '\n'); clean.doubt_count == 0 && end[1];
             end += 1 + strcspn(end + 1, ",\n")) {
            /* To rename a thread of one row changes nothing. */
            const size_t spoiler = end[1] == 'w' ? 0 : random_below(&random, COUNT_OF(spoilers));
            expect_notice(&clean, table, end + 1, spoilers[spoiler]);
        }
        retelling_free(&clean);
        free(table);
        opam_system_free(system);
    }
    ck_assert_uint_ge(clean_tables, 20);
}
END_TEST

struct reading {
    struct subject_source source;
    struct subject subject;
};

static bool read_text(struct reading *reading, const char *text, struct error *error)
{
    *reading = (struct reading){0};
    FILE *file = open_text(text, strlen(text));
    const bool ok = opam_read_tasks(&reading->source.tasks, file, "t.csv", error) &&
                    opam_subject_build(&reading->subject, &reading->source, 0, NULL, error);
    (void)fclose(file);
    return ok;
}

static void reading_free(struct reading *reading)
{
    opam_subject_free(&reading->subject);
    opam_catalog_free(&reading->source.tasks);
}

/* The model, the verdict, and each task's bound. The caller frees it. */
static char *judge(const struct system *system)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    struct analysis *analysis = opam_analysis_new(system);
    const struct verdict verdict = opam_check(analysis, &system->given);
    describe_system(file, system);
    (void)fprintf(file, "answer %d", verdict.answer);
    for (size_t id = 0; id < system->task_count; id++)
        (void)fprintf(file, " %lld", (long long)verdict.bounds[id].response);
    opam_analysis_free(analysis);
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

static void expect_read_back(const struct reading *first, const struct system *meant,
                             enum task_table_kind kind)
{
    struct writer writer = {0};
    struct task_layout layout;
    ck_assert(opam_task_layout_init(&layout, &first->source, kind));
    struct sequence sequence;
    ck_assert(opam_sequence_init(&sequence, meant));
    if (kind == TASKS_AS_GIVEN)
        opam_write_given(&writer, &layout, &first->subject);
    else if (kind == TASKS_WITH_NEW_PRIORITIES)
        opam_write_applied(&writer, &layout, &first->subject, meant);
    else
        opam_write_sequence(
            &writer, &layout, &first->subject,
            &(struct sequence){(char[]){"1"}, sequence.task_count, sequence.tracks});
    char *text = strndup(writer.text, writer.size);
    struct reading second;
    struct error error;
    EXPECT(read_text(&second, text, &error), "%s in\n%s", error.message, text);
    /* The defaults that follow from the priorities are the next proposal's concern. */
    second.subject.system->levels = meant->levels;
    char *verdicts[] = {judge(meant), judge(second.subject.system)};
    EXPECT(strcmp(verdicts[0], verdicts[1]) == 0, "%s\nmeant %s\n read %s", text, verdicts[0],
           verdicts[1]);
    for (size_t i = 0; i < meant->doubts.count; i++)
        EXPECT(second.subject.system->doubts.count > 0 || kind == TASKS_WITH_NEW_PRIORITIES,
               "%s is lost in\n%s", meant->doubts.items[i].text, text);
    free(verdicts[0]);
    free(verdicts[1]);
    reading_free(&second);
    free(text);
    opam_sequence_free(&sequence);
    opam_task_layout_free(&layout);
    (void)opam_writer_finish(&writer);
}

static void expect_front_read_back(const struct reading *first, const struct solution *solution,
                                   const struct system *applied)
{
    struct writer writer = {0};
    opam_write_solution((struct front_writer){&writer, first->subject.system,
                                              opam_fronts_need_priorities(&first->source)},
                        &(struct solution_id){"m", "1", "1"}, solution, true);
    FILE *file = open_text(writer.text, writer.size);
    struct catalog fronts = {0};
    struct listed_orders orders = {0};
    struct error error;
    EXPECT(opam_read_fronts(&fronts, file, "t.csv", &error) &&
               opam_list_orders(&orders, fronts.groups, &first->subject, NULL, &error),
           "%s", error.message);
    const struct assignment *read = &orders.front.rows[0].assignment;
    ck_assert(order_equal(read->order, solution->assignment.order, applied->task_count));
    for (size_t a = 0; a < applied->task_count; a++)
        for (size_t b = 0; b < applied->task_count; b++)
            EXPECT(!tasks_compete(applied, a, b) ||
                       (read->levels[a] == read->levels[b]) ==
                           (applied->given.levels[a] == applied->given.levels[b]),
                   "%.*s", (int)writer.size, writer.text);
    opam_listed_orders_free(&orders);
    opam_catalog_free(&fronts);
    (void)fclose(file);
    (void)opam_writer_finish(&writer);
}

static void expect_all_writers(const struct reading *first, struct random *random)
{
    struct system *system = first->subject.system;
    expect_read_back(first, system, TASKS_AS_GIVEN);
    expect_read_back(first, system, TASKS_WITH_ARRIVALS);
    const struct priority_rules rules = priority_rules_of(system);
    struct solution solution = {opam_assignment_new(&system->arena, system, &system->given)};
    solution.assignment.thresholds = NULL;
    opam_order_random(solution.assignment.order, system->task_count, random);
    opam_fit_order(&rules, &solution.assignment);
    struct system *applied = opam_apply_proposal(&rules, &solution.assignment);
    expect_read_back(first, applied, TASKS_WITH_NEW_PRIORITIES);
    expect_front_read_back(first, &solution, applied);
    opam_system_free(applied);
}

START_TEST(every_writer_keeps_the_model_the_verdict_and_the_doubts)
{
    static const char *const spoilers[] = {"#N/A", "2 ticks", "~3", "x", "3"};
    static const char *const settings[] = {",notes", ",kernel", ",levels", ",fixed", ",queue"};
    static const char *const values[] = {",", ",zephyr", ",1..3", ",yes", ",2"};
    size_t doubted = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 4);
        struct system *system = random_system(&random, 6, WITH_ALL_RULES);
        char *typed = type_all_rules(system);
        const size_t setting = seed % COUNT_OF(settings);
        const char *header_end = strchr(typed, '\n');
        const char *row_end = strchr(header_end + 1, '\n');
        char *valued = replace(typed, row_end, row_end, values[setting]);
        char *table =
            replace(valued, strchr(valued, '\n'), strchr(valued, '\n'), settings[setting]);
        const char *rows = strchr(table, '\n');
        const char *cell = strpbrk(rows + random_below(&random, strlen(rows) - 1), ",\n") + 1;
        char *spoilt = replace(table, cell, cell + strcspn(cell, ",\n"),
                               spoilers[random_below(&random, COUNT_OF(spoilers))]);
        struct reading first;
        if (read_text(&first, seed % 3 == 0 ? table : spoilt, &(struct error){0})) {
            doubted += first.subject.system->doubts.count > 0;
            expect_all_writers(&first, &random);
        }
        reading_free(&first);
        free(spoilt);
        free(table);
        free(valued);
        free(typed);
        opam_system_free(system);
    }
    ck_assert_uint_ge(doubted, 100);
}
END_TEST

SUITE("invariants", a_spoilt_cell_gives_another_model_a_doubt_or_a_refusal,
      every_writer_keeps_the_model_the_verdict_and_the_doubts)
