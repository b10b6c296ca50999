/* The columns and settings of a real kernel's rules. A section that may lie anywhere shows as
 * lock:length~start, and one with a start of its own as lock:length@start. */
#include "support/table_case.h"

#define LOCKS "task,wcet,period,resources,protocol\n"
#define RANKS "task,wcet,period,priority,"

START_TEST(locks_have_lengths_and_protocols)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {LOCKS "a,2,10,spi:60us@1ms,mask\n",
         "tick=0.01 mask\na periodic C=200 D=1000 T=1000/1 gaps=1000..1000 O=0 core=0 spi:6@100\n"},
        {LOCKS "a,9,10,x:2ms;y (3 ms);x:1ms,mask\n", " x:2~0 y:3~2 x:1~5\n"},
        {LOCKS "a,9,10,\"x:0,5ms, y:1ms@0\",mask\n", " y:10@0 x:5~0\n"},
        {LOCKS "a,9,10,ns::x:2ms,mask\n", " ns::x:2~0\n"}, {LOCKS "a,9,10,x,spin\n", " x:9@0\n"},
        {"task,wcet,period,resources,lock_time\na,9,10,x;y:1ms,2\nb,9,20,\"x\ny\",\n",
         " x:2~0 y:1~2\nb periodic C=9 D=20 T=20/1 gaps=20..20 O=0 core=0 holds=0 holds=1\n"},
        {LOCKS "a,1,10,x;y,Inherit; y = mask\nb,1,20,x\n", " inherit y=mask\n"},
        {"task,wcet,period,resources,protocol,kernel\na,1,10,x,x=mask,osek\n",
         " ceiling x=mask osek"});
    EXPECT_TABLES(WRITTEN_AS, {LOCKS "a,1,10,m (20us);n:5us@0.5ms,MASK\n",
                               "subject,task,wcet,period,resources,protocol,priority\nt,a,1,10,m:0."
                               "02ms;n:0.005ms@0.5ms,mask,1\n"});
    EXPECT_TABLES(WARNED_WITH,
                  {LOCKS "a,3,10,bus:2,mask\n",
                   "t.csv:2: resources: \"bus:2\" is taken as a lock's name; give the length its "
                   "unit, as in spi:60us. Until then nothing is proved"},
                  {LOCKS "a,3,10,spi,mask;spy=ceiling\n",
                   "t.csv:2: protocol: no task of t takes the lock \"spy\""},
                  {"task,wcet,period,lock_time\na,3,10,1\n",
                   "t.csv:2: lock_time: ignored, since \"a\" names no lock without a length"});
}
END_TEST

START_TEST(locks_that_cannot_be)
{
    EXPECT_TABLES(
        REFUSED_WITH,
        {LOCKS "a,2,10,x:1ms@1.5ms\n",
         "t.csv:2: resources: the section of \"x\" ends after the wcet of 2 ms"},
        {LOCKS "a,9,10,x:3ms@0;y:3ms@2ms\n",
         "t.csv:2: resources: the sections of \"x\" and \"y\" cross; they must nest or be apart"},
        {LOCKS "a,9,10,x;x:1ms\n", "t.csv:2: resources: \"x\" is taken again while it is held"},
        {LOCKS "a,9,10,x:3ms@0;y:1ms@1ms,x=mask\n",
         "t.csv:2: resources: \"y\" can block, so it cannot be taken inside the mask lock \"x\""},
        {LOCKS "a,9,10,x;y:1ms,inherit\nb,9,20,y;x:1ms\n",
         "t.csv:3: resources: locks that are nested in a cycle can deadlock: x inside y (in b) "
         "inside x (in a)"},
        {"task,wcet,period,resources,protocol,isr\na,1,10,x,spin,no\nb,1,20,x,,yes\n",
         "t.csv:3: resources: a handler can deadlock on the spin lock \"x\"; make it a mask lock"},
        {LOCKS "a,9,10,x:0ms\n", "t.csv:2: resources: the section of \"x\" must be longer than 0"},
        {LOCKS "a,9,10,x:1ms@2\n",
         "t.csv:2: resources: the start of \"x\" needs its unit, as in spi:60us@1ms"},
        {"task,wcet,period,resources,lock_time\na,9,10,x,0\n",
         "t.csv:2: lock_time: must be above 0, or empty for the whole job"},
        {LOCKS "a,9,10,x,x=pip\n",
         "t.csv:2: protocol: \"pip\" is not none, inherit, ceiling, spin or mask"},
        {LOCKS "a,9,10,x,x=spin;x=mask\n", "t.csv:2: protocol: the lock \"x\" has two protocols"},
        {LOCKS "a,9,10,x,spin;mask\n", "t.csv:2: protocol: \"spin;mask\" must give one protocol "
                                       "for all locks, or name them, as in inherit;spi=ceiling"},
        {"task,wcet,period,overlap,jitter\na,1,10,yes,\nb,1,10,,2\n",
         "t.csv:3: jitter: overlap cannot be combined with jitter"},
        {"task,wcet,period,overlap,kernel\na,1,10,yes,linux\n",
         "t.csv:2: overlap: overlap cannot be combined with ties fifo, which a kernel or levels "
         "imply"});
}
END_TEST

START_TEST(jobs_have_more_to_them)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {"task,wcet,pmin,jitter,final_region,burst\na,4,10,0.5,1,3\n",
         " jitter=5 final=10 burst=3\n"},
        {"task,wcet,period,bcet\na,4,10,1.001\n",
         "tick=1 none\na periodic C=4 D=10 T=10/1 gaps=10..10 O=0 core=0 bcet=2\n"},
        {"task,wcet,period,bcet\na,4,10,0\n", " bcet=1\n"},
        {"task,wcet,period,type\nidle,4,,background\na,1,10\n",
         "core=0\nidle background C=4 D=4611686018427387904 T=0/0 gaps=0..0 O=0 core=0 soft\n"},
        {"task,wcet,period,prefer\na,1,10,b:3; c:d\nb,1,20\nc:d,1,30\n",
         " prefer=1:3 prefer=2:1\n"},
        {"task,wcet,period,triggers,end_to_end\na,8,20,b\nb,1,,c\nc,1,,,30\n",
         "a periodic C=8 D=30 T=20/1 gaps=20..20 O=0 core=0 triggers=1\nb sporadic C=1 D=30 T=0/0 "
         "gaps=0..0 O=0 core=0 triggers=2 end_to_end=30\nc sporadic C=1 D=30 "},
        {"task,wcet,period,triggers,deadline,end_to_end\na,8,20,b,9\nb,1,,,4,30\n",
         "b sporadic C=1 D=4 T=0/0 gaps=0..0 O=0 core=0 end_to_end=30\na periodic C=8 D=9 "},
        {"task,wcet,period,switch_cost,fault_rate,fault_cost\na,1,10,5us,0.25,2\n",
         "tick=0.001 none switch=5 fault_cost=2000 fault_rate=0.25\n"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet,period,bcet\na,4,10,5\n", "t.csv:2: bcet: \"5\" is above the wcet, 4 ms"},
        {"task,wcet,period,final_region\na,4,10,5\n",
         "t.csv:2: final_region: \"5\" is above the wcet, 4 ms"},
        {"task,wcet,period,burst\na,4,10,2\n",
         "t.csv:2: burst: only a sporadic or aperiodic task without a trigger arrives in bursts"},
        {"task,wcet,type,triggers\na,4,background,b\nb,1\n",
         "t.csv:2: type: a background task has no rate, so it cannot be in a chain of triggers"},
        {"task,wcet,period,prefer\na,1,10,b:0\nb,1,20\n",
         "t.csv:2: prefer: the weight \"0\" is not a whole number from 1 to 1000000000"});
    EXPECT_TABLES(WARNED_WITH, {"task,wcet,type,deadline\na,4,background,9\n",
                                "t.csv:2: deadline: ignored, since \"a\" runs in the background"});
}
END_TEST

START_TEST(handlers_are_above_threads)
{
    EXPECT_TABLES(WRITTEN_AS,
                  {RANKS "type\nloop,1,2,9\nuart,1,100,2,interrupt\n",
                   "subject,task,wcet,period,priority,type,isr\nt,loop,1,2,9,,no\nt,uart,1,100,2,"
                   "sporadic,yes\n"},
                  {"task,wcet,period,type,above\na,1,30,,b\nb,1,20,ISR,c\nc,1,10,ISR\nd,1,40,ISR\n",
                   "subject,task,wcet,period,type,above,priority,isr\nt,a,1,30,,b,1,no\nt,b,1,20,"
                   "sporadic,c,2,no\nt,c,1,10,sporadic,,3,no\nt,d,1,40,sporadic,,1,yes\n"},
                  {RANKS "type\na,1,10,3,Task\nb,1,20,NVIC 5\nc,1,30,nvic2\n",
                   "subject,task,wcet,period,priority,type,isr,isr_highest\nt,a,1,10,3,periodic,no,"
                   "min\nt,b,1,20,5,,yes,min\nt,c,1,30,2,,yes,min\n"});
    EXPECT_TABLES(MODEL_HOLDS,
                  {RANKS "isr,isr_highest\na,1,10,9,no,min\nb,1,20,5,yes\nc,1,30,2,yes\n",
                   "none\nc periodic C=1 D=30 T=30/1 gaps=30..30 O=0 core=0 isr\nb "},
                  {RANKS "isr,type\na,1,10,1,no,sporadic\n", "core=0\n"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {"task,wcet,period,isr,above\na,1,30,,b\nb,1,20,yes\n",
         "t.csv:2: above: no thread can be above the interrupt handler \"b\""},
        {RANKS "isr\na,1,10,NVIC 1,no\n", "t.csv:2: isr: is no, but the priority is an NVIC's"});
}
END_TEST

START_TEST(a_kernel_sets_defaults)
{
    EXPECT_TABLES(
        MODEL_HOLDS, {RANKS "kernel\na,1,10,1,FreeRTOS\n", " inherit freertos max/min fifo\n"},
        {RANKS "kernel\na,1,10,1,rtems\n", " inherit rtems min/min fifo\n"},
        {RANKS "kernel\na,1,10,1,osek\n", " ceiling osek max/max fifo\n"},
        {RANKS "kernel\na,1,10,1,linux\n", " none linux max/max fifo\n"},
        {RANKS "kernel\na,1,10,0x123,can\n",
         " can min/min fifo\na periodic C=1 D=10 T=10/1 gaps=10..10 O=0 core=0 nonpreemptive\n"},
        {RANKS "kernel\na,1,10,0,zephyr\nb,1,20,-1\n",
         " inherit zephyr min/min fifo\nb periodic C=1 D=20 T=20/1 gaps=20..20 O=0 core=0 "
         "nonpreemptive\na periodic C=1 D=10 T=10/1 gaps=10..10 O=0 core=0\n"},
        {RANKS "kernel,highest,protocol,ties\na,1,10,1,rtems,max,none,rows\n",
         " none rtems max/min rows\n"});
    EXPECT_TABLES(WARNED_WITH,
                  {RANKS "kernel,preemptive\na,1,10,-2,zephyr,yes\n",
                   "t.csv:2: preemptive: ignored, since Zephyr never preempts a thread with a "
                   "negative priority"},
                  {RANKS "kernel,above\na,1,10,-2,zephyr\nb,1,10,2,,a\n",
                   "t.csv:3: above: cannot be met for \"a\", since each thread keeps the sign of "
                   "its priority"});
    EXPECT_TABLES(WRITTEN_AS,
                  {RANKS "kernel\na,1,10,-8,zephyr\nb,1,20\n",
                   "subject,task,wcet,period,priority,kernel\nt,a,1,10,-8,zephyr\nt,b,1,20,0,\n"});
}
END_TEST

START_TEST(levels_ties_and_thresholds)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {RANKS "levels\na,1,10,2,9;5..2;4..6;-3..-1\n",
         " fifo levels=-3..-1 levels=2..6 levels=9..9\n"},
        {RANKS "levels,isr,isr_levels\na,1,10,2,given,,given\nb,1,10,3\nc,1,10,7\nd,1,10,5,,yes\n",
         " levels=2..3 levels=7..7 isr_levels=5..5\n"},
        {RANKS "kernel\na,1,10,2,linux\nb,1,10,2\nc,1,10,7\n", " fifo levels=2..7\n"},
        {RANKS "core\na,1,5,20,0\nb,1,10,10,0\nc,1,5,20,1\nd,1,10,10,1\n", "tick=1 none\n"},
        {RANKS "ties\na,1,10,2,rows\nb,1,10,2\n", " none rows\n"},
        {RANKS "threshold\na,1,10,9\nb,1,10,5\nc,1,10,1,7\n", " threshold=b\n"});
    EXPECT_TABLES(WARNED_WITH,
                  {RANKS "levels\na,1,10,2,6\n",
                   "t.csv:2: levels: this is the one number 6; for that many levels, write 1..6"},
                  {RANKS "threshold\na,1,10,5,2\n",
                   "t.csv:2: threshold: has no effect, since it is below the priority of \"a\""},
                  {RANKS "threshold,isr\na,1,10,5,7,yes\n",
                   "t.csv:2: threshold: ignored, since \"a\" is an interrupt handler"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {RANKS "levels\na,1,10,2,1..6\nb,1,10,3,1-6\n",
         "t.csv:3: levels: \"1-6\" is not a list of numbers (try 1..6, 2..5;9 or given)"});
}
END_TEST

#define JOBS "task,wcet,pmin,jitter,burst,arrivals,delays,executions\n"

START_TEST(jobs_may_be_late_short_and_simultaneous)
{
    EXPECT_TABLES(
        MODEL_HOLDS,
        {JOBS "a,4,10,2,2,0;0;10,0;0.5,3\n", "sequence 1: 3 jobs @0 @0 @100 J2=5 C1=30\n"},
        {"task,wcet,period,jitter,triggers,arrivals,delays\na,1,10,2,b,,2\nb,1,,1,,,0;1\n",
         "sequence 1: 2 jobs J1=2 0 jobs J2=1\n"},
        {"task,wcet,type,arrivals\na,4,background,0;1;90\n", "3 jobs @0 @1 @90\n"});
    EXPECT_TABLES(WRITTEN_AS, {JOBS "a,4,10,2,,0;10,500us;0,3;4\n",
                               "subject,task,wcet,min_interarrival,jitter,burst,sequence,arrivals,"
                               "delays,executions\nt,a,4,10,2,,1,0;10,0.5,3\n"});
    EXPECT_TABLES(WARNED_WITH, {JOBS "a,4,10,,2,0;0;0\n",
                                "t.csv:2: arrivals: the gap of 0 ms before 0 is outside the range "
                                "of \"a\", 10 to 20; it is simulated as listed"});
    EXPECT_TABLES(
        REFUSED_WITH,
        {JOBS "a,4,10,2,,0,3\n", "t.csv:2: delays: 3 ms is above the jitter of \"a\", 2 ms"},
        {JOBS "a,4,10,2,,0,,5\n", "t.csv:2: executions: 5 ms is above the wcet of \"a\", 4 ms"},
        {JOBS "a,4,10,2,,0,,0\n", "t.csv:2: executions: must be above 0"},
        {JOBS "a,4,10,2,,10;0,1\n",
         "t.csv:2: arrivals: must be in time order, since the jobs have delays or executions"});
}
END_TEST

SUITE("rules", locks_have_lengths_and_protocols, locks_that_cannot_be, jobs_have_more_to_them,
      handlers_are_above_threads, a_kernel_sets_defaults, levels_ties_and_thresholds,
      jobs_may_be_late_short_and_simultaneous)
