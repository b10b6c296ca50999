#include "check/check.h"
#include "model/load.h"
#include "support/fixture.h"
#include "support/random_system.h"
#include "support/suite.h"
#include "synth/sampling.h"

/* Under the table's own priorities, with no job simulated. */
static struct verdict verdict_on(const struct system *system)
{
    struct analysis *analysis = opam_analysis_new(system);
    struct verdict verdict;
    ck_assert(
        opam_check_simulation(analysis, &system->given, &(struct simulation){system}, &verdict));
    ck_assert(opam_check_proves(analysis, &system->given) == (verdict.answer == VERDICT_YES));
    opam_analysis_free(analysis);
    return verdict;
}

static void expect_verdict(const char *table, enum answer answer, enum evidence evidence,
                           task_id culprit)
{
    struct fixture fixture;
    fixture_load(&fixture, table);
    const struct verdict verdict = verdict_on(fixture.system);
    EXPECT(verdict.answer == answer && verdict.evidence == evidence && verdict.culprit == culprit,
           "answer %d by %d, for task %d of\n%s", verdict.answer, verdict.evidence, verdict.culprit,
           table);
    fixture_free(&fixture);
}

static void expect_proof(const char *table)
{
    expect_verdict(table, VERDICT_YES, EVIDENCE_BOUNDS, NO_TASK);
}

static void expect_overload(const char *table, task_id culprit)
{
    expect_verdict(table, VERDICT_NO, EVIDENCE_OVERLOAD, culprit);
}

static void expect_unknown(const char *table, task_id culprit)
{
    expect_verdict(table, VERDICT_UNKNOWN, EVIDENCE_BOUNDS, culprit);
}

START_TEST(a_sure_miss_outweighs_a_higher_task_without_a_proof)
{
    expect_unknown("task,wcet,period,deadline,offset,priority\na,2,10,,0,3\nb,2,10,3,5,2\n", 1);
    expect_verdict(
        "task,wcet,period,deadline,offset,priority\na,2,10,,0,3\nb,2,10,3,5,2\nc,3,10,2,,1\n",
        VERDICT_NO, EVIDENCE_BOUNDS, 2);
}
END_TEST

START_TEST(the_highest_hard_task_that_is_overloaded_is_the_culprit)
{
    expect_proof("task,wcet,period\na,2,4\nb,4,8\n");
    expect_overload("task,wcet,period\na,6,10\nb,6,10\nc,1,10\n", 1);
    expect_proof("task,wcet,period,deadline_type\na,6,10\nb,6,10,soft\n");
    expect_overload("task,wcet,period,deadline_type\na,6,10\nb,6,10,soft\nc,1,10\n", 2);
    expect_overload("task,wcet,period,triggers\nc,3\na,1,10,c\nb,4,10,c\n", 2);
    expect_overload("task,wcet,period,priority\na,6,10,1\nb,6,10,1\n", 1);
}
END_TEST

START_TEST(each_core_and_each_thread_has_its_own_limit)
{
    expect_proof("task,wcet,period,cores\na,6,10,2\nb,6,10\n");
    expect_overload("task,wcet,period,core\na,6,10,1\nb,6,10,0\nc,6,10,1\n", 2);
    expect_overload("task,wcet,period,cores\na,15,10,2\n", 0);
    expect_overload("task,wcet,period,cores\na,7,10,2\nb,7,10\nc,7,10\n", 2);
    expect_unknown("task,wcet,period,deadline,cores,overlap\na,15,10,20,2,yes\n", 0);
    expect_proof("task,wcet,period,cores,deadline_type\na,30,10,2,soft\nb,9,10\n");
}
END_TEST

/* In each, the loads at and above the last task add up to more than its cores. */
START_TEST(higher_tasks_that_may_fall_behind_overload_nobody)
{
    expect_unknown("task,wcet,period,deadline,core,resources,deadline_type\n"
                   "x,9,10,,1,L,soft\ny,9,10,,2,L,soft\nh,6,10,,0,L,soft\nv,5,10,100,0\n",
                   3);
    expect_unknown("task,wcet,period,deadline,core,triggers,deadline_type\n"
                   "x,9,10,,1,,soft\ny,9,10,,1,h,soft\nh,6,,,0,,soft\nv,5,10,100,0\n",
                   3);
    expect_unknown("task,wcet,period,deadline,cores,deadline_type\n"
                   "a,7,10,,2,soft\nb,7,10,,,soft\nc,7,10,,,soft\nv,2,10,100\n",
                   3);
}
END_TEST

START_TEST(a_long_simulation_shows_when_they_still_take_too_much)
{
    expect_overload("task,wcet,period,deadline,cores,deadline_type\n"
                    "a,30,10,,2,soft\nb,6,10,900\nc,6,10,900\n",
                    2);
    expect_overload("task,wcet,min_interarrival,burst,deadline,cores,overlap,deadline_type\n"
                    "a,8,10,2,,2,yes,soft\nb,5,10,,900\n",
                    1);
}
END_TEST

static ticks least_margin_at_densest(struct system *system, ticks horizon)
{
    system->horizon = horizon;
    struct sequence_set densest = {0};
    struct sampler sampler = opam_sampler(system, SAMPLE_MIN, 1);
    struct sequence *sequence = opam_sequence_set_add(&densest, system, "densest");
    const struct simulation simulation = {system, opam_scheduler_new(system), sequence, 1,
                                          &system->given};
    struct worst_job worst;
    ck_assert(opam_sampler_next(&sampler, sequence) && opam_find_worst_job(&simulation, &worst));
    opam_scheduler_free(simulation.scheduler);
    opam_sampler_free(&sampler);
    opam_sequence_set_free(&densest);
    return worst.margin;
}

static bool is_surely_overloaded(const struct system *system)
{
    struct analysis *analysis = opam_analysis_new(system);
    const struct bound *bounds = opam_check(analysis, &system->given).bounds;
    bool overloaded = false;
    for (size_t rank = 0; rank < system->task_count; rank++)
        overloaded |= system->tasks[system->given.order[rank]].hard &&
                      opam_is_overloaded(system, &system->given, bounds, rank, OF_HARD_TASKS);
    opam_analysis_free(analysis);
    return overloaded;
}

START_TEST(under_overload_hard_jobs_come_later_and_later)
{
    int overloads = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 8, WITH_ALL_RULES & ~WITH_BURSTS);
        if (is_surely_overloaded(system)) {
            const ticks soon = least_margin_at_densest(system, 1000);
            EXPECT(least_margin_at_densest(system, 8000) < min_i64(soon, 0), "seed %d", (int)seed);
            overloads++;
        }
        opam_system_free(system);
    }
    ck_assert_int_gt(overloads, 300);
}
END_TEST

SUITE("check", a_sure_miss_outweighs_a_higher_task_without_a_proof,
      the_highest_hard_task_that_is_overloaded_is_the_culprit,
      each_core_and_each_thread_has_its_own_limit,
      higher_tasks_that_may_fall_behind_overload_nobody,
      a_long_simulation_shows_when_they_still_take_too_much,
      under_overload_hard_jobs_come_later_and_later)
