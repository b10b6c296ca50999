/* opam-arrivals: turns a task table into an arrival table. */
#include "adversary/stress.h"
#include "cli/machine.h"
#include "cli/subjects.h"
#include "search/search.h"
#include "synth/sampling.h"
#include "table/csv/cell.h"
#include "table/tasks/task_columns.h"
#include "table/tasks/task_writer.h"

/* The methods that only draw come first, in the order of enum sampling. */
static const char *const method_names[] = {"adaptive", "random", "min", "max",
                                           "worst",    "stress", NULL};
enum { BY_WORST = SAMPLE_MAX + 1, BY_STRESS };

struct arrivals_request {
    size_t method;
    int64_t count, cycles, seed, threads;
    struct machine machine;
    struct task_layout layout;
};

/* One sequence at a time, so that memory does not grow with the count. */
static bool write_samples(struct cli *cli, const struct arrivals_request *request,
                          const struct subject *subject)
{
    struct sampler sampler =
        opam_sampler(subject->system, (enum sampling)request->method, (uint64_t)request->seed);
    const size_t count = opam_sampler_count(&sampler, (size_t)request->count);
    struct gauge gauge = {cli, (double)count};
    const struct monitor monitor = gauge_monitor(&gauge);
    struct sequence sequence;
    bool ok = opam_sequence_init(&sequence, subject->system);
    for (size_t i = 1; ok && i <= count && monitor_step(&monitor, 1); i++) {
        struct number_text name = integer_text((int64_t)i);
        ok = opam_sampler_next(&sampler, &sequence);
        if (ok)
            opam_write_sequence(
                cli->table, &request->layout, subject,
                &(struct sequence){name.text, sequence.task_count, sequence.tracks});
    }
    opam_sequence_free(&sequence);
    opam_sampler_free(&sampler);
    return ok;
}

static bool write_worst(struct cli *cli, const struct arrivals_request *request,
                        const struct subject *subject)
{
    struct gauge gauge = {cli, (double)request->cycles};
    struct search_options options = DEFAULT_SEARCH_OPTIONS;
    options.cycles = request->cycles;
    options.population = (size_t)request->count;
    options.seed = (uint64_t)request->seed;
    options.monitor = gauge_monitor(&gauge);
    struct sequence_set found = {0};
    const bool ok = opam_search_worst(subject->system, &options, request->machine, &found);
    for (size_t i = 0; ok && i < found.count; i++)
        opam_write_sequence(cli->table, &request->layout, subject, &found.items[i]);
    opam_sequence_set_free(&found);
    return ok;
}

/* A free task's rate is rounded to the tick, so a finer one would give it another range of gaps. */
static bool has_rounded_gaps(const struct subject *subject)
{
    for (size_t id = 0; id < subject->system->task_count; id++)
        if (subject->system->tasks[id].arrives == ARRIVES_FREELY &&
            !opam_cell_is_blank(subject->rows[id], FIELD_RATE))
            return true;
    return false;
}

/* An arrival table cannot reorder equals, and its horizon grows only with listed arrivals. */
static bool write_attacks(struct cli *cli, const struct arrivals_request *request,
                          const struct subject *subject)
{
    const struct system *system = subject->system;
    struct gauge gauge = {cli, (double)system->task_count};
    const struct stress_options options = {.seed = (uint64_t)request->seed,
                                           .monitor = gauge_monitor(&gauge),
                                           .keep_tick = has_rounded_gaps(subject),
                                           .keep_order = true,
                                           .keep_horizon = !system->has_free_tasks};
    struct attacks attacks;
    const bool ok =
        opam_stress(system, &system->given, &options, request->machine.workers, &attacks);
    struct subject written = *subject;
    written.system = attacks.finer ? attacks.finer : subject->system;
    for (size_t i = 0; ok && i < attacks.sequences.count; i++)
        opam_write_sequence(cli->table, &request->layout, &written, &attacks.sequences.items[i]);
    opam_attacks_free(&attacks);
    return ok;
}

static bool write_subject(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    (void)index;
    const struct arrivals_request *request = context;
    if (!subjects_blame(cli, subject->system, opam_check_densest(subject->system, &cli->error)))
        return false;
    opam_subject_warn_of_horizon(subject, &cli->warnings);
    return (request->method == BY_STRESS  ? write_attacks
            : request->method == BY_WORST ? write_worst
                                          : write_samples)(cli, request, subject) ||
           FAIL_MEMORY(&cli->error);
}

int main(int argc, char **argv)
{
    struct arrivals_request request = {
        .count = DEFAULT_SEQUENCES, .cycles = DEFAULT_SEARCH_OPTIONS.cycles, .seed = 1};
    const struct option options[] = {
        {"method", OPTION_CHOICE, &request.method, "NAME",
         "adaptive (default), random, min, max, worst or stress", .letter = 'm',
         .choices = method_names},
        {"count", OPTION_INTEGER, &request.count, "N",
         "sequences for adaptive, random and worst (default 10)", .letter = 'n', .least = 1,
         .most = 1e6},
        {"cycles", OPTION_INTEGER, &request.cycles, "N",
         "length of the search for worst (default 1000)", .most = 1e12},
        SEED_OPTION(&request.seed),
        THREADS_OPTION(&request.threads),
        {0},
    };
    const struct command command = {
        "opam-arrivals",
        "Write sequences of arrivals for a task table: diverse ones, or the most harmful.",
        "opam-arrivals --method stress tasks.csv | opam-sim --check", options,
        .takes_settings = true};
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    request.machine = machine_open(request.threads);
    struct workers *workers = request.machine.workers;
    struct subject_source source;
    if (subjects_read(&cli, NULL, &source) &&
        cli_report(&cli, opam_task_layout_init(&request.layout, &source, TASKS_WITH_ARRIVALS) ||
                             FAIL_MEMORY(&cli.error))) {
        /* The workers share the subjects if their rows are few enough to hold. */
        const bool by_subjects =
            source.tasks.count > FEW_SUBJECTS && request.count <= DEFAULT_SEQUENCES;
        request.machine.workers = by_subjects ? NULL : workers;
        subjects_in_parallel(&cli, &source, write_subject, &request, by_subjects ? workers : NULL);
    }
    opam_task_layout_free(&request.layout);
    subjects_free(&source);
    opam_workers_free(workers);
    return cli_finish(&cli);
}
