#include <stdlib.h>

#include "adversary/stress.h"
#include "analysis/analysis.h"
#include "model/horizon.h"
#include "sim/scheduler.h"
#include "support/every_sequence.h"
#include "support/plain_simulator.h"
#include "support/random_system.h"
#include "support/suite.h"
#include "synth/sampling.h"

enum { MOST_TASKS = 8 };

static struct attacks attack(const struct system *system, struct stress_options options,
                             struct workers *workers)
{
    struct attacks attacks;
    EXPECT(opam_stress(system, &system->given, &options, workers, &attacks), "out of memory");
    return attacks;
}

static ticks plain_margin(const struct system *system, const struct sequence *sequence,
                          const struct attack *attack)
{
    const struct plain_schedule schedule =
        plain_simulate(system, sequence, &attack->assignment, NULL);
    ticks margin = NEVER;
    for (const struct plain_job *job = schedule.jobs; job < schedule.jobs + schedule.count; job++)
        if (job->task == attack->victim)
            margin = min_i64(margin, job->due - job->finish);
    free(schedule.jobs);
    return margin;
}

static void note_margin(void *margins, const struct job *job)
{
    ticks *least = &((ticks *)margins)[job->task];
    *least = min_i64(*least, job_margin(job));
}

static void lower_margins(struct scheduler *scheduler, const struct sequence *sequence,
                          const struct assignment *assignment, ticks *margins)
{
    EXPECT(opam_simulate(scheduler, sequence, assignment,
                         (struct observer){note_margin, NULL, margins}),
           "out of memory");
}

static void clear_margins(ticks *margins)
{
    for (size_t id = 0; id < MOST_TASKS; id++)
        margins[id] = NEVER;
}

static void expect_legal_and_harmful(const struct system *system, const struct attacks *attacks,
                                     int seed)
{
    struct scheduler *scheduler = opam_scheduler_new(attacks->system);
    for (size_t i = 0; i < attacks->sequences.count; i++) {
        const struct attack *item = &attacks->items[i];
        const struct sequence *sequence = &attacks->sequences.items[i];
        ck_assert_str_eq(sequence->name, system->tasks[item->victim].name);
        EXPECT(is_valid_sequence(attacks->system, sequence, true), "seed %d: illegal", seed);
        for (size_t rank = 0; rank < system->task_count; rank++)
            EXPECT(level_at(&item->assignment, rank) == level_at(&system->given, rank) &&
                       (system->ties != TIES_ROWS ||
                        item->assignment.order[rank] == system->given.order[rank]),
                   "seed %d: a task changed its priority", seed);
        ticks margins[MOST_TASKS];
        clear_margins(margins);
        lower_margins(scheduler, sequence, &item->assignment, margins);
        EXPECT(margins[item->victim] <= item->margin, "seed %d: less harm than claimed", seed);
    }
    opam_scheduler_free(scheduler);
}

START_TEST(sequences_are_legal_and_do_the_harm_claimed)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 5);
        struct system *system = random_system(&random, MOST_TASKS, WITH_ALL_RULES);
        system->tick_is_stated = seed % 2;
        system->horizon_is_stated = seed % 3 == 0;
        system->horizon *= seed % 50 == 0 ? 300 : 1;
        struct attacks attacks = attack(system, (struct stress_options){seed, 200}, NULL);
        EXPECT(attacks.subdivision == 1 || !system->tick_is_stated, "the tick was not kept");
        EXPECT(attacks.system->horizon == system->horizon * attacks.subdivision ||
                   !system->horizon_is_stated,
               "the horizon was not kept");
        expect_legal_and_harmful(system, &attacks, (int)seed);
        if (seed % 8 == 1 && attacks.sequences.count > 0)
            EXPECT(plain_margin(system, attacks.sequences.items, attacks.items) <=
                       attacks.items->margin,
                   "seed %d: not so by the plain rules", (int)seed);
        opam_attacks_free(&attacks);
        opam_system_free(system);
    }
}
END_TEST

START_TEST(times_near_the_limit_do_not_overflow)
{
    int attacked = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 9);
        struct system *system = random_system(&random, 4, WITH_ALL_RULES);
        system->horizon /= random_between(&random, 1, 8);
        struct sequence unused;
        struct error error;
        EXPECT(opam_sequence_init(&unused, system), "out of memory");
        stretch_times(system, &unused, MAX_TICKS / (seed % 2 ? 400 : 40000));
        opam_sequence_free(&unused);
        if (opam_check_densest(system, &error)) {
            struct attacks attacks = attack(system, (struct stress_options){seed, 200}, NULL);
            expect_legal_and_harmful(system, &attacks, (int)seed);
            opam_attacks_free(&attacks);
            attacked++;
        }
        opam_system_free(system);
    }
    ck_assert_int_gt(attacked, 200);
}
END_TEST

START_TEST(a_victims_result_depends_neither_on_threads_nor_on_other_victims)
{
    struct workers *workers = opam_workers_new(3);
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 4);
        struct system *system =
            random_system(&random, MOST_TASKS, WITH_ALL_RULES & ~WITH_BACKGROUND);
        struct attacks all = attack(system, (struct stress_options){seed, 100}, workers);
        const size_t last = system->task_count - 1;
        bool victims[MOST_TASKS] = {false};
        victims[last] = true;
        struct attacks alone = attack(system, (struct stress_options){seed, 100, victims}, NULL);
        ck_assert_uint_eq(all.sequences.count, system->task_count);
        ck_assert_uint_eq(alone.sequences.count, 1);
        ck_assert_int_eq(alone.items[0].margin, all.items[last].margin);
        for (size_t id = 0; id <= last; id++) {
            const struct track *a = &alone.sequences.items[0].tracks[id];
            const struct track *b = &all.sequences.items[last].tracks[id];
            EXPECT(a->count == b->count, "seed %d", (int)seed);
            for (size_t k = 0; k < a->count; k++)
                EXPECT(track_time(a, k) == track_time(b, k) &&
                           track_delay(a, k) == track_delay(b, k) &&
                           track_execution(a, k, 0) == track_execution(b, k, 0),
                       "seed %d", (int)seed);
        }
        opam_attacks_free(&all);
        opam_attacks_free(&alone);
        opam_system_free(system);
    }
    opam_workers_free(workers);
}
END_TEST

START_TEST(independent_tasks_reach_their_bounds)
{
    int reached = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 6);
        struct system *system = random_system(&random, MOST_TASKS, 0);
        bool cut = false;
        system->horizon = opam_default_horizon(system, &cut);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        struct attacks attacks = attack(system, (struct stress_options){1}, NULL);
        /* The default horizon covers the busy period only if the whole system has one. */
        const bool covered =
            !cut && bounds[system->given.order[system->task_count - 1]].response != NEVER;
        for (size_t id = 0; covered && id < system->task_count; id++, reached++)
            EXPECT(attacks.items[id].margin == system->tasks[id].deadline - bounds[id].response,
                   "seed %d", (int)seed);
        opam_attacks_free(&attacks);
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_int_gt(reached, 500);
}
END_TEST

/* False, and nothing done, unless the system has a few thousand sequences. */
static bool least_margins_of_all(const struct system *system, ticks *margins)
{
    struct every_sequence every;
    const double count = first_sequence(&every, system);
    const bool is_tiny = count >= 100 && count <= 20000;
    struct scheduler *scheduler = opam_scheduler_new(system);
    clear_margins(margins);
    for (bool more = is_tiny; more; more = next_sequence(&every))
        lower_margins(scheduler, &every.sequence, &system->given, margins);
    opam_scheduler_free(scheduler);
    opam_sequence_free(&every.sequence);
    return is_tiny;
}

START_TEST(on_tiny_systems_it_finds_what_trying_every_sequence_finds)
{
    size_t victims = 0;
    size_t milder = 0;
    feature_set seen = 0;
    for (uint64_t seed = 0; victims < 600; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 8);
        struct system *system =
            random_system_with(&random, 5, WITH_ALL_RULES, seed % 2 ? WITH_SECTIONS : 0);
        system->horizon = random_between(&random, 8, 24);
        ticks least[MOST_TASKS];
        struct attacks attacks = {0};
        if (least_margins_of_all(system, least)) {
            attacks = attack(system,
                             (struct stress_options){1, 10, .keep_tick = true, .keep_order = true,
                                                     .keep_horizon = true},
                             NULL);
            seen |= system->features;
        }
        for (size_t i = 0; i < attacks.sequences.count; i++, victims++) {
            const struct attack *item = &attacks.items[i];
            EXPECT(item->margin >= least[item->victim], "seed %d: worse than can be", (int)seed);
            milder += item->margin > least[item->victim];
        }
        opam_attacks_free(&attacks);
        opam_system_free(system);
    }
    ck_assert_uint_eq(seen, 2 * FEATURE_LAST - 1);
    ck_assert_uint_le(200 * milder, victims);
}
END_TEST

START_TEST(on_larger_systems_it_is_as_harsh_as_2000_random_sequences)
{
    size_t victims = 0;
    size_t milder = 0;
    size_t harsher = 0;
    for (uint64_t seed = 0; victims < 150; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 7);
        struct system *system =
            random_system_with(&random, MOST_TASKS, WITH_ALL_RULES, WITH_RESOURCES);
        struct scheduler *scheduler = opam_scheduler_new(system);
        ticks sampled[MOST_TASKS];
        clear_margins(sampled);
        for (int i = 0; i < 2000; i++) {
            struct sequence sequence;
            random_sequence(&sequence, system, &random);
            lower_margins(scheduler, &sequence, &system->given, sampled);
            opam_sequence_free(&sequence);
        }
        struct attacks attacks =
            attack(system, (struct stress_options){1, 10, .keep_horizon = true}, NULL);
        for (size_t i = 0; i < attacks.sequences.count; i++, victims++) {
            const struct attack *item = &attacks.items[i];
            milder += item->margin > (wide)sampled[item->victim] * attacks.subdivision;
            harsher += item->margin < (wide)sampled[item->victim] * attacks.subdivision;
        }
        opam_attacks_free(&attacks);
        opam_scheduler_free(scheduler);
        opam_system_free(system);
    }
    ck_assert_uint_le(100 * milder, 4 * victims);
    ck_assert_uint_ge(100 * harsher, 40 * victims);
}
END_TEST

START_TEST(no_attack_passes_a_bound)
{
    int bounded = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 10);
        struct system *system = random_system(&random, 6, WITH_ALL_RULES);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        /* The bounds for one queue of several cores count in whole ticks. */
        system->tick_is_stated = uses(system, FEATURE_SHARED_QUEUE);
        bool victims[MOST_TASKS];
        for (size_t id = 0; id < system->task_count; id++)
            victims[id] = bounds[id].response != NEVER;
        struct attacks attacks =
            attack(system, (struct stress_options){seed, 100, victims, .past_bounds = true}, NULL);
        for (size_t i = 0; i < attacks.sequences.count; i++, bounded++) {
            const task_id id = attacks.items[i].victim;
            const struct task *task = &system->tasks[id];
            const ticks least =
                min_i64(task->deadline - bounds[id].response,
                        task->end_to_end > 0 ? task->end_to_end - bounds[id].end_to_end : NEVER);
            EXPECT(attacks.items[i].margin >= (wide)least * attacks.subdivision,
                   "seed %d: task %d is past its bound", (int)seed, id);
            EXPECT(bounds[id].verdict != VERDICT_YES || attacks.items[i].margin >= 0,
                   "seed %d: task %d is proved, and misses", (int)seed, id);
        }
        opam_attacks_free(&attacks);
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_int_gt(bounded, 400);
}
END_TEST

SUITE("stress", sequences_are_legal_and_do_the_harm_claimed, times_near_the_limit_do_not_overflow,
      a_victims_result_depends_neither_on_threads_nor_on_other_victims,
      independent_tasks_reach_their_bounds,
      on_tiny_systems_it_finds_what_trying_every_sequence_finds,
      on_larger_systems_it_is_as_harsh_as_2000_random_sequences, no_attack_passes_a_bound)
