/* Each departure of a kernel in opam-kernels(7), beside a kernel that does not have it. */
#include "support/pinned_bounds.h"

START_TEST(freertos)
{
    expect_bounds("an inherited priority lasts to the end of the outer mutex", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,2,1,50,B:1ms,freertos\n"
                  "lo,1,8,50,A:6ms@0ms;B:2ms@1ms,\n");
    expect_bounds("or of the job, if that holds one", "v=8",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,2,1,50,B:1ms,freertos\n"
                  "lo,1,8,50,A;B:2ms@1ms,\n");
    expect_bounds("but not on Linux", "v=3",
                  "task,priority,wcet,period,resources,kernel,protocol\n"
                  "v,2,1,50,B:1ms,linux,inherit\n"
                  "lo,1,8,50,A:6ms@0ms;B:2ms@1ms,,\n");
    expect_bounds("inheritance is not transitive", "v=13",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,3,1,50,A:1ms,freertos\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n"
                  "other,2,5,50,,\n");
    expect_bounds("which takes two lower tasks to matter", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,2,2,50,A:1ms;B:1ms,freertos\n"
                  "lo,1,4,50,A:4ms@0ms;B:1ms@1ms,\n");
    expect_bounds("it is on Linux", "v=8",
                  "task,priority,wcet,period,resources,kernel,protocol\n"
                  "v,3,1,50,A:1ms,linux,inherit\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,,\n"
                  "lo,1,4,50,B:4ms,,\n");
    expect_bounds("with time slicing a job can wait at a ceiling", "v=9",
                  "task,priority,wcet,period,resources,kernel,protocol,switch_cost\n"
                  "v,2,2,50,L:1ms,freertos,ceiling,1\n"
                  "lo,1,4,50,L:3ms,,,\n");
    expect_bounds("but not on OSEK", "v=7",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,2,2,50,L:1ms,osek,1\n"
                  "lo,1,4,50,L:3ms,,\n");
    expect_bounds("from wherever a section without a start may lie", "v=7",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,2,1,50,B:1ms,freertos\n"
                  "lo,1,8,50,A:6ms;B:2ms@1ms,\n");
    expect_bounds("a kept priority passes to the holder of the next mutex", "v=8",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,3,1,50,C:1ms,freertos\n"
                  "mid,2,4,50,A:4ms@0ms;C:1ms@0ms;B:1ms@2ms,\n"
                  "lo,1,3,50,B:3ms,\n");
}

START_TEST(zephyr)
{
    expect_bounds("a negative priority is not preempted", "v=4",
                  "task,priority,wcet,period,kernel\n"
                  "v,-2,1,50,zephyr\n"
                  "lo,-1,3,50,\n");
    expect_bounds("nor is a holder that inherits one", "v=4",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,-2,1,50,,zephyr\n"
                  "waiter,-1,1,50,L:1ms,\n"
                  "lo,1,5,50,L:3ms,\n");
    expect_bounds("but one that inherits 0 is", "v=1",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,-2,1,50,,zephyr\n"
                  "waiter,0,1,50,L:1ms,\n"
                  "lo,1,5,50,L:3ms,\n");
    expect_bounds("giving back an inner mutex drops the priority", "v=11",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,2,50,A:1ms;B:1ms,zephyr\n"
                  "lo,2,4,50,A:4ms@0ms;B:1ms@1ms,\n"
                  "other,2,5,50,,\n");
    expect_bounds("but not on RTEMS", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,2,50,A:1ms;B:1ms,rtems\n"
                  "lo,2,4,50,A:4ms@0ms;B:1ms@1ms,\n");
    /* The section of mid, and that of lo. */
    expect_bounds("a cooperative section does not cover one that is waited for", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,-2,1,50,B:1ms,zephyr\n"
                  "mid,-1,2,50,A:2ms@0ms;B:2ms@0ms,\n"
                  "lo,1,3,50,A:3ms,\n");
    expect_bounds("nor does a whole-job lock", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,-2,1,50,B:1ms,zephyr\n"
                  "mid,-1,2,50,A;B:2ms@0ms,\n"
                  "lo,1,3,50,A:3ms,\n");
    expect_bounds("a cooperative holder does not block a handler", "irq=1",
                  "task,priority,wcet,period,isr,resources,kernel\n"
                  "irq,0,1,50,yes,,zephyr\n"
                  "waiter,-1,1,50,,L:1ms,\n"
                  "lo,1,5,50,,L:3ms,\n");
    expect_bounds("with one queue, it may take a core", "v=2",
                  "task,priority,wcet,period,resources,kernel,cores,tick\n"
                  "v,-2,1,50,,zephyr,2,1\n"
                  "waiter,-1,1,50,L,,,\n"
                  "lo,1,1,50,L:1ms,,,\n");
    expect_bounds("an inherited priority may last to the end of the outer mutex", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,1,50,B:1ms,zephyr\n"
                  "lo,2,8,50,A:6ms@0ms;B:2ms@1ms,\n");
    /* So mid can wait at the ceiling: 8 + 5 + 5. */
    expect_bounds("inheritance is not transitive", "lo=18",
                  "task,priority,wcet,period,resources,kernel,protocol,switch_cost\n"
                  "hi,1,2,50,A:2ms@0ms;B:1ms@1ms,zephyr,inherit;A=ceiling,1\n"
                  "mid,2,1,50,A:1ms,,,\n"
                  "lo,3,1,50,B:1ms,,,\n");
}

START_TEST(a_freed_lock_is_handed_over)
{
    expect_bounds("on Zephyr every lower user blocks", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,1,50,L:1ms,zephyr\n"
                  "mid,2,4,50,L:2ms,\n"
                  "lo,3,5,50,L:3ms,\n");
    expect_bounds("and on RTEMS", "v=6",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,1,50,L:1ms,rtems\n"
                  "mid,2,4,50,L:2ms,\n"
                  "lo,3,5,50,L:3ms,\n");
    expect_bounds("but not on FreeRTOS", "v=4",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,3,1,50,L:1ms,freertos\n"
                  "mid,2,4,50,L:2ms,\n"
                  "lo,1,5,50,L:3ms,\n");
    /* v: 2 + 4 of its own, and 3 + 2 of blocking. */
    expect_bounds("the new holder has yet to be switched in", "v=11",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,1,2,50,L:1ms,rtems,1\n"
                  "lo,2,4,50,L:3ms,,\n");
    /* All of mid, and all of lo. */
    expect_bounds("a waiter that is not preempted is handed it, and runs on", "v=10",
                  "task,priority,wcet,period,resources,preemptive,kernel\n"
                  "v,1,1,50,L:1ms,,rtems\n"
                  "mid,2,4,50,L:2ms@0ms,no,\n"
                  "lo,3,5,50,,no,\n");
    /* The section of lo, and all of x. */
    expect_bounds("a ceiling lock too, to a job that can wait", "v=7",
                  "task,priority,wcet,period,resources,preemptive,kernel,protocol\n"
                  "v,1,1,50,A:1ms,,rtems,ceiling;B=none\n"
                  "x,2,4,50,,no,,\n"
                  "lo,3,3,50,A:2ms@0ms;B:1ms@2ms,,,\n"
                  "other,4,1,50,B:1ms,,,\n");
    /* So the job of hi that arrives at 4 goes first. */
    expect_bounds("the new holder has run none of its section", "v=8",
                  "task,priority,wcet,period,resources,preemptive,kernel\n"
                  "hi,1,1,4,,,rtems\n"
                  "v,2,3,50,A:1ms@0ms,no,\n"
                  "lo,3,3,50,A:3ms,,\n");
}

START_TEST(whole_job_locks_are_taken_one_by_one)
{
    /* v pays for two waits, 1 + 2 + 4. Without a kernel the bound is 14. */
    expect_bounds("on FreeRTOS", "v=16",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,3,1,50,A;B,freertos,1\n"
                  "mid,2,2,50,A,,\n"
                  "lo,1,3,50,B,,\n");
    expect_bounds("on Linux", "v=16",
                  "task,priority,wcet,period,resources,kernel,protocol,switch_cost\n"
                  "v,3,1,50,A;B,linux,inherit,1\n"
                  "mid,2,2,50,A,,,\n"
                  "lo,1,3,50,B,,,\n");
    expect_bounds("on OSEK", "v=16",
                  "task,priority,wcet,period,resources,kernel,protocol,switch_cost\n"
                  "v,3,1,50,A;B,osek,inherit,1\n"
                  "mid,2,2,50,A,,,\n"
                  "lo,1,3,50,B,,,\n");
    /* Each holder also has its own wait to pay for. */
    expect_bounds("on Zephyr", "v=20",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,1,1,50,A;B,zephyr,1\n"
                  "mid,2,2,50,A,,\n"
                  "lo,3,3,50,B,,\n");
    expect_bounds("on RTEMS", "v=20",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,1,1,50,A;B,rtems,1\n"
                  "mid,2,2,50,A,,\n"
                  "lo,3,3,50,B,,\n");
    expect_bounds("so they form chains", "v=8",
                  "task,priority,wcet,period,resources,kernel,protocol\n"
                  "v,3,1,50,A,linux,inherit\n"
                  "mid,2,3,50,A;B,,\n"
                  "lo,1,4,50,B,,\n");
    expect_bounds("which they do not when taken at once", "v=4",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A,inherit\n"
                  "mid,2,3,50,A;B,\n"
                  "lo,1,4,50,B,\n");
    expect_bounds("a holder may still wait for the second", "v=10",
                  "task,priority,wcet,period,resources,kernel,switch_cost\n"
                  "v,2,1,50,B:1ms,freertos,1\n"
                  "lo,1,1,50,A;B,,\n");
    /* v: 1 + 4 of its own, 2 of mid, and 4 + 4 of lo. */
    expect_bounds("a job that is not preempted may be switched in without its lock", "v=15",
                  "task,priority,wcet,period,resources,preemptive,kernel,switch_cost\n"
                  "v,3,1,50,L:1ms,,freertos,1\n"
                  "mid,2,2,50,L:2ms,,,\n"
                  "lo,1,4,50,L,no,,\n");
    expect_bounds("on CAN", "v=11",
                  "task,priority,wcet,period,resources,kernel\n"
                  "v,1,1,50,A,can\n"
                  "mid,2,2,50,A;B,\n"
                  "lo,3,3,50,B,\n"
                  "other,2,5,50,,\n");
}

START_TEST(can)
{
    expect_bounds("a frame that arrives as the bus falls idle competes", "v=9",
                  "task,priority,wcet,period,kernel\n"
                  "a,1,2,4,can\n"
                  "v,2,3,20,\n"
                  "lo,3,2,20,\n");
}

START_TEST(handlers_and_triggers)
{
    expect_bounds("handlers do not preempt each other on Linux", "v=7",
                  "task,isr,priority,wcet,period,kernel\n"
                  "v,yes,2,2,50,linux\n"
                  "lo,yes,1,5,50,\n");
    expect_bounds("they do on OSEK", "v=2",
                  "task,isr,priority,wcet,period,kernel\n"
                  "v,yes,2,2,50,osek\n"
                  "lo,yes,1,5,50,\n");
    expect_bounds("the first task to be woken preempts the sender", "lo=13 v=1/13",
                  "task,priority,wcet,period,triggers,kernel\n"
                  "lo,1,2,50,mid;v,freertos\n"
                  "mid,2,10,,,\n"
                  "v,3,1,,,\n");
    expect_bounds("unless that is cooperative", "lo=2 v=1/3",
                  "task,priority,wcet,period,triggers,kernel,preemptive\n"
                  "lo,1,2,50,mid;v,freertos,no\n"
                  "mid,2,10,,,,\n"
                  "v,3,1,,,,\n");
    expect_bounds("a handler that is woken preempts a handler", "v=1/7",
                  "task,isr,priority,wcet,period,triggers,core,kernel\n"
                  "lo,yes,6,1,50,hi;v,0,freertos\n"
                  "hi,yes,5,5,,,0,\n"
                  "v,no,3,1,,,1,\n");
    expect_bounds("and a cooperative thread", "v=1/7",
                  "task,isr,priority,wcet,period,triggers,core,kernel,preemptive\n"
                  "lo,no,1,1,50,hi;v,0,freertos,no\n"
                  "hi,yes,5,5,,,0,,\n"
                  "v,no,3,1,,,1,,\n");
    expect_bounds("without a kernel they are sent at once", "lo=2 v=1/3",
                  "task,priority,wcet,period,triggers\n"
                  "lo,1,2,50,mid;v\n"
                  "mid,2,10,,\n"
                  "v,3,1,,\n");
}

SUITE("terms: kernels", freertos, zephyr, a_freed_lock_is_handed_over,
      whole_job_locks_are_taken_one_by_one, can, handlers_and_triggers)
