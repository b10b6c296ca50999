/* The tables with rows for each subject: indicators, and comparisons of its runs. */
#include "bin/metrics/metrics.h"

void write_indicators(const struct metrics *metrics)
{
    const struct results *results = metrics->results;
    struct writer *writer = metrics->writer;
    for (const struct result_run *run = metrics->runs; run < metrics->runs + metrics->run_count;
         run++) {
        start_rows(metrics, "subject,method,run,points,hv,gd_plus,igd_plus,spread", run->group);
        opam_write_text(writer, results->subjects.text[metrics->subject]);
        opam_write_text(writer, results->methods.text[run->method]);
        opam_write_text(writer, results->runs.text[results->rows[run->first_row].run]);
        for (size_t i = 0; i < INDICATOR_COUNT; i++)
            opam_write_real(writer, run->indicators[i]);
        opam_end_row(writer);
    }
}

static size_t count_methods(const struct metrics *metrics, size_t start, size_t end)
{
    size_t count = 0;
    for (; start < end; start = end_of_runs(metrics, start, true))
        count++;
    return count;
}

/* One figure of the runs of one group, by method. */
struct figure_samples {
    const struct criterion *criterion;
    double *values;
    const char **methods;
    struct sample *samples;
    struct comparison *comparisons, *exact_comparisons;
};

static void gather_samples(struct figure_samples *by_method, const struct metrics *metrics,
                           size_t start, size_t methods, size_t figure)
{
    by_method->criterion = &metrics->results->figures.items[figure];
    double *values = by_method->values;
    for (size_t method = 0; method < methods; method++) {
        const size_t count = end_of_runs(metrics, start, true) - start;
        for (size_t i = 0; i < count; i++)
            values[i] = run_figure(metrics, &metrics->runs[start + i], figure);
        by_method->methods[method] = metrics->results->methods.text[metrics->runs[start].method];
        by_method->samples[method] = opam_sample_of(values, count);
        start += count;
        values += count;
    }
}

static void write_comparison(struct writer *writer, const char *subject,
                             const struct figure_samples *by_method, const struct comparison *pair,
                             double alpha)
{
    static const char *const effects[] = {"negligible", "small", "medium", "large"};
    const size_t better = opam_better_sample(pair, by_method->criterion->maximised, alpha);
    opam_write_text(writer, subject);
    opam_write_text(writer, by_method->criterion->name);
    opam_write_text(writer, by_method->methods[pair->a]);
    opam_write_text(writer, by_method->methods[pair->b]);
    opam_write_integer(writer, (int64_t)by_method->samples[pair->a].count);
    opam_write_integer(writer, (int64_t)by_method->samples[pair->b].count);
    opam_write_real(writer, by_method->samples[pair->a].mean);
    opam_write_real(writer, by_method->samples[pair->b].mean);
    opam_write_real(writer, pair->test.u);
    opam_write_real(writer, pair->test.p);
    opam_write_real(writer, pair->p_holm);
    opam_write_real(writer, pair->a12);
    opam_write_text(writer, effects[pair->effect]);
    opam_write_text(writer, better == NOT_FOUND ? "" : by_method->methods[better]);
    opam_end_row(writer);
}

static bool count_doubtful_winners(struct metrics *metrics, const char *subject,
                                   const struct figure_samples *by_method, size_t methods)
{
    const struct criterion *criterion = by_method->criterion;
    bool rechecked = false;
    for (size_t i = 0; i < pair_count(methods); i++) {
        const struct comparison *pair = &by_method->comparisons[i];
        const size_t winner = opam_better_sample(pair, criterion->maximised, metrics->alpha);
        if (winner == NOT_FOUND)
            continue;
        /* Holm's correction ties each pair to all the others. */
        if (!rechecked && !opam_compare_samples(&metrics->exact, P_VALUE_EXACT, by_method->samples,
                                                methods, by_method->exact_comparisons))
            return false;
        rechecked = true;
        const double p = by_method->exact_comparisons[i].p_holm;
        if (p >= metrics->alpha)
            TALLY(&metrics->doubtful_winners, "%.40s over %.40s for %.40s on %.60s (p_holm %.3g)",
                  by_method->methods[winner], by_method->methods[pair->a + pair->b - winner],
                  criterion->name, subject, p);
    }
    return true;
}

static bool compare_group(struct metrics *metrics, size_t start, size_t end)
{
    const char *subject = metrics->results->subjects.text[metrics->subject];
    const size_t methods = count_methods(metrics, start, end);
    const size_t group = metrics->runs[start].group;
    const bool rechecks = metrics->p_value == P_VALUE_AUTO && methods <= MAX_RECHECKED_METHODS;
    struct arena *arena = &metrics->scratch;
    struct figure_samples by_method = {
        .values = ARENA_NEW(arena, double, end - start),
        .methods = ARENA_NEW(arena, const char *, methods),
        .samples = ARENA_NEW(arena, struct sample, methods),
        .comparisons = ARENA_NEW(arena, struct comparison, pair_count(methods)),
        .exact_comparisons =
            ARENA_NEW(arena, struct comparison, rechecks ? pair_count(methods) : 0)};
    if (arena->failed)
        return false;
    start_rows(metrics, "subject,indicator,a,b,n_a,n_b,mean_a,mean_b,u,p,p_holm,a12,effect,better",
               group);
    if (methods == 1)
        TALLY(&metrics->lone_methods, "%.60s has only one method%s", subject,
              name_labels(metrics, group).text);
    for (size_t figure = 0; methods > 1 && figure < metrics->results->figures.count; figure++) {
        gather_samples(&by_method, metrics, start, methods, figure);
        if (!opam_compare_samples(&metrics->exact, metrics->p_value, by_method.samples, methods,
                                  by_method.comparisons) ||
            (rechecks && !count_doubtful_winners(metrics, subject, &by_method, methods)))
            return false;
        for (size_t i = 0; i < pair_count(methods) && !metrics->writer->failure; i++) {
            write_comparison(metrics->writer, subject, &by_method, &by_method.comparisons[i],
                             metrics->alpha);
            metrics->approximate_tests += by_method.comparisons[i].test.approximate;
        }
    }
    return true;
}

bool write_comparisons(struct metrics *metrics, struct error *error)
{
    for (size_t start = 0, end = 0; start < metrics->run_count; start = end) {
        end = end_of_runs(metrics, start, false);
        const size_t methods = count_methods(metrics, start, end);
        if (methods > MAX_COMPARED_METHODS)
            return FAIL(error, "%.60s: its %zu methods are past the limit of %d for --compare",
                        metrics->results->subjects.text[metrics->subject], methods,
                        MAX_COMPARED_METHODS);
        if (!compare_group(metrics, start, end))
            return FAIL_MEMORY(error);
    }
    return true;
}
