/* Each term of the bound for cores that share one queue, with arrivals on the tick. */
#include "support/pinned_bounds.h"

START_TEST(rivals)
{
    expect_bounds("a job waits only while every core is taken", "a=3 b=4 v=5",
                  "task,priority,wcet,period,cores,tick\n"
                  "a,3,3,50,2,1\n"
                  "b,2,4,50,,\n"
                  "v,1,2,50,,\n");
    expect_bounds("the rivals' work is spread over the cores", "v=4",
                  "task,priority,wcet,period,cores,tick\n"
                  "a,4,2,50,2,1\n"
                  "b,3,2,50,,\n"
                  "c,2,2,50,,\n"
                  "v,1,1,50,,\n");
    /* Without it the bound would be 6. */
    expect_bounds("a job that is carried in", "c=5 v=7",
                  "task,priority,wcet,period,cores,tick\n"
                  "a,4,2,50,2,1\n"
                  "b,3,2,50,,\n"
                  "c,2,3,6,,\n"
                  "v,1,3,50,,\n");
    expect_bounds("a rival's jitter", "v=7",
                  "task,priority,wcet,period,jitter,cores,tick\n"
                  "a,3,2,6,4,2,1\n"
                  "b,2,10,50,,,\n"
                  "v,1,3,50,,,\n");
    expect_bounds("a rival's burst", "v=7",
                  "task,priority,wcet,min_interarrival,burst,cores,tick\n"
                  "a,3,2,50,2,2,1\n"
                  "b,2,10,50,,,\n"
                  "v,1,3,50,,,\n");
    expect_bounds("the task's own jitter", "v=7",
                  "task,priority,wcet,period,jitter,cores,tick\n"
                  "a,3,3,50,,2,1\n"
                  "b,2,4,50,,,\n"
                  "v,1,2,50,2,,\n");
    expect_bounds("switches", "v=9",
                  "task,priority,wcet,period,switch_cost,cores,tick\n"
                  "a,3,3,50,1,2,1\n"
                  "b,2,4,50,,,\n"
                  "v,1,2,50,,,\n");
    expect_bounds("equals are rivals", "v=5",
                  "task,priority,wcet,period,ties,cores,tick\n"
                  "v,1,2,50,fifo,2,1\n"
                  "a,1,3,50,,,\n"
                  "b,1,4,50,,,\n");
    expect_bounds("a rival without a bound takes a core", "v=5",
                  "task,priority,wcet,period,type,cores,tick\n"
                  "idle,3,1,,background,2,1\n"
                  "a,2,2,50,,,\n"
                  "v,1,3,50,,,\n");
    /* b comes up to 5 ms after the arrival of a, so two of its jobs fall in the window. */
    expect_bounds("a triggered rival's jitter", "v=8",
                  "task,priority,wcet,period,deadline,triggers,cores,tick\n"
                  "x,5,20,100,100,,3,1\n"
                  "y,4,20,100,100,,,\n"
                  "b,3,2,,50,,,\n"
                  "v,2,4,100,100,,,\n"
                  "a,1,1,9,50,b,,\n");
    expect_bounds("so does a rival whose trigger has none", "b=none v=5",
                  "task,priority,wcet,period,deadline,triggers,cores,tick\n"
                  "a,4,2,50,50,,2,1\n"
                  "b,3,1,,50,,,\n"
                  "v,2,3,50,50,,,\n"
                  "late,1,5,4,50,b,,\n");
    expect_bounds("a bound past the deadline may be too high", "v=5:unknown",
                  "task,priority,wcet,period,deadline,cores,tick\n"
                  "a,3,3,50,50,2,1\n"
                  "b,2,4,50,50,,\n"
                  "v,1,2,50,4,,\n");
}

START_TEST(carrying_in)
{
    /* In 12 ms, c runs 2 + 3 + 3. */
    expect_bounds("all but one tick of a job", "c=7 v=13",
                  "task,priority,wcet,period,cores,tick\n"
                  "a,4,4,50,2,1\n"
                  "b,3,4,50,,\n"
                  "c,2,3,7,,\n"
                  "v,1,5,50,,\n");
    expect_bounds("a whole burst", "c=6 v=10",
                  "task,priority,wcet,min_interarrival,burst,cores,tick\n"
                  "a,4,4,50,,2,1\n"
                  "b,3,4,50,,,\n"
                  "c,2,1,10,2,,\n"
                  "v,1,4,50,,,\n");
    expect_bounds("a whole job of any rival, if the task has an equal", "equal=6 v=8",
                  "task,priority,wcet,period,ties,cores,tick\n"
                  "hi,2,4,50,fifo,2,1\n"
                  "equal,1,2,9,,,\n"
                  "v,1,4,50,,,\n");
    expect_bounds("or is not preempted", "b=3 v=4",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "b,3,1,3,,2,1\n"
                  "a,2,2,50,no,,\n"
                  "v,1,2,50,no,,\n");
    expect_bounds("or has a final region", "b=11 v=7",
                  "task,priority,wcet,period,jitter,final_region,cores,tick\n"
                  "a,3,4,50,,,2,1\n"
                  "b,2,2,13,7,,,\n"
                  "v,1,3,50,,1,,\n");
    expect_bounds("or has a section", "b=10 v=5",
                  "task,priority,wcet,period,jitter,resources,protocol,cores,tick\n"
                  "a,3,4,50,,,spin,2,1\n"
                  "b,2,2,13,7,,,,\n"
                  "v,1,3,50,,X:1ms,,,\n");
    /* Two jobs of hi, and one each of a and b. */
    expect_bounds("or can be blocked", "hi=5 v=14",
                  "task,priority,wcet,period,final_region,cores,tick\n"
                  "hi,4,3,12,,2,1\n"
                  "v,3,6,90,,,\n"
                  "a,2,6,90,2,,\n"
                  "b,1,4,90,4,,\n");
    expect_bounds("the bound of an equal in a later row", "equal=3 v=4",
                  "task,priority,wcet,period,ties,cores,tick\n"
                  "hi,2,3,50,fifo,2,1\n"
                  "v,1,1,50,,,\n"
                  "equal,1,2,3,,,\n");
    expect_bounds("the bound of a lower task that blocks", "lo=8 v=7",
                  "task,priority,wcet,period,jitter,preemptive,cores,tick\n"
                  "hi,3,3,50,,,2,1\n"
                  "v,2,5,50,,,,\n"
                  "lo,1,1,12,4,no,,\n");
}

START_TEST(backlogs)
{
    expect_bounds("the fifth job is the worst", "v=118",
                  "task,priority,wcet,period,deadline,cores,tick\n"
                  "a,3,26,70,70,2,1\n"
                  "b,2,26,70,70,,\n"
                  "v,1,62,100,200,,\n");
    expect_bounds("the task's own burst", "v=7",
                  "task,priority,wcet,min_interarrival,burst,cores,tick\n"
                  "a,3,3,50,,2,1\n"
                  "b,2,3,50,,,\n"
                  "v,1,2,50,2,,\n");
    expect_bounds("with overlap, a backlog may take every core", "a=3 v=none lo=none",
                  "task,priority,wcet,period,deadline,overlap,cores,tick\n"
                  "a,4,3,50,50,yes,2,1\n"
                  "b,3,3,50,50,,,\n"
                  "v,2,2,4,50,,,\n"
                  "lo,1,1,500,500,,,\n");
    expect_bounds("one task cannot use two cores", "v=none:no",
                  "task,priority,wcet,period,deadline,cores,tick\n"
                  "v,1,5,4,50,2,1\n");
    expect_bounds("a chain does not delay itself", "a=2 b=3/5",
                  "task,priority,wcet,period,deadline,triggers,cores,tick\n"
                  "x,3,9,50,50,,2,1\n"
                  "a,2,2,50,50,b,,\n"
                  "b,1,3,,50,,,\n");
    expect_bounds("with overlap, a burst has no bound", "v=none",
                  "task,priority,wcet,min_interarrival,burst,overlap,cores,tick\n"
                  "v,1,1,50,2,yes,2,1\n");
    expect_bounds("with overlap, one task blocks every core", "v=6",
                  "task,priority,wcet,period,deadline,preemptive,overlap,cores,tick\n"
                  "v,2,1,50,50,,yes,2,1\n"
                  "lo,1,5,4,50,no,,,\n");
    /* The second job of b arrives at 6, and ends at 14. */
    expect_bounds("a job is pending until its end, though it is not preempted", "b=8/11",
                  "task,priority,wcet,period,deadline,triggers,preemptive,cores,tick\n"
                  "a,2,3,9,50,b,,2,1\n"
                  "b,1,7,,50,,no,,\n");
    /* The first job ends at 12, after the second has arrived. The third arrives at 23 and ends
     * at 39. */
    expect_bounds("jitter joins jobs into a backlog", "v=16",
                  "task,priority,wcet,period,deadline,jitter,cores,tick\n"
                  "a,4,2,6,6,,2,1\n"
                  "b,3,5,11,11,,,\n"
                  "c,2,1,5,5,,,\n"
                  "v,1,6,12,50,1,,\n");
}

START_TEST(jobs_that_keep_their_core)
{
    expect_bounds("a job that is not preempted waits only to start", "a=1 b=2 v=6",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "a,3,1,4,,2,1\n"
                  "b,2,1,4,,,\n"
                  "v,1,5,50,no,,\n");
    expect_bounds("but handlers preempt it", "v=7",
                  "task,priority,wcet,period,preemptive,isr,cores,tick\n"
                  "a,2,1,4,,yes,2,1\n"
                  "b,1,1,4,,yes,,\n"
                  "v,1,5,50,no,,,\n");
    expect_bounds("a final region", "v=6",
                  "task,priority,wcet,period,final_region,cores,tick\n"
                  "a,3,1,4,,2,1\n"
                  "b,2,1,4,,,\n"
                  "v,1,5,50,3,,\n");
    expect_bounds("blocking ends with the shortest of the longest jobs", "v=4",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "v,4,1,50,,2,1\n"
                  "a,3,2,50,no,,\n"
                  "b,2,5,50,no,,\n"
                  "c,1,3,50,no,,\n");
    /* 2 of hi, 3 + 3 at first and 3 more after hi's release, on two cores. */
    expect_bounds("lower jobs block again after a preemption", "v=11",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "hi,6,2,90,,2,1\n"
                  "v,5,6,90,,,\n"
                  "a,4,3,90,no,,\n"
                  "b,3,3,90,no,,\n"
                  "c,2,3,90,no,,\n"
                  "d,1,3,90,no,,\n");
    /* Four jobs of hi, and one each of a and b. */
    expect_bounds("but only as often as they arrive", "v=15",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "hi,4,1,5,,2,1\n"
                  "v,3,10,90,,,\n"
                  "a,2,3,90,no,,\n"
                  "b,1,3,90,no,,\n");
    expect_bounds("the first switch is outside the final region", "v=6",
                  "task,priority,wcet,period,final_region,switch_cost,cores,tick\n"
                  "hi,3,1,50,,1,2,1\n"
                  "v,2,1,50,1,,,\n"
                  "lo,1,1,50,1,,,\n");
}

START_TEST(each_wait_can_be_blocked)
{
    expect_bounds("by one lower task", "v=6",
                  "task,priority,wcet,period,preemptive,cores,tick\n"
                  "hi,3,3,50,,2,1\n"
                  "v,2,4,50,,,\n"
                  "lo,1,1,7,no,,\n");
    /* 3 + 3 before the first job, and 3 before the second. */
    expect_bounds("between the task's own jobs", "v=13",
                  "task,priority,wcet,min_interarrival,burst,preemptive,cores,tick\n"
                  "hi,6,20,90,,,2,1\n"
                  "v,5,2,90,2,no,,\n"
                  "a,4,3,90,,no,,\n"
                  "b,3,3,90,,no,,\n"
                  "c,2,3,90,,no,,\n"
                  "d,1,3,90,,no,,\n");
    /* Two jobs of hi, and lo in each of four waits. */
    expect_bounds("after each release that jitter brings", "v=16",
                  "task,priority,wcet,period,deadline,jitter,preemptive,cores,tick\n"
                  "hi,4,1,20,20,15,,2,1\n"
                  "long,3,50,200,200,,,,\n"
                  "v,2,6,200,200,,,,\n"
                  "lo,1,2,4,200,,no,,\n");
    /* Two jobs of lo. */
    expect_bounds("and at any time, beside a rival without a bound", "v=9",
                  "task,priority,wcet,period,type,preemptive,cores,tick\n"
                  "idle,3,1,,background,,2,1\n"
                  "v,2,5,50,,,,\n"
                  "lo,1,2,10,,no,,\n");
}

START_TEST(locks)
{
    expect_bounds("the users of a lock wait for each other, and are rivals of the rest",
                  "a=2 b=2 v=4",
                  "task,priority,wcet,period,resources,protocol,cores,tick\n"
                  "a,4,1,50,L:1ms,inherit,3,1\n"
                  "hi,3,2,50,,,,\n"
                  "v,2,3,50,,,,\n"
                  "b,1,1,50,L:1ms,,,\n");
    expect_bounds("any spinning may hold it up", "v=5",
                  "task,priority,wcet,period,resources,protocol,cores,tick\n"
                  "hi,4,4,50,,spin,3,1\n"
                  "v,3,3,50,,,,\n"
                  "a,2,1,50,X:1ms,,,\n"
                  "b,1,1,50,X:1ms,,,\n");
    expect_bounds("but not holders that stay below", "v=3",
                  "task,priority,wcet,period,resources,protocol,cores,tick\n"
                  "hi,4,2,50,,inherit,2,1\n"
                  "v,3,3,50,,,,\n"
                  "a,2,1,50,L:1ms,,,\n"
                  "b,1,1,50,L:1ms,,,\n");
    expect_bounds("unless a final region lifts them", "v=4",
                  "task,priority,wcet,period,resources,final_region,protocol,cores,tick\n"
                  "hi,4,2,50,,,inherit,3,1\n"
                  "v,3,3,50,,,,,\n"
                  "a,2,1,50,L:1ms,1,,,\n"
                  "b,1,1,50,L:1ms,,,,\n");
    /* Each costs 1 + 2 + 2. */
    expect_bounds("a job can wait at a ceiling", "v=8",
                  "task,priority,wcet,period,resources,preemptive,protocol,switch_cost,cores,tick\n"
                  "v,3,1,50,,,ceiling,1,2,1\n"
                  "a,2,1,50,L,no,,,,\n"
                  "b,1,1,50,L,no,,,,\n");
}

START_TEST(between_ticks)
{
    expect_bounds("a rival may arrive half a tick late", "v=3",
                  "task,priority,wcet,min_interarrival,cores\n"
                  "a,4,1,10,2\n"
                  "b,3,1,10,\n"
                  "c,2,1,10,\n"
                  "v,1,1,10,\n");
    expect_bounds("but not if the tick is stated", "v=2",
                  "task,priority,wcet,min_interarrival,cores,tick\n"
                  "a,4,1,10,2,1\n"
                  "b,3,1,10,,\n"
                  "c,2,1,10,,\n"
                  "v,1,1,10,,\n");
}

SUITE("terms: one queue", rivals, carrying_in, backlogs, jobs_that_keep_their_core,
      each_wait_can_be_blocked, locks, between_ticks)
