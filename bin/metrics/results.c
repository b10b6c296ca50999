#include "bin/metrics/results.h"

#include <stdlib.h>

bool refuse_subject(struct results *results, size_t subject, struct error *error)
{
    if (refusal_of(results, subject))
        return true;
    size_t filled = results->refusal_capacity;
    if (!RESERVE(results->refusals, results->refusal_capacity, subject + 1))
        return FAIL_MEMORY(error);
    while (filled < results->refusal_capacity)
        results->refusals[filled++] = NULL;
    results->refusals[subject] = results->refusal_count++ < MAX_TOLD_REFUSALS
                                     ? opam_arena_text(&results->arena, error->message)
                                     : "";
    return results->refusals[subject] || FAIL_MEMORY(error);
}

void results_free(struct results *results)
{
    opam_names_free(&results->subjects);
    opam_names_free(&results->methods);
    numerals_free(&results->runs);
    numerals_free(&results->solutions);
    labels_free(&results->labels);
    free(results->rows);
    free(results->values);
    free(results->files);
    free(results->refusals);
    opam_arena_free(&results->arena);
}
