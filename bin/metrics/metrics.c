#include "bin/metrics/metrics.h"

#include <stdlib.h>

#include "cli/signals.h"

double run_figure(const struct metrics *metrics, const struct result_run *run, size_t figure)
{
    return run->indicators ? run->indicators[metrics->indicators[figure]]
                           : row_values(metrics->results, run->first_row)[figure];
}

size_t end_of_runs(const struct metrics *metrics, size_t start, bool by_method)
{
    const struct result_run *runs = metrics->runs;
    size_t end = start + 1;
    while (end < metrics->run_count && runs[end].group == runs[start].group &&
           !(by_method && runs[end].method != runs[start].method))
        end++;
    return end;
}

void start_rows(const struct metrics *metrics, const char *titles, size_t group)
{
    const struct result_labels *labels = &metrics->results->labels;
    for (size_t i = 0; i < labels->count; i++)
        if (metrics->shown >> i & 1)
            opam_set_label(metrics->writer, labels->titles[i], label_value(labels, group, i));
    opam_write_header(metrics->writer, titles);
}

struct phrase name_labels(const struct metrics *metrics, size_t group)
{
    const struct result_labels *labels = &metrics->results->labels;
    struct phrase names = {{0}};
    for (size_t i = 0; i < labels->count; i++)
        if (label_value(labels, group, i)[0])
            opam_phrase_append(&names, "%s %.40s %.40s", names.text[0] ? " and" : " with",
                               labels->titles[i], label_value(labels, group, i));
    return names;
}

static bool prepare(struct metrics *metrics, struct error *error)
{
    struct results *results = metrics->results;
    struct result_labels *labels = &results->labels;
    for (size_t i = 0; i < results->figures.count; i++)
        metrics->indicators[i] = opam_find_indicator(results->figures.items[i].name);
    metrics->shown = ~(metrics->pooled | results->remarks);
    /* One that --label gives stands in place of the input's. */
    for (size_t i = 0; i < metrics->writer->label_count; i++) {
        const size_t label = labels_find(labels, label_name(metrics->writer->labels[i].title));
        if (label == NOT_FOUND || !(metrics->shown >> label & 1))
            continue;
        if (labels->values[label].keys.count > 1)
            return FAIL(error,
                        "--label: the input has several values of %.60s; choose another name",
                        labels->titles[label]);
        metrics->shown &= ~((label_set)1 << label);
    }
    const size_t combinations = labels->keys.count;
    metrics->groups = ARENA_NEW(&results->arena, uint32_t, combinations);
    for (size_t i = 0; metrics->groups && i < combinations; i++) {
        const size_t group = labels_without(labels, i, metrics->pooled);
        if (group == NOT_FOUND)
            return FAIL_MEMORY(error);
        metrics->groups[i] = (uint32_t)group;
    }
    metrics->places = labels_order(labels);
    return (metrics->groups && metrics->places) || FAIL_MEMORY(error);
}

static int by_place(const void *left, const void *right)
{
    const struct result_run *a = left;
    const struct result_run *b = right;
    return ORDER_BY(COMPARE(a->place, b->place),
                    ORDER_BY(COMPARE(a->method, b->method), COMPARE(a->first_row, b->first_row)));
}

static bool list_runs(struct metrics *metrics)
{
    const struct results *results = metrics->results;
    const struct result_row *last = NULL;
    metrics->run_count = 0;
    for (uint32_t i = results->starts[metrics->subject]; i < results->starts[metrics->subject + 1];
         i++) {
        const uint32_t number = results->order[i];
        const struct result_row *row = &results->rows[number];
        if (!results->has_fronts || !last || !is_same_run(row, last) ||
            row->labels != last->labels) {
            if (!RESERVE(metrics->runs, metrics->run_capacity, metrics->run_count + 1))
                return false;
            const uint32_t group = metrics->groups[row->labels];
            metrics->runs[metrics->run_count++] =
                (struct result_run){group, metrics->places[group], row->method, number, i};
        }
        struct result_run *run = &metrics->runs[metrics->run_count - 1];
        run->first_row = number < run->first_row ? number : run->first_row;
        run->row_count++;
        last = row;
    }
    qsort(metrics->runs, metrics->run_count, sizeof *metrics->runs, by_place);
    return true;
}

static bool score_fronts(struct metrics *metrics, struct error *error)
{
    const struct results *results = metrics->results;
    const char *subject = results->subjects.text[metrics->subject];
    struct run_front *fronts = ARENA_NEW(&metrics->scratch, struct run_front, metrics->run_count);
    for (size_t i = 0; i < metrics->run_count; i++) {
        struct result_run *run = &metrics->runs[i];
        struct scaled_point *points =
            ARENA_NEW(&metrics->scratch, struct scaled_point, run->row_count);
        if (metrics->scratch.failed)
            return FAIL_MEMORY(error);
        for (size_t k = 0; k < run->row_count; k++)
            points[k] = minimised(&results->objectives,
                                  row_values(results, results->order[run->start + k]));
        fronts[i] = (struct run_front){points, run->row_count};
        run->indicators = fronts[i].indicators;
    }
    size_t flattened = NOT_FOUND;
    if (!opam_score_runs(fronts, metrics->run_count, metrics->scoring, &flattened, error)) {
        opam_error_prefix(error, "%.60s: ", subject);
        return false;
    }
    if (flattened != NOT_FOUND)
        TALLY(&metrics->flat_scales, "%.60s: the best points span under 1%% of the range of %.60s",
              subject, results->objectives.items[flattened].name);
    return true;
}

static bool take_subject(struct metrics *metrics, struct error *error)
{
    const char *refusal = refusal_of(metrics->results, metrics->subject);
    if (refusal)
        return FAIL(error, "%s", refusal);
    opam_arena_free(&metrics->scratch);
    if (!list_runs(metrics))
        return FAIL_MEMORY(error);
    if (metrics->results->has_fronts && !score_fronts(metrics, error))
        return false;
    if (metrics->view == VIEW_COMPARISON)
        return write_comparisons(metrics, error);
    if (metrics->view != VIEW_INDICATORS)
        return pool_subject(metrics) || FAIL_MEMORY(error);
    write_indicators(metrics);
    return true;
}

static void warn_of(const struct metrics *metrics, const struct subject_tally *tally,
                    const char *sequel)
{
    if (tally->count == 1)
        opam_warn(metrics->warnings, "%s, %s", tally->first.text, sequel);
    else if (tally->count > 1)
        opam_warn(metrics->warnings, "%s (and %zu more alike), %s", tally->first.text,
                  tally->count - 1, sequel);
}

static void warn_of_doubts(const struct metrics *metrics)
{
    const struct subject_tally *winners = &metrics->doubtful_winners;
    if (metrics->scoring.bounds == BOUNDS_FRONT && !metrics->results->has_fronts)
        opam_warn(metrics->warnings,
                  "--bounds has no effect on figures; give it where the fronts are scored");
    warn_of(metrics, &metrics->flat_scales, "so good runs score alike; try --bounds front");
    warn_of(metrics, &metrics->lone_methods,
            metrics->results->labels.count > (size_t)__builtin_popcountll(~metrics->shown)
                ? "so nothing to compare; --over pools a label"
                : "so nothing to compare");
    warn_of(metrics, &metrics->incomplete, "so it is left out");
    if (winners->count > 0)
        opam_warn(
            metrics->warnings,
            "ties make p approximate; --p-value exact would not name %zu of the winners: %s%s",
            winners->count, winners->first.text, winners->count > 1 ? ", and more" : "");
    if (metrics->p_value == P_VALUE_EXACT && metrics->approximate_tests > 0)
        opam_warn(metrics->warnings, "p is still approximate in %zu of the rows, where %s %d %s",
                  metrics->approximate_tests,
                  metrics->view == VIEW_PAIRED ? "the methods differ on" : "a method has",
                  EXACT_BELOW, metrics->view == VIEW_PAIRED ? "subjects or more" : "runs or more");
}

bool write_metrics(struct metrics *metrics, struct error *error)
{
    const struct results *results = metrics->results;
    if (!prepare(metrics, error))
        return false;
    size_t refused = 0;
    size_t untold = 0;
    progress_start(metrics->progress, (double)results->row_count);
    for (size_t i = 0;
         i < results->subjects.count && !metrics->writer->failure && !signals_caught(); i++) {
        metrics->subject = i;
        if (!take_subject(metrics, error)) {
            refused++;
            if (error->message[0])
                metrics->warnings->emit_error(metrics->warnings->context, error->message);
            else
                untold++;
        }
        progress_advance(metrics->progress, results->starts[i + 1] - results->starts[i]);
    }
    if (metrics->view >= VIEW_SUMMARY && refused == 0 && !write_pooled(metrics, error))
        return false;
    warn_of_doubts(metrics);
    return untold == 0 || FAIL(error, "%zu more subjects are refused", untold);
}

void metrics_free(struct metrics *metrics)
{
    for (size_t i = 0; i < metrics->pool_count; i++)
        free(metrics->pools[i].rows);
    free(metrics->pools);
    opam_names_free(&metrics->pool_keys);
    free(metrics->runs);
    opam_arena_free(&metrics->scratch);
    opam_exact_tests_free(&metrics->exact);
}
