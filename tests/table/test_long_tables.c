/* Tables so long that most of their rows are spooled. */
#include <stdlib.h>
#include <string.h>

#include "support/table_case.h"

#define HEADER "subject,task,wcet,period,priority,deadline,jitter,note,label_m\n"

enum { SUBJECTS = 3000, TASKS = 4 };

/* Late subjects bring what the first rows do not show. Every third has a namesake. */
static void type_row(FILE *file, size_t subject, size_t task)
{
    const bool is_odd = subject > SUBJECTS - 100 && task == 1;
    const size_t kind = is_odd ? subject % 7 : 0;
    (void)fprintf(file, "system-%zu,t%zu,%s%zu.5,%zu,%s%zu,%s,%s,%s,m%zu\n",
                  subject - (subject % 3 == 2), task, kind == 1 ? "~" : "", task, 100 + subject,
                  kind == 2 ? "NVIC " : "", task, kind == 3 ? "#N/A" : "", kind == 4 ? "2" : "",
                  kind == 5 ? "\"two\nlines\"" : "a note", subject % 3);
}

static void expect_same_as_apart(const char *table)
{
    struct retelling whole = {0};
    EXPECT(retell(&whole, table, strlen(table)), "%s", whole.error.message);
    const char *model = whole.model;
    for (size_t subject = 0; subject < SUBJECTS; subject++) {
        char *text = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&text, &size);
        (void)fputs(HEADER, file);
        for (size_t task = 0; task < TASKS; task++)
            type_row(file, subject, task);
        ck_assert_int_eq(fclose(file), 0);
        struct retelling apart = {0};
        if (subject % 29 == 0 || subject > SUBJECTS - 100) {
            ck_assert(retell(&apart, text, size));
            EXPECT(strncmp(model, apart.model, strlen(apart.model)) == 0, "%s\nbecame %.400s",
                   apart.model, model);
        }
        for (size_t line = 0; line <= TASKS; line++)
            model = strchr(model, '\n') + 1;
        retelling_free(&apart);
        free(text);
    }
    ck_assert_str_eq(model, "");
    struct retelling again = {0};
    EXPECT(retell(&again, whole.table, strlen(whole.table)), "%s", again.error.message);
    ck_assert(strcmp(again.model, whole.model) == 0);
    retelling_free(&again);
    retelling_free(&whole);
}

START_TEST(each_subject_reads_as_it_would_alone)
{
    for (int round = 0; round < 3; round++) {
        char *table = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&table, &size);
        (void)fputs(HEADER, file);
        for (size_t row = 0; row < (size_t)SUBJECTS * TASKS; row++) {
            if (round == 1)
                type_row(file, row % SUBJECTS, row / SUBJECTS);
            else
                type_row(file, row / TASKS, row % TASKS);
        }
        ck_assert_int_eq(fclose(file), 0);
        if (round == 2)
            ck_assert_int_eq(setenv("TMPDIR", "/no/such/folder", 1), 0);
        expect_same_as_apart(table);
        free(table);
    }
}
END_TEST

START_TEST(a_late_error_names_its_line)
{
    char *table = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&table, &size);
    (void)fputs("subject,task,wcet,period\n", file);
    for (size_t row = 0; row < 5000; row++)
        (void)fprintf(file, "%ss%zu,t%zu,%s,10\n", row == 4990 ? "\n" : "", row / 4, row % 4,
                      row == 4991 ? "1x" : "1");
    ck_assert_int_eq(fclose(file), 0);
    expect_table(REFUSED_WITH, table,
                 "t.csv:4994: wcet: \"1x\" is not a time (try 3, 0.25 or 250us)");
    free(table);
}
END_TEST

/* One of the last rows has the odd cell. */
static void expect_outcome(const char *title, const char *usual, const char *odd, bool withholds)
{
    static const size_t lengths[] = {8, 5000};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        char *table = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&table, &size);
        (void)fprintf(file, "subject,task,wcet,period,%s\n", title);
        for (size_t row = 0; row < lengths[i]; row++)
            (void)fprintf(file, "s%zu,t%zu,1,10,%s\n", row / 4, row % 4,
                          row + 2 == lengths[i] ? odd : usual);
        ck_assert_int_eq(fclose(file), 0);
        struct retelling told = {0};
        EXPECT(retell(&told, table, size), "%s", told.error.message);
        EXPECT(strstr(told.warnings.message, "is not read as") &&
                   (strstr(told.model, " withheld") != NULL) == withholds,
               "%zu rows of %s: %s", lengths[i], title, told.warnings.message);
        retelling_free(&told);
        free(table);
    }
}

START_TEST(a_late_misfit_gives_the_doubt_of_a_short_table)
{
    expect_outcome("queue", "4", "rx", true);
    expect_outcome("waits", "", "about 2", true);
    expect_outcome("fixed", "no", "x", true);
    expect_outcome("queue", "rx", "4", true);
    expect_outcome("threshold", "over 5 V", "under 5 V", false);
}
END_TEST

SUITE("long tables", each_subject_reads_as_it_would_alone, a_late_error_names_its_line,
      a_late_misfit_gives_the_doubt_of_a_short_table)
