#include "plot/samples.h"

#include <stdlib.h>
#include <string.h>

#include "stats/summary.h"

static bool join(struct keys *keys, const char *const *parts, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t length = strlen(parts[i]);
        if (!RESERVE(keys->joined, keys->capacity, size + length + 1))
            return false;
        memcpy(keys->joined + size, parts[i], length);
        size += length;
        keys->joined[size++] = i + 1 < count ? '\xff' : '\0'; /* never part of UTF-8 */
    }
    return true;
}

size_t keys_add(struct keys *keys, const char *const *parts, size_t count)
{
    return join(keys, parts, count) ? opam_names_add(&keys->names, keys->joined) : NOT_FOUND;
}

void keys_free(struct keys *keys)
{
    opam_names_free(&keys->names);
    free(keys->joined);
}

struct plot_sample *samples_at(struct samples *samples, const char *panel, const char *row,
                               const char *series)
{
    const size_t index = keys_add(&samples->keys, (const char *[]){panel, row, series}, 3);
    if (index < samples->count)
        return &samples->items[index];
    const struct plot_sample sample = {opam_names_add(&samples->panels, panel),
                                       opam_names_add(&samples->rows, row),
                                       opam_names_add(&samples->series, series), NO_RANGE};
    if (index == NOT_FOUND || sample.panel == NOT_FOUND || sample.row == NOT_FOUND ||
        sample.series == NOT_FOUND || !RESERVE(samples->items, samples->capacity, index + 1))
        return NULL;
    samples->items[samples->count++] = sample;
    return &samples->items[index];
}

const struct plot_sample *samples_find(struct samples *samples, size_t panel, size_t row,
                                       size_t series)
{
    const char *const parts[] = {samples->panels.text[panel], samples->rows.text[row],
                                 samples->series.text[series]};
    /* Any key that was added still fits the buffer, so a lack of memory also means "none". */
    const size_t index = join(&samples->keys, parts, COUNT_OF(parts))
                             ? opam_names_find(&samples->keys.names, samples->keys.joined)
                             : NOT_FOUND;
    return index == NOT_FOUND ? NULL : &samples->items[index];
}

void samples_sort(struct samples *samples)
{
    for (size_t i = 0; i < samples->count; i++)
        opam_sort_values(samples->items[i].values, samples->items[i].count);
}

void samples_free(void *state)
{
    struct samples *samples = state;
    for (size_t i = 0; i < samples->count; i++)
        free(samples->items[i].values);
    free(samples->items);
    keys_free(&samples->keys);
    opam_names_free(&samples->panels);
    opam_names_free(&samples->rows);
    opam_names_free(&samples->series);
}

bool sample_add(struct plot_sample *sample, double value)
{
    if (isnan(value)) {
        sample->blanks++;
        return true;
    }
    if (!RESERVE(sample->values, sample->capacity, sample->count + 1))
        return false;
    sample->values[sample->count++] = value;
    range_include(&sample->range, value);
    return true;
}

bool sample_merge(struct plot_sample *sample, const struct plot_sample *other)
{
    sample->range.low = fmin(sample->range.low, other->range.low);
    sample->range.high = fmax(sample->range.high, other->range.high);
    sample->misses += other->misses;
    sample->blanks += other->blanks;
    sample->assignments = max_size(sample->assignments, other->assignments);
    for (size_t i = 0; i < other->count; i++)
        if (!sample_add(sample, other->values[i]))
            return false;
    return true;
}

double sample_quantile(const struct plot_sample *sample, double share)
{
    return opam_quantile(&(struct sample){sample->values, sample->count}, share);
}
