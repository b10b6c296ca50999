#include "bin/metrics/request.h"

#include <string.h>

#include "table/csv/cell.h"

bool parse_over(const char *text, void *request, struct error *error)
{
    struct request *target = request;
    if (target->over_count == MAX_LABELS)
        return FAIL(error, "past the limit of %d labels", MAX_LABELS);
    target->over[target->over_count++] = text;
    return text[strspn(text, ", ")] || FAIL(error, "name a label, such as u for label_u");
}

bool parse_objectives(const char *text, void *criteria, struct error *error)
{
    return opam_parse_criteria(criteria, text, error) &&
           (((struct criteria *)criteria)->count == 2 ||
            FAIL(error, "name two columns, such as cost:min,speed:max"));
}

/* Fronts will do as long as they give all that is measured. */
static bool choose_criteria(struct results *results, enum metrics_view view, struct error *error)
{
    struct criteria *figures = &results->figures;
    for (size_t i = 0; i < figures->count; i++)
        if (opam_find_indicator(figures->items[i].name) == NOT_FOUND)
            return results->objectives.count == 0 ||
                   FAIL(error, "--columns: \"%.60s\" is no indicator, so drop --objectives",
                        figures->items[i].name);
    if (view != VIEW_INDICATORS && figures->count == 0) {
        results->any_figures = true;
        results->takes_verdicts = view != VIEW_COMPARISON && results->objectives.count == 0;
        results->prefers_verdicts = view == VIEW_SUMMARY;
        for (size_t i = INDICATOR_HV; i < INDICATOR_COUNT; i++)
            figures->items[figures->count++] = opam_indicator_criteria[i];
    }
    return results->objectives.count > 0 ||
           opam_parse_criteria(&results->objectives, "fs:max,fc:max", error);
}

bool settle_request(const struct request *request, struct metrics *metrics, struct error *error)
{
    struct results *results = metrics->results;
    if (request->summary + request->ranks + (request->compare || request->paired) > 1)
        return FAIL(error, "give only one of --summary, --compare and --ranks");
    metrics->view = request->summary   ? VIEW_SUMMARY
                    : request->ranks   ? VIEW_RANKS
                    : request->paired  ? VIEW_PAIRED
                    : request->compare ? VIEW_COMPARISON
                                       : VIEW_INDICATORS;
    if (metrics->view == VIEW_INDICATORS && (request->columns || request->over_count > 0))
        return FAIL(error, "--%s needs --compare, --summary or --ranks",
                    request->columns ? "columns" : "over");
    if (results->weight && !request->summary)
        return FAIL(error, "--weight needs --summary");
    results->counts_solutions = request->summary;
    if (request->columns && !(request->summary ? opam_parse_columns : opam_parse_criteria)(
                                &results->figures, request->columns, error)) {
        opam_error_prefix(error, "--columns: ");
        return false;
    }
    return choose_criteria(results, metrics->view, error);
}

static bool pool_label(struct metrics *metrics, const char *name, struct error *error)
{
    const struct result_labels *labels = &metrics->results->labels;
    size_t label = labels_find(labels, name);
    if (label == NOT_FOUND && label_name(name))
        label = labels_find(labels, label_name(name));
    if (label != NOT_FOUND) {
        metrics->pooled |= (label_set)1 << label;
        return true;
    }
    opam_error_set(error, "--over: the input has no label \"%.60s\" to pool", name);
    for (size_t i = 0; i < labels->count; i++)
        opam_error_append(error, "%s %.60s", i == 0 ? "; it has" : ",",
                          label_name(labels->titles[i]));
    return false;
}

bool find_pooled_labels(const struct request *request, struct metrics *metrics, struct error *error)
{
    for (size_t i = 0; i < request->over_count; i++)
        for (struct list list = {request->over[i], .separators = ","}; opam_list_next(&list);)
            if (!pool_label(metrics, opam_phrase("%.*s", (int)list.size, list.item).text, error))
                return false;
    return true;
}
