#include "sim/margins.h"

#include <stdlib.h>
#include <string.h>

enum {
    BUCKET_BUDGET = 1 << 21,
    MOST_BUCKETS = 1 << 16,
    MOST_DISTINCT_MARGINS = 1 << 19,
    MARGINS_AT_ONCE = 64
};

/* Finds the margin with a given number of smaller ones without sorting: each further
 * pass counts them into buckets, and narrows the range to one bucket. */
struct selection {
    ticks low, high;
    int64_t smaller; /* within the range */
    unsigned shift;
    int64_t *counts;
};

struct margin_count {
    ticks margin;
    size_t group;
    int64_t jobs; /* 0 in an empty slot */
};

struct measurement {
    const struct task *tasks;
    enum grouping grouping;
    size_t group_count;
    struct margins *figures;
    struct selection *selections; /* two for each group; null in the first pass */
    size_t buckets;
    /* A hash table, or null once the distinct margins are too many. Further passes read it, and
     * otherwise have to simulate again. */
    struct margin_count *distinct;
    size_t distinct_count, slot_count;
    /* These enter it together, so that their slots can be fetched from memory meanwhile. */
    struct margin_count pending[MARGINS_AT_ONCE];
    size_t pending_count;
    const struct sequence *sequence;
    struct worst_job worst;
};

static void count_margin(const struct selection pair[2], ticks margin, int64_t jobs)
{
    for (size_t i = 0; i < 2; i++)
        if (margin >= pair[i].low && margin <= pair[i].high)
            pair[i].counts[(margin - pair[i].low) >> pair[i].shift] += jobs;
}

static size_t home_of(const struct measurement *measurement, size_t group, ticks margin)
{
    return scramble((uint64_t)margin * MAX_TASKS + group) & (measurement->slot_count - 1);
}

static struct margin_count *slot_of(const struct measurement *measurement, size_t group,
                                    ticks margin)
{
    for (size_t place = home_of(measurement, group, margin);; place++) {
        struct margin_count *slot = &measurement->distinct[place & (measurement->slot_count - 1)];
        if (slot->jobs == 0 || (slot->margin == margin && slot->group == group))
            return slot;
    }
}

static void grow_table(struct measurement *measurement)
{
    struct margin_count *old = measurement->distinct;
    const size_t old_count = measurement->slot_count;
    measurement->slot_count = max_size(256, 4 * old_count);
    measurement->distinct = measurement->distinct_count < MOST_DISTINCT_MARGINS
                                ? calloc(measurement->slot_count, sizeof *old)
                                : NULL;
    for (size_t i = 0; measurement->distinct && i < old_count; i++)
        if (old[i].jobs > 0)
            *slot_of(measurement, old[i].group, old[i].margin) = old[i];
    free(old);
}

static void enter_pending(struct measurement *measurement)
{
    for (size_t i = 0; measurement->distinct && i < measurement->pending_count; i++) {
        const struct margin_count *next = &measurement->pending[i];
        struct margin_count *slot = slot_of(measurement, next->group, next->margin);
        measurement->distinct_count += slot->jobs == 0;
        *slot = (struct margin_count){next->margin, next->group, slot->jobs + 1};
        if (2 * measurement->distinct_count >= measurement->slot_count)
            grow_table(measurement);
    }
    measurement->pending_count = 0;
}

static inline void add_to_group(struct measurement *measurement, size_t group,
                                const struct job *job)
{
    struct margins *figures = &measurement->figures[group];
    const ticks margin = job_margin(job);
    if (measurement->selections) {
        count_margin(&measurement->selections[2 * group], margin, 1);
        return;
    }
    figures->jobs++;
    figures->misses += margin < 0;
    figures->least = min_i64(figures->least, margin);
    figures->greatest = max_i64(figures->greatest, margin);
    figures->sum += margin;
    figures->max_response = max_i64(figures->max_response, job->finish - job->arrival);
    if (!measurement->distinct)
        return;
    __builtin_prefetch(&measurement->distinct[home_of(measurement, group, margin)]);
    measurement->pending[measurement->pending_count++] = (struct margin_count){margin, group};
    if (measurement->pending_count == MARGINS_AT_ONCE)
        enter_pending(measurement);
}

static void add_job(void *context, const struct job *job)
{
    struct measurement *measurement = context;
    if (job_margin(job) < measurement->worst.margin && measurement->tasks[job->task].hard)
        measurement->worst = (struct worst_job){job_margin(job), *job, measurement->sequence};
    if (!measurement->figures)
        return;
    const bool by_type = measurement->grouping == BY_TYPE;
    add_to_group(measurement, by_type ? measurement->tasks[job->task].type : job->task, job);
    if (by_type && job->deadline != NO_DEADLINE)
        add_to_group(measurement, TYPE_COUNT, job);
}

static bool simulate_all(const struct simulation *trial, struct measurement *measurement)
{
    for (size_t i = 0; i < trial->sequence_count; i++) {
        measurement->sequence = &trial->sequences[i];
        if (!opam_simulate(trial->scheduler, measurement->sequence, assignment_for(trial, i),
                           (struct observer){add_job, NULL, measurement}))
            return false;
    }
    enter_pending(measurement);
    return true;
}

/* Returns whether the range still holds more than one value. */
static bool prepare_buckets(struct selection *selection, size_t buckets)
{
    const uint64_t range = (uint64_t)(selection->high - selection->low);
    for (selection->shift = 0; range >> selection->shift >= buckets;)
        selection->shift++;
    memset(selection->counts, 0, ((range >> selection->shift) + 1) * sizeof *selection->counts);
    return range > 0;
}

static void narrow(struct selection *selection)
{
    if (selection->low == selection->high)
        return;
    ticks bucket = 0;
    for (; selection->smaller >= selection->counts[bucket]; bucket++)
        selection->smaller -= selection->counts[bucket];
    selection->low += bucket << selection->shift;
    selection->high = selection->low +
                      min_i64(selection->high - selection->low, ((ticks)1 << selection->shift) - 1);
}

static bool narrow_all(const struct simulation *trial, struct measurement *measurement)
{
    for (;;) {
        bool open = false;
        for (size_t i = 0; i < 2 * measurement->group_count; i++)
            open |= prepare_buckets(&measurement->selections[i], measurement->buckets);
        if (!open)
            return true;
        const struct margin_count *distinct = measurement->distinct;
        for (size_t i = 0; distinct && i < measurement->slot_count; i++)
            if (distinct[i].jobs > 0)
                count_margin(&measurement->selections[2 * distinct[i].group], distinct[i].margin,
                             distinct[i].jobs);
        if (!distinct && !simulate_all(trial, measurement))
            return false;
        for (size_t i = 0; i < 2 * measurement->group_count; i++)
            narrow(&measurement->selections[i]);
    }
}

static bool find_medians(const struct simulation *trial, struct measurement *measurement)
{
    const size_t count = 2 * measurement->group_count;
    size_t most_jobs = 0;
    for (size_t group = 0; group < measurement->group_count; group++)
        most_jobs = max_size(most_jobs, (size_t)measurement->figures[group].jobs);
    measurement->buckets =
        min_size(min_size(BUCKET_BUDGET / max_size(count, 1), MOST_BUCKETS), 256 + most_jobs);
    struct arena arena = {0};
    measurement->selections = ARENA_NEW(&arena, struct selection, count);
    int64_t *counts = ARENA_NEW(&arena, int64_t, count * measurement->buckets);
    for (size_t i = 0; !arena.failed && i < count; i++) {
        const struct margins *figures = &measurement->figures[i / 2];
        measurement->selections[i] = (struct selection){
            figures->jobs ? figures->least : 0, figures->jobs ? figures->greatest : 0,
            (figures->jobs - 1 + (int64_t)(i % 2)) / 2, 0, counts + i * measurement->buckets};
    }
    const bool ok = !arena.failed && narrow_all(trial, measurement);
    for (size_t i = 0; ok && i < count; i++)
        measurement->figures[i / 2].middle[i % 2] = measurement->selections[i].low;
    opam_arena_free(&arena);
    return ok;
}

bool opam_measure_margins(const struct simulation *trial, enum grouping grouping,
                          struct margins *figures)
{
    struct measurement measurement = {trial->system->tasks, grouping,
                                      grouping == BY_TASK ? trial->system->task_count
                                                          : TYPE_COUNT + 1,
                                      figures, .worst.margin = NEVER};
    grow_table(&measurement);
    for (size_t group = 0; group < measurement.group_count; group++)
        figures[group] = (struct margins){.least = NEVER, .greatest = -NEVER};
    const bool ok = simulate_all(trial, &measurement) && find_medians(trial, &measurement);
    if (ok && trial->worst)
        *trial->worst = measurement.worst;
    free(measurement.distinct);
    return ok;
}

bool opam_find_worst_job(const struct simulation *trial, struct worst_job *worst)
{
    if (trial->worst && trial->worst->sequence) {
        *worst = *trial->worst;
        return true;
    }
    struct measurement measurement = {trial->system->tasks, .worst.margin = NEVER};
    const bool ok = simulate_all(trial, &measurement);
    *worst = measurement.worst;
    return ok;
}
