#include "bin/sim/simulate.h"

#include <string.h>

#include "bin/sim/experiments.h"
#include "bin/sim/remarks.h"
#include "bin/sim/views.h"
#include "synth/sampling.h"

static bool keep_sequence(struct simulation *simulation, const char *name, bool is_only_schedule,
                          struct error *error)
{
    /* Where nothing can vary, the only schedule is also the worst for the task of that name. */
    for (size_t id = 0; name && is_only_schedule && id < simulation->system->task_count; id++)
        if (strcmp(simulation->system->tasks[id].name, name) == 0)
            return true;
    for (size_t i = 0; name && i < simulation->sequence_count; i++) {
        if (strcmp(simulation->sequences[i].name, name) == 0) {
            simulation->sequences += i;
            simulation->by_sequence = simulation->by_sequence ? simulation->by_sequence + i : NULL;
            simulation->sequence_count = 1;
            return true;
        }
    }
    return !name || FAIL(error, "--sequence: none is named \"%.60s\"; the first is \"%.60s\"", name,
                         simulation->sequences[0].name);
}

/* One order of one subject, on the table's own tick. */
struct simulated_order {
    const struct system *system;
    const struct assignment *assignment;
    const struct solution_id *label; /* null for the table's own */
    enum check_scope scope;
};

static bool is_attacked(struct simulated_order order)
{
    return order.scope == CHECK_ALL_SEQUENCES &&
           opam_stress_has_choices(order.system, order.assignment);
}

static bool conclude(struct cli *cli, const struct sim_request *request,
                     struct simulated_order order, const struct simulation *simulation)
{
    struct analysis *analysis = opam_analysis_new(order.system);
    const struct warnings *warnings = &cli->warnings;
    const bool checks_table = order.scope != CHECK_NOTHING && !order.label;
    if (analysis && checks_table)
        opam_warn_if_upside_down(analysis, warnings);
    struct verdict verdict;
    const bool ok = analysis &&
                    opam_check_simulation(analysis, order.assignment, simulation, &verdict) &&
                    (!checks_table || opam_warn_of_doubts(&verdict, warnings));
    if (ok) {
        struct conclusion conclusion = conclude_simulation(&verdict, simulation, order.scope);
        conclusion.system = order.system;
        conclusion.fails = fails_check(&verdict, order.scope);
        if (verdict.evidence == EVIDENCE_WITNESS)
            conclusion.why_flags = request->typed_flags;
        if (order.label || request->view == VIEW_SLICE)
            conclusion.next_steps &= order.label ? 0 : ~(unsigned)NEXT_SCHEDULE;
        struct phrase who = opam_phrase("%.200s", order.system->name);
        if (order.label)
            opam_phrase_append(&who, ", %.60s run %.20s solution %.20s", order.label->method,
                               order.label->run, order.label->solution);
        conclusions_add(cli->conclusions, who.text, &conclusion);
    }
    opam_analysis_free(analysis);
    return ok;
}

static bool simulate_order(struct cli *cli, struct sim_request *request,
                           struct simulated_order order, struct simulation simulation,
                           struct gauge *gauge)
{
    struct attacked_tests attacked = {0};
    simulation.assignment = order.assignment;
    bool ok = !is_attacked(order) ||
              opam_attack_tests(&attacked, &simulation, (uint64_t)request->seed,
                                request->machine.workers) ||
              FAIL_MEMORY(&cli->error);
    ok =
        ok && keep_sequence(&simulation, request->sequence,
                            order.scope == CHECK_ALL_SEQUENCES && !is_attacked(order), &cli->error);
    struct worst_job worst = {0};
    simulation.worst = &worst;
    if (ok)
        opam_scheduler_monitor(simulation.scheduler, gauge_monitor(gauge));
    if (ok && request->view != VIEW_ASSIGNMENT)
        ok = write_view(cli->table, (enum view)request->view, &simulation, order.label) ||
             FAIL_MEMORY(&cli->error);
    if (ok && cli->conclusions->one_by_one && !order.label)
        describe_simulation(cli, order.system, simulation.sequence_count);
    if (ok && request->concludes)
        ok = conclude(cli, request, order, &simulation) || FAIL_MEMORY(&cli->error);
    opam_attacked_tests_free(&attacked);
    return ok;
}

static bool score_orders(struct cli *cli, const struct sim_request *request,
                         struct simulation simulation, struct listed_orders *orders)
{
    if (!keep_sequence(&simulation, request->sequence, false, &cli->error))
        return false;
    struct evaluator *evaluator = opam_evaluator_new(simulation.system, request->machine);
    struct workload_set workloads = {0};
    const bool ok =
        evaluator &&
        opam_workloads_add(&workloads, simulation.system, simulation.sequences,
                           simulation.sequence_count) &&
        opam_score_rows(evaluator, &workloads, orders->front.rows, orders->front.count) &&
        opam_confirm_proofs(simulation.system, &orders->front) &&
        opam_write_listed_orders(
            (struct front_writer){cli->table, simulation.system, request->with_priorities}, orders);
    opam_workload_set_free(&workloads);
    opam_evaluator_free(evaluator);
    return ok || FAIL_MEMORY(&cli->error);
}

/* The steps of the progress bar for one order. Figures bring the worst job with them. */
static double expected_arrivals(const struct sim_request *request,
                                const struct simulation *simulation, bool stress)
{
    const bool has_figures = request->view == VIEW_TASK || request->view == VIEW_TYPE;
    const int passes = has_figures ? 1 : (request->view != VIEW_ASSIGNMENT) + request->concludes;
    double arrivals = 0;
    for (size_t i = 0; i < simulation->sequence_count; i++)
        for (size_t id = 0; id < simulation->system->task_count; id++)
            arrivals += (double)simulation->sequences[i].tracks[id].count;
    if (stress)
        arrivals *= 1 + (double)simulation->system->task_count / (double)simulation->sequence_count;
    return arrivals * passes;
}

static bool simulate_orders(struct cli *cli, struct sim_request *request, struct subject *subject,
                            struct listed_orders *orders, enum check_scope scope)
{
    const struct system *system = subject->system;
    struct simulated_order order = {system, .scope = scope};
    bool stress = false;
    for (size_t i = 0; i < orders->front.count; i++) {
        order.assignment = &orders->front.rows[i].assignment;
        stress |= is_attacked(order);
    }
    if ((stress && !opam_check_densest(system, &cli->error)) ||
        !opam_complete_tests(system, (uint64_t)request->seed, &subject->sequences, &cli->error))
        return false;
    const struct simulation tests = {system, opam_scheduler_new(system), subject->sequences.items,
                                     subject->sequences.count};
    bool ok = (tests.scheduler || FAIL_MEMORY(&cli->error)) &&
              (request->view != VIEW_ASSIGNMENT || score_orders(cli, request, tests, orders));
    struct gauge gauge = {cli,
                          expected_arrivals(request, &tests, stress) * (double)orders->front.count};
    for (size_t i = 0; ok && i < orders->front.count; i++) {
        order.assignment = &orders->front.rows[i].assignment;
        order.label = request->priorities ? &orders->labels[i] : NULL;
        ok = simulate_order(cli, request, order, tests, &gauge);
    }
    opam_scheduler_free(tests.scheduler);
    return ok;
}

bool simulate_subject(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    (void)index;
    struct sim_request *request = context;
    enum check_scope scope =
        subject->sequences.count > 0 ? CHECK_LISTED_SEQUENCES : CHECK_ALL_SEQUENCES;
    scope = request->check ? scope : CHECK_NOTHING;
    struct experiments experiments = {0};
    bool ok = !request->priorities ||
              experiments_open(&experiments, subject, &request->fronts, &cli->error);
    if (ok)
        opam_subject_warn_of_horizon(subject, &cli->warnings);
    for (bool more = ok; more; more = ok && experiments.left > 0) {
        struct listed_orders orders = {0};
        ok = (request->priorities ? opam_list_orders(&orders, experiments_next(&experiments, cli),
                                                     subject, &cli->warnings, &cli->error)
                                  : opam_list_given_order(&orders, subject->system, &cli->error)) &&
             subjects_blame(cli, subject->system,
                            simulate_orders(cli, request, subject, &orders, scope));
        opam_listed_orders_free(&orders);
    }
    opam_arena_free(&experiments.arena);
    return ok;
}
