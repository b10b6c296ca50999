/* Arrival tables, and sequences from a file of their own. */
#include <string.h>

#include "support/table_case.h"
#include "table/tasks/task_columns.h"

#define HEADER "task,wcet,period,min_interarrival,sequence,arrivals\n"
#define TASKS "task,wcet,period,min_interarrival,triggers\na,1,10,,c\nb,1,,5,\nc,1,,,\n"

START_TEST(an_empty_list_means_by_period_or_no_job)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {HEADER "a,1,10,,x,\nb,1,,5,x,\na,1,10,,y,1;11\nb,1,,5,y,7; 0;\n",
                   "sequence x: 2 jobs 0 jobs\nsequence y: 2 jobs @1 @11 2 jobs @0 @7\n"},
                  {"task,wcet,pmin,arrivals\na,1,5,N/A\n", "sequence 1: 0 jobs\n"});
}
END_TEST

START_TEST(lists_set_the_tick_and_extend_a_default_horizon)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {HEADER "a,1,10,,x,\nb,1,,5,x,42.5\n", "horizon=425 scale=50 tick=0.1 "},
                  {HEADER "a,1,10,,x,\nb,1,,5,x,42.5\n", "sequence x: 5 jobs 1 jobs @425\n"},
                  {"task,wcet,pmin,horizon,arrivals\na,1,5,10,0;5;10;15\n", ": 3 jobs @0 @5 @10\n"},
                  {"task;wcet;pmin;arrivals\na;0,5;5;\"1.125;7.375\"\n", "@1125 @7375\n"},
                  {"task;wcet;pmin;arrivals\na;1;5;10,25\n", "1 jobs @1025\n"});
}
END_TEST

START_TEST(every_sequence_repeats_the_same_tasks)
{
    EXPECT_TABLES(WRITTEN_AS, {"sequence,arrivals,task,wcet,pmin,type\n1,0;5ms,a,1,5,sporadic\n2,,"
                               "a,1.0,5000us,Sporadic\n3,2,a\n",
                               "subject,task,wcet,min_interarrival,type,sequence,arrivals\nt,a,1,5,"
                               "sporadic,1,0;5\nt,a,1,5,sporadic,2,\nt,a,1,5,sporadic,3,2\n"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {HEADER "a,1,10,,x,\na,2,10,,y,\n",
         "t.csv:3: wcet: \"2\" differs from line 2; a task is the same in every sequence"},
        {HEADER "a,1,10,,x,\na,1,10,,x,\n",
         "t.csv:3: task: \"a\" is there twice in sequence x: see line 2"});
}
END_TEST

START_TEST(a_flag_may_be_spelt_in_two_ways)
{
    EXPECT_TABLES(MODEL_HOLDS,
                  {"task,wcet,period,preemptive,sequence,arrivals\na,1,10,no,1,\na,1,10,0,2,\n",
                   "nonpreemptive"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet,period,preemptive,sequence,arrivals\na,1,10,,1,\na,1,10,0,2,\n",
         "t.csv:3: preemptive: \"0\" differs from line 2; a task is the same in every sequence"});
}
END_TEST

START_TEST(bad_lists)
{
#define LIST_ADVICE " is ambiguous: separate times with ';', and write decimals with a point"
    EXPECT_TABLES(
        REFUSED_WITH, {HEADER "b,1,,5,x,\"10,25\"\n", "t.csv:2: arrivals: \"10,25\"" LIST_ADVICE},
        {"task;wcet;pmin;arrivals\na;1;5;10,20\n", "t.csv:2: arrivals: \"10,20\"" LIST_ADVICE},
        {HEADER "b,1,,5,x,10 20\n", "t.csv:2: arrivals: \"10 20\" is not a time; separate times "
                                    "with ';', and leave out thousands separators"},
        {HEADER "b,1,,5,x,0;-3\n", "t.csv:2: arrivals: \"-3\" is negative"},
        {"task,wcet,arrivals\na,1,0\n",
         "t.csv:2: deadline: \"a\" needs a deadline, or a min_interarrival to take it from"},
        {"task,wcet,period,triggers,arrivals\na,1,10,b,\nb,1,,,4\n",
         "t.csv:3: arrivals: \"b\" arrives only when it is triggered, so it can have no arrivals "
         "of its own"});
}
END_TEST

START_TEST(doubtful_lists)
{
    EXPECT_TABLES(
        WARNED_WITH, {HEADER "b,1,,5,x,0;5\n", ""},
        {HEADER "b,1,,5,x,0;4;6\n", "t.csv:2: arrivals: the gap of 4 ms before 4 is outside the "
                                    "range of \"b\", 5 to 10; it is simulated as listed"},
        {"task,wcet,deadline,arrivals\na,1,9,0;2;5\n",
         "t.csv:2: min_interarrival: is empty, so 2 ms is assumed from the arrivals listed for "
         "\"a\""},
        {HEADER "a,1,10,,x,\nb,1,,5,x,0\na,1,10,,y,\n",
         "t.csv:3: task: \"b\" has no row in sequence y, so it has no job there"},
        {HEADER "b,1,,5,x,0\nb,1,,5,,0\n",
         "t.csv:3: sequence: is empty, so such rows form a sequence of their own, \"1\""},
        {"subject," HEADER "s,b,1,,5,x,0;5;1",
         "t.csv:2: the input stops within this row; check that it is not cut off t.csv:2: "
         "arrivals: the gap of 1 ms before 1 is outside the range of \"b\", 5 to 10; it is "
         "simulated as listed"});
}
END_TEST

/* `expected` is a part of the refusal, or else of the warnings, or else of the model. */
static void expect_with_file(const char *tasks, const char *arrivals, const char *expected)
{
    struct subject_source source = {0};
    struct retelling told = {0};
    FILE *files[] = {open_text(tasks, strlen(tasks)), open_text(arrivals, strlen(arrivals))};
    const bool ok = opam_read_tasks(&source.tasks, files[0], "t.csv", &told.error) &&
                    opam_read_arrivals(&source.arrivals, files[1], "a.csv", &told.error) &&
                    retell_source(&told, &source);
    const char *actual = !ok                        ? told.error.message
                         : told.warnings.message[0] ? told.warnings.message
                                                    : told.model;
    EXPECT(strstr(actual, expected), "%s\nexpected: %s\n  actual: %s", arrivals, expected, actual);
    (void)fclose(files[0]);
    (void)fclose(files[1]);
    retelling_free(&told);
    opam_catalog_free(&source.tasks);
    opam_catalog_free(&source.arrivals);
}

START_TEST(sequences_from_another_file)
{
    const char *sequence = "sequence 1: 2 jobs 2 jobs @0 @6 0 jobs\n";
    expect_with_file(TASKS, "task,arrivals\nb,0;6\n", sequence);
    expect_with_file(TASKS, "time_us,task\n6000,b\n0,b\n", sequence);
    expect_with_file(TASKS, "subject,task,arrivals\nother,b,0;6\n", sequence);
    expect_with_file(
        TASKS, "subject,task,arrivals\nt,b,0;6\nT,b,1\nu,z,1\n",
        "a.csv:3: no task has the subject \"T\", so its rows are not used, nor those of 1 more");
    expect_with_file(TASKS, "sequence,task,arrivals\n# 1,b,0;6\n", "sequence # 1: 2 jobs 2 jobs");
    expect_with_file(HEADER "b,1,,5,own,3\n", "task,time\nb,4\n", "\nsequence 1: 1 jobs @4\n");
    expect_with_file(TASKS, "task,time\nb,\n",
                     "a.csv:2: time: is empty; such rows stand for no job");
    expect_with_file(TASKS, "task,time\nz,1\n", "a.csv:2: task: \"z\" is no task of t");
    expect_with_file(TASKS, "task,time\nb,1\nb,7\nTotal,8\n",
                     "a.csv:4: task: \"Total\" is no task of t");
    expect_with_file(TASKS, "task,when\nb,1\n",
                     "a.csv:1: the header has no column \"arrivals\" or \"time\"");
    expect_with_file(TASKS, "subject,task,time\nx,b,1\ny,b,1\n",
                     "a.csv: no row has the subject \"t\"");
}
END_TEST

SUITE("arrivals", an_empty_list_means_by_period_or_no_job,
      lists_set_the_tick_and_extend_a_default_horizon, every_sequence_repeats_the_same_tasks,
      a_flag_may_be_spelt_in_two_ways, bad_lists, doubtful_lists, sequences_from_another_file)
