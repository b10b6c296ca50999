/* The titles, cells and rows of sheets as people keep them. */
#include "support/table_case.h"

#define PLAIN "task,wcet,period"
#define ASSUMED ". No column gives priorities, so they are assumed by deadline"
#define UNREAD(title, cause)                                                                       \
    "t.csv:1: column \"" title "\" is not read" cause                                              \
    "; read it as one of ours with --column '" title "=NAME', or ignore it with --column '" title  \
    "='" ASSUMED

START_TEST(usual_titles_are_known)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {"Thread,Runtime,Interval,DL,Phase,Hard/Soft,WCET min\na,3,10,8,1,Soft,2\n",
         "a periodic C=3 D=8 T=10/1 gaps=10..10 O=1 core=0 soft bcet=2\n"},
        {"THREAD,Measured WCET [us],Cycle time (s),Max latency (ms)\na,3000,1,8\n",
         "C=3 D=8 T=1000/1 "},
        {PLAIN ",Pri,Due\na,1,10,1,5\nb,1,20,2,\n", "none\nb "},
        {PLAIN ",Mutex\na,1,10,m\nb,1,20,m\n", "core=0 holds=0\n"},
        {PLAIN ",Locks,Critical sections\na,1,10,-,m\nb,1,20,,m\n", "core=0 holds=0\n"},
        {PLAIN ",CPU\na,1,10,0\nb,1,20,1\n", "core=1\n"},
        {PLAIN ",Core ID\na,1,10,7\n", "core=7\n"},
        {PLAIN ",PE,CPU %\na,1,10,Core3,1\n", "core=3\n"},
        {PLAIN ",CPU (%),CPU load,Stack (words),Notes,Blocking\na,1,10,1,1,1,1,-\n", "cores=1 "});
}
END_TEST

START_TEST(a_rate_keeps_its_unit)
{
    EXPECT_TABLES(
        MODEL_HOLDS, {"task,rate_khz,wcet_us\npid,8,150\n", "C=150 D=125 T=125/1 "},
        {"task,Rate (kHz),wcet\na,8,1\n", " T=125/1 "}, {"task,RateKHz,wcet\na,8,1\n", " T=125/1 "},
        {"task,Freq,wcet\na,8 kHz,1\n", " T=125/1 "},
        {"task,Frequency (mHz),wcet\na,500,1\n", " T=2000000/1 "},
        {"task,Rate (ms),wcet\na,8,1\n", " T=8/1 "},
        {"task,Rate,wcet\na,5 min,1\n", " T=300000/1 "}, {PLAIN "\na,1,3 Hz\n", " T=1000000/3 "},
        {"task,wcet,pmin\na,1,3 Hz\n", " T=333333333/1 "});
    EXPECT_TABLES(WRITTEN_AS, {"task,wcet,period,Rate (kHz)\na,1,100 Hz\nb,1,,0.05\nc,1,,1 h\n",
                               "subject,task,wcet,period,rate_hz,priority\nt,a,1,100Hz,,3\nt,b,1,,"
                               "50,2\nt,c,1,,3600000ms,1\n"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {PLAIN "\na,1 Hz,10\n", "t.csv:2: wcet: \"1 Hz\" is not a time (try 3, 0.25 or 250us)"},
        {"task,wcet,Period (min)\na,1,10\n",
         "t.csv:1: column \"Period (min)\": the unit must be minutes, s, ms, us, ns, cycles or "
         "ticks"},
        {PLAIN "\na,170 cycles,10\n",
         "t.csv:2: wcet: cycles need the clock's rate, as in --clock 170MHz"},
        {"task,wcet_ms,period_ticks\na,1,10\n",
         "t.csv:2: period_ticks: kernel ticks need their length, as in --kernel-tick 1ms"},
        {"task,Runtime (us),Interval\na,1,10\n",
         "t.csv:2: Interval: \"10\" is ambiguous: \"Runtime (us)\" names a unit and this column "
         "does not; add one to its title, such as period_ms"},
        {"task,Runtime,Interval (us)\na,1,10\n",
         "t.csv:2: Runtime: \"1\" is ambiguous: \"Interval (us)\" names a unit and this column "
         "does not; add one to its title, such as wcet_ms"});
}
END_TEST

START_TEST(older_tables_open_whole)
{
    EXPECT_TABLES(
        WARNED_WITH,
        {PLAIN ",threshold\na,1,10,over 5 V\n",
         UNREAD("threshold", " as threshold, since \"over 5 V\" is not a whole number")},
        {PLAIN ",prefer\na,1,10,tea\n",
         UNREAD("prefer", " as prefer, since \"tea\" names no task")},
        {PLAIN ",delays\na,1,10,rare\n",
         UNREAD("delays", " as delays, since it needs the column arrivals")},
        {PLAIN ",bcet_us,bcet_ms\na,1,10,500,0.5\n", UNREAD("bcet_ms", ", since \"bcet_us\" is")});
    EXPECT_TABLES(
        WRITTEN_AS,
        {PLAIN ",kernel,isr\na,1,10,gemm,TIM2\n",
         "subject," PLAIN ",kernel,isr,priority\nt,a,1,10,gemm,TIM2,1\n"},
        {PLAIN ",bcet_us,Mutex,Jitter,Kernel\na,1,10,500.0,m (20us),250us,Linux\n",
         "subject," PLAIN
         ",bcet_us,Mutex,Jitter,Kernel,priority\nt,a,1,10,500.0,m (20us),250us,Linux,1\n"},
        {PLAIN ",Pri\na,1,10,7\n", "subject," PLAIN ",Pri,priority\nt,a,1,10,7,7\n"},
        {"task;wcet;period;jitter_us\na;1,125;10;0,5\n",
         "subject," PLAIN ",jitter_us,priority\nt,a,1.125,10,0.5,1\n"},
        {PLAIN ",Mutex\na,1,10,m\n" PLAIN ",Locks\nb,1,20,m\n",
         "subject," PLAIN ",resources,priority\nt,a,1,10,m,2\nt,b,1,20,m,1\n"});
    EXPECT_TABLES(MODEL_HOLDS,
                  {"subject," PLAIN ",Pri,priority\nt,a,1,10,7,1\nt,b,1,10,3,2\n", "none\nb "});
    EXPECT_TABLES(REFUSED_WITH, {PLAIN ",jitter\na,1,10,1\nb,1,10,l\n",
                                 "t.csv:3: jitter: \"l\" is not a time (try 3, 0.25 or 250us)"});
}
END_TEST

START_TEST(cells_as_they_are_typed)
{
    EXPECT_TABLES(
        WRITTEN_AS,
        {PLAIN ",priority\na,1,10,tskIDLE_PRIORITY\nb,1,10,tskIDLE_PRIORITY + "
               "2\nc,1,10,osPriorityNormal\nd,1,10,osPriorityAboveNormal3\ne,1,10,"
               "osPriorityIdle\nf,1,10,0x123\n",
         "subject," PLAIN ",priority,highest,priority_name\nt,a,1,10,0,max,\nt,b,1,10,2,max,\nt,c,"
         "1,10,24,max,osPriorityNormal\n"
         "t,d,1,10,35,max,osPriorityAboveNormal3\nt,e,1,10,1,max,osPriorityIdle\nt,f,1,10,291,max,"
         "\n"},
        {PLAIN ",preemptive,core,type\na,1,10,WAHR,Core0,Thread\nb,1,20,FAUX,CPU 1,TASK\n",
         "subject," PLAIN
         ",preemptive,core,type,priority\nt,a,1,10,yes,0,periodic,2\nt,b,1,20,no,1,periodic,1\n"},
        {PLAIN ",note\n3.5\" disk,1,10,a \"b\" c\n",
         "subject," PLAIN ",note,priority\nt,\"3.5\"\" disk\",1,10,\"a \"\"b\"\" c\",1\n"},
        {PLAIN ",deadline\na,0.333333333333333,3.33333333333333,0.30000000000000004 s\n",
         "subject," PLAIN ",deadline,priority\nt,a,0.333334,3.333333,300,1\n"},
        {"task,wcet\uff08us\uff09,period_us,priority\na,\uff11\uff0e\uff15,10\u00a0000,\u22122\n",
         "subject," PLAIN ",priority\nt,a,0.0015,10,-2\n"},
        {PLAIN "\na,0.0000005,10\n", "subject," PLAIN ",priority\nt,a,0.0000005,10,1\n"},
        {PLAIN ",tick\na,0.333333333333333,10,1e-15\n",
         "subject," PLAIN ",tick,priority\nt,a,0.333333333333333,10,0.000000000000001,1\n"});
    EXPECT_TABLES(WARNED_WITH, {PLAIN "\na,1,10\nb,1,0.30000000000000004\n",
                                "t.csv:3: period: this time has the digits of a rounding error; it "
                                "and any like it are rounded to the nanosecond, the safe way"});
}
END_TEST

#define TWO_TASKS "subject," PLAIN ",priority\nt,a,1,10,2\nt,b,2,20,1\n"

START_TEST(rows_of_totals_and_units)
{
    EXPECT_TABLES(WRITTEN_AS, {PLAIN "\na,1,10\nSubtotal,1\nb,2,20\nTotal load:,,0.2\n", TWO_TASKS},
                  {PLAIN "\na,1,10\nb,2,20\nTOTAL,3,\n", TWO_TASKS},
                  {PLAIN ",\na,1,10\nb,2,20\n,3,Sum\n", TWO_TASKS},
                  {PLAIN "\n,us,[s]\na,1000,0.01\n" PLAIN "\n,us,[s]\nb,2000,0.02\n", TWO_TASKS},
                  {"task,wcet_ms,period,jitter\nunit,ms,s,us\na,1,1,500\n",
                   "subject," PLAIN ",jitter,priority\nt,a,1,1000,0.5,1\n"});
    EXPECT_TABLES(MODEL_HOLDS, {PLAIN ",triggers\na,1,10,sum\nsum,1\n", "\nsum sporadic"},
                  {PLAIN ",load\na,1,10,0.1\n,,,0.1\n", "\na periodic"},
                  {PLAIN "\na,1,10\ntotal,1,20\n", "\ntotal periodic"});
    EXPECT_TABLES(WARNED_WITH, {PLAIN ",priority\na,1,10,2\nb,2,20,1\nTotal,3,30,3\n",
                                "t.csv:4: \"Total\" sums up the rows above it, and is left "
                                "out; rename it if it is a task"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet_us,period\n,ms,ms\na,1,10\n",
         "t.csv:2: this row gives \"wcet_us\" the unit ms, but it has another already"},
        {PLAIN "\na,1,10\n,us,us\nb,1,10\n", "t.csv:3: this row gives \"wcet\" the unit us, but a "
                                             "row of units belongs right below the header"},
        {PLAIN "\na,1,10\nb,1,10\nsum,5,\n", "t.csv:4: period: \"sum\" has no way to arrive: give "
                                             "it a period, a min_interarrival or a trigger"},
        {PLAIN "\na,1,10\nsum,,20\n", "t.csv:3: wcet: a task needs an execution time"});
}
END_TEST

SUITE("sheets", usual_titles_are_known, a_rate_keeps_its_unit, older_tables_open_whole,
      cells_as_they_are_typed, rows_of_totals_and_units)
