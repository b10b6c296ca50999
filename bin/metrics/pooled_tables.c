/* The tables over all subjects: summaries, paired tests and ranks. */
#include <stdlib.h>

#include "bin/metrics/metrics.h"
#include "stats/paired.h"
#include "stats/summary.h"

static size_t pool_width(const struct metrics *metrics)
{
    const struct results *results = metrics->results;
    return results->figures.count + (metrics->view != VIEW_SUMMARY || results->weight);
}

/* A new row in the pool of that run, or null. */
static double *extend_pool(struct metrics *metrics, const struct result_run *run)
{
    if (!RESERVE(metrics->pools, metrics->pool_capacity, metrics->pool_count + 1))
        return NULL;
    const size_t number =
        number_tuple(&metrics->pool_keys, (uint32_t[]){run->group, run->method}, 2);
    if (number == NOT_FOUND)
        return NULL;
    struct method_pool *pool = &metrics->pools[number];
    if (number == metrics->pool_count) {
        *pool = (struct method_pool){run->group, run->place, run->method};
        metrics->pool_count++;
    }
    const size_t width = pool_width(metrics);
    return RESERVE(pool->rows, pool->capacity, (pool->count + 1) * width)
               ? &pool->rows[pool->count++ * width]
               : NULL;
}

bool pool_subject(struct metrics *metrics)
{
    const struct results *results = metrics->results;
    const size_t figures = results->figures.count;
    const bool by_run = metrics->view == VIEW_SUMMARY;
    double *values =
        by_run ? &(double){0} : ARENA_NEW(&metrics->scratch, double, metrics->run_count);
    for (size_t start = 0, end = 0; start < metrics->run_count; start = end) {
        const struct result_run *runs = &metrics->runs[start];
        end = by_run ? start + 1 : end_of_runs(metrics, start, true);
        double *row = values ? extend_pool(metrics, runs) : NULL;
        if (!row)
            return false;
        for (size_t figure = 0; figure < figures; figure++) {
            for (size_t i = 0; i < end - start; i++)
                values[i] = run_figure(metrics, &runs[i], figure);
            opam_sort_values(values, end - start);
            row[figure] = opam_quantile(&(struct sample){values, end - start}, 0.5);
        }
        if (!by_run)
            row[figures] = (double)metrics->subject;
        else if (results->weight)
            row[figures] = row_values(results, runs->first_row)[row_width(results) - 1];
    }
    return true;
}

/* An empty cell if there is no such number. */
static void write_finite(struct writer *writer, double value)
{
    if (isfinite(value))
        opam_write_real(writer, value);
    else
        opam_write_text(writer, "");
}

static double weighted_mean(const struct method_pool *pool, size_t width, size_t figure)
{
    long double sum = 0;
    long double weights = 0;
    for (const double *row = pool->rows; row < pool->rows + pool->count * width; row += width) {
        sum += (long double)row[figure] * row[width - 1];
        weights += row[width - 1];
    }
    return weights > 0 ? (double)(sum / weights) : NAN;
}

static bool write_summary(const struct metrics *metrics, const struct method_pool *pool,
                          size_t figure)
{
    const struct results *results = metrics->results;
    struct writer *writer = metrics->writer;
    const size_t width = pool_width(metrics);
    double *values = calloc(pool->count, sizeof *values);
    if (!values)
        return false;
    for (size_t i = 0; i < pool->count; i++)
        values[i] = pool->rows[i * width + figure];
    const struct sample sample = opam_sample_of(values, pool->count);
    const struct interval interval = results->weight ? (struct interval){NAN, NAN}
                                     : results->holds_verdicts[figure]
                                         ? opam_wilson_interval(&sample, metrics->alpha)
                                         : opam_student_interval(&sample, metrics->alpha);
    start_rows(metrics, "column,method,n,mean,low,high,median,q1,q3", pool->group);
    opam_write_text(writer, results->figures.items[figure].name);
    opam_write_text(writer, results->methods.text[pool->method]);
    opam_write_integer(writer, (int64_t)pool->count);
    write_finite(writer, results->weight ? weighted_mean(pool, width, figure) : sample.mean);
    write_finite(writer, interval.low);
    write_finite(writer, interval.high);
    opam_write_real(writer, opam_quantile(&sample, 0.5));
    opam_write_real(writer, opam_quantile(&sample, 0.25));
    opam_write_real(writer, opam_quantile(&sample, 0.75));
    opam_end_row(writer);
    free(values);
    return true;
}

/* One figure of the subjects that have every method of a group. */
struct contest {
    const struct method_pool *pools;
    size_t methods, subjects;
    const struct criterion *criterion;
    double *values; /* all subjects for one method after another */
};

static const char *method_name(const struct metrics *metrics, const struct contest *contest,
                               size_t method)
{
    return metrics->results->methods.text[contest->pools[method].method];
}

/* Both arrays are by pair. */
static bool test_pairs(const struct contest *contest, enum p_value p_value,
                       struct signed_rank_test *tests, double *p_holm)
{
    const size_t subjects = contest->subjects;
    for (size_t a = 0, pair = 0; a < contest->methods; a++) {
        for (size_t b = a + 1; b < contest->methods; b++, pair++) {
            if (!opam_signed_rank_test(contest->values + a * subjects,
                                       contest->values + b * subjects, subjects, p_value,
                                       &tests[pair]))
                return false;
            p_holm[pair] = tests[pair].p;
        }
    }
    return opam_correct_by_holm(p_holm, pair_count(contest->methods));
}

static bool write_paired(struct metrics *metrics, const struct contest *contest)
{
    struct writer *writer = metrics->writer;
    const size_t pairs = pair_count(contest->methods);
    const bool maximised = contest->criterion->maximised;
    const bool rechecks =
        metrics->p_value == P_VALUE_AUTO && contest->methods <= MAX_RECHECKED_METHODS;
    struct signed_rank_test *tests = ARENA_NEW(&metrics->scratch, struct signed_rank_test, pairs);
    double *p_holm = ARENA_NEW(&metrics->scratch, double, pairs);
    double *exact = ARENA_NEW(&metrics->scratch, double, pairs);
    if (metrics->scratch.failed ||
        (rechecks && !test_pairs(contest, P_VALUE_EXACT, tests, exact)) ||
        !test_pairs(contest, metrics->p_value, tests, p_holm))
        return false;
    for (size_t a = 0, pair = 0; a < contest->methods; a++) {
        for (size_t b = a + 1; b < contest->methods; b++, pair++) {
            const struct signed_rank_test *test = &tests[pair];
            const size_t better = test->a_is_greater == maximised ? a : b;
            const bool differ = p_holm[pair] < metrics->alpha;
            opam_write_text(writer, contest->criterion->name);
            opam_write_text(writer, method_name(metrics, contest, a));
            opam_write_text(writer, method_name(metrics, contest, b));
            opam_write_integer(writer, (int64_t)contest->subjects);
            opam_write_integer(writer, (int64_t)(maximised ? test->above : test->below));
            opam_write_integer(writer, (int64_t)(maximised ? test->below : test->above));
            opam_write_integer(writer, (int64_t)(contest->subjects - test->above - test->below));
            opam_write_real(writer, test->v);
            opam_write_real(writer, test->p);
            opam_write_real(writer, p_holm[pair]);
            opam_write_text(writer, differ ? method_name(metrics, contest, better) : "");
            opam_end_row(writer);
            metrics->approximate_tests += test->approximate;
            if (differ && rechecks && exact[pair] >= metrics->alpha)
                TALLY(&metrics->doubtful_winners, "%.40s over %.40s for %.40s (p_holm %.3g)",
                      method_name(metrics, contest, better),
                      method_name(metrics, contest, a + b - better), contest->criterion->name,
                      exact[pair]);
        }
    }
    return true;
}

static bool write_ranks(struct metrics *metrics, const struct contest *contest)
{
    struct writer *writer = metrics->writer;
    for (size_t i = 0; contest->criterion->maximised && i < contest->methods * contest->subjects;
         i++)
        contest->values[i] = -contest->values[i];
    double *ranks = ARENA_NEW(&metrics->scratch, double, contest->methods);
    double p = 1;
    if (!ranks ||
        !opam_friedman_test(contest->values, contest->methods, contest->subjects, ranks, &p))
        return false;
    const double difference =
        opam_critical_difference(contest->methods, contest->subjects, metrics->alpha);
    for (size_t method = 0; method < contest->methods; method++) {
        opam_write_text(writer, contest->criterion->name);
        opam_write_text(writer, method_name(metrics, contest, method));
        opam_write_integer(writer, (int64_t)contest->subjects);
        opam_write_real(writer, ranks[method]);
        opam_write_real(writer, p);
        write_finite(writer, difference);
        opam_end_row(writer);
    }
    return true;
}

/* Drops the subjects that some of the pools lack. Each pool has its subjects in rising order. */
static bool keep_common_subjects(struct metrics *metrics, struct method_pool *pools, size_t methods)
{
    const size_t width = pool_width(metrics);
    size_t *next = ARENA_NEW(&metrics->scratch, size_t, methods);
    size_t kept = 0;
    while (next) {
        size_t subject = NOT_FOUND;
        for (size_t i = 0; i < methods; i++)
            if (next[i] < pools[i].count)
                subject = min_size(subject, (size_t)pools[i].rows[(next[i] + 1) * width - 1]);
        if (subject == NOT_FOUND)
            break;
        const struct method_pool *lacking = NULL;
        for (size_t i = 0; i < methods; i++) {
            double *rows = pools[i].rows;
            if (next[i] == pools[i].count || (size_t)rows[(next[i] + 1) * width - 1] != subject) {
                lacking = &pools[i];
                continue;
            }
            for (size_t k = 0; k < width; k++)
                rows[kept * width + k] = rows[next[i] * width + k];
            next[i]++;
        }
        kept += !lacking;
        if (lacking)
            TALLY(&metrics->incomplete, "%.60s lacks the method %.60s",
                  metrics->results->subjects.text[subject],
                  metrics->results->methods.text[lacking->method]);
    }
    for (size_t i = 0; i < methods; i++)
        pools[i].count = kept;
    return next != NULL;
}

static bool write_contests(struct metrics *metrics, struct method_pool *pools, size_t methods)
{
    const struct criteria *figures = &metrics->results->figures;
    const bool is_paired = metrics->view == VIEW_PAIRED;
    const size_t width = pool_width(metrics);
    opam_arena_free(&metrics->scratch);
    if (!keep_common_subjects(metrics, pools, methods))
        return false;
    struct contest contest = {pools, methods, pools->count};
    contest.values = ARENA_NEW(&metrics->scratch, double, methods *contest.subjects);
    if (!contest.values)
        return false;
    start_rows(metrics,
               is_paired ? "indicator,a,b,subjects,wins,losses,ties,v,p,p_holm,better"
                         : "indicator,method,subjects,mean_rank,p,critical_difference",
               pools->group);
    if (methods == 1)
        TALLY(&metrics->lone_methods, "%.60s is the only method%s",
              method_name(metrics, &contest, 0), name_labels(metrics, pools->group).text);
    for (size_t figure = 0; methods > 1 && contest.subjects > 0 && figure < figures->count;
         figure++) {
        contest.criterion = &figures->items[figure];
        for (size_t i = 0; i < methods * contest.subjects; i++)
            contest.values[i] =
                pools[i / contest.subjects].rows[i % contest.subjects * width + figure];
        if (!(is_paired ? write_paired(metrics, &contest) : write_ranks(metrics, &contest)))
            return false;
    }
    return true;
}

static int by_method(const void *left, const void *right)
{
    const struct method_pool *a = left;
    const struct method_pool *b = right;
    return ORDER_BY(COMPARE(a->method, b->method), COMPARE(a->place, b->place));
}

static int by_group(const void *left, const void *right)
{
    const struct method_pool *a = left;
    const struct method_pool *b = right;
    return ORDER_BY(COMPARE(a->place, b->place), COMPARE(a->method, b->method));
}

bool write_pooled(struct metrics *metrics, struct error *error)
{
    struct method_pool *pools = metrics->pools;
    const size_t count = metrics->pool_count;
    const bool is_summary = metrics->view == VIEW_SUMMARY;
    const size_t steps = is_summary ? count * metrics->results->figures.count : count;
    qsort(pools, count, sizeof *pools, is_summary ? by_method : by_group);
    progress_start(metrics->progress, (double)steps);
    for (size_t start = 0, end = 0; start < steps && !metrics->writer->failure; start = end) {
        end = start + 1;
        while (!is_summary && end < count && pools[end].group == pools[start].group)
            end++;
        if (end - start > MAX_COMPARED_METHODS)
            return FAIL(error, "%zu methods are past the limit of %d", end - start,
                        MAX_COMPARED_METHODS);
        if (!(is_summary ? write_summary(metrics, &pools[start % count], start / count)
                         : write_contests(metrics, &pools[start], end - start)))
            return FAIL_MEMORY(error);
        progress_advance(metrics->progress, (int64_t)(end - start));
    }
    return true;
}
