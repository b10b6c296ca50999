#include <math.h>

#include "analysis/analysis.h"
#include "sim/episode_sharing.h"
#include "sim/evaluator.h"
#include "sim/price.h"
#include "sim/simd/lanes.h"
#include "support/fixture.h"
#include "support/plain_simulator.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { ORDERS = 19, MOST_TASKS = 120 };

#define LANE_FEATURES                                                                              \
    (WITH_CORES | WITH_RESOURCES | WITH_TRIGGERS | WITH_OVERLAP | WITH_OFFSETS |                   \
     WITH_SOFT_DEADLINES)

struct batch {
    task_id orders[ORDERS][MOST_TASKS];
    uint16_t levels[ORDERS][MOST_TASKS];
    struct assignment assignments[ORDERS];
};

/* In half of the batches, tasks share levels. */
static void draw_orders(struct batch *batch, const struct system *system, struct random *random)
{
    const int64_t numbers = random_chance(random, 0.5) ? 4 : INT32_MAX;
    for (size_t i = 0; i < ORDERS; i++) {
        int64_t priorities[MOST_TASKS];
        for (size_t id = 0; id < system->task_count; id++)
            priorities[id] = random_between(random, 1, numbers);
        batch->assignments[i] = (struct assignment){batch->orders[i], batch->levels[i]};
        opam_assignment_from_priorities(&batch->assignments[i], system, priorities);
    }
}

static void evaluate(const struct system *system, const struct sequence *sequence,
                     const struct batch *batch, struct machine machine, struct outcome *outcomes)
{
    struct evaluator *evaluator = opam_evaluator_new(system, machine);
    struct workload_set set = {0};
    EXPECT(evaluator && opam_workloads_add(&set, system, sequence, 1) &&
               opam_evaluate(evaluator, set.items, 1, batch->assignments, ORDERS, outcomes),
           "failed");
    opam_workload_set_free(&set);
    opam_evaluator_free(evaluator);
}

static bool agree(struct outcome a, struct outcome b, double tolerance)
{
    return fabs(a.cost - b.cost) <= tolerance * b.cost && a.hard_misses == b.hard_misses &&
           a.soft_misses == b.soft_misses && a.min_margin == b.min_margin &&
           a.hard_lateness == b.hard_lateness;
}

/* Leaves the scheduler's outcomes in `expected`. */
static void expect_same_bits(const struct system *system, const struct sequence *sequence,
                             const struct batch *batch, struct workers *workers,
                             struct outcome *expected)
{
    evaluate(system, sequence, batch, (struct machine){NULL, VECTORS_NONE}, expected);
    for (enum vectors vectors = VECTORS_AVX512; vectors < VECTORS_NONE; vectors++) {
        struct outcome outcomes[ORDERS];
        evaluate(system, sequence, batch, (struct machine){workers, vectors}, outcomes);
        for (size_t i = 0; i < ORDERS; i++)
            EXPECT(agree(outcomes[i], expected[i], 0), "%s, order %zu: %.17g, not %.17g",
                   opam_vector_names[vectors], i, outcomes[i].cost, expected[i].cost);
    }
}

START_TEST(every_path_matches_the_plain_simulator_on_any_threads)
{
    static const unsigned features[] = {WITH_BASIC_RULES, LANE_FEATURES, LANE_FEATURES,
                                        WITH_BASIC_RULES & ~(WITH_CORES | WITH_TRIGGERS),
                                        WITH_ALL_RULES};
    struct workers *workers = opam_workers_new(3);
    for (uint64_t seed = 0; seed < 2800; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 1);
        /* One further rule at a time, on systems that the lanes would take without it. */
        const unsigned rule = seed % 2 ? WITH_SECTIONS << seed / 10 % 14 : 0;
        struct system *system = random_system_with(&random, seed % 125 == 1 ? MOST_TASKS : 10,
                                                   features[seed % 5], rule);
        struct sequence sequence;
        struct batch batch;
        struct outcome outcomes[ORDERS];
        random_sequence(&sequence, system, &random);
        draw_orders(&batch, system, &random);
        expect_same_bits(system, &sequence, &batch, seed % 10 == 1 ? workers : NULL, outcomes);
        const size_t i = seed % ORDERS;
        EXPECT(agree(outcomes[i], plain_outcome(system, &sequence, &batch.assignments[i]), 1e-12),
               "seed %d", (int)seed);
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
    opam_workers_free(workers);
}
END_TEST

/* Assignments that differ in one task agree on most episodes. */
START_TEST(shared_episodes_give_the_bits_of_separate_simulations)
{
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 2);
        struct system *system = random_system(&random, 9, WITH_ALL_RULES);
        /* There a threshold follows the highest of its group. */
        if (seed % 2 && uses(system, FEATURE_THRESHOLDS))
            system->kernel = KERNEL_OSEK;
        struct evaluator *evaluator =
            opam_evaluator_new(system, (struct machine){NULL, VECTORS_NONE});
        struct sequence sequence;
        struct workload_set set = {0};
        struct batch batch;
        struct outcome together[ORDERS];
        int64_t priorities[MOST_TASKS] = {0};
        for (size_t i = 0; i < ORDERS; i++) {
            priorities[random_below(&random, system->task_count)] = random_between(&random, -2, 2);
            batch.assignments[i] = (struct assignment){batch.orders[i], batch.levels[i]};
            opam_assignment_from_priorities(&batch.assignments[i], system, priorities);
        }
        random_sequence(&sequence, system, &random);
        ck_assert(opam_workloads_add(&set, system, &sequence, 1) &&
                  opam_evaluate(evaluator, set.items, 1, batch.assignments, ORDERS, together));
        for (size_t i = 0; i < ORDERS; i++) {
            struct outcome alone;
            EXPECT(opam_evaluate(evaluator, set.items, 1, &batch.assignments[i], 1, &alone) &&
                       agree(together[i], alone, 0),
                   "seed %d, order %zu", (int)seed, i);
        }
        opam_workload_set_free(&set);
        opam_sequence_free(&sequence);
        opam_evaluator_free(evaluator);
        opam_system_free(system);
    }
}
END_TEST

/* False if the kernel gave up. */
static bool run_kernel_alone(const struct lane_kernel *kernel, const struct lane_model *model,
                             const struct workload *workload, const struct batch *batch,
                             size_t count, struct outcome *outcomes)
{
    const size_t task_count = model->system->task_count;
    struct arena arena = {0};
    struct lane_ranks *ranks = ARENA_NEW(&arena, struct lane_ranks, task_count);
    void *scratch = opam_arena_alloc(&arena, 1, lane_scratch_size(task_count));
    for (size_t lane = 0; lane < MOST_LANES; lane++) {
        outcomes[lane] = NO_OUTCOME;
        for (size_t rank = 0; rank < task_count; rank++)
            ranks[batch->orders[min_size(lane, count - 1)][rank]].lane[lane] = (uint16_t)rank;
    }
    bool done = true;
    for (size_t half = 0; done && half <= is_halved(workload); half++) {
        const struct workload view = workload_half(workload, half);
        struct outcome parts[MOST_LANES];
        done = kernel->run(&(struct lane_job){model, &view, ranks, 0, count, scratch, parts});
        for (size_t lane = 0; done && lane < count; lane++)
            outcome_add(&outcomes[lane], &parts[lane]);
    }
    opam_arena_free(&arena);
    return done;
}

/* The evaluator reaches the later kernels of a chain only where the earlier ones give up. */
static void expect_chain_to_agree(const struct lane_kernel *chain)
{
    size_t runs[MOST_KERNELS_IN_A_CHAIN] = {0};
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 4);
        const unsigned features = WITH_CORES | WITH_OFFSETS | WITH_SOFT_DEADLINES | WITH_HANDLERS |
                                  WITH_SWITCH_COST | WITH_BURSTS | WITH_BACKGROUND |
                                  (seed % 2 ? LANE_FEATURES : 0);
        struct system *system = random_system(&random, seed % 7 == 0 ? 80 : 12, features);
        struct sequence sequence;
        struct batch batch;
        struct outcome expected[ORDERS];
        struct outcome outcomes[MOST_LANES];
        struct workload workload = {0};
        struct workload_builder builder = {0};
        struct lane_model model;
        random_sequence(&sequence, system, &random);
        /* Some episodes then end on either side of the limit of short lanes. */
        stretch_times(system, &sequence, seed % 3 == 0 ? random_between(&random, 50, 500) : 1);
        draw_orders(&batch, system, &random);
        evaluate(system, &sequence, &batch, (struct machine){NULL, VECTORS_NONE}, expected);
        EXPECT(opam_workload_build(&workload, &builder, system, &sequence), "failed");
        const struct lane_kernel *kernel =
            opam_lane_model_init(&model, system, &system->arena) ? chain : NULL;
        for (size_t place = 0; kernel; kernel = kernel->next, place++) {
            const size_t count = 1 + random_below(&random, kernel->width);
            model.visits_per_job = 1 << 20;
            if (!kernel->holds(&model, &workload) ||
                !run_kernel_alone(kernel, &model, &workload, &batch, count, outcomes))
                continue;
            runs[place]++;
            for (size_t i = 0; i < count; i++)
                EXPECT(agree(outcomes[i], expected[i], 0), "seed %d, kernel %zu, order %zu",
                       (int)seed, place, i);
        }
        opam_workload_builder_free(&builder);
        opam_workload_free(&workload);
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
    for (size_t place = 0; chain; chain = chain->next)
        ck_assert_uint_gt(runs[place++], 200);
}

START_TEST(each_kernel_alone_matches_the_scheduler)
{
    expect_chain_to_agree(&opam_portable_kernel);
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2"))
        expect_chain_to_agree(&opam_avx2_short_kernel);
    if (__builtin_cpu_supports("avx512f"))
        expect_chain_to_agree(&opam_avx512_kernel);
#endif
}
END_TEST

START_TEST(a_feature_that_is_not_declared_is_never_taken)
{
    struct fixture fixture;
    fixture_load(&fixture, "task,wcet,period\na,1,5\nb,2,10\n");
    struct system *system = fixture.system;
    const feature_set of_tomorrow = (feature_set)FEATURE_LAST << 1;
    for (feature_set feature = 0; feature <= of_tomorrow; feature = feature ? feature << 1 : 1) {
        struct arena arena = {0};
        struct lane_model model;
        system->features = feature;
        const bool taken = opam_lane_model_init(&model, system, &arena);
        ck_assert(taken == supports(model.supported | SEQUENCE_FEATURES, feature));
        ck_assert(feature != 0 || taken);
        ck_assert(feature != of_tomorrow || (!taken && !model.suits_long_queues));
        opam_arena_free(&arena);
    }
    system->features = of_tomorrow;
    ck_assert(!opam_sharing_suits(system, NULL, 0));
    struct analysis *analysis = opam_analysis_new(system);
    ck_assert(!opam_analysis_proves(analysis, &system->given, 0, 2));
    ck_assert(opam_analysis_bounds(analysis, &system->given)[0].verdict == VERDICT_UNKNOWN);
    opam_analysis_free(analysis);
    fixture_free(&fixture);
}
END_TEST

/* Past 2^31 ticks lanes cannot hold an episode, and past 2^51 nor can a workload. */
START_TEST(finer_ticks_change_no_cost)
{
    static const ticks factors[] = {1000, 20000000, (ticks)1 << 45};
    for (uint64_t seed = 0; seed < 150; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 2);
        struct system *system = random_system(&random, 8, LANE_FEATURES);
        struct sequence sequence;
        struct batch batch;
        struct outcome coarse[ORDERS];
        struct outcome fine[ORDERS];
        random_sequence(&sequence, system, &random);
        draw_orders(&batch, system, &random);
        evaluate(system, &sequence, &batch, (struct machine){0}, coarse);
        stretch_times(system, &sequence, factors[seed % 3]);
        expect_same_bits(system, &sequence, &batch, NULL, fine);
        for (size_t i = 0; i < ORDERS && coarse[i].min_margin != NEVER; i++) {
            coarse[i].min_margin *= factors[seed % 3];
            coarse[i].hard_lateness *= factors[seed % 3];
            EXPECT(agree(fine[i], coarse[i], 1e-12), "seed %d", (int)seed);
        }
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
}
END_TEST

static const char *const awkward_tables[] = {
    /* Backlogs that outgrow the slots, in every kernel. */
    "task,wcet,period,horizon\na,3,4,9000\nb,3,5,\nc,1,9,\n",
    "task,wcet,period,horizon,cores,resources\na,5,4,9000,2,r\nb,7,5,,,r\nc,1,9,,,\n",
    "task,wcet,period,horizon,cores\na,9,1,12000,2\nb,7,5,,\nc,1,9,,\n",
    /* A task that is never without a pending job, for longer than a key can count. */
    "task,wcet,period,horizon,cores,overlap\na,3,2,40000,2,yes\nb,1,70,,,\n",
    /* The longest episode that short lanes hold, and the next. */
    "task,wcet,period,horizon,cores\na,32000,40000,100,1\nb,766,32767,,\n",
    "task,wcet,period,horizon,cores\na,32000,40000,100,1\nb,767,32767,,\n",
    "task,wcet,period,horizon,cores,resources\na,32000,40000,100,2,r\nb,766,32767,,,r\n",
    /* Deadlines that no lane can hold. */
    "task,wcet,period,deadline,horizon,scale\na,3,7,1e10,100,1e9\nb,3,8,2e10,,\n",
};

START_TEST(lanes_give_way_where_they_must)
{
    struct random random = random_seeded(1, STREAM_TASKS, 3);
    for (size_t i = 0; i < COUNT_OF(awkward_tables); i++) {
        struct fixture fixture;
        struct sequence sequence;
        struct batch batch;
        struct outcome outcomes[ORDERS];
        fixture_load(&fixture, awkward_tables[i]);
        ck_assert(opam_sequence_init(&sequence, fixture.system));
        draw_orders(&batch, fixture.system, &random);
        expect_same_bits(fixture.system, &sequence, &batch, NULL, outcomes);
        ck_assert_double_gt(outcomes[0].cost, 0);
        opam_sequence_free(&sequence);
        fixture_free(&fixture);
    }
}
END_TEST

START_TEST(equal_busy_periods_are_kept_once)
{
    struct fixture fixture;
    struct sequence sequence;
    struct workload workload = {0};
    struct workload_builder builder = {0};
    fixture_load(&fixture, "task,wcet,period,horizon\na,1,5,9999\nb,2,10,\n");
    ck_assert(opam_sequence_init(&sequence, fixture.system));
    ck_assert(opam_workload_build(&workload, &builder, fixture.system, &sequence));
    ck_assert_int_eq(workload.jobs, 3000);
    ck_assert_int_eq(workload.distinct_jobs, 3);
    ck_assert_uint_eq(workload.episodes[0].weight, 1000);
    opam_workload_builder_free(&builder);
    opam_workload_free(&workload);
    opam_sequence_free(&sequence);
    fixture_free(&fixture);
}
END_TEST

START_TEST(a_job_costs_a_power_of_two_and_then_its_tangent)
{
    for (int step = -100000; step <= 6400; step++)
        EXPECT(fabs(job_cost(step * 0.01) / pow(2, step * 0.01) - 1) < 2e-14, "at %d", step);
    ck_assert_double_eq(job_cost(0), 1);
    ck_assert_double_eq(job_cost(-1e18), 0);
    ck_assert_double_eq_tol(job_cost(74) / pow(2, 64), 1 + 10 * log(2), 1e-13);
    ck_assert(isfinite(job_cost(1e18)));
}
END_TEST

SUITE("evaluator", each_kernel_alone_matches_the_scheduler,
      every_path_matches_the_plain_simulator_on_any_threads,
      shared_episodes_give_the_bits_of_separate_simulations, finer_ticks_change_no_cost,
      a_feature_that_is_not_declared_is_never_taken, lanes_give_way_where_they_must,
      equal_busy_periods_are_kept_once, a_job_costs_a_power_of_two_and_then_its_tangent)
