#include <stdlib.h>

#include "assign/assign.h"
#include "priority/numbers.h"
#include "search/memetic/tuning.h"
#include "search/run.h"
#include "synth/sampling.h"

const char *const opam_method_names[] = {"memetic", "opam", "rs", "seq", "exact", NULL};

bool opam_problem_init(struct problem *problem, const struct system *system,
                       struct sequence_set *tests, uint64_t seed, struct error *error)
{
    *problem = (struct problem){system, tests};
    return opam_check_densest(system, error) && opam_complete_tests(system, seed, tests, error) &&
           (opam_workloads_add(&problem->workloads, system, tests->items, tests->count) ||
            FAIL_MEMORY(error));
}

void opam_problem_free(struct problem *problem)
{
    opam_workload_set_free(&problem->workloads);
}

static struct run start_run(const struct system *system, const struct search_options *options,
                            struct machine machine, enum random_stream stream)
{
    struct run run = {.system = system,
                      .options = *options,
                      .machine = machine,
                      .evaluator = opam_evaluator_new(system, machine),
                      .random = random_seeded(options->seed, stream, options->run),
                      .rules = stream == STREAM_WORST || is_from_paper(options->method)
                                   ? opam_plain_rules(system)
                                   : priority_rules_of(system),
                      .cycles = {options->cycles}};
    if (options->mutation < 0)
        run.options.mutation = 1 / (double)system->task_count;
    return run;
}

static void end_run(struct run *run)
{
    opam_evaluator_free(run->evaluator);
    opam_prover_free(&run->prover);
    opam_arena_free(&run->arena);
}

/* Bound cores take their numbers apart, and then those decide how the cores interleave, and so the
 * fc. Gives each row the order that its numbers read back as. */
static bool follow_numbers(const struct run *run, struct front *front)
{
    enum { MOST_ROUNDS = 4 }; /* the new order may get other numbers */
    const struct system *system = run->system;
    if (!run->rules.may_share || !has_several_domains(system))
        return true;
    bool changed = false;
    for (struct solution *row = front->rows; row < front->rows + front->count; row++) {
        uint64_t before = 0;
        for (int round = 0;
             round < MOST_ROUNDS && before != opam_assignment_hash(system, &row->assignment);
             round++) {
            int64_t priorities[MAX_TASKS];
            before = opam_assignment_hash(system, &row->assignment);
            opam_number_tasks(&run->rules, &row->assignment, priorities);
            opam_assignment_from_priorities(&row->assignment, system, priorities);
        }
        const int64_t fc = opam_order_fc(system, row->assignment.order);
        changed |= fc != row->point.fc;
        row->point.fc = fc;
    }
    if (changed && seeks_safety(run->options.method, &run->options))
        return opam_front_set_pick(front, system, &front->rows[front->picked]);
    if (changed)
        opam_front_settle(front);
    return true;
}

/* A row's verdict is that of the table which --pick would write for it. */
static bool finish_front(const struct run *run, struct front *front, struct known_misses *misses)
{
    bool ok = follow_numbers(run, front);
    for (size_t i = 0; ok && run->prover.analysis && i < front->count; i++) {
        struct solution *row = &front->rows[i];
        struct system *applied = opam_apply_proposal(&run->rules, &row->assignment);
        struct analysis *analysis = applied ? opam_analysis_new(applied) : NULL;
        ok = analysis != NULL;
        if (ok) {
            const struct verdict verdict = opam_check(analysis, &applied->given);
            row->safety = opam_check_safety(&verdict, row->safety);
            if (misses && i == front->picked)
                opam_note_refuted(misses, &verdict);
        }
        opam_analysis_free(analysis);
        opam_system_free(applied);
    }
    return ok;
}

/* Whether some classical method has a proof with these numbers for threads and handlers. */
static bool try_numbers(const struct run *run, struct number_set levels,
                        struct number_set isr_levels, bool *proved)
{
    const struct priority_rules rules = opam_priority_rules_with(run->system, levels, isr_levels);
    struct front classical = {0};
    const bool ok = opam_classical_proposals(run->prover.analysis, &rules, &classical);
    for (size_t i = 0; ok && i < classical.count; i++)
        *proved |= opam_check_proves(run->prover.analysis, &classical.rows[i].assignment);
    opam_front_free(&classical);
    return ok;
}

static bool find_obstacle(const struct run *run, enum obstacle *obstacle)
{
    const struct system *system = run->system;
    const struct number_set plenty = {1, &(struct number_range){-MAX_TASKS, MAX_TASKS}};
    bool by_handlers = false;
    bool by_levels = false;
    const bool ok = (run->rules.fixed_handlers <= 1 ||
                     try_numbers(run, system->levels, plenty, &by_handlers)) &&
                    (by_handlers || !names_numbers(&run->rules, BAND_THREADS) ||
                     try_numbers(run, plenty, system->isr_levels, &by_levels));
    if (by_handlers || by_levels)
        *obstacle = by_handlers ? OBSTACLE_HANDLERS : OBSTACLE_LEVELS;
    return ok;
}

/* A short run of the paper's search for arrivals. It has its own random numbers, so asking for it
 * does not change the default search's answer. */
static bool evolve_worst(const struct run *run, struct sequence_set *worst)
{
    struct search_options options = run->options;
    options.cycles =
        min_i64(ceil_div(options.cycles, MEMETIC.worst_cycle_divisor), MEMETIC.most_worst_cycles);
    options.monitor = (struct monitor){0};
    return opam_search_worst(run->system, &options, run->machine, worst);
}

static bool run_method(struct run *run, const struct problem *problem, struct search_result *result,
                       struct error *error)
{
    const enum method method = run->options.method;
    if (is_from_paper(method))
        return opam_run_paper(run, result) || FAIL_MEMORY(error);
    if (!opam_prover_init(&run->prover, run->system, run->options.spare))
        return FAIL_MEMORY(error);
    if (method == METHOD_EXACT)
        return opam_run_exact(run, &result->front, error);
    return ((!run->options.wants_worst || evolve_worst(run, &result->worst)) &&
            opam_run_memetic(run, problem->tests, result)) ||
           FAIL_MEMORY(error);
}

/* Adds what is known of the rows' safety, and scores the table's own order. */
static bool complete_result(const struct run *run, struct search_result *result)
{
    bool ok = finish_front(run, &result->front, &result->misses);
    for (size_t i = 0; ok && i < result->snapshots.count; i++)
        ok = finish_front(run, &result->snapshots.fronts[i], NULL);
    const struct solution *picked = &result->front.rows[result->front.picked];
    const bool lacks_proof = run->options.method == METHOD_MEMETIC && !run->options.allow_misses &&
                             picked->safety != SAFETY_PROVED;
    ok = ok && (!lacks_proof || find_obstacle(run, &result->obstacle)) &&
         opam_note_misses(&result->misses, run->system, &picked->assignment, run->tests->items,
                          picked->outcome.hard_misses > 0 ? run->tests->count : 0) &&
         opam_score_rows(run->evaluator, run->tests, &result->given, 1);
    result->cycles = run->cycles.spent;
    result->simulations += opam_evaluator_simulations(run->evaluator);
    return ok;
}

static bool search_once(const struct problem *problem, const struct search_options *options,
                        struct machine machine, struct search_result *result, struct error *error)
{
    const struct system *system = problem->system;
    *result = (struct search_result){
        .given = {system->given, {0, opam_order_fc(system, system->given.order)}}};
    struct run run = start_run(system, options, machine, STREAM_SEARCH);
    run.tests = &problem->workloads;
    result->rules = run.rules;
    run.snapshots = &result->snapshots;
    bool ok = (run.evaluator || FAIL_MEMORY(error)) && run_method(&run, problem, result, error);
    result->lacks_spare =
        options->spare > 0 &&
        !(ok && run_proves(&run, &result->front.rows[result->front.picked].assignment));
    ok = ok && !result->lacks_spare &&
         ((!run.failed && complete_result(&run, result)) || FAIL_MEMORY(error));
    end_run(&run);
    return ok;
}

bool opam_search(const struct problem *problem, const struct search_options *options,
                 struct machine machine, struct search_result *result, struct error *error)
{
    struct search_options without_spare = *options;
    without_spare.spare = 0;
    const bool ok =
        search_once(problem, seeks_safety(options->method, options) ? options : &without_spare,
                    machine, result, error);
    if (!result->lacks_spare)
        return ok;
    opam_search_result_free(result);
    const bool answered = search_once(problem, &without_spare, machine, result, error);
    result->lacks_spare = true;
    return answered;
}

void opam_search_result_free(struct search_result *result)
{
    opam_front_free(&result->front);
    for (size_t i = 0; i < result->snapshots.count; i++)
        opam_front_free(&result->snapshots.fronts[i]);
    free(result->snapshots.fronts);
    opam_sequence_set_free(&result->worst);
}

bool opam_search_worst(const struct system *system, const struct search_options *options,
                       struct machine machine, struct sequence_set *worst)
{
    struct run run = start_run(system, options, machine, STREAM_WORST);
    const bool ok = run.evaluator && opam_run_worst(&run, worst);
    end_run(&run);
    return ok;
}
