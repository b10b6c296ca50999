/* The library as its users see it: through opam.h alone. */
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

#include "opam.h"
#include "support/suite.h"

/* Only "fast" above "slow" meets both deadlines. */
static const char inverted[] = "task,priority,wcet,period,deadline\n"
                               "slow,20,5,20,20\n"
                               "fast,10,0.7,10,1\n";

static const char mixed[] = "task,type,wcet,period,min_interarrival,resources,cores,horizon\n"
                            "a,periodic,2,10,,bus,2,3000\n"
                            "b,periodic,7,25,,,,\n"
                            "c,sporadic,3,,12,bus,,\n"
                            "d,aperiodic,9,,40,,,\n"
                            "e,aperiodic,1,,7,,,\n"
                            "f,periodic,11,50,,,,\n";

static struct opam_tasks *try_text(const char *table, const char *subject, struct opam_error *error)
{
    FILE *stream = tmpfile();
    ck_assert(stream && fputs(table, stream) >= 0 && fseek(stream, 0, SEEK_SET) == 0);
    struct opam_tasks *tasks = opam_tasks_read_stream(stream, "t.csv", subject, error);
    ck_assert_int_eq(fclose(stream), 0);
    return tasks;
}

static struct opam_tasks *read_text(const char *table)
{
    struct opam_error error;
    struct opam_tasks *tasks = try_text(table, NULL, &error);
    ck_assert_msg(tasks, "%s", error.message);
    return tasks;
}

static struct opam_result *optimise_text(const char *table)
{
    struct opam_tasks *tasks = read_text(table);
    struct opam_result *result = opam_optimise(tasks, NULL, NULL);
    opam_tasks_free(tasks);
    ck_assert_ptr_nonnull(result);
    return result;
}

START_TEST(tasks_have_names_and_no_warnings)
{
    struct opam_tasks *tasks = read_text(inverted);
    ck_assert_uint_eq(opam_tasks_count(tasks), 2);
    ck_assert_str_eq(opam_tasks_name(tasks, 1), "fast");
    ck_assert_ptr_null(opam_tasks_name(tasks, 2));
    ck_assert_str_eq(opam_tasks_warnings(tasks), "");
    opam_tasks_free(tasks);
}

START_TEST(the_search_cures_a_miss)
{
    struct opam_result *result = optimise_text(inverted);
    const struct opam_row *given = opam_result_given(result);
    ck_assert_int_eq(given->priorities[1], 10);
    ck_assert_int_gt(given->hard_misses, 0);
    ck_assert_double_eq(given->margins[1], -4.7);

    const struct opam_row *picked = opam_result_picked(result);
    ck_assert_uint_eq(opam_result_count(result), 1);
    ck_assert_ptr_eq(opam_result_row(result, 0), picked);
    ck_assert_ptr_null(opam_result_row(result, 1));
    ck_assert(picked->priorities[0] == 10 && picked->priorities[1] == 20);
    ck_assert(picked->margins[0] == 14.3 && picked->margins[1] == 0.3);
    ck_assert_double_eq(picked->min_margin, 0.3);
    ck_assert_int_eq(picked->hard_misses, 0);
    ck_assert_double_gt(picked->fs, given->fs);
    ck_assert_int_eq(opam_result_endangered(result), -1);
    opam_result_free(result);
}

START_TEST(a_hopeless_task_is_named)
{
    struct opam_result *result = optimise_text("task,wcet,period,deadline\na,1,10,10\nb,3,10,2\n");
    ck_assert_int_eq(opam_result_endangered(result), 1);
    opam_result_free(result);
}

START_TEST(listed_arrivals_are_the_tests)
{
    struct opam_result *result = optimise_text("sequence,task,wcet,min_interarrival,arrivals\n"
                                               "s,a,1,10,0;10\n"
                                               "s,b,2,10,\n");
    ck_assert_double_eq(opam_result_picked(result)->margins[0], 9);
    ck_assert_double_infinite(opam_result_picked(result)->margins[1]);
    opam_result_free(result);
}

START_TEST(a_subject_is_chosen_by_name)
{
    static const char table[] = "subject,task,wcet,period\none,a,1,10\ntwo,b,1,10\n";
    struct opam_error error;
    ck_assert_ptr_null(try_text(table, NULL, &error));
    ck_assert_str_eq(error.message, "t.csv: there are 2 subjects; name one, such as \"one\"");
    ck_assert_ptr_null(try_text(table, "three", &error));
    ck_assert_str_eq(error.message, "t.csv: no row has the subject \"three\"");
    struct opam_tasks *tasks = try_text(table, "two", &error);
    ck_assert_str_eq(opam_tasks_name(tasks, 0), "b");
    opam_tasks_free(tasks);
}

START_TEST(warnings_are_kept_as_lines)
{
    struct opam_tasks *tasks = read_text("task,priority,wcet,period\na,1,6,10\nb,1,6,10\n");
    const char *second = strchr(opam_tasks_warnings(tasks), '\n');
    ck_assert_ptr_nonnull(second);
    ck_assert_ptr_nonnull(strstr(second, "backlog"));
    opam_tasks_free(tasks);
}

START_TEST(failures_come_back_as_messages)
{
    struct opam_error error;
    ck_assert_ptr_null(try_text("task,wcet,period\na,3x,10\n", NULL, &error));
    ck_assert_str_eq(error.message, "t.csv:2: wcet: \"3x\" is not a time (try 3, 0.25 or 250us)");
    ck_assert_ptr_null(try_text("", NULL, NULL));
    ck_assert_ptr_null(opam_tasks_read_file("absent/t.csv", NULL, &error));
    ck_assert_str_eq(error.message, "absent/t.csv: cannot read: No such file or directory");

    struct opam_tasks *tasks = read_text(inverted);
    ck_assert_ptr_null(opam_optimise(tasks, &(struct opam_options){.cycles = -1}, &error));
    ck_assert_str_eq(error.message, "cycles: must not be negative");
    opam_tasks_free(tasks);
}

struct attempt {
    const struct opam_tasks *tasks;
    struct opam_options options;
    struct opam_result *result;
    pthread_t thread;
};

static void *make_attempt(void *argument)
{
    struct attempt *attempt = argument;
    attempt->result = opam_optimise(attempt->tasks, &attempt->options, NULL);
    return NULL;
}

static bool same_fronts(const struct opam_result *a, const struct opam_result *b, size_t tasks)
{
    bool same = opam_result_count(a) == opam_result_count(b);
    for (size_t i = 0; same && i < opam_result_count(a); i++) {
        const struct opam_row *x = opam_result_row(a, i);
        const struct opam_row *y = opam_result_row(b, i);
        same = x->fs == y->fs && !memcmp(x->priorities, y->priorities, tasks * sizeof(int64_t));
    }
    return same;
}

START_TEST(threads_share_tasks_and_only_the_seed_counts)
{
    struct opam_tasks *tasks = read_text(mixed);
    struct attempt attempts[] = {{tasks, {.seed = 1, .cycles = 20, .threads = 1}},
                                 {tasks, {.seed = 1, .cycles = 20, .threads = 3}},
                                 {tasks, {.seed = 2, .cycles = 20, .threads = 0}}};
    for (struct attempt *attempt = attempts; attempt < attempts + 3; attempt++)
        ck_assert_int_eq(pthread_create(&attempt->thread, NULL, make_attempt, attempt), 0);
    for (struct attempt *attempt = attempts; attempt < attempts + 3; attempt++)
        ck_assert(pthread_join(attempt->thread, NULL) == 0 && attempt->result);
    ck_assert(same_fronts(attempts[0].result, attempts[1].result, opam_tasks_count(tasks)));
    ck_assert(!same_fronts(attempts[0].result, attempts[2].result, opam_tasks_count(tasks)));
    for (struct attempt *attempt = attempts; attempt < attempts + 3; attempt++)
        opam_result_free(attempt->result);
    opam_tasks_free(tasks);
}

static struct opam_report *assign_text(const char *table, const char *method)
{
    struct opam_error error;
    struct opam_tasks *tasks = read_text(table);
    struct opam_report *report = opam_assign_by(tasks, method, &error);
    opam_tasks_free(tasks);
    ck_assert_msg(report, "%s", error.message);
    return report;
}

START_TEST(bounds_are_those_of_the_given_priorities_or_of_others)
{
    struct opam_tasks *tasks = read_text(inverted);
    struct opam_report *given = opam_analyse(tasks, NULL, NULL);
    struct opam_report *swapped = opam_analyse(tasks, (const int64_t[]){1, 2}, NULL);
    struct opam_report *equal = opam_analyse(tasks, (const int64_t[]){1, 1}, NULL);
    opam_tasks_free(tasks);

    const struct opam_task_report *fast = opam_report_task(given, 1);
    ck_assert(!opam_report_proved(given) && fast->hard && fast->schedulable == OPAM_NO);
    ck_assert(fast->priority == 10 && fast->response_bound == 5.7 && fast->deadline == 1);
    ck_assert_str_ne(fast->note, "");
    ck_assert_ptr_null(opam_report_task(given, 2));

    fast = opam_report_task(swapped, 1);
    ck_assert(opam_report_proved(swapped) && fast->schedulable == OPAM_YES);
    ck_assert(fast->priority == 2 && fast->threshold == 2 && fast->response_bound == 0.7);
    ck_assert_str_eq(fast->note, "");
    ck_assert_double_nan(fast->miss_probability);
    ck_assert(!opam_report_proved(equal));
    opam_report_free(given);
    opam_report_free(swapped);
    opam_report_free(equal);
}

START_TEST(chains_and_faults_have_their_figures)
{
    struct opam_report *report =
        assign_text("task,wcet,period,triggers,core,fault_rate,fault_cost\n"
                    "a,8,20,b,0,1,7\nb,3,,,1,,\n",
                    "prpa");
    ck_assert_double_eq(opam_report_task(report, 1)->end_to_end_bound, 11);
    const double chance = opam_report_task(report, 0)->miss_probability;
    ck_assert(chance > 0 && chance < 1e-3);
    opam_report_free(report);
}

START_TEST(repair_changes_one_number)
{
    struct opam_report *report = assign_text("task,priority,wcet,period,deadline\n"
                                             "a,40,1,90,\nb,30,1,80,\nc,20,1,70,\nd,10,1,60,2\n",
                                             "repair");
    ck_assert(opam_report_proved(report) && !opam_report_cut_short(report));
    for (size_t task = 0; task < 3; task++)
        ck_assert_int_eq(opam_report_task(report, task)->priority, 40 - 10 * (int)task);
    ck_assert_int_gt(opam_report_task(report, 3)->priority, 30);
    opam_report_free(report);
}

START_TEST(thresholds_and_final_regions_are_reported)
{
    static const char table[] = "task,priority,wcet,period,deadline\n"
                                "a,3,20,70,50\nb,2,20,80,80\nc,1,35,200,100\n";
    struct opam_report *plain = assign_text(table, NULL);
    struct opam_report *thresholds = assign_text(table, "opta");
    struct opam_report *regions = assign_text(table, "fnr-pa");
    ck_assert(!opam_report_proved(plain));
    ck_assert(opam_report_proved(thresholds) && opam_report_proved(regions));
    ck_assert_int_eq(opam_report_task(thresholds, 2)->threshold, 2);
    ck_assert_double_gt(opam_report_task(regions, 2)->final_region, 0);
    opam_report_free(plain);
    opam_report_free(thresholds);
    opam_report_free(regions);
}

START_TEST(a_search_keeps_to_levels_and_handlers_and_its_row_can_be_proved)
{
    struct opam_tasks *tasks = read_text("task,isr,priority,threshold,wcet,period,levels\n"
                                         "uart,yes,9,,0.1,100,1..2\n"
                                         "log,,30,,4,100,\nui,,20,30,2,50,\nloop,,10,,1,4,\n");
    struct opam_result *result = opam_optimise(tasks, NULL, NULL);
    const int64_t *picked = opam_result_picked(result)->priorities;
    ck_assert(picked[0] == 9 && picked[1] == 1 && picked[2] == 1 && picked[3] == 2);
    ck_assert_int_eq(opam_result_given(result)->priorities[1], 30);
    struct opam_report *report = opam_analyse(tasks, picked, NULL);
    ck_assert(opam_report_proved(report));
    ck_assert_int_eq(opam_report_task(report, 2)->threshold, 1);
    ck_assert_double_eq(opam_report_task(report, 3)->response_bound, 1.1);
    opam_report_free(report);
    opam_result_free(result);
    opam_tasks_free(tasks);
}

START_TEST(bad_methods_and_priorities_are_refused)
{
    struct opam_error error;
    struct opam_tasks *tasks = read_text("task,priority,wcet,period,kernel\nbt,-1,1,9,zephyr\n");
    ck_assert_ptr_null(opam_assign_by(tasks, "edf", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "method: \"edf\" is none of rm, dm,"));
    ck_assert_ptr_null(opam_assign_by(tasks, "prpa", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "prpa needs"));
    ck_assert_ptr_null(opam_analyse(tasks, (const int64_t[]){1}, &error));
    ck_assert_str_eq(error.message, "priorities: under zephyr, \"bt\" must keep its sign");
    opam_report_free(NULL);
    opam_tasks_free(tasks);
}

START_TEST(every_subject_has_its_tasks_with_their_figures)
{
    FILE *stream = tmpfile();
    ck_assert(fputs("subject,task,wcet,period,triggers\nx,a,1,10\ny,a,0.5,4,b\ny,b,1\n", stream) >=
                  0 &&
              fseek(stream, 0, SEEK_SET) == 0);
    struct opam_table *table = opam_table_read(stream, NULL, NULL);
    ck_assert(fclose(stream) == 0 && opam_table_count(table) == 2 &&
              !opam_table_tasks(table, 2, NULL));
    struct opam_tasks *tasks = opam_table_tasks(table, 1, NULL);
    ck_assert_str_eq(opam_tasks_system(tasks)->subject, "y");
    const struct opam_task *a = opam_tasks_task(tasks, 0);
    const struct opam_task *b = opam_tasks_task(tasks, 1);
    ck_assert(a->wcet == 0.5 && a->min_gap == 4 && a->core == -1 && !opam_tasks_task(tasks, 2));
    ck_assert(isinf(b->min_gap) && fabs(b->load - 0.25) < 1e-12);
    opam_tasks_free(tasks);
    opam_table_free(table);
}
END_TEST

START_TEST(a_scorer_agrees_with_every_search)
{
    static const char *const methods[] = {"memetic", "opam", "rs"};
    struct opam_tasks *tasks = read_text(mixed);
    struct opam_scorer *scorer = opam_scorer_new(tasks, 7, NULL);
    for (size_t i = 0; i < 3; i++) {
        struct opam_result *result =
            opam_optimise_by(tasks, methods[i], &(struct opam_options){7, 5, 1}, NULL);
        const struct opam_row *picked = opam_result_picked(result);
        const struct opam_row *row = opam_score(scorer, picked->priorities, NULL);
        ck_assert(row->fs == picked->fs && row->fc == picked->fc &&
                  row->min_margin == picked->min_margin);
        opam_result_free(result);
    }
    struct opam_error error;
    ck_assert(!opam_optimise_by(tasks, "dm", NULL, &error) && strstr(error.message, "memetic"));
    opam_scorer_free(scorer);
    opam_tasks_free(tasks);
}
END_TEST

START_TEST(a_doubt_withholds_the_proof_of_the_numbers_that_are_analysed)
{
    struct opam_tasks *tasks = read_text("task,priority,wcet,period,kernel\na,100,1,10,linux\n");
    struct opam_report *given = opam_analyse(tasks, NULL, NULL);
    struct opam_report *mended = opam_analyse(tasks, (const int64_t[]){99}, NULL);
    ck_assert(!opam_report_proved(given) &&
              opam_report_task(given, 0)->schedulable == OPAM_UNKNOWN);
    ck_assert_ptr_nonnull(strstr(opam_report_warnings(given), "none above 99"));
    ck_assert(opam_report_proved(mended) && !opam_report_warnings(mended)[0]);
    opam_report_free(given);
    opam_report_free(mended);
    opam_tasks_free(tasks);
}
END_TEST

SUITE("library", every_subject_has_its_tasks_with_their_figures, a_scorer_agrees_with_every_search,
      a_doubt_withholds_the_proof_of_the_numbers_that_are_analysed,
      chains_and_faults_have_their_figures, bounds_are_those_of_the_given_priorities_or_of_others,
      repair_changes_one_number, thresholds_and_final_regions_are_reported,
      a_search_keeps_to_levels_and_handlers_and_its_row_can_be_proved,
      bad_methods_and_priorities_are_refused, tasks_have_names_and_no_warnings,
      the_search_cures_a_miss, a_hopeless_task_is_named, listed_arrivals_are_the_tests,
      a_subject_is_chosen_by_name, warnings_are_kept_as_lines, failures_come_back_as_messages,
      threads_share_tasks_and_only_the_seed_counts)
