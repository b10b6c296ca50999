/* Each term of the busy window on one core, without locks. */
#include "support/pinned_bounds.h"

START_TEST(preemption)
{
    /* 4 + 2 * 2 */
    expect_bounds("each job of a higher task", "hi=2 v=8",
                  "task,priority,wcet,period\n"
                  "hi,2,2,5\n"
                  "v,1,4,20\n");
    expect_bounds("not a job that arrives at the finish", "v=5",
                  "task,priority,wcet,period\n"
                  "hi,2,2,5\n"
                  "v,1,3,20\n");
    expect_bounds("the jitter of a higher task", "hi=3 v=7",
                  "task,priority,wcet,period,jitter\n"
                  "hi,2,2,5,1\n"
                  "v,1,3,20,\n");
    expect_bounds("the task's own jitter", "v=9",
                  "task,priority,wcet,period,jitter\n"
                  "hi,2,2,10,\n"
                  "v,1,3,20,4\n");
    expect_bounds("a burst", "hi=2 v=5",
                  "task,priority,wcet,min_interarrival,burst\n"
                  "hi,2,1,10,2\n"
                  "v,1,3,20,\n");
    /* Three jobs fall in 7 ms; a period of 2 would give 8, and one of 3 would give 6. */
    expect_bounds("a rate between two ticks", "v=7",
                  "task,priority,wcet,period,tick\n"
                  "hi,2,1,400Hz,1\n"
                  "v,1,4,20,\n");
    expect_bounds("equals count as higher", "a=5 b=5",
                  "task,priority,wcet,period,ties\n"
                  "a,1,2,10,fifo\n"
                  "b,1,3,10,\n");
    expect_bounds("unless rows rank them", "a=2 b=5",
                  "task,priority,wcet,period,ties\n"
                  "a,1,2,10,rows\n"
                  "b,1,3,10,\n");
    expect_bounds("a handler is above every thread, and pays no switches", "irq=1 hi=5 v=10",
                  "task,priority,wcet,period,isr,switch_cost\n"
                  "irq,1,1,20,yes,1\n"
                  "hi,3,2,20,,\n"
                  "v,2,3,20,,\n");
    expect_bounds("only the task's own core", "v=5",
                  "task,priority,wcet,period,core\n"
                  "far,3,7,20,1\n"
                  "hi,2,2,20,0\n"
                  "v,1,3,20,0\n");
    expect_bounds("nothing below a background task", "hi=1 v=none",
                  "task,priority,wcet,period,type\n"
                  "hi,3,1,20,\n"
                  "idle,2,1,,background\n"
                  "v,1,1,20,\n");
    expect_bounds("no blocking from another core", "v=1",
                  "task,priority,wcet,period,core,preemptive\n"
                  "v,2,1,20,1,\n"
                  "a,1,3,20,0,no\n"
                  "b,1,3,20,2,no\n");
    /* The second job arrives at 2, not at 2.5. */
    expect_bounds("a rate's arrival falls on the tick before", "v=4",
                  "task,priority,wcet,period,tick\n"
                  "hi,2,1,400Hz,1\n"
                  "v,1,2,20,\n");
}

START_TEST(later_jobs)
{
    /* Lehoczky's example: the first job takes 114. */
    expect_bounds("the fifth job is the worst", "v=118",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,26,70,70\n"
                  "v,1,62,100,200\n");
    /* The first job is released 8 late, and the second arrives 2 after that. */
    expect_bounds("jitter brings the task's own jobs together", "v=12",
                  "task,priority,wcet,period,deadline,jitter\n"
                  "v,1,4,10,20,8\n");
    expect_bounds("a load of exactly 1", "v=7",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,2,4,4\n"
                  "v,1,3,6,12\n");
    /* With jitter this window never closes. */
    expect_bounds("a load of exactly 1, with jitter", "v=8",
                  "task,priority,wcet,period,deadline,jitter\n"
                  "hi,2,2,4,4,1\n"
                  "v,1,3,6,12,\n");
    /* The first job of v takes 6, and pushes work of the others onto the second. */
    expect_bounds("the second job that is not preempted", "v=7",
                  "task,priority,wcet,period,preemptive\n"
                  "a,3,2,5,no\n"
                  "b,2,2,7,no\n"
                  "v,1,2,7,no\n");
    expect_bounds("jitter shifts every arrival, so it adds to the fifth job", "v=128",
                  "task,priority,wcet,period,deadline,jitter\n"
                  "hi,2,26,70,70,\n"
                  "v,1,62,100,200,10\n");
    /* It arrives at 12, and ends after 1 + 3 * 4 + 2 * 5. */
    expect_bounds("blocking still delays the third job", "v=11",
                  "task,priority,wcet,period,deadline,preemptive\n"
                  "hi,3,5,17,17,\n"
                  "v,2,4,6,90,\n"
                  "lo,1,1,90,90,no\n");
    /* The second job arrives at 3, and ends at 8. */
    expect_bounds("a rate brings the second job a tick early", "v=5",
                  "task,priority,wcet,period,deadline,tick\n"
                  "hi,2,2,196Hz,5,1\n"
                  "v,1,2,260Hz,50,\n");
}

START_TEST(jobs_that_keep_the_core)
{
    expect_bounds("a whole job blocks, and is not preempted", "hi=6 v=6",
                  "task,priority,wcet,period,preemptive\n"
                  "hi,2,2,5,\n"
                  "v,1,4,20,no\n");
    expect_bounds("only the longest lower job blocks", "v=5",
                  "task,priority,wcet,period,preemptive\n"
                  "v,3,1,20,\n"
                  "a,2,4,20,no\n"
                  "b,1,3,20,no\n");
    expect_bounds("a job that arrives just at the start goes first", "v=9",
                  "task,priority,wcet,period,preemptive\n"
                  "a,3,2,4,\n"
                  "b,2,2,20,\n"
                  "v,1,3,20,no\n");
    expect_bounds("but not after blocking, which began an instant early", "v=7",
                  "task,priority,wcet,period,preemptive\n"
                  "a,3,2,4,\n"
                  "v,2,3,20,no\n"
                  "lo,1,2,20,no\n");
    expect_bounds("a threshold blocks and shields up to its level", "a=1 b=8 v=8",
                  "task,priority,wcet,period,threshold\n"
                  "a,3,1,4,\n"
                  "b,2,1,5,\n"
                  "v,1,5,40,2\n");
    expect_bounds("a final region blocks and shields", "hi=5 v=7",
                  "task,priority,wcet,period,final_region\n"
                  "hi,2,2,5,\n"
                  "v,1,5,20,3\n");
    expect_bounds("the last switch belongs to the final region", "hi=6 v=10",
                  "task,priority,wcet,period,final_region,switch_cost\n"
                  "hi,2,1,8,,1\n"
                  "v,1,5,40,2,\n");
    /* It starts at 2, lets in only the job of a at 4, and is in its region by 8. */
    expect_bounds("a threshold, and then a final region", "v=9",
                  "task,priority,wcet,period,threshold,final_region\n"
                  "a,3,1,4,,\n"
                  "b,2,1,3,,\n"
                  "v,1,6,40,2,2\n");
    expect_bounds("a handler preempts any thread", "irq=1 v=8",
                  "task,priority,wcet,period,isr,preemptive\n"
                  "irq,1,1,4,yes,\n"
                  "v,1,6,20,,no\n");
    expect_bounds("a thread's final region does not block a handler", "irq=1 v=8",
                  "task,priority,wcet,period,isr,final_region\n"
                  "irq,1,1,4,yes,\n"
                  "v,1,6,20,,5\n");
    expect_bounds("a handler that is not preempted blocks the others", "v=4",
                  "task,priority,wcet,period,isr,preemptive\n"
                  "v,2,1,20,yes,\n"
                  "lo,1,3,20,yes,no\n");
    expect_bounds("a job blocks with both its switches", "v=8",
                  "task,priority,wcet,period,preemptive,switch_cost\n"
                  "v,2,1,20,,1\n"
                  "lo,1,3,20,no,\n");
    expect_bounds("a threshold is above all equals, though rows rank them", "a=6 b=7",
                  "task,priority,wcet,period,threshold,ties\n"
                  "a,2,1,20,,rows\n"
                  "b,2,1,20,,\n"
                  "lo,1,5,20,2,\n");
}

START_TEST(verdicts)
{
    expect_bounds("a bound at the deadline", "v=5:yes",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,2,10,10\n"
                  "v,1,3,10,5\n");
    expect_bounds("a miss that higher tasks cause", "v=5:no",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,2,10,10\n"
                  "v,1,3,10,4\n");
    expect_bounds("offsets may keep them apart", "v=5:unknown",
                  "task,priority,wcet,period,deadline,offset\n"
                  "hi,2,2,10,10,5\n"
                  "v,1,3,10,4,0\n");
    expect_bounds("an equal need not go first", "v=5:unknown",
                  "task,priority,wcet,period,deadline,ties\n"
                  "v,1,3,10,4,fifo\n"
                  "b,1,2,10,10,\n");
    expect_bounds("blocking need not happen", "v=5:unknown",
                  "task,priority,wcet,period,deadline,preemptive\n"
                  "v,2,3,10,3,\n"
                  "lo,1,2,10,10,no\n");
    expect_bounds("overload", "hi=3:yes v=none:no",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,3,5,5\n"
                  "v,1,3,7,1000\n");
    expect_bounds("the slightest overload", "v=none:no",
                  "task,priority,wcet,period,deadline\n"
                  "hi,2,50,100,100\n"
                  "v,1,51,101,100000\n");
    expect_bounds("jitter shifts the release that the offsets allow", "v=6:unknown",
                  "task,priority,wcet,period,deadline,jitter\n"
                  "hi,2,3,20,20,1\n"
                  "v,1,3,20,5,\n");
    expect_bounds("a triggered task need not coincide", "v=6:unknown",
                  "task,priority,wcet,period,deadline,triggers\n"
                  "a,3,1,20,20,b\n"
                  "b,2,4,,20,\n"
                  "v,1,1,20,5,\n");
    expect_bounds("a job need not wait for its lock", "v=9:unknown",
                  "task,priority,wcet,period,deadline,resources,protocol,switch_cost\n"
                  "v,2,2,50,5,L:1ms,inherit,1\n"
                  "lo,1,4,50,50,L:3ms,,\n");
    expect_bounds("a last section may keep a higher job out", "v=8:unknown",
                  "task,priority,wcet,period,deadline,resources,protocol\n"
                  "hi,2,2,5,5,L:1ms,ceiling\n"
                  "v,1,4,50,6,L:2ms@2ms,\n");
    expect_bounds("a task that waits for another core may leave room", "v=none:unknown",
                  "task,priority,wcet,period,core,resources,protocol\n"
                  "hi,2,4,5,0,L,inherit\n"
                  "v,1,2,6,0,,\n"
                  "far,1,1,50,1,L,\n");
}

SUITE("terms: one core", preemption, later_jobs, jobs_that_keep_the_core, verdicts)
