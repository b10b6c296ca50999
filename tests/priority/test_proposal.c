#include "priority/mend.h"
#include "priority/numbers.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 9 };

struct drawn {
    struct system *system;
    task_id order[MOST_TASKS];
    uint16_t levels[MOST_TASKS];
    struct assignment proposal;
    struct priority_rules rules;
    struct number_range ranges[2];
    int64_t priorities[MOST_TASKS];
};

static void draw_proposal(struct drawn *drawn, uint64_t seed, unsigned features)
{
    struct random random = random_seeded(seed, STREAM_TASKS, 0);
    struct system *system = drawn->system = random_system(&random, MOST_TASKS, features);
    const int64_t least = random_between(&random, 0, 2);
    drawn->ranges[0] = (struct number_range){least, least + random_between(&random, 0, 3)};
    drawn->ranges[1] = (struct number_range){7, 7};
    system->levels = (struct number_set){random_below(&random, 3), drawn->ranges};
    system->isr_levels = (struct number_set){random_below(&random, 2), drawn->ranges};
    drawn->proposal = (struct assignment){drawn->order, drawn->levels};
    opam_order_random(drawn->order, system->task_count, &random);
    drawn->rules = priority_rules_of(system);
    opam_fit_order(&drawn->rules, &drawn->proposal);
    opam_number_tasks(&drawn->rules, &drawn->proposal, drawn->priorities);
}

static bool is_among(const struct number_set *set, int64_t number)
{
    bool found = set->range_count == 0;
    for (size_t i = 0; i < set->range_count; i++)
        found |= number >= set->ranges[i].least && number <= set->ranges[i].greatest;
    return found;
}

static bool expresses(const struct drawn *drawn, const int64_t *priorities)
{
    task_id order[MOST_TASKS];
    uint16_t levels[MOST_TASKS];
    const size_t count = drawn->system->task_count;
    opam_assignment_from_priorities(&(struct assignment){order, levels}, drawn->system, priorities);
    return order_equal(order, drawn->order, count) && order_equal(levels, drawn->levels, count);
}

START_TEST(numbers_come_from_the_levels_and_express_the_proposal)
{
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct drawn drawn;
        draw_proposal(&drawn, seed,
                      WITH_HANDLERS | WITH_SHARED_LEVELS | WITH_BACKGROUND | WITH_ABOVE);
        const struct system *system = drawn.system;
        EXPECT(expresses(&drawn, drawn.priorities), "seed %d", (int)seed);
        for (size_t id = 0; id < system->task_count; id++) {
            const struct task *task = &system->tasks[id];
            EXPECT(is_fixed(&drawn.rules, id)
                       ? drawn.priorities[id] == task->priority
                       : is_among(task->isr ? &system->isr_levels : &system->levels,
                                  drawn.priorities[id]),
                   "seed %d", (int)seed);
            for (size_t k = 0;
                 drawn.rules.bands[BAND_THREADS].capacity >= 5 && k < task->above.count; k++)
                EXPECT(drawn.levels[id] < drawn.levels[task->above.ids[k]], "seed %d: above",
                       (int)seed);
        }
        opam_mend_assignment(&drawn.rules, &drawn.proposal);
        EXPECT(expresses(&drawn, drawn.priorities) || system->has_above, "seed %d: mended twice",
               (int)seed);
        opam_system_free(drawn.system);
    }
}
END_TEST

static size_t count_kept(const struct system *system, const int64_t *priorities)
{
    size_t kept = 0;
    for (size_t id = 0; id < system->task_count; id++)
        kept += priorities[id] == system->tasks[id].priority;
    return kept;
}

/* Each set of numbers from 0 to 7 gives one numbering. */
static size_t most_that_can_keep(const struct drawn *drawn)
{
    const struct system *system = drawn->system;
    size_t most = 0;
    for (unsigned chosen = 0; chosen < 256; chosen++) {
        int64_t priorities[MOST_TASKS];
        int64_t number = 8;
        bool valid = true;
        for (size_t rank = 0; rank < system->task_count; rank++) {
            if (level_at(&drawn->proposal, rank) == rank)
                while (--number >= 0 && !(chosen >> number & 1)) {
                }
            priorities[drawn->order[rank]] = number;
            valid &= is_among(&system->levels, number);
        }
        most = valid ? max_size(most, count_kept(system, priorities)) : most;
    }
    return most;
}

START_TEST(as_many_tasks_as_can_keep_their_numbers)
{
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct drawn drawn;
        draw_proposal(&drawn, seed, WITH_SHARED_LEVELS);
        EXPECT(drawn.system->levels.range_count == 0 ||
                   count_kept(drawn.system, drawn.priorities) == most_that_can_keep(&drawn),
               "seed %d", (int)seed);
        opam_system_free(drawn.system);
    }
}
END_TEST

START_TEST(moving_one_task_counts_as_one_move)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, MOST_TASKS, 0);
        const struct priority_rules rules = priority_rules_of(system);
        task_id order[MOST_TASKS];
        size_t from = 0;
        size_t to = 0;
        order_copy(order, system->given.order, system->task_count);
        ck_assert_uint_eq(opam_count_moves(&rules, &(struct assignment){order}, NULL), 0);
        random_pair(&random, system->task_count, &from, &to);
        opam_order_move(order, from, to);
        ck_assert_uint_eq(opam_count_moves(&rules, &(struct assignment){order}, NULL), 1);
        opam_system_free(system);
    }
}
END_TEST

/* If `above` only names later threads, their order by first rows shows that it can be met. */
START_TEST(mending_meets_above_with_whole_threads)
{
    size_t tried = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system_with(&random, MOST_TASKS, WITH_THREADS | WITH_ABOVE,
                                                   WITH_THREADS | WITH_ABOVE);
        const struct priority_rules rules = priority_rules_of(system);
        task_id order[MOST_TASKS];
        uint16_t levels[MOST_TASKS];
        opam_order_random(order, system->task_count, &random);
        opam_fit_order(&rules, &(struct assignment){order, levels});
        bool can_be_met = true;
        bool is_met = true;
        for (size_t id = 0; id < system->task_count; id++) {
            const struct task *task = &system->tasks[id];
            EXPECT(levels[id] == levels[task->thread], "seed %d: a thread is parted", (int)seed);
            for (size_t k = 0; k < task->above.count; k++) {
                can_be_met &= task->thread < system->tasks[task->above.ids[k]].thread;
                is_met &= levels[id] < levels[task->above.ids[k]];
            }
        }
        EXPECT(is_met || !can_be_met, "seed %d: above", (int)seed);
        tried += can_be_met && system->has_above && rules.has_units;
        opam_system_free(system);
    }
    ck_assert_uint_gt(tried, 100);
}
END_TEST

SUITE("proposal", mending_meets_above_with_whole_threads,
      numbers_come_from_the_levels_and_express_the_proposal,
      as_many_tasks_as_can_keep_their_numbers, moving_one_task_counts_as_one_move)
