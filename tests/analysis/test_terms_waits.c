/* Each term of the bounds for waits, shared threads, and locks whose holder may stand still. */
#include "support/pinned_bounds.h"

START_TEST(a_task_that_waits)
{
    expect_bounds("its waits", "v=9",
                  "task,priority,wcet,period,waits\n"
                  "v,1,2,50,3ms@0ms;4ms@1ms\n");
    expect_bounds("two switches for each", "v=9",
                  "task,priority,wcet,period,waits,switch_cost\n"
                  "v,1,2,50,3ms,1\n");
    expect_bounds("waits that pass the deadline are a sure miss", "v=11:no",
                  "task,priority,wcet,period,waits,deadline\n"
                  "v,1,2,50,9ms,10\n");
    expect_bounds("blocking comes again after each wait", "v=17",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "v,2,3,50,1ms@1ms;1ms@2ms,,mask\n"
                  "lo,1,9,50,,X:4ms,\n");
    expect_bounds("it can be preempted during a wait, though not when it runs", "v=11",
                  "task,priority,wcet,period,waits,preemptive\n"
                  "hi,2,2,4,,\n"
                  "v,1,3,50,2ms,no\n");
    expect_bounds("nor does its threshold count", "v=11",
                  "task,priority,wcet,period,waits,threshold\n"
                  "hi,2,2,4,,\n"
                  "v,1,3,50,2ms,2\n");
    expect_bounds("one that does not wait keeps its core", "v=9",
                  "task,priority,wcet,period,waits,preemptive,threshold\n"
                  "hi,3,2,9,1ms,,\n"
                  "v,2,5,50,,no,\n");
    expect_bounds("but its threshold earns nothing", "v=11",
                  "task,priority,wcet,period,waits,threshold\n"
                  "hi,3,2,9,1ms,\n"
                  "v,2,5,50,,3\n");
}

START_TEST(tasks_below_one_that_waits)
{
    expect_bounds("a higher job may come as late as its bound allows", "v=18",
                  "task,priority,wcet,period,waits\n"
                  "top,3,3,5,\n"
                  "hi,2,3,21,2ms\n"
                  "v,1,3,99,\n");
    expect_bounds("or count its waits as jitter", "v=27",
                  "task,priority,wcet,period,waits\n"
                  "top,3,20,99,\n"
                  "hi,2,4,30,1ms\n"
                  "v,1,3,99,\n");
    expect_bounds("which the tasks above it then get too", "v=19",
                  "task,priority,wcet,period,waits\n"
                  "top,4,10,99,\n"
                  "mid,3,1,9,\n"
                  "hi,2,4,20,1ms\n"
                  "v,1,2,99,\n");
    expect_bounds("but not if there is blocking", "v=32",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "top,3,20,99,,,mask\n"
                  "hi,2,4,32,1ms,,\n"
                  "v,1,3,99,,,\n"
                  "lo,0,1,99,,X:1ms,\n");
    expect_bounds("nor if it can pass its period", "v=23",
                  "task,priority,wcet,period,waits\n"
                  "top,3,3,13,\n"
                  "hi,2,2,4,1ms\n"
                  "v,1,3,99,\n");
    expect_bounds("a row is put off by the wait of another", "v=11",
                  "task,priority,wcet,period,waits,thread\n"
                  "a,2,3,16,,w\n"
                  "b,2,1,99,9ms,w\n"
                  "v,1,4,99,,\n");
    expect_bounds("and by a lower task that naps in its lock", "v=11",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "hi,3,3,16,,L:1ms,inherit\n"
                  "v,2,4,99,,,\n"
                  "lo,1,1,99,L:9ms,L:1ms,\n");
    expect_bounds("a trigger that waits can pass on jobs from before the window", "v=11",
                  "task,priority,wcet,period,waits,triggers\n"
                  "a,3,1,12,8ms,b\n"
                  "b,2,3,,,\n"
                  "v,1,3,99,,\n");
}

START_TEST(threads)
{
    expect_bounds("each row waits for the others, and for their waits", "a=10 b=10",
                  "task,priority,wcet,period,waits,thread\n"
                  "a,1,1,50,,w\n"
                  "b,1,2,50,7ms,w\n");
    expect_bounds("in any order, also where rows rank equals", "a=3 b=3",
                  "task,priority,wcet,period,waits,thread,ties\n"
                  "a,1,1,50,,w,rows\n"
                  "b,1,2,50,,w,\n");
    expect_bounds("and for the locks that they want", "a=11",
                  "task,priority,wcet,period,waits,resources,protocol,thread\n"
                  "a,2,1,50,,,inherit,w\n"
                  "b,2,1,50,,L:1ms,,w\n"
                  "lo,1,1,50,L:7ms,L:1ms,,\n");
}

START_TEST(naps)
{
    expect_bounds("a higher task's nap holds up a lower user", "v=9",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "hi,2,1,50,L:7ms,L:1ms,inherit\n"
                  "v,1,1,50,,L:1ms,\n");
    expect_bounds("as often as its bound allows", "v=27",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "hi,2,2,14,4ms@0ms;6ms@1ms,L:1ms@1ms,inherit\n"
                  "v,1,3,99,,L:1ms,\n");
    expect_bounds("a lower nap counts once for each section", "v=20",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "v,2,3,50,,L:1ms@0ms;L:1ms@2ms,inherit\n"
                  "lo,1,2,50,7ms@0ms;7ms@1ms,L:1ms@0ms;L:1ms@1ms,\n");
    expect_bounds("but only once for one", "v=12",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "v,2,3,50,,L:1ms@0ms,inherit\n"
                  "lo,1,2,50,7ms@0ms;7ms@1ms,L:1ms@0ms;L:1ms@1ms,\n");
    expect_bounds("unless the lower task cannot be preempted, and takes the lock again", "v=23",
                  "task,priority,wcet,period,waits,resources,protocol,preemptive\n"
                  "v,2,3,50,,L:1ms@0ms,inherit,\n"
                  "lo,1,2,50,7ms@0ms;7ms@1ms,L:1ms@0ms;L:1ms@1ms,,no\n");
    expect_bounds("such a task wakes above others, and runs to its end", "v=12",
                  "task,priority,wcet,period,waits,resources,protocol,preemptive\n"
                  "hi,4,1,99,,L:1ms,inherit,\n"
                  "v,3,1,99,,,,\n"
                  "other,2,4,99,,,,no\n"
                  "lo,1,6,99,1ms@0ms,L:1ms@0ms,,no\n");
    expect_bounds("a wait without a place may lie in any section of its lock", "v=10",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "v,2,1,50,,B:1ms,inherit\n"
                  "lo,1,6,50,A:7ms,A:6ms@0ms;B:1ms@5ms,\n");
    expect_bounds("a wait outside the lock is no nap", "v=2",
                  "task,priority,wcet,period,waits,resources,protocol\n"
                  "v,2,1,50,,L:1ms,inherit\n"
                  "lo,1,3,50,7ms,L:1ms,\n");
    expect_bounds("a job that a waiter lifts can find a ceiling lock held", "mid=24",
                  "task,priority,wcet,period,waits,resources,protocol,preemptive\n"
                  "hi,4,1,99,,A:1ms,inherit;B=ceiling,\n"
                  "x,3,3,8,,,,\n"
                  "mid,2,9,99,1ms@0ms,A:1ms@0ms;B:1ms@8ms,,no\n"
                  "lo,1,2,99,,B:2ms,,\n");
}

START_TEST(locks_across_bound_cores)
{
    expect_bounds("every remote section may get in first", "v=9",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,2,1,50,0,L:1ms,inherit\n"
                  "far,1,8,50,1,L:4ms@0ms;L:4ms@4ms,\n");
    expect_bounds("it is preempted by the tasks above the level that it inherits", "v=6",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "top,4,2,50,1,,inherit\n"
                  "v,3,1,50,0,L:1ms,\n"
                  "mid,2,5,50,1,,\n"
                  "far,1,4,50,1,L:3ms,\n");
    expect_bounds("or above its own, if it inherits none", "v=11",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "top,4,2,50,1,,none\n"
                  "v,3,1,50,0,L:1ms,\n"
                  "mid,2,5,50,1,,\n"
                  "far,1,4,50,1,L:3ms,\n");
    expect_bounds("it is blocked there, and the task again afterwards", "v=13",
                  "task,priority,wcet,period,core,resources,protocol,preemptive\n"
                  "v,3,1,50,0,L:1ms,inherit,\n"
                  "near,2,2,50,0,,,no\n"
                  "other,2,5,50,1,,,no\n"
                  "far,1,4,50,1,L:3ms,,\n");
    expect_bounds("nested locks have no bound", "v=none",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,2,2,50,0,A:2ms@0ms;B:1ms@1ms,inherit\n"
                  "far,1,4,50,1,A:1ms;B:1ms,\n");
    expect_bounds("FreeRTOS stands still during the sections of other cores", "v=5",
                  "task,priority,wcet,period,core,resources,protocol,kernel\n"
                  "v,2,1,50,0,,mask,freertos\n"
                  "far,1,6,50,1,X:4ms,,\n");
    expect_bounds("and on one queue", "v=5",
                  "task,priority,wcet,period,resources,protocol,kernel,cores\n"
                  "v,2,1,50,,mask,freertos,2\n"
                  "far,1,6,50,X:4ms,,,\n");
}

START_TEST(one_queue)
{
    expect_bounds("waits count as if it ran", "v=5",
                  "task,priority,wcet,period,waits,cores\n"
                  "v,1,2,50,3ms,2\n");
    expect_bounds("blocking comes again after each", "v=11",
                  "task,priority,wcet,period,waits,preemptive,cores,tick\n"
                  "v,2,2,50,1ms,,2,1\n"
                  "a,1,4,4,,no,,\n"
                  "b,1,4,4,,no,,\n");
    expect_bounds("a thread serves one row at a time", "a=10",
                  "task,priority,wcet,period,waits,thread,cores\n"
                  "a,1,1,50,,w,2\n"
                  "b,1,2,50,7ms,w,\n");
    expect_bounds("a holder's section and its nap count in full", "v=10",
                  "task,priority,wcet,period,waits,resources,protocol,cores\n"
                  "v,2,1,50,,L:1ms,inherit,2\n"
                  "lo,1,6,50,L:7ms,L:2ms,,\n");
    expect_bounds("a holder that inherits nothing waits for the tasks above it", "v=9",
                  "task,priority,wcet,period,waits,resources,protocol,cores\n"
                  "v,4,1,50,,L:1ms,none,2\n"
                  "a,3,6,50,,,,\n"
                  "b,2,6,50,,,,\n"
                  "lo,1,2,50,,L:2ms,,\n");
    expect_bounds("one that inherits does not", "v=3",
                  "task,priority,wcet,period,waits,resources,protocol,cores\n"
                  "v,4,1,50,,L:1ms,inherit,2\n"
                  "a,3,6,50,,,,\n"
                  "b,2,6,50,,,,\n"
                  "lo,1,2,50,,L:2ms,,\n");
    expect_bounds("it spins for a mask, also beside spin locks and inheritance", "v=10",
                  "task,priority,wcet,period,resources,protocol,cores\n"
                  "v,3,3,50,L:3ms@0ms;M:1ms@2ms,inherit;M=mask;S=spin,3\n"
                  "a,2,2,50,L:2ms,,\n"
                  "b,1,5,50,M:4ms;S:1ms,,\n");
    expect_bounds("nesting joins locks", "v=8",
                  "task,priority,wcet,period,waits,resources,protocol,cores\n"
                  "v,3,1,50,,A:1ms,inherit,3\n"
                  "mid,2,2,50,,A:2ms@0ms;B:1ms@1ms,,\n"
                  "lo,1,5,50,,B:5ms,,\n");
}

START_TEST(sources_and_handlers)
{
    expect_bounds("a triggered task with a gap of its own has both sources", "v=35",
                  "task,priority,wcet,period,triggers\n"
                  "a,3,1,100,b\n"
                  "b,2,4,5,\n"
                  "v,1,2,50,\n");
    expect_bounds("a mask does not hold off a handler above the limit", "fast=1 slow=7",
                  "task,isr,priority,wcet,period,resources,protocol,isr_limit\n"
                  "fast,yes,2,1,50,,mask,1\n"
                  "slow,yes,1,2,50,,,\n"
                  "lo,no,1,5,50,X:4ms,,\n");
    expect_bounds("which interrupts a holder on another core", "v=7",
                  "task,isr,priority,wcet,period,core,resources,protocol,isr_limit\n"
                  "fast,yes,2,2,50,1,,mask,1\n"
                  "slow,yes,1,9,50,1,,,\n"
                  "far,no,1,5,50,1,X:4ms,,\n"
                  "v,no,1,1,50,0,X:1ms,,\n");
}

/* These were found by search: each bound falls if its precaution is left out. */
START_TEST(precautions)
{
    expect_bounds(
        "a row is put off by an earlier row that waits", "t2=9",
        "task,priority,wcet,period,waits,thread,resources,preemptive,core,protocol,cores,tick\n"
        "t0,3,1,11,2ms@0ms,w0,,,1,inherit;B=ceiling,2,1\n"
        "t1,3,5,50,,w0,,no,1,,,\n"
        "t2,1,2,50,,w2,A:1ms@0ms,no,1,,,\n");
    expect_bounds(
        "also if it has no wait itself", "t2=8",
        "task,priority,wcet,period,waits,thread,resources,preemptive,core,protocol,cores,tick\n"
        "t0,3,2,50,,w0,,,0,inherit;B=ceiling,2,1\n"
        "t1,3,2,10,3ms@0ms,w0,,no,0,,,\n"
        "t2,1,2,3,,w2,B:2ms@0ms,,0,,,\n");
    expect_bounds("inside another lock, a lower task may nap again first", "t1=16",
                  "task,priority,wcet,period,waits,resources,protocol,cores,tick\n"
                  "t0,2,2,8,,A:1ms@0ms,inherit;B=ceiling,1,1\n"
                  "t1,1,4,12,4ms@0ms,O1:4ms@0ms;A:1ms@0ms;A:1ms@1ms,,,\n");
    expect_bounds("a lock across cores takes the credit for keeping the core", "t1=28",
                  "task,priority,wcet,period,resources,preemptive,core,protocol,cores,tick\n"
                  "t0,2,4,11,B:4ms@0ms,no,1,inherit;B=ceiling,2,1\n"
                  "t1,1,3,6,B:3ms@0ms,,0,,,\n");
    expect_bounds(
        "a blocked holder of a ceiling lock adds to other blocking", "t0=69",
        "task,priority,wcet,period,waits,thread,resources,preemptive,protocol,cores,tick\n"
        "t0,4,2,50,,w0,B:2ms@0ms,,inherit;B=ceiling,1,1\n"
        "t1,3,3,50,,w1,B:3ms@0ms;A:1ms@0ms,no,,,\n"
        "t2,2,5,50,,w2,,no,,,\n"
        "t3,2,3,50,3ms@0ms;3ms@1ms,w2,A:3ms@0ms,no,,,\n");
    expect_bounds("in a level that suspends, a follower counts for the present job too", "t0=4",
                  "task,priority,wcet,period,waits,triggers\n"
                  "t0,1,1,15,,t1\n"
                  "t1,3,4,,,\n"
                  "t2,2,1,6,2ms@0ms,\n");
    expect_bounds("a rival that wakes lets blockers in again", "t1=4",
                  "task,priority,wcet,period,waits,preemptive,cores\n"
                  "t0,3,3,12,2ms@0ms,,2\n"
                  "t1,2,1,7,,,\n"
                  "t2,1,1,4,3ms@0ms,no,\n");
    expect_bounds("every rival that waits can carry a job in", "t2=17",
                  "task,priority,wcet,period,thread,cores\n"
                  "t0,3,5,10,w0,2\n"
                  "t1,3,5,14,w0,\n"
                  "t2,1,2,50,w2,\n");
    expect_bounds("a job that waits does not keep its core", "t2=9",
                  "task,priority,wcet,period,waits,thread,preemptive,cores\n"
                  "t0,3,3,9,,w0,,2\n"
                  "t1,3,2,8,,w0,,\n"
                  "t2,1,2,50,3ms@0ms,w2,no,\n");
    expect_bounds("between ticks a carried job brings its whole cost", "t3=6",
                  "task,priority,wcet,period,preemptive,cores\n"
                  "t0,4,3,50,,2\n"
                  "t1,3,4,50,no,\n"
                  "t2,2,1,6,,\n"
                  "t3,1,1,8,,\n");
}

SUITE("terms: waits", a_task_that_waits, tasks_below_one_that_waits, threads, naps,
      locks_across_bound_cores, one_queue, sources_and_handlers, precautions)
