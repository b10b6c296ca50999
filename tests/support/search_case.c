#include "support/search_case.h"

#include <math.h>

#include "analysis/analysis.h"
#include "priority/mend.h"
#include "support/plain_simulator.h"
#include "support/suite.h"

void search_case_init(struct search_case *made, struct system *system, uint64_t seed)
{
    struct error error;
    *made = (struct search_case){system};
    EXPECT(opam_problem_init(&made->problem, system, &made->tests, seed, &error), "%s",
           error.message);
}

void search_case_free(struct search_case *made)
{
    opam_problem_free(&made->problem);
    opam_sequence_set_free(&made->tests);
    opam_system_free(made->system);
}

struct search_options short_search(enum method method, int64_t cycles, bool allow_misses)
{
    struct search_options options = DEFAULT_SEARCH_OPTIONS;
    options.method = method;
    options.cycles = cycles;
    options.allow_misses = allow_misses;
    return options;
}

struct search_result run_search(const struct search_case *made, struct search_options options,
                                struct machine machine)
{
    struct search_result result;
    struct error error;
    EXPECT(opam_search(&made->problem, &options, machine, &result, &error), "%s", error.message);
    return result;
}

void expect_true_figures(const struct search_case *made, const struct solution *row)
{
    struct outcome sum = NO_OUTCOME;
    for (size_t i = 0; i < made->tests.count; i++) {
        const struct outcome outcome =
            plain_outcome(made->system, &made->tests.items[i], &row->assignment);
        outcome_add(&sum, &outcome);
    }
    EXPECT(fabs(row->point.fs * (double)made->tests.count + sum.cost) <= 1e-10 * sum.cost, "fs");
    EXPECT(row->outcome.hard_misses == sum.hard_misses &&
               row->outcome.soft_misses == sum.soft_misses &&
               row->outcome.min_margin == sum.min_margin,
           "misses");
    EXPECT(row->point.fc == opam_order_fc(made->system, row->assignment.order), "fc");
}

/* Order number `code` of all there are; false past the last. */
static bool decode_order(size_t code, size_t count, task_id *order)
{
    for (size_t i = 0; i < count; code /= ++i) {
        order[i] = (task_id)i;
        opam_order_move(order, i, code % (i + 1));
    }
    return code == 0;
}

void score_every_order(const struct search_case *made, bool proved_only, struct front *all)
{
    const struct system *system = made->system;
    const struct workload_set *loads = &made->problem.workloads;
    struct evaluator *evaluator = opam_evaluator_new(system, (struct machine){0});
    struct analysis *analysis = opam_analysis_new(system);
    const struct priority_rules rules = priority_rules_of(system);
    task_id order[MAX_TASKS];
    task_id mended[MAX_TASKS];
    for (size_t code = 0; decode_order(code, system->task_count, order); code++) {
        const struct assignment assignment = {order};
        order_copy(mended, order, system->task_count);
        opam_mend_order(&rules, mended);
        if (order_equal(order, mended, system->task_count) &&
            (!proved_only || opam_analysis_proves(analysis, &assignment, 0, system->task_count)))
            EXPECT(opam_front_add(all, system, &assignment), "out of memory");
    }
    EXPECT(opam_score_rows(evaluator, loads, all->rows, all->count), "out of memory");
    opam_analysis_free(analysis);
    opam_evaluator_free(evaluator);
}

bool front_covers(const struct front *front, struct point point, double tolerance)
{
    point.fs *= 1 + tolerance;
    for (size_t i = 0; i < front->count; i++)
        if (point_covers(front->rows[i].point, point))
            return true;
    return false;
}
