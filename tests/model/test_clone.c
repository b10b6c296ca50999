#include <string.h>

#include "model/clone.h"
#include "model/link.h"
#include "support/fixture.h"
#include "support/suite.h"

/* Every time that a task or a system can have, each with another value. */
#define TABLE(tick)                                                                                \
    "task,priority,wcet,bcet,deadline,period,offset,min_interarrival,max_interarrival,jitter,"     \
    "final_region,triggers,end_to_end,resources,type,switch_cost,fault_rate,fault_cost,horizon,"   \
    "scale,tick\n"                                                                                 \
    "a,4,9,2,70,100,7,,,3,4,c,,m:5ms@1ms,,1,2,6,900,11," tick "\n"                                 \
    "b,3,8,,80,,,110,230,,,,,m,sporadic,,,,,,\n"                                                   \
    "c,2,12,,,,,,,13,,,95,,,,,,,,\n"                                                               \
    "d,1,14,,,,,,,,,,,,background,,,,,,\n"

static void expect_same_times(const struct task *a, const struct task *b)
{
    /* The times stand together, so one that rescaling forgets shows here. */
    EXPECT(memcmp(&a->wcet, &b->wcet,
                  offsetof(struct task, job_locks) - offsetof(struct task, wcet)) == 0,
           "%s differs", a->name);
    ck_assert_int_eq(a->switch_cost, b->switch_cost);
    ck_assert_int_eq(a->chain_work, b->chain_work);
    ck_assert_int_eq(a->chain_jitter, b->chain_jitter);
    for (size_t i = 0; i < a->section_count; i++) {
        ck_assert_int_eq(a->sections[i].start, b->sections[i].start);
        ck_assert_int_eq(a->sections[i].length, b->sections[i].length);
    }
}

START_TEST(a_rescaled_system_is_the_table_with_a_finer_tick)
{
    struct fixture coarse;
    struct fixture fine;
    fixture_load(&coarse, TABLE("1"));
    fixture_load(&fine, TABLE("0.01"));
    struct system *rescaled = opam_system_rescale(coarse.system, 2);
    ck_assert(decimal_equal(rescaled->tick, fine.system->tick));
    ck_assert_int_eq(rescaled->horizon, fine.system->horizon);
    ck_assert_int_eq(rescaled->scale, fine.system->scale);
    ck_assert_int_eq(rescaled->switch_cost, fine.system->switch_cost);
    ck_assert_int_eq(rescaled->fault_cost, fine.system->fault_cost);
    for (size_t id = 0; id < rescaled->task_count; id++)
        expect_same_times(&rescaled->tasks[id], &fine.system->tasks[id]);
    ck_assert_int_eq(coarse.system->tasks[0].sections[0].length, 5);
    opam_system_free(rescaled);
    fixture_free(&coarse);
    fixture_free(&fine);
}
END_TEST

START_TEST(times_that_would_overflow_are_not_rescaled)
{
    struct fixture fixture;
    fixture_load(&fixture, "task,wcet,period\na,1,1e17\n");
    ck_assert_ptr_null(opam_system_rescale(fixture.system, 2));
    fixture_free(&fixture);
}
END_TEST

START_TEST(linking_a_changed_clone_leaves_the_original_alone)
{
    struct fixture fixture;
    fixture_load(&fixture, TABLE("1"));
    struct system *clone = opam_system_clone(fixture.system);
    clone->protocol = PROTOCOL_MASK;
    struct link_fault fault;
    ck_assert(opam_system_link(clone, &fault, &fixture.error));
    ck_assert(uses(clone, FEATURE_MASK) && !uses(fixture.system, FEATURE_MASK));
    ck_assert_uint_eq(clone->tasks[1].job_locks.count, 0);
    ck_assert_uint_eq(fixture.system->tasks[1].job_locks.count, 1);
    ck_assert_int_eq(fixture.system->locks[0].protocol, PROTOCOL_NONE);
    opam_system_free(clone);
    fixture_free(&fixture);
}
END_TEST

SUITE("clone", a_rescaled_system_is_the_table_with_a_finer_tick,
      times_that_would_overflow_are_not_rescaled, linking_a_changed_clone_leaves_the_original_alone)
