/* The terms that only a trial or a proposal adds to a bound, and those of the views. */
#include "analysis/analysis.h"
#include "analysis/causes.h"
#include "analysis/faults.h"
#include "analysis/trials.h"
#include "support/fixture.h"
#include "support/suite.h"

/* In every table the rows go by falling priority, so a task's number is its rank. */
struct bench {
    struct fixture fixture;
    struct analysis *analysis;
    struct trials trials;
};

static void open_bench(struct bench *bench, const char *table)
{
    fixture_load(&bench->fixture, table);
    bench->analysis = opam_analysis_new(bench->fixture.system);
    EXPECT(bench->analysis, "out of memory");
    bench->trials = opam_trials_start(bench->analysis);
    opam_trials_prepare(&bench->trials, &bench->fixture.system->given);
}

static void close_bench(struct bench *bench)
{
    opam_analysis_free(bench->analysis);
    fixture_free(&bench->fixture);
}

START_TEST(a_trial_adds_its_rank_interference_and_blocking)
{
    struct bench bench;
    open_bench(&bench, "task,priority,wcet,period,resources,protocol,tick\n"
                       "v,3,1,50,L:1ms,inherit,1\n"
                       "mid,2,4,50,,,\n"
                       "lo,1,3,50,L:2ms,,\n");
    struct trials *trials = &bench.trials;
    ck_assert_int_eq(opam_trials_bound(trials, (struct trial){0, 0}, 3), 1 + 2);
    ck_assert_int_eq(opam_trials_bound(trials, (struct trial){0, 0}, 2), NEVER);
    ck_assert_int_eq(opam_trials_bound(trials, (struct trial){0, 1}, 50), 1 + 2 + 4);
    ck_assert_int_eq(opam_trials_bound(trials, (struct trial){.interference = 5}, 50), 1 + 2 + 5);
    ck_assert_int_eq(opam_trials_bound(trials, (struct trial){.blocking = 5}, 50), 1 + 2 + 5);
    close_bench(&bench);
}

START_TEST(a_trial_is_not_held_to_the_delay_of_the_one_before)
{
    struct bench bench;
    open_bench(&bench, "task,priority,wcet,period,deadline,tick\n"
                       "hi,2,2,5,5,1\n"
                       "v,1,1,50,7,\n");
    ck_assert(!opam_trials_admit(&bench.trials, (struct trial){1, 1, .interference = 3}));
    ck_assert(opam_trials_admit(&bench.trials, (struct trial){1, 1, .interference = 2}));
    close_bench(&bench);
}

/* With 2 of jitter, 3 of waiting and 2 of its own, v takes 7. */
START_TEST(a_trial_on_one_queue_counts_the_jitter)
{
    struct bench bench;
    open_bench(&bench, "task,priority,wcet,period,deadline,jitter,cores,tick\n"
                       "a,3,3,50,3,,2,1\n"
                       "b,2,4,50,4,,,\n"
                       "v,1,2,50,7,2,,\n");
    ck_assert(opam_trials_admit(&bench.trials, (struct trial){2, 2}));
    ck_assert(!opam_trials_admit(&bench.trials, (struct trial){2, 2, .interference = 1}));
    close_bench(&bench);
}

START_TEST(a_threshold_at_the_later_of_two_equals_is_above_both)
{
    struct bench bench;
    open_bench(&bench, "task,priority,wcet,period,ties,tick\n"
                       "a,2,1,20,rows,1\n"
                       "b,2,1,20,,\n"
                       "lo,1,5,20,,\n");
    struct assignment proposal = bench.fixture.system->given;
    proposal.thresholds = (task_id[]){0, 1, 1};
    ck_assert_int_eq(opam_analysis_bounds(bench.analysis, &proposal)[0].response, 5 + 1);
    close_bench(&bench);
}

START_TEST(the_own_cause_counts_earlier_jobs)
{
    struct bench bench;
    open_bench(&bench, "task,priority,wcet,min_interarrival,burst,tick\n"
                       "v,1,2,50,3,1\n");
    (void)opam_analysis_bounds(bench.analysis, &bench.fixture.system->given);
    const struct delay *delays = NULL;
    ck_assert_uint_eq(opam_analysis_delays(bench.analysis, 0, &delays), 1);
    ck_assert_int_eq(delays->jobs, 3);
    ck_assert_int_eq(delays->time, 6);
    close_bench(&bench);
}

/* The chain leaves b no room, so one fault in its 3 ms is too many: 1 - exp(-0.003). */
START_TEST(faults_have_only_the_room_that_the_chain_leaves)
{
    struct bench bench;
    open_bench(&bench,
               "task,priority,wcet,period,deadline,end_to_end,triggers,core,fault_rate,fault_cost\n"
               "a,2,2,50,50,,b,0,1,1\n"
               "b,1,3,,50,5,,1,,\n");
    (void)opam_analysis_bounds(bench.analysis, &bench.fixture.system->given);
    ck_assert_double_eq_tol(opam_analysis_bound_miss_probability(bench.analysis, 1), 0.0029955,
                            1e-7);
    close_bench(&bench);
}

SUITE("terms: trials", a_trial_adds_its_rank_interference_and_blocking,
      a_trial_is_not_held_to_the_delay_of_the_one_before, a_trial_on_one_queue_counts_the_jitter,
      a_threshold_at_the_later_of_two_equals_is_above_both, the_own_cause_counts_earlier_jobs,
      faults_have_only_the_room_that_the_chain_leaves)
