/* Each term of blocking by ceilings and by inheritance. */
#include "support/pinned_bounds.h"

START_TEST(ceilings)
{
    expect_bounds("the longest one section, up to the ceiling", "top=1 v=5 mid=9 lo=11",
                  "task,priority,wcet,period,resources,protocol\n"
                  "top,4,1,50,,ceiling\n"
                  "v,3,1,50,L:1ms,\n"
                  "mid,2,4,50,L:2ms,\n"
                  "lo,1,5,50,L:3ms,\n");
    expect_bounds("an inner section with a higher ceiling", "v=3 mid=7",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,B:1ms,ceiling\n"
                  "mid,2,1,50,A:1ms,\n"
                  "lo,1,6,50,A:5ms@0ms;B:2ms@1ms,\n");
    expect_bounds("a short job goes from its section into its final region", "v=6",
                  "task,priority,wcet,period,resources,final_region,protocol\n"
                  "v,2,1,50,L:1ms,,ceiling\n"
                  "lo,1,10,50,L:3ms@0ms,2,\n");
    expect_bounds("but not past its wcet", "v=5",
                  "task,priority,wcet,period,resources,final_region,protocol\n"
                  "v,2,1,50,L:1ms,,ceiling\n"
                  "lo,1,10,50,L:3ms@6ms,2,\n");
    expect_bounds("no job waits at a ceiling, so none pays more switches", "v=7 lo=10",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "v,2,2,50,L:1ms,ceiling,1\n"
                  "lo,1,4,50,L:3ms,,\n");
    expect_bounds("mask blocks handlers, and spin only threads", "irq=3 v=5",
                  "task,priority,wcet,period,isr,resources,protocol\n"
                  "irq,1,1,50,yes,,spin;M=mask\n"
                  "v,2,1,50,,,\n"
                  "lo,1,5,50,,S:3ms;M:2ms,\n");
    expect_bounds("a section without a start may lie just before that region", "v=6",
                  "task,priority,wcet,period,resources,final_region,protocol\n"
                  "v,2,1,50,L:1ms,,ceiling\n"
                  "lo,1,10,50,L:3ms,2,\n");
    /* Each job costs 2 + 2, and 2 for each lock. */
    expect_bounds("a job that can inherit can also wait at a ceiling", "lo=16",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "hi,2,2,50,A:1ms;B:1ms,inherit;B=ceiling,1\n"
                  "lo,1,2,50,A:1ms;B:1ms,,\n");
    expect_bounds("so can any, if a holder can be blocked inside", "lo=14",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "hi,2,1,50,A:1ms@0ms;B:1ms@0ms,none;A=ceiling,1\n"
                  "lo,1,1,50,A:1ms@0ms;B:1ms@0ms,,\n");
    expect_bounds("or wait there for a holder that is", "lo=24",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "hi,3,2,50,A:2ms@0ms;B:1ms@1ms,inherit;A=ceiling;C=none,1\n"
                  "mid,2,2,50,B:2ms@0ms;C:1ms@1ms,,\n"
                  "lo,1,2,50,A:1ms;C:1ms,,\n");
    /* v costs 1 + 2, and mid 1 + 2 + 2. */
    expect_bounds("or for one on another core", "v=8",
                  "task,priority,wcet,period,core,resources,preemptive,protocol,switch_cost\n"
                  "v,3,1,50,0,,,inherit;A=ceiling,1\n"
                  "mid,2,1,50,0,A:1ms,no,,\n"
                  "lo,1,2,50,0,A:2ms@0ms;B:1ms@1ms,,,\n"
                  "far,1,1,50,1,B:1ms,,,\n");
    expect_bounds("a ceiling keeps out no other core", "v=8",
                  "task,priority,wcet,period,core,resources,preemptive,protocol,switch_cost\n"
                  "v,2,1,50,0,,,ceiling,1\n"
                  "lo,1,1,50,0,L,no,,\n"
                  "far,1,1,50,1,L,,,\n");
}

START_TEST(inheritance)
{
    expect_bounds("one section of each lock", "v=4",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,L:1ms,inherit\n"
                  "mid,2,4,50,L:2ms,\n"
                  "lo,1,5,50,L:3ms,\n");
    expect_bounds("one section of each task", "v=5",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,2,2,50,A:1ms;B:1ms,inherit\n"
                  "lo,1,6,50,A:2ms;B:3ms,\n");
    expect_bounds("other locks of other tasks add up", "v=7",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,2,50,A:1ms;B:1ms,inherit\n"
                  "mid,2,4,50,A:2ms,\n"
                  "lo,1,5,50,B:3ms,\n");
    expect_bounds("a task between the users is blocked too", "top=1 v=7",
                  "task,priority,wcet,period,resources,protocol\n"
                  "top,4,1,50,,inherit\n"
                  "hi,3,1,50,L:1ms,\n"
                  "v,2,2,50,,\n"
                  "lo,1,5,50,L:3ms,\n");
    expect_bounds("a chain of nested locks", "v=8",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n");
    expect_bounds("a section adds to a job that is not preempted", "v=7",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,3,1,50,L:1ms,,inherit\n"
                  "mid,2,4,50,,no,\n"
                  "lo,1,3,50,L:2ms,,\n");
    expect_bounds("unless its holder is not preempted either", "v=5",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,3,1,50,L:1ms,,inherit\n"
                  "mid,2,4,50,,no,\n"
                  "lo,1,3,50,L:2ms,no,\n");
    /* v: 2 + 2 + 2 of its own, and 3 of blocking. */
    expect_bounds("two switches for each wait", "v=9 lo=14",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "v,2,2,50,L:1ms,inherit,1\n"
                  "lo,1,4,50,L:3ms,,\n");
    /* v: 1 + 2 + 2 of its own, and 2 + 2 and 3 + 2 of blocking. */
    expect_bounds("whole-job locks are one wait, and are held over both switches", "v=14",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "v,3,1,50,A;B,inherit,1\n"
                  "mid,2,2,50,A,,\n"
                  "lo,1,3,50,B,,\n");
    /* Two jobs of hi get in before the last 2 ms. */
    expect_bounds("a job is shielded only after its last wait", "v=10",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "hi,3,1,4,,,inherit\n"
                  "v,2,6,50,L:1ms@4ms,no,\n"
                  "lo,1,2,50,L:2ms@0ms,,\n");
    expect_bounds("a section adds to a lower job that is not preempted", "v=7",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,3,1,50,L:1ms,,inherit\n"
                  "mid,2,3,50,L:2ms,,\n"
                  "lo,1,4,50,,no,\n");
    expect_bounds("unless that job holds the lock throughout", "v=5",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,3,1,50,L:1ms,,inherit\n"
                  "mid,2,2,50,L:2ms,,\n"
                  "lo,1,4,50,L,no,\n");
    /* All of mid, the section of lo, and all of x. */
    expect_bounds("a holder that is not preempted can be blocked inside", "v=12",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,4,1,50,A:1ms,,inherit\n"
                  "mid,3,4,50,A:3ms@0ms;B:1ms@1ms,no,\n"
                  "lo,2,2,50,B:2ms,,\n"
                  "x,1,5,50,,no,\n");
    /* v: 1 + 4 of its own. lo: 3 + 2, with a wait and its last switch. */
    expect_bounds("the switches on the way into a final region", "v=13",
                  "task,priority,wcet,period,resources,final_region,protocol,switch_cost\n"
                  "v,2,1,50,L:1ms,,inherit,1\n"
                  "lo,1,10,50,L:3ms@0ms,2,,\n");
    expect_bounds("a waiter on another core lifts the holder with its own level", "v=4",
                  "task,priority,wcet,period,core,resources,preemptive,protocol\n"
                  "v,3,1,50,0,,,inherit\n"
                  "lo,1,3,50,0,L:3ms,,\n"
                  "far,2,2,50,1,L:1ms,no,\n");
}

START_TEST(nested_locks)
{
    expect_bounds("a chain through a whole-job lock", "v=8",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit\n"
                  "mid,2,3,50,A;B:1ms@1ms,\n"
                  "lo,1,4,50,B:4ms,\n");
    expect_bounds("a chain through three levels of nesting", "v=8",
                  "task,priority,wcet,period,resources,protocol\n"
                  "v,3,1,50,A:1ms,inherit\n"
                  "mid,2,3,50,A:3ms@0ms;B:2ms@0ms;C:1ms@1ms,\n"
                  "lo,1,4,50,C:4ms,\n");
    expect_bounds("a chain through three tasks, in any order of rows", "v=10",
                  "task,priority,wcet,period,resources,protocol\n"
                  "c,1,4,50,C:4ms,inherit\n"
                  "b,2,2,50,B:2ms@0ms;C:1ms@1ms,\n"
                  "a,3,3,50,A:3ms@0ms;B:1ms@1ms,\n"
                  "v,4,1,50,A:1ms,\n");
    /* v: 1 + 4 of its own, 3 + 2 of mid and 4 of lo. */
    expect_bounds("an inner wait's switches lengthen the outer section", "v=14",
                  "task,priority,wcet,period,resources,protocol,switch_cost\n"
                  "v,3,1,50,A:1ms,inherit,1\n"
                  "mid,2,3,50,A:3ms@0ms;B:1ms@1ms,,\n"
                  "lo,1,4,50,B:4ms,,\n");
    /* So the job of hi that arrives at 4 goes first. */
    expect_bounds("a blocked holder may have run none of its section", "v=8",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "hi,4,1,4,,,inherit\n"
                  "v,3,3,50,A:1ms@0ms,no,\n"
                  "mid,2,2,50,A:2ms@0ms;B:1ms@1ms,,\n"
                  "lo,1,1,50,B:1ms,,\n");
    /* The section of B, and all of x. */
    expect_bounds("a section that may lie anywhere covers no other", "v=8",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "v,3,2,50,A:1ms;B:1ms,,inherit;A=ceiling\n"
                  "lo,2,4,50,A:3ms;B:1ms@1ms,,\n"
                  "x,1,5,50,,no,\n");
}

START_TEST(a_job_is_shielded_only_after_its_last_wait)
{
    expect_bounds("in a final region", "v=10",
                  "task,priority,wcet,period,resources,final_region,protocol\n"
                  "hi,3,1,4,,,inherit\n"
                  "v,2,6,50,L:1ms@4ms,5,\n"
                  "lo,1,2,50,L:2ms@0ms,,\n");
    expect_bounds("a section without a start may come last", "v=11",
                  "task,priority,wcet,period,resources,preemptive,protocol\n"
                  "hi,3,1,4,,,inherit\n"
                  "v,2,6,50,L:1ms,no,\n"
                  "lo,1,2,50,L:2ms@0ms,,\n");
    /* 1 of blocking, 4 of its own and two jobs of hi come before the last 2. */
    expect_bounds("the switches of that wait are not shielded", "v=13",
                  "task,priority,wcet,period,resources,preemptive,protocol,switch_cost\n"
                  "hi,3,1,7,,,inherit,1\n"
                  "v,2,2,50,L:1ms@1ms,no,,\n"
                  "lo,1,1,50,L:1ms,,,\n");
    /* 3 of blocking, 2 of its own and two jobs of hi come before the last 3. */
    expect_bounds("nor those of a wait for a whole-job lock", "v=14",
                  "task,priority,wcet,period,resources,preemptive,protocol,switch_cost\n"
                  "hi,3,1,7,,,inherit,1\n"
                  "v,2,1,50,L,no,,\n"
                  "lo,1,1,50,L,,,\n");
}

SUITE("terms: blocking", ceilings, inheritance, nested_locks,
      a_job_is_shielded_only_after_its_last_wait)
