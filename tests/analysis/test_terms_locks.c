/* Locks that leave no bound, and each term of spinning across bound cores. */
#include "support/pinned_bounds.h"

START_TEST(locks_that_do_not_lift_their_holder)
{
    expect_bounds("no protocol", "top=1 hi=6 mid=4 lo=7",
                  "task,priority,wcet,period,resources,protocol\n"
                  "top,4,1,50,,none\n"
                  "hi,3,1,50,L:1ms,\n"
                  "mid,2,2,50,,\n"
                  "lo,1,3,50,L:2ms,\n");
    expect_bounds("no protocol, but the holder is not preempted", "v=4",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,2,1,50,L:1ms,,none\n"
                  "lo,1,3,50,L:2ms,no,\n");
    expect_bounds("a ceiling lock inside one that inherits", "v=13 mid=13",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit;B=ceiling\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n"
                  "other,2,5,50,,\n");
    expect_bounds("a lock that blocks across cores", "top=1 v=4 lo=3",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "top,3,1,50,0,,inherit\n"
                  "v,2,1,50,0,L:1ms,\n"
                  "lo,1,1,50,0,,\n"
                  "far,1,2,50,1,L:2ms,\n");
    expect_bounds("the same, inside a lock that the task needs", "v=none",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,2,1,50,0,A:1ms,inherit\n"
                  "lo,1,3,50,0,A:3ms@0ms;L:1ms@1ms,\n"
                  "far,1,2,50,1,L:2ms,\n");
    expect_bounds("a ceiling lock inside a whole-job lock", "v=13",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit;B=ceiling\n"
                  "mid,2,3,50,A;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n"
                  "other,2,5,50,,\n");
    expect_bounds("a lock with no protocol at the end of a chain", "v=13",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit;B=none\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n"
                  "other,2,5,50,,\n");
}

START_TEST(spinning)
{
    /* a: 3 + 5 of its own, and 3 + 5 while b spins and holds. */
    expect_bounds("the longest holder on each other core", "v=9 a=16 c=9",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,1,2,50,0,X:1ms,spin\n"
                  "a,2,3,50,1,X:2ms,\n"
                  "b,1,4,50,1,X:3ms,\n"
                  "c,1,5,50,2,X:4ms,\n");
    expect_bounds("each request spins, and delays lower tasks", "hi=8 v=9",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "hi,2,2,50,0,X:1ms;X:1ms,spin\n"
                  "v,1,1,50,0,,\n"
                  "far,1,3,50,1,X:3ms,\n");
    expect_bounds("the holder's own nested wait", "v=6",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,1,1,50,0,X:1ms,spin\n"
                  "holder,1,3,50,1,X:3ms@0ms;Y:1ms@1ms,\n"
                  "far,1,2,50,2,Y:2ms,\n");
    expect_bounds("a blocker's nested wait", "v=6",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,2,1,50,0,,spin\n"
                  "lo,1,3,50,0,X:3ms@0ms;Y:1ms@1ms,\n"
                  "far,1,2,50,1,Y:2ms,\n");
    expect_bounds("each handler job that interrupts the holder", "v=7",
                  "task,priority,wcet,period,core,isr,resources,protocol\n"
                  "v,1,1,50,0,,X:1ms,spin\n"
                  "irq,1,1,3,1,yes,,\n"
                  "holder,1,4,50,1,,X:4ms,\n");
    expect_bounds("but none under mask", "v=5",
                  "task,priority,wcet,period,core,isr,resources,protocol\n"
                  "v,1,1,50,0,,X:1ms,mask\n"
                  "irq,1,1,3,1,yes,,\n"
                  "holder,1,4,50,1,,X:4ms,\n");
    expect_bounds("the jitter of that handler", "v=8",
                  "task,priority,wcet,period,jitter,core,isr,resources,protocol\n"
                  "v,1,1,50,,0,,X:1ms,spin\n"
                  "irq,1,2,8,5,1,yes,,\n"
                  "holder,1,3,50,,1,,X:3ms,\n");
    expect_bounds("the burst of that handler", "v=6",
                  "task,priority,wcet,min_interarrival,burst,core,isr,resources,protocol\n"
                  "v,1,1,50,,0,,X:1ms,spin\n"
                  "irq,1,1,20,2,1,yes,,\n"
                  "holder,1,3,50,,1,,X:3ms,\n");
    /* The handler costs 1 + 2. */
    expect_bounds("the spinning of that handler", "v=7",
                  "task,priority,wcet,period,core,isr,resources,protocol\n"
                  "v,1,1,50,0,,X:1ms,spin;M=mask\n"
                  "irq,1,1,50,1,yes,M:1ms,\n"
                  "holder,1,3,50,1,,X:3ms,\n"
                  "far,1,2,50,2,,M:2ms,\n");
    expect_bounds("a handler of the spinner's core counts once", "v=5",
                  "task,priority,wcet,period,core,isr,resources,protocol\n"
                  "v,1,1,50,0,,X:1ms,spin\n"
                  "irq,1,1,50,0,yes,,\n"
                  "holder,1,3,50,1,,X:3ms,\n");
    expect_bounds("no bound if the holder's handler is triggered", "v=none",
                  "task,priority,wcet,period,core,isr,triggers,resources,protocol\n"
                  "v,1,1,50,0,,,X:1ms,spin\n"
                  "irq,1,1,,1,yes,,,\n"
                  "holder,1,3,50,1,,irq,X:3ms,\n");
    expect_bounds("nor if it can wait for a thread", "v=none",
                  "task,priority,wcet,period,core,isr,resources,protocol\n"
                  "v,1,1,50,0,,X:1ms,spin;L=inherit\n"
                  "irq,1,1,50,1,yes,L:1ms,\n"
                  "holder,2,3,50,1,,X:3ms,\n"
                  "lo,1,9,50,1,,L:9ms,\n");
    expect_bounds("the holder's wait two levels down", "v=6",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "v,1,1,50,0,X:1ms,spin\n"
                  "holder,1,3,50,1,X:3ms@0ms;Y:2ms@0ms;Z:1ms@1ms,\n"
                  "far,1,2,50,2,Z:2ms,\n");
    expect_bounds("spinning in a final region blocks", "v=8",
                  "task,priority,wcet,period,core,resources,final_region,protocol\n"
                  "v,2,1,50,0,,,spin\n"
                  "lo,1,5,50,0,X:1ms@3ms,3,\n"
                  "far,1,4,50,1,X:4ms,,\n");
}

START_TEST(spin_holders_that_others_can_outrank)
{
    expect_bounds("a waiter on another core lifts a job above the holder", "v=none",
                  "task,isr,priority,wcet,period,core,resources,protocol\n"
                  "irq,yes,1,1,100,1,R:1ms,inherit;X=spin\n"
                  "holder,no,2,2,100,0,X:2ms,\n"
                  "lo,no,1,20,100,0,R:20ms,\n"
                  "v,no,3,1,100,2,X:1ms,\n");
    expect_bounds("but not above a mask", "v=3",
                  "task,isr,priority,wcet,period,core,resources,protocol\n"
                  "irq,yes,1,1,100,1,R:1ms,inherit;X=mask\n"
                  "holder,no,2,2,100,0,X:2ms,\n"
                  "lo,no,1,20,100,0,R:20ms,\n"
                  "v,no,3,1,100,2,X:1ms,\n");
}

SUITE("terms: locks", locks_that_do_not_lift_their_holder, spinning,
      spin_holders_that_others_can_outrank)
