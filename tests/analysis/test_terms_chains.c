/* Each term that triggers add to a bound, on one core and across bound cores. */
#include "support/pinned_bounds.h"

START_TEST(triggered_tasks)
{
    expect_bounds("a chain does not delay itself", "a=2/2 b=3/5",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "a,2,2,20,20,b\n"
                  "b,1,3,,20,\n");
    expect_bounds("nor where it rises in priority", "a=2/2 b=3/5",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "a,1,2,20,20,b\n"
                  "b,2,3,,20,\n");
    expect_bounds("nor does it block itself", "a=2/2 b=3/5",
                  "task,priority,wcet,period,deadline,triggers,preemptive\n"
                  "a,1,2,20,20,b,no\n"
                  "b,2,3,,20,,\n");
    expect_bounds("but another task blocks it", "b=4",
                  "task,priority,wcet,period,deadline,triggers,preemptive\n"
                  "a,2,2,20,20,b,no\n"
                  "b,3,3,,20,,\n"
                  "lo,1,1,20,20,,no\n");
    expect_bounds("a triggered task's own jitter", "b=7/9",
                  "task,priority,wcet,period,deadline,triggers,jitter\n"
                  "a,2,2,20,20,b,\n"
                  "b,1,3,,20,,4\n");
    expect_bounds("another job counts once from end to end", "a=5 b=5/7",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "hi,3,3,20,20,\n"
                  "b,2,2,,20,\n"
                  "a,1,2,20,20,b\n");
    expect_bounds("but once on each core", "a=5 b=6/11",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "x,2,3,20,20,,0\n"
                  "a,1,2,20,20,b,0\n"
                  "y,3,4,20,20,,1\n"
                  "b,2,2,,20,,1\n");
    expect_bounds("each trigger brings a job", "c=6/8",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "a,1,1,20,20,c,0\n"
                  "b,1,2,20,20,c,1\n"
                  "c,1,3,,20,,2\n");
    expect_bounds("and so does each path from one root", "d=6",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "a,1,1,20,20,b;c,0\n"
                  "b,1,1,,20,d,1\n"
                  "c,1,1,,20,d,2\n"
                  "d,1,3,,20,,3\n");
    expect_bounds("a burst is passed on", "b=6",
                  "task,priority,wcet,min_interarrival,burst,deadline,triggers,core\n"
                  "a,1,1,20,2,20,b,0\n"
                  "b,1,3,,,20,,1\n");
    expect_bounds("the end-to-end deadline", "b=3/5:no",
                  "task,priority,wcet,period,deadline,end_to_end,triggers\n"
                  "a,2,2,20,20,,b\n"
                  "b,1,3,,20,4,\n");
    /* The third job can arrive 1 after the first two. */
    expect_bounds("the next job may come from either trigger", "c=8",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "a,1,5,6,20,c,0\n"
                  "b,1,1,50,20,c,1\n"
                  "c,1,3,,20,,2\n");
    /* 2 + 3 + 5, and two jobs of the equal. */
    expect_bounds("an equal delays the chain to its end", "b=9/14",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "hi,3,2,50,50,\n"
                  "equal,2,2,11,50,\n"
                  "b,2,5,,50,\n"
                  "a,1,3,50,50,b\n");
    expect_bounds("a chain that fits its deadline alone", "b=6/8:unknown",
                  "task,priority,wcet,period,deadline,end_to_end,triggers\n"
                  "hi,3,3,20,20,,\n"
                  "a,2,2,20,20,,b\n"
                  "b,1,3,,20,5,\n");
}

START_TEST(chains_that_meet_themselves)
{
    expect_bounds("the second job of a burst waits for what the first triggered", "a=7",
                  "task,priority,wcet,min_interarrival,burst,deadline,triggers\n"
                  "a,1,2,50,2,50,b\n"
                  "b,2,3,,,50,\n");
    /* The second job of b arrives at 4, and ends at 10. */
    expect_bounds("a chain that outlasts its period", "b=6/7",
                  "task,priority,wcet,period,deadline,jitter,triggers\n"
                  "a,1,1,6,50,1,b\n"
                  "b,2,5,,50,,\n");
    /* 8 + 4, and two jobs of b. */
    expect_bounds("a successor with jitter of its own", "a=16",
                  "task,priority,wcet,period,deadline,jitter,triggers\n"
                  "a,1,4,19,50,8,b\n"
                  "b,2,2,,50,6,\n");
    /* a: 6 + 1, and two jobs of c. b: its second job arrives at 9 and ends at 15. */
    expect_bounds("a successor by way of a lower task", "a=17 b=6/11",
                  "task,priority,wcet,period,deadline,jitter,triggers\n"
                  "a,2,1,15,50,6,b\n"
                  "b,1,4,,50,,c\n"
                  "c,3,5,,50,,\n");
    /* a: 1 and two jobs of b. b: 8 + 4 and two jobs of c. */
    expect_bounds("jitter splits the chain's busy window", "a=9 b=22/31",
                  "task,priority,wcet,period,deadline,jitter,triggers\n"
                  "a,1,1,17,50,,b;c\n"
                  "b,2,4,,50,8,\n"
                  "c,3,5,,50,,\n");
    expect_bounds("at full load, the chain's work counts", "a=4",
                  "task,priority,wcet,period,deadline,jitter,triggers\n"
                  "a,1,3,9,50,,b;d\n"
                  "b,3,3,,50,,c\n"
                  "c,2,2,,50,,\n"
                  "d,4,1,,50,1,\n");
    /* Two jobs of b, and five of c, whose jitter is 12 + 1. */
    expect_bounds("bounds are raised until the times from the root agree", "b=9/12",
                  "task,priority,wcet,period,deadline,jitter,triggers,core\n"
                  "hi,2,4,50,50,,,0\n"
                  "a,1,2,5,50,,b,0\n"
                  "b,1,2,,50,,c,1\n"
                  "c,2,1,,50,1,,1\n");
}

START_TEST(tasks_that_a_chain_delays)
{
    expect_bounds("the time since the root is jitter", "b=2/6 v=9",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "a,1,4,10,10,b,0\n"
                  "b,2,2,,10,,1\n"
                  "v,1,5,50,50,,1\n");
    expect_bounds("but not below a whole chain", "v=10",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "a,3,2,10,10,b\n"
                  "b,2,3,,10,\n"
                  "v,1,5,50,50,\n");
    /* b has a jitter of 9, so v meets two of its jobs. */
    expect_bounds("between the tasks of a chain", "a=9 b=2/11 v=9",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "b,3,2,,12,\n"
                  "v,2,5,100,100,\n"
                  "a,1,4,12,12,b\n");
    expect_bounds("a trigger without a bound", "b=none v=none",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "hi,2,9,10,10,,0\n"
                  "a,1,4,10,10,b,0\n"
                  "b,2,1,,10,,1\n"
                  "v,1,1,50,50,,1\n");
    /* Both jobs of d have a jitter of 7. */
    expect_bounds("the slower of two paths sets the jitter", "v=7",
                  "task,priority,wcet,period,deadline,triggers,core\n"
                  "a,1,1,10,10,b;c,0\n"
                  "b,1,6,,10,d,1\n"
                  "c,1,1,,10,d,2\n"
                  "d,2,1,,10,,3\n"
                  "v,1,3,50,50,,3\n");
}

SUITE("terms: chains", triggered_tasks, chains_that_meet_themselves, tasks_that_a_chain_delays)
