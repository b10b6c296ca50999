/* Fronts and figures, through every view of opam-metrics: whatever is accepted gives indicators
 * within their bounds, and these can be read again. */
#include <stdlib.h>

#include "bin/metrics/request.h"
#include "fuzz/fuzzing.h"

static void check_message(void *context, const char *message)
{
    (void)context;
    struct error error;
    opam_error_set(&error, "%s", message);
    require_clean_message(&error);
}

static const struct warnings warnings = {check_message, NULL, check_message};

static bool read_text(struct metrics *metrics, struct request request, const char *text,
                      size_t size, struct error *error)
{
    require(settle_request(&request, metrics, error), error->message, "");
    FILE *file = open_text(text, size);
    const bool ok = read_results(metrics->results, file, "f.csv", &warnings, NULL, error) &&
                    group_results(metrics->results, &warnings, error);
    (void)fclose(file);
    return ok;
}

static void check_indicators(const char *table, size_t size, double most)
{
    struct results results = {0};
    struct error error = {{0}};
    require(read_text(&(struct metrics){&results}, (struct request){.compare = true}, table, size,
                      &error),
            error.message, table);
    require(results.refusal_count == 0, "our indicators are good input", table);
    for (size_t i = 0; i < results.row_count * results.figures.count; i++)
        require(results.values[i] >= 0 && results.values[i] <= most, "indicators are bounded",
                table);
    results_free(&results);
}

static void check_view(struct request request, const char *text, size_t size)
{
    char *table = NULL;
    size_t table_size = 0;
    struct writer writer = {.file = open_memstream(&table, &table_size)};
    require(writer.file, "there is memory", "");
    struct results results = {.weight = request.summary && size % 5 == 0 ? "load" : NULL};
    struct metrics metrics = {&results,
                              &writer,
                              &warnings,
                              &(struct progress){0},
                              .scoring = {size % 2, size / 2 % 2},
                              .alpha = 0.05};
    struct error error = {{0}};
    bool ok = read_text(&metrics, request, text, size, &error);
    metrics.pooled = metrics.view != VIEW_INDICATORS && results.labels.count > 0 && size % 3 == 0;
    ok = ok && write_metrics(&metrics, &error);
    if (!ok)
        require_clean_message(&error);
    (void)opam_writer_finish(&writer);
    (void)fclose(writer.file);
    if (metrics.view == VIEW_INDICATORS && table_size > 0)
        check_indicators(table, table_size, metrics.scoring.bounds == BOUNDS_ALL ? 2 : 1e101);
    free(table);
    metrics_free(&metrics);
    results_free(&results);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct request requests[] = {
        {0}, {.summary = true}, {.compare = true}, {.paired = true}, {.ranks = true}};
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        check_view(requests[i], (const char *)data, size);
    return 0;
}
