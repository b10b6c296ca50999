#include "bin/coevo/campaign.h"

#include <stdlib.h>

#include "cli/signals.h"

/* A batch is kept in memory until its slowest run ends. */
enum { RUNS_PER_THREAD = 32, MOST_BATCH_JOBS = 1 << 22 };

struct prepared_subject {
    struct subject subject;
    struct problem problem;
    bool lists_sequences;
};

struct planned_run {
    struct finished_run run;
    struct prepared_subject *prepared; /* owned by its subject's last run */
    struct batch *batch;
    double start;
    bool failed;
    struct error error;
};

struct batch {
    struct cli *cli;
    const struct campaign *campaign;
    run_function *report;
    void *context;
    struct planned_run *runs;
    size_t count, capacity;
    int64_t jobs;
    bool started;           /* the very first run gives an answer, however early the interrupt */
    struct machine machine; /* for each run */
    size_t first;
};

bool campaign_seeks_safety(const struct campaign *campaign)
{
    for (size_t i = 0; i < campaign->method_count; i++)
        if (seeks_safety(campaign->methods[i], &campaign->options))
            return true;
    return false;
}

static bool proceed(void *context, int64_t cycles)
{
    const struct planned_run *planned = context;
    const double limit = planned->batch->campaign->time_limit;
    progress_advance(&planned->batch->cli->progress, cycles);
    return !signals_caught() && (limit == 0 || clock_seconds() - planned->start < limit);
}

static void execute(void *context, size_t item, size_t worker)
{
    (void)worker;
    struct batch *batch = context;
    struct planned_run *planned = &batch->runs[batch->first + item];
    struct finished_run *run = &planned->run;
    run->skipped = signals_caught() && (batch->started || planned != batch->runs);
    if (run->skipped)
        return;
    run->options.monitor = (struct monitor){proceed, planned};
    planned->start = clock_seconds();
    planned->failed = !opam_search(&planned->prepared->problem, &run->options, batch->machine,
                                   &run->result, &planned->error);
    run->seconds = clock_seconds() - planned->start;
    progress_advance(&batch->cli->progress, run->options.cycles - run->result.cycles);
}

static void free_prepared(struct prepared_subject *prepared)
{
    if (!prepared)
        return;
    opam_problem_free(&prepared->problem);
    opam_subject_free(&prepared->subject);
    free(prepared);
}

static void run_batch(struct batch *batch)
{
    struct cli *cli = batch->cli;
    const struct machine machine = batch->campaign->machine;
    const size_t side_by_side = batch->count - batch->count % opam_workers_count(machine.workers);
    batch->machine = (struct machine){NULL, machine.vectors};
    batch->first = 0;
    opam_workers_run(machine.workers, side_by_side, execute, batch);
    batch->machine = machine;
    batch->first = side_by_side;
    opam_workers_run(NULL, batch->count - side_by_side, execute, batch);

    for (struct planned_run *planned = batch->runs; planned < batch->runs + batch->count;
         planned++) {
        if (planned->failed)
            cli->error = planned->error;
        cli_report(cli, subjects_blame(cli, planned->run.subject->system, !planned->failed));
        planned->run.skipped |= planned->failed;
        batch->report(cli, &planned->run, batch->context);
        opam_search_result_free(&planned->run.result);
        if (planned->run.last_of_subject)
            free_prepared(planned->prepared);
    }
    batch->count = 0;
    batch->jobs = 0;
    batch->started = true;
}

static void plan_runs(struct batch *batch, struct prepared_subject *prepared)
{
    const struct campaign *campaign = batch->campaign;
    const int64_t total = (int64_t)campaign->method_count * campaign->runs;
    for (size_t i = 0; i < prepared->problem.workloads.count; i++)
        batch->jobs += prepared->problem.workloads.items[i].jobs;
    for (int64_t i = 0; i < total; i++) {
        if (batch->started && (signals_caught() || batch->cli->table->failure))
            i = total - 1;
        struct search_options options = campaign->options;
        options.method = campaign->methods[i / campaign->runs];
        options.run = (uint64_t)(campaign->first_run + i % campaign->runs);
        batch->runs[batch->count++] = (struct planned_run){
            {&prepared->subject, options, i == total - 1, prepared->lists_sequences},
            prepared,
            batch};
        if (batch->count == batch->capacity || (i == total - 1 && batch->jobs > MOST_BATCH_JOBS))
            run_batch(batch);
    }
}

/* False when memory runs out. */
static bool warn_before_search(struct cli *cli, const struct campaign *campaign,
                               const struct system *system)
{
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    opam_warn_if_upside_down(analysis, &cli->warnings);
    opam_analysis_free(analysis);
    return !campaign_seeks_safety(campaign) || opam_warn_if_no_order_helps(system, &cli->warnings);
}

static struct prepared_subject *prepare(struct cli *cli, const struct campaign *campaign,
                                        const struct subject_source *source, size_t index)
{
    struct prepared_subject *prepared = calloc(1, sizeof *prepared);
    struct subject *subject = prepared ? &prepared->subject : NULL;
    bool ok = (prepared || FAIL_MEMORY(&cli->error)) &&
              opam_subject_build(subject, source, index, &cli->warnings, &cli->error);
    if (ok)
        prepared->lists_sequences = subject->sequences.count > 0;
    ok = ok &&
         subjects_blame(cli, subject->system,
                        opam_problem_init(&prepared->problem, subject->system, &subject->sequences,
                                          campaign->options.seed, &cli->error)) &&
         (warn_before_search(cli, campaign, subject->system) || FAIL_MEMORY(&cli->error));
    if (!ok) {
        cli_report(cli, false);
        free_prepared(prepared);
        return NULL;
    }
    opam_subject_warn_of_horizon(subject, &cli->warnings);
    return prepared;
}

void campaign_run(struct cli *cli, const struct campaign *campaign,
                  const struct subject_source *source, run_function *report, void *context)
{
    const size_t threads = opam_workers_count(campaign->machine.workers);
    struct batch batch = {cli, campaign, report, context,
                          .capacity = threads == 1 ? 1 : RUNS_PER_THREAD * threads};
    batch.runs = calloc(batch.capacity, sizeof *batch.runs);
    if (!batch.runs) {
        cli_report(cli, FAIL_MEMORY(&cli->error));
        return;
    }
    signals_defer();
    progress_start(&cli->progress, (double)(source->tasks.count * campaign->method_count) *
                                       (double)campaign->runs * (double)campaign->options.cycles);
    for (size_t index = 0; index < source->tasks.count && !cli->table->failure; index++) {
        struct prepared_subject *prepared = prepare(cli, campaign, source, index);
        if (prepared)
            plan_runs(&batch, prepared);
    }
    run_batch(&batch);
    free(batch.runs);
}
