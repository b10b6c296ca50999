/* What the default search promises, on random systems with all rules mixed. */
#include "assign/assign.h"
#include "model/cores.h"
#include "model/ties.h"
#include "priority/mend.h"
#include "priority/numbers.h"
#include "search/run.h"
#include "support/random_system.h"
#include "support/search_case.h"
#include "support/suite.h"

/* A third have few levels, and a third have such long tests that they are sampled. */
static void draw_case(struct search_case *made, uint64_t seed)
{
    static const unsigned apart =
        WITH_ALL_RULES & ~WITH_BASIC_RULES & ~(WITH_SECTIONS | WITH_END_TO_END);
    const unsigned all = seed % 7 < 3 ? WITH_ALL_RULES : WITH_EVERYTHING;
    struct random random = random_seeded(seed, STREAM_TASKS, 8);
    struct system *system =
        seed % 5 == 0 ? random_system_with(&random, 12, apart | WITH_SOFT_DEADLINES,
                                           WITH_CORES | WITH_BOUND_CORES)
                      : random_system(&random, 10, seed % 2 ? all : all & ~(unsigned)WITH_CORES);
    if (seed % 3 == 1 && !system->overlap && !system->has_above) {
        system->levels = (struct number_set){1, ARENA_NEW(&system->arena, struct number_range, 1)};
        system->levels.ranges[0] = (struct number_range){1, random_between(&random, 2, 5)};
        system->ties = TIES_FIFO;
        system->features = opam_assignment_features(system, &system->given);
    }
    system->horizon *= seed % 3 == 2 && seed % 4 == 0 ? 10 : 1;
    search_case_init(made, system, seed);
}

/* The given assignment, as a proposal, and then those of the classical methods; all scored. */
static struct front score_rivals(const struct search_case *made, struct analysis *analysis)
{
    const struct system *system = made->system;
    const struct workload_set *loads = &made->problem.workloads;
    struct evaluator *evaluator = opam_evaluator_new(system, (struct machine){0});
    const struct priority_rules rules = priority_rules_of(system);
    struct front rivals = {0};
    EXPECT(opam_front_add(&rivals, system, &system->given) &&
               opam_classical_proposals(analysis, &rules, &rivals),
           "out of memory");
    opam_mend_candidate(&rules, &rivals.rows[0].assignment);
    EXPECT(opam_score_rows(evaluator, loads, rivals.rows, rivals.count), "out of memory");
    opam_evaluator_free(evaluator);
    return rivals;
}

static size_t moves_of(const struct system *system, const struct assignment *assignment)
{
    const struct priority_rules rules = priority_rules_of(system);
    return opam_count_moves(&rules, assignment, NULL);
}

static void expect_proposal(const struct system *system, const struct assignment *assignment,
                            uint64_t seed)
{
    const struct priority_rules rules = priority_rules_of(system);
    struct arena arena = {0};
    struct assignment mended = opam_assignment_new(&arena, system, assignment);
    opam_mend_assignment(&rules, &mended);
    EXPECT(order_equal(assignment->order, system->given.order, system->handler_count), "seed %d",
           (int)seed);
    for (size_t a = 0; a < system->task_count; a++)
        for (size_t b = 0; b < system->task_count; b++)
            EXPECT(!tasks_compete(system, a, b) ||
                       (mended.levels[a] < mended.levels[b]) ==
                           (assignment->levels[a] < assignment->levels[b]),
                   "seed %d", (int)seed);
    opam_arena_free(&arena);
}

static void expect_same_when_read_back(const struct priority_rules *rules,
                                       const struct solution *row, uint64_t seed)
{
    struct system *applied = opam_apply_proposal(rules, &row->assignment);
    /* Otherwise a front lists orders without numbers. */
    EXPECT(!rules->may_share || row->point.fc == opam_order_fc(applied, applied->given.order),
           "seed %d", (int)seed);
    opam_system_free(applied);
}

static bool never_proceed(void *context, int64_t steps)
{
    (void)context;
    (void)steps;
    return false;
}

static void expect_as_safe(const struct search_case *made, struct analysis *analysis,
                           const struct front *front, const struct solution *rival, uint64_t seed)
{
    const struct solution *pick = &front->rows[front->picked];
    const bool proved =
        opam_analysis_proves(analysis, &rival->assignment, 0, made->system->task_count);
    for (size_t i = 0; proved && i < front->count; i++)
        EXPECT(safety_of(&front->rows[i]) == SAFETY_PROVED, "seed %d", (int)seed);
    EXPECT(pick->outcome.hard_misses != rival->outcome.hard_misses
               ? pick->outcome.hard_misses < rival->outcome.hard_misses
               : pick->outcome.hard_lateness <= rival->outcome.hard_lateness ||
                     opam_cores_are_independent(made->system),
           "seed %d", (int)seed);
}

START_TEST(the_answer_is_as_safe_as_the_given_order_and_every_classical_one)
{
    int counts[SAFETY_ATTACKED + 1] = {0};
    for (uint64_t seed = 0; seed < 150; seed++) {
        struct search_case made;
        draw_case(&made, seed);
        const struct system *system = made.system;
        struct analysis *analysis = opam_analysis_new(system);
        struct front rivals = score_rivals(&made, analysis);
        struct search_options options = short_search(METHOD_MEMETIC, 16, false);
        options.monitor.proceed = seed % 7 < 3 ? never_proceed : NULL;
        struct search_result result = run_search(&made, options, (struct machine){0});
        const struct solution *pick = &result.front.rows[result.front.picked];
        for (size_t i = 0; i < rivals.count; i++)
            expect_as_safe(&made, analysis, &result.front, &rivals.rows[i], seed);
        for (const struct solution *row = result.front.rows;
             row < result.front.rows + result.front.count; row++) {
            expect_proposal(system, &row->assignment, seed);
            expect_same_when_read_back(&result.rules, row, seed);
            EXPECT((safety_of(row) == SAFETY_PROVED) ==
                       opam_analysis_proves(analysis, &row->assignment, 0, system->task_count),
                   "seed %d", (int)seed);
        }
        expect_true_figures(&made, pick);
        EXPECT((safety_of(pick) == SAFETY_MISSES) == (result.misses.count > 0), "seed %d",
               (int)seed);
        EXPECT(safety_of(pick) != (options.monitor.proceed ? SAFETY_ATTACKED : SAFETY_UNTESTED),
               "seed %d", (int)seed);
        counts[safety_of(pick)]++;
        opam_search_result_free(&result);
        opam_front_free(&rivals);
        opam_analysis_free(analysis);
        search_case_free(&made);
    }
    ck_assert(counts[SAFETY_PROVED] > 20 && counts[SAFETY_MISSES] > 20 &&
              counts[SAFETY_ATTACKED] > 0);
}
END_TEST

/* Whether `other` changes less than the pick, at no loss that a change would be worth. */
static bool is_simpler(const struct system *system, const struct solution *other,
                       const struct solution *pick)
{
    const size_t violations[] = {opam_order_violations(system, other->assignment.order),
                                 opam_order_violations(system, pick->assignment.order)};
    return other->outcome.soft_misses <= pick->outcome.soft_misses &&
           other->point.fs >= pick->point.fs * 1.00099 &&
           (violations[0] != violations[1]
                ? violations[0] < violations[1]
                : moves_of(system, &other->assignment) < moves_of(system, &pick->assignment));
}

START_TEST(the_pick_moves_nothing_for_nothing)
{
    int kept = 0;
    int changed = 0;
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct search_case made;
        draw_case(&made, seed);
        const struct system *system = made.system;
        struct analysis *analysis = opam_analysis_new(system);
        struct front rivals = score_rivals(&made, analysis);
        if (opam_analysis_proves(analysis, &rivals.rows[0].assignment, 0, system->task_count)) {
            struct search_result result =
                run_search(&made, short_search(METHOD_MEMETIC, 32, false), (struct machine){0});
            const struct solution *pick = &result.front.rows[result.front.picked];
            EXPECT(!is_simpler(system, &rivals.rows[0], pick), "seed %d", (int)seed);
            EXPECT(pick->outcome.soft_misses <= rivals.rows[0].outcome.soft_misses, "seed %d",
                   (int)seed);
            for (size_t i = 0; i < result.front.count; i++)
                EXPECT(!is_simpler(system, &result.front.rows[i], pick), "seed %d", (int)seed);
            kept += moves_of(system, &pick->assignment) == 0;
            changed += moves_of(system, &pick->assignment) > 0;
            opam_search_result_free(&result);
        }
        opam_front_free(&rivals);
        opam_analysis_free(analysis);
        search_case_free(&made);
    }
    ck_assert(kept > 10 && changed > 10);
}
END_TEST

START_TEST(the_prover_agrees_with_the_analysis_on_one_queue)
{
    int proved = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 11);
        struct system *system =
            random_system_with(&random, 12,
                               WITH_SOFT_DEADLINES | WITH_OFFSETS | WITH_HANDLERS | WITH_JITTER |
                                   WITH_SWITCH_COST | WITH_SHARED_LEVELS,
                               WITH_CORES);
        struct prover prover = {0};
        EXPECT(opam_prover_init(&prover, system, 0), "out of memory");
        const bool holds =
            opam_prover_proves(&prover, &system->given, 0, system->task_count, &(int64_t){0});
        EXPECT(holds ==
                   opam_analysis_proves(prover.analysis, &system->given, 0, system->task_count),
               "seed %d", (int)seed);
        proved += holds;
        opam_prover_free(&prover);
        opam_system_free(system);
    }
    ck_assert(proved > 300 && proved < 2700);
}
END_TEST

static bool stop_after_a_cycle(void *done, int64_t cycles)
{
    return (*(int64_t *)done += cycles) == 0;
}

START_TEST(a_proof_that_only_repair_finds_is_a_seed)
{
    int only_repair = 0;
    /* Such systems are rare, and `repair` is slow on the others, so these were sought out. */
    static const uint64_t seeds[] = {257, 365, 556};
    for (size_t k = 0; k < COUNT_OF(seeds); k++) {
        const uint64_t seed = seeds[k];
        struct random random = random_seeded(seed, STREAM_TASKS, 12);
        struct search_case made;
        search_case_init(&made,
                         random_system_with(&random, 9,
                                            WITH_TRIGGERS | WITH_END_TO_END | WITH_THRESHOLDS |
                                                WITH_WAITS | WITH_SECTIONS | WITH_NONPREEMPTIVE,
                                            WITH_CORES),
                         seed);
        struct analysis *analysis = opam_analysis_new(made.system);
        struct front rivals = score_rivals(&made, analysis);
        bool proved = false;
        for (size_t i = 0; i < rivals.count; i++)
            proved |= opam_check_proves(analysis, &rivals.rows[i].assignment);
        struct assignment *repaired = &rivals.rows[0].assignment;
        if (!proved && opam_assign(analysis, ASSIGN_REPAIR, repaired) != ASSIGN_NO_MEMORY &&
            opam_check_proves(analysis, repaired)) {
            struct search_options options = DEFAULT_SEARCH_OPTIONS;
            options.monitor = (struct monitor){stop_after_a_cycle, &(int64_t){0}};
            struct search_result result = run_search(&made, options, (struct machine){0});
            EXPECT(safety_of(&result.front.rows[result.front.picked]) == SAFETY_PROVED, "seed %d",
                   (int)seed);
            opam_search_result_free(&result);
            only_repair++;
        }
        opam_front_free(&rivals);
        opam_analysis_free(analysis);
        search_case_free(&made);
    }
    ck_assert_int_gt(only_repair, 0);
}
END_TEST

SUITE("promises", a_proof_that_only_repair_finds_is_a_seed,
      the_prover_agrees_with_the_analysis_on_one_queue,
      the_answer_is_as_safe_as_the_given_order_and_every_classical_one,
      the_pick_moves_nothing_for_nothing)
