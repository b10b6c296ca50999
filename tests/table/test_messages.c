/* Every refusal and warning of a task table, word for word. */
#include "support/table_case.h"

#define PLAIN "task,wcet,period\n"

START_TEST(bad_headers)
{
    EXPECT_TABLES(
        REFUSED_WITH, {"", "t.csv:1: the input is empty"}, {"\n \n", "t.csv:1: the input is empty"},
        {PLAIN, "t.csv:1: the table has a header but no rows"},
        {"task,period\na,10\n", "t.csv:1: the header has no column \"wcet\""},
        {"task,wcet,period,dealine\na,1,10,5\n",
         "t.csv:1: column \"dealine\" looks like a misspelling of \"deadline\"; correct it, or "
         "give it another name"},
        {"Title\ntask,wcte,period\na,1,10\n", "t.csv:2: column \"wcte\" looks like a misspelling "
                                              "of \"wcet\"; correct it, or give it another name"},
        {"task,wcet,period,Prority\na,1,10,5\n",
         "t.csv:1: column \"Prority\" looks like a misspelling of \"priority\"; correct it, or "
         "give it another name"},
        {"task,wcet,wcet_us\na,1,10\n",
         "t.csv:1: columns \"wcet\" and \"wcet_us\" both stand for wcet; remove or rename one"},
        {"task,wcet,period (frames)\na,1,10\n",
         "t.csv:1: column \"period (frames)\": the unit must be minutes, s, ms, us, ns, cycles or "
         "ticks"},
        {"task,wcet_us,period_us,dealine_us\na,1,10,5\n",
         "t.csv:1: column \"dealine_us\" looks like a misspelling of \"deadline_us\"; correct it, "
         "or give it another name"});
}
END_TEST

START_TEST(bad_values)
{
    EXPECT_TABLES(
        REFUSED_WITH,
        {PLAIN "a,1,10\n\nb,3x,10\n", "t.csv:4: wcet: \"3x\" is not a time (try 3, 0.25 or 250us)"},
        {PLAIN "a,0,10\n", "t.csv:2: wcet: must be above 0"},
        {PLAIN "a,-2,10\n", "t.csv:2: wcet: \"-2\" is negative"},
        {PLAIN "a,N/A,10\n", "t.csv:2: wcet: a task needs an execution time"},
        {PLAIN ",1,10\n", "t.csv:2: task: a task needs a name"},
        {PLAIN ",,see below\na,1,10\n",
         "t.csv:2: task: a task needs a name; a remark goes after a #"},
        {PLAIN "a;b,1,10\n",
         "t.csv:2: task: \"a;b\" holds a ';', which separates names in lists; rename the task"},
        {PLAIN "a,1,10\na,2,20\n", "t.csv:3: task: \"a\" is there twice: see t.csv:2"},
        {"task,wcet_ns,period_ns\na,1e-30,10\n",
         "t.csv:2: wcet_ns: \"1e-30\" is not a time (try 3, 0.25 or 250us)"},
        {"task,wcet_us,period\na,1,10\n",
         "t.csv:2: period: \"10\" is ambiguous: \"wcet_us\" names a unit and this column does not; "
         "add one to its title, such as period_ms"},
        {"task,wcet,period,type\na,1,10,cyclic\n",
         "t.csv:2: type: \"cyclic\" is not periodic, sporadic, aperiodic or background"},
        {"task,wcet,period,preemptive\na,1,10,2\n", "t.csv:2: preemptive: \"2\" is not yes or no"},
        {"task,wcet,period,priority\na,1,10,1.5\n",
         "t.csv:2: priority: \"1.5\" is not a whole number"});
}
END_TEST

START_TEST(bad_ways_to_arrive)
{
    EXPECT_TABLES(REFUSED_WITH,
                  {"task,wcet,period,type\na,1,,periodic\n",
                   "t.csv:2: period: a periodic task needs a period"},
                  {PLAIN "a,1,\n", "t.csv:2: period: \"a\" has no way to arrive: give it a period, "
                                   "a min_interarrival or a trigger"},
                  {"task,wcet,pmin,pmax\na,1,20,10\n",
                   "t.csv:2: pmin: 20 ms is above the max_interarrival, 10 ms"},
                  {"task,wcet,rate_hz\na,1,0\n", "t.csv:2: rate_hz: must be above 0"},
                  {"task,wcet,rate_hz\na,1,fast\n",
                   "t.csv:2: rate_hz: \"fast\" is not a rate (try 100, 0.5 or 8kHz)"},
                  {"task,wcet,rate_hz,period\na,1,50,10\n",
                   "t.csv:2: rate_hz: disagrees with the period; give only one of them"},
                  {"task,wcet,rate_hz\na,1,2e6\n",
                   "t.csv:2: rate_hz: the period must lie between one tick and the limit of 2^62 "
                   "ticks; round the rate, or set --tick"});
}
END_TEST

START_TEST(bad_links)
{
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet,period,triggers\na,1,10,z\n", "t.csv:2: triggers: \"z\" names no task"},
        {"task,wcet,period,above\na,1,10,\"b,c\"\n",
         "t.csv:2: above: \"b,c\" names no task; separate names with ';'"},
        {"task,wcet,period,triggers\na,1,10,b\nb,1,,c\nc,1,,b\n",
         "t.csv:4: triggers: a cycle of triggers: b -> c -> b"},
        {"task,wcet,period,above\na,1,10,b\nb,1,10,a\n",
         "t.csv:3: above: no order can meet the cycle a > b > a"},
        {"task,wcet,period,core\na,1,10,0\nb,1,10,\n",
         "t.csv:3: core: names no core, but other tasks are bound to one; bind all tasks or none, "
         "or let opam-assign --partition do it"},
        {"task,wcet,period,core,cores\na,1,10,2,2\n",
         "t.csv:2: core: there is no core 2: cores count from 0, and --cores is 2"});
}
END_TEST

START_TEST(bad_settings)
{
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet,period,cores\na,1,10,2\nb,1,10,3\n",
         "t.csv:3: cores: \"3\" differs from line 2; a setting has one value for the whole "
         "subject"},
        {"task,wcet,period,cores\na,1,10,257\n",
         "t.csv:2: cores: 257 is past the limits of 1 to 256"},
        {"task,wcet,period,tick\na,1,10,0\n", "t.csv:2: tick: must be above 0"},
        {"task,wcet,period,tick\na,1,10,0.4\n",
         "t.csv:2: wcet: 1 ms is not a multiple of the tick, 0.4 ms; use a finer --tick"},
        {"task,wcet,period,tick,horizon\na,2,10,2,5\n",
         "t.csv:2: horizon: 5 ms is not a multiple of the tick, 2 ms; use a finer --tick"},
        {PLAIN "a,0.1,1e18\n", "t.csv:2: period: 1000000000000000000 ms is past the limit of 2^62 "
                               "ticks of 0.1 ms; round the finest times, for a coarser --tick"});
}
END_TEST

START_TEST(doubtful_tables)
{
    EXPECT_TABLES(
        WARNED_WITH,
        {"task,wcet,period,priority\na,1,10,4\nb,1,10,4\n",
         "t.csv:3: priority: \"a\" and \"b\" share the priority 4; equals are simulated in row "
         "order and proved for any, unless --ties or --kernel says how they run"},
        {"task,wcet,period,priority\na,1,10,\nb,1,10,4\n",
         "t.csv:2: priority: is empty; tasks without a priority rank below the others, by "
         "deadline"},
        {"task,wcet,period,Prio (1 = top)\na,1,10,1\n",
         "t.csv:2: Prio (1 = top): the remark in the title is not read: the greatest number wins, "
         "unless --highest is min"},
        {"task,wcet,pmin,offset\na,1,10,2\n",
         "t.csv:2: offset: ignored, since \"a\" does not arrive by a period"},
        {"task,wcet,period,resources\na,1,10,x|y\nb,1,10,x|y\n",
         "t.csv:2: resources: \"x|y\" is taken as one lock; separate several with ';'"},
        {"task,wcet,period,resources\na,1,10,bus\nb,1,10,Bus\n",
         "t.csv:3: resources: \"Bus\" differs from \"bus\" only in case, but is taken as another "
         "lock t.csv:2: resources: no other task takes \"bus\", so it blocks nobody, as with 1 "
         "more"},
        {"task,wcet,period,resources,protocol\na,1,10,x;y,mask;y=spin\n", ""},
        {PLAIN "\u00dcber,1,10\n\u00fcber,1,20\n",
         "t.csv:3: task: \"\u00fcber\" differs from \"\u00dcber\" only in case, but is taken as "
         "another task"},
        {PLAIN "caf\u00e9,1,10\ncafe\u0301,1,20\n",
         "t.csv:3: task: \"cafe\u0301\" differs from \"caf\u00e9\" only in how its accents are "
         "encoded, but is taken as another task"},
        {PLAIN "caf\u00e9,1,10\ncaf\u00e8,1,20\ncafe,1,30\n", ""},
        {"subject,task,wcet,period\nx,a,1,10\n,b,1,10\n",
         "t.csv:3: subject: is empty, so such rows form a subject of their own, \"t\""},
        {PLAIN "a,1,10\nb,2,20\nsum,1,30\n", ""});
}
END_TEST

SUITE("messages", bad_headers, bad_values, bad_ways_to_arrive, bad_links, bad_settings,
      doubtful_tables)
