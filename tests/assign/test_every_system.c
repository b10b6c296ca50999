/* What the methods promise under any mix of rules, where they are only heuristics. */
#include "priority/numbers.h"
#include "support/every_assignment.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 6 };

static void draw_any_case(struct small_case *drawn, uint64_t seed)
{
    draw_case(drawn, seed, MOST_TASKS, WITH_EVERYTHING);
    drawn->system->fault_rate = 20;
    drawn->system->fault_cost = 1;
}

/* The result as it would be read back from the table that is written. */
static bool is_proved_by_its_numbers(const struct small_case *drawn, enum assign_method method)
{
    const struct system *system = drawn->system;
    int64_t priorities[MOST_TASKS];
    task_id order[MOST_TASKS];
    uint16_t levels[MOST_TASKS];
    struct assignment read = {order, levels, drawn->found.thresholds, drawn->found.final_regions};
    const struct priority_rules rules = opam_rules_of_result(system, method, &drawn->found);
    opam_number_tasks(&rules, &drawn->found, priorities);
    opam_assignment_from_priorities(&read, system, priorities);
    return is_proved_safe(drawn, &read);
}

START_TEST(no_method_loses_a_proof_that_a_simpler_one_has)
{
    size_t proved = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct small_case drawn;
        draw_any_case(&drawn, seed);
        bool by_sorting = false;
        bool by_audsley = false;
        for (enum assign_method method = 0; method < ASSIGN_COUNT; method++) {
            const char *name = opam_assign_names[method];
            const bool safe = run_method(&drawn, method);
            EXPECT(safe || !assign_searches(method) ||
                       !(method <= ASSIGN_RPA ? by_sorting : by_audsley),
                   "seed %d: %s is not proved", (int)seed, name);
            EXPECT(!safe || is_proved_by_its_numbers(&drawn, method),
                   "seed %d: the numbers of %s say something else", (int)seed, name);
            by_sorting |= safe && !assign_searches(method);
            by_audsley |= safe && method <= ASSIGN_RPA;
        }
        proved += by_audsley;
        free_case(&drawn);
    }
    ck_assert_uint_gt(proved, 500);
}

START_TEST(the_cheap_assignments_are_distinct_and_proved_if_any_order_of_a_method_is)
{
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct small_case drawn;
        draw_any_case(&drawn, seed);
        struct front cheap = {0};
        const struct priority_rules rules = priority_rules_of(drawn.system);
        EXPECT(opam_classical_proposals(drawn.analysis, &rules, &cheap), "out of memory");
        bool has_proved = false;
        for (size_t i = 0; i < cheap.count; i++) {
            has_proved |= is_proved_safe(&drawn, &cheap.rows[i].assignment);
            for (size_t k = 0; k < i; k++)
                EXPECT(opam_assignment_hash(drawn.system, &cheap.rows[i].assignment) !=
                           opam_assignment_hash(drawn.system, &cheap.rows[k].assignment),
                       "seed %d: an assignment is there twice", (int)seed);
        }
        for (enum assign_method method = 0; !has_proved && assign_only_ranks(method); method++)
            EXPECT(method == ASSIGN_REPAIR || !run_method(&drawn, method),
                   "seed %d: only %s is proved", (int)seed, opam_assign_names[method]);
        opam_front_free(&cheap);
        free_case(&drawn);
    }
}

START_TEST(repair_gives_a_proved_table_its_own_numbers)
{
    size_t proved = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct small_case drawn;
        draw_case(&drawn, seed, MOST_TASKS, WITH_EVERYTHING & ~(WITH_ABOVE | WITH_BACKGROUND));
        struct system *system = drawn.system;
        system->levels.range_count = system->isr_levels.range_count = 0;
        if (is_proved_safe(&drawn, &system->given) && run_method(&drawn, ASSIGN_REPAIR)) {
            int64_t priorities[MOST_TASKS];
            const struct priority_rules rules =
                opam_rules_of_result(system, ASSIGN_REPAIR, &drawn.found);
            opam_number_tasks(&rules, &drawn.found, priorities);
            for (size_t id = 0; id < system->task_count; id++)
                EXPECT(priorities[id] == system->tasks[id].priority, "seed %d", (int)seed);
            proved++;
        }
        free_case(&drawn);
    }
    ck_assert_uint_gt(proved, 200);
}

START_TEST(no_final_region_or_threshold_could_be_less)
{
    size_t regions = 0;
    size_t thresholds = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct small_case drawn;
        draw_case(&drawn, seed, MOST_TASKS, WITH_SOFT_DEADLINES | WITH_JITTER | WITH_ABOVE);
        (seed % 2 ? tighten_for_thresholds : tighten_for_final_regions)(&drawn);
        struct assignment *found = &drawn.found;
        const size_t count = drawn.system->task_count;
        for (size_t id = run_method(&drawn, ASSIGN_FNR_PA) ? 0 : count; id < count; id++) {
            if (found->final_regions[id] == 0)
                continue;
            found->final_regions[id]--;
            EXPECT(!is_proved_safe(&drawn, found), "seed %d: a region is too long", (int)seed);
            found->final_regions[id]++;
            regions++;
        }
        for (size_t id = run_method(&drawn, ASSIGN_OPTA) ? 0 : count; id < count; id++) {
            const task_id named = found->thresholds[id];
            size_t lower = found->levels[named];
            while (named != id && level_at(found, lower) == found->levels[named])
                lower++;
            found->thresholds[id] = found->order[lower];
            EXPECT(named == id || !is_proved_safe(&drawn, found),
                   "seed %d: a threshold is too high", (int)seed);
            found->thresholds[id] = named;
            thresholds += named != id;
        }
        free_case(&drawn);
    }
    ck_assert_uint_gt(regions, 50);
    ck_assert_uint_gt(thresholds, 50);
}

SUITE("every_system", no_method_loses_a_proof_that_a_simpler_one_has,
      the_cheap_assignments_are_distinct_and_proved_if_any_order_of_a_method_is,
      repair_gives_a_proved_table_its_own_numbers, no_final_region_or_threshold_could_be_less)
