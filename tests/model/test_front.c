#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "model/front.h"
#include "priority/numbers.h"
#include "support/fixture.h"
#include "support/random_system.h"
#include "support/suite.h"

#define MIXED                                                                                      \
    "task,type,wcet,period,priority\np,periodic,1,9,40\ns,sporadic,1,9,30\na,aperiodic,1,9,7\nb,"  \
    "aperiodic,1,9,-2\n"

START_TEST(fc_counts_ranks_from_the_lowest_other_task)
{
    struct fixture fixture;
    fixture_load(&fixture, MIXED);
    ck_assert_int_eq(opam_order_fc(fixture.system, (task_id[]){0, 1, 2, 3}), 1 + 2);
    ck_assert_int_eq(opam_order_fc(fixture.system, (task_id[]){2, 0, 1, 3}), -2 + 1);
    ck_assert_int_eq(opam_order_fc(fixture.system, (task_id[]){2, 3, 1, 0}), -3 - 2);
    ck_assert_uint_eq(opam_order_violations(fixture.system, (task_id[]){2, 0, 1, 3}), 1);
    int64_t priorities[4];
    struct priority_rules rules = priority_rules_of(fixture.system);
    opam_number_tasks(&rules, &(struct assignment){(task_id[]){3, 0, 2, 1}}, priorities);
    ck_assert_mem_eq(priorities, ((int64_t[]){30, -2, 7, 40}), sizeof priorities);
    fixture_free(&fixture);

    fixture_load(
        &fixture,
        "task,type,wcet,period,priority,highest\na,aperiodic,1,9,5,min\nb,aperiodic,1,9,5,\n");
    ck_assert_int_eq(opam_order_fc(fixture.system, (task_id[]){0, 1}), 0);
    rules = priority_rules_of(fixture.system);
    opam_number_tasks(&rules, &(struct assignment){(task_id[]){1, 0}}, priorities);
    ck_assert(priorities[1] == 1 && priorities[0] == 2);
    fixture_free(&fixture);
}
END_TEST

START_TEST(repair_meets_above_and_then_changes_nothing)
{
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 12, WITH_ABOVE);
        task_id order[12];
        order_copy(order, system->given.order, system->task_count);
        opam_order_honour_above(system, order);
        EXPECT(honours_above(system, order), "seed %d", (int)seed);
        EXPECT(!honours_above(system, system->given.order) ||
                   order_equal(order, system->given.order, system->task_count),
               "seed %d", (int)seed);
        opam_system_free(system);
    }
}
END_TEST

START_TEST(fs_is_rounded_as_printf_rounds)
{
    struct random random = random_seeded(1, STREAM_TASKS, 0);
    for (int i = 0; i < 100000; i++) {
        const double cost =
            i % 2 ? pow(10, 40 * random_unit(&random) - 20)
                  : (double)random_between(&random, 100000000000, 999999999999) / 1e6 + 5e-7;
        char text[32];
        (void)snprintf(text, sizeof text, "%.11e", cost);
        EXPECT(opam_fs(cost, 1) == -strtod(text, NULL), "%.17g", cost);
    }
    ck_assert(!signbit(opam_fs(0, 3)));
}
END_TEST

static struct solution row(double fs, int64_t fc, int64_t hard, int64_t soft)
{
    static task_id order[] = {0, 1, 2, 3};
    return (struct solution){{order}, {fs, fc}, {0, hard, soft, 0}};
}

START_TEST(the_pick_has_the_fewest_misses_and_then_is_the_knee)
{
    const struct solution rows[] = {row(-90, 9, 1, 0), row(-10, 5, 0, 1), row(-9, 4, 0, 0),
                                    row(-3, 3, 0, 0), row(-1, -4, 0, 0)};
    ck_assert_uint_eq(opam_pick(rows, 2), 1);
    ck_assert_uint_eq(opam_pick(rows, 5), 3);
    ck_assert_uint_eq(opam_pick(rows, 4), 3); /* two ends are equally near: the higher fs */
}
END_TEST

START_TEST(settling_keeps_the_front_and_a_pick_may_be_dominated)
{
    struct fixture fixture;
    fixture_load(&fixture, MIXED);
    const struct solution rows[] = {row(-5, 1, 0, 2), row(-9, 0, 0, 1), row(-5, 1, 0, 3),
                                    row(-7, 3, 0, 4), row(-5, 0, 0, 2)};
    struct front front = {0};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        ck_assert(opam_front_add_scored(&front, fixture.system, &rows[i]));
    opam_front_settle(&front);
    ck_assert(front.count == 2 && front.picked == 1);
    ck_assert(front.rows[0].point.fc == 3 && front.rows[1].outcome.soft_misses == 2);
    ck_assert(opam_front_set_pick(&front, fixture.system, &rows[1]));
    ck_assert(front.count == 3 && front.picked == 2);
    ck_assert(opam_front_set_pick(&front, fixture.system, &rows[2]));
    ck_assert(front.count == 2 && front.picked == 1 && front.rows[1].outcome.soft_misses == 3);
    opam_front_free(&front);
    fixture_free(&fixture);
}
END_TEST

SUITE("orders and fronts", fc_counts_ranks_from_the_lowest_other_task,
      repair_meets_above_and_then_changes_nothing, fs_is_rounded_as_printf_rounds,
      the_pick_has_the_fewest_misses_and_then_is_the_knee,
      settling_keeps_the_front_and_a_pick_may_be_dominated)
