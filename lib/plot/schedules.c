#include "plot/schedules.h"

#include <stdlib.h>

#include "stats/mann_whitney.h"

enum { LENGTHS_SAMPLED = 1001, FEW_SLICES = 12 };

/* Rounded to the 14 digits that the times have for sure, which drops the noise of subtracting
 * binary fractions. */
double slice_margin(const struct drawn_slice *slice)
{
    const double size = fmax(slice->deadline, slice->end);
    const double precision = size > 0 ? pow(10, ceil(log10(size)) - 14) : 1;
    return isnan(slice->deadline) ? INFINITY
                                  : round((slice->deadline - slice->end) / precision) * precision;
}

struct range slice_span(const struct drawn_slice *slice)
{
    return (struct range){fmin(slice->arrival, slice->start), fmax(slice->deadline, slice->end)};
}

/* Whether the margin is less by more than the noise of subtracting binary fractions. */
static bool has_less_margin(const struct drawn_slice *a, const struct drawn_slice *b)
{
    const double noise = 1e-15 * (slice_span(a).high + slice_span(b).high);
    return !isnan(a->deadline) && !(a->deadline - a->end >= b->deadline - b->end - noise);
}

static struct schedule *schedule_of(struct schedules *schedules, const struct entry *entry)
{
    const size_t index = keys_add(&schedules->keys, entry->text, IN_SEQUENCE + 1);
    if (index < schedules->count)
        return &schedules->items[index];
    if (index == NOT_FOUND || !RESERVE(schedules->items, schedules->capacity, index + 1))
        return NULL;
    struct schedule *schedule = &schedules->items[schedules->count++];
    *schedule = (struct schedule){.count = 0};
    for (size_t i = 0; i < COUNT_OF(schedule->label); i++)
        schedule->label[i] = opam_arena_text(&schedules->arena, entry->text[i]);
    return schedules->arena.failed ? NULL : schedule;
}

/* A recorded trace may have a column of this name for something else. */
static uint16_t rank_of(const struct entry *entry)
{
    int64_t rank = 0;
    return opam_integer_parse(entry->text[IN_RANK], '.', &rank) && rank > 0 && rank <= UINT16_MAX
               ? (uint16_t)rank
               : 0;
}

bool schedules_add(void *state, const struct entry *entry)
{
    struct schedules *schedules = state;
    struct schedule *schedule = schedule_of(schedules, entry);
    const size_t task = opam_names_add(&schedules->tasks, entry->text[IN_TASK]);
    const bool waits = entry->number[IN_STATE] > DRAWN_RUNNING && entry->text[IN_RESOURCE][0];
    const size_t resource =
        waits ? opam_names_add(&schedules->resources, entry->text[IN_RESOURCE]) : 0;
    if (!schedule || task == NOT_FOUND || resource == NOT_FOUND ||
        !RESERVE(schedule->slices, schedule->capacity, schedule->count + 1))
        return false;
    const double *number = entry->number;
    struct drawn_slice *slice = &schedule->slices[schedule->count];
    *slice = (struct drawn_slice){.start = number[IN_START],
                                  .end = number[IN_END],
                                  .arrival = number[IN_ARRIVAL],
                                  .deadline = number[IN_DEADLINE],
                                  .task = (uint32_t)task,
                                  .job = (int32_t)fmax(number[IN_JOB], -1),
                                  .core = (int16_t)fmax(number[IN_CORE], -1),
                                  .rank = rank_of(entry),
                                  .resource =
                                      (uint16_t)(waits && resource < UINT16_MAX ? resource + 1 : 0),
                                  .state = (uint8_t)fmax(number[IN_STATE], DRAWN_RUNNING)};
    if (has_less_margin(slice, &schedule->slices[schedule->worst]))
        schedule->worst = schedule->count;
    schedule->count++;
    return true;
}

void schedules_free(void *state)
{
    struct schedules *schedules = state;
    for (size_t i = 0; i < schedules->count; i++)
        free(schedules->items[i].slices);
    free(schedules->items);
    keys_free(&schedules->keys);
    opam_names_free(&schedules->tasks);
    opam_names_free(&schedules->resources);
    opam_arena_free(&schedules->arena);
}

struct schedule *schedules_worst(const struct schedules *schedules)
{
    struct schedule *worst = schedules->items;
    for (struct schedule *next = worst + 1; next < schedules->items + schedules->count; next++)
        if (has_less_margin(&next->slices[next->worst], &worst->slices[worst->worst]))
            worst = next;
    return worst;
}

/* The median, over slices from all along the schedule; 0 if none has a length. */
static double usual_length(const struct schedule *schedule)
{
    double lengths[LENGTHS_SAMPLED];
    struct plot_sample sample = {.values = lengths};
    const size_t stride = schedule->count / LENGTHS_SAMPLED + 1;
    for (size_t i = 0; i < schedule->count; i += stride)
        if (schedule->slices[i].end > schedule->slices[i].start)
            lengths[sample.count++] = schedule->slices[i].end - schedule->slices[i].start;
    opam_sort_values(lengths, sample.count);
    return sample.count > 0 ? sample_quantile(&sample, 0.5) : 0;
}

static size_t slices_within(const struct schedule *schedule, struct range window)
{
    size_t count = 0;
    for (size_t i = 0; i < schedule->count; i++)
        count += schedule->slices[i].end > window.low && schedule->slices[i].start < window.high;
    return count;
}

/* A window of that length in `whole`, around the job and, if there is room, its deadline. */
static struct range place_window(struct range whole, const struct drawn_slice *job, double length)
{
    struct range focus = slice_span(job);
    if (focus.high - focus.low > length)
        focus.high = job->end;
    const double low = focus.low - (length - (focus.high - focus.low)) / 2;
    const double start = fmax(whole.low, fmin(low, whole.high - length));
    return (struct range){start, fmin(whole.high, start + length)};
}

/* A usual slice should be 12 pixels long. It gets as little as half a pixel to show the worst job's
 * deadline, or a few more slices of a nearly idle system. The worst job's response is always shown
 * whole, with some time before it, since the cause of a miss often lies there. */
static struct range legible_window(const struct schedule *schedule, struct range whole,
                                   double pixels)
{
    const struct drawn_slice *worst = &schedule->slices[schedule->worst];
    const struct range span = slice_span(worst);
    const double longest = 2 * pixels * usual_length(schedule);
    if (longest == 0)
        return whole;
    double length = fmax(fmin(fmax(longest / 24, 1.15 * (span.high - span.low)), longest),
                         1.15 * (worst->end - span.low));
    struct range window = place_window(whole, worst, length);
    while (2 * length <= longest && slices_within(schedule, window) < FEW_SLICES) {
        length *= 2;
        window = place_window(whole, worst, length);
    }
    const double step = round_step((window.high - window.low) / 50);
    return (struct range){floor(window.low / step) * step, ceil(window.high / step) * step};
}

struct range schedule_window(const struct schedule *schedule, struct range asked, double pixels)
{
    /* Deadlines long after the last slice would only add empty space. */
    struct range whole = slice_span(&schedule->slices[schedule->worst]);
    for (size_t i = 0; i < schedule->count; i++) {
        range_include(&whole, slice_span(&schedule->slices[i]).low);
        range_include(&whole, schedule->slices[i].end);
    }
    struct range window = {isinf(asked.low) ? whole.low : asked.low,
                           isinf(asked.high) ? whole.high : asked.high};
    if (isinf(asked.low) && isinf(asked.high))
        window = legible_window(schedule, whole, pixels);
    if (window.high - window.low <= window.high * 1e-13)
        window.high = window.low + fmax(1, window.low * 1e-12);
    return window;
}
