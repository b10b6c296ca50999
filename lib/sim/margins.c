#include "sim/margins.h"

#include <stdlib.h>
#include <string.h>

enum { BUCKET_BUDGET = 1 << 21, MOST_BUCKETS = 1 << 16, MOST_KEPT_MARGINS = 1 << 17 };

/* Finds the margin with a given number of smaller ones without sorting: each further
 * pass counts them into buckets, and narrows the range to one bucket. */
struct selection {
    ticks low, high;
    int64_t smaller; /* within the range */
    unsigned shift;
    int64_t *counts;
};

struct kept_margin {
    ticks margin;
    size_t group;
};

struct measurement {
    const struct task *tasks;
    enum grouping grouping;
    size_t group_count;
    struct margins *figures;
    struct selection *selections; /* two for each group; null in the first pass */
    size_t buckets;
    /* While the jobs are few, further passes need no simulation. */
    bool keeps_margins;
    size_t kept_count, kept_capacity;
    struct kept_margin *kept;
};

static void count_margin(const struct selection pair[2], ticks margin)
{
    for (size_t i = 0; i < 2; i++)
        if (margin >= pair[i].low && margin <= pair[i].high)
            pair[i].counts[(margin - pair[i].low) >> pair[i].shift]++;
}

static inline void add_to_group(struct measurement *measurement, size_t group,
                                const struct job *job)
{
    struct margins *figures = &measurement->figures[group];
    const ticks margin = job_margin(job);
    if (measurement->selections) {
        count_margin(&measurement->selections[2 * group], margin);
        return;
    }
    figures->jobs++;
    figures->misses += margin < 0;
    figures->least = min_i64(figures->least, margin);
    figures->greatest = max_i64(figures->greatest, margin);
    figures->sum += margin;
    figures->max_response = max_i64(figures->max_response, job->finish - job->arrival);
    measurement->keeps_margins =
        measurement->keeps_margins && measurement->kept_count < MOST_KEPT_MARGINS &&
        RESERVE(measurement->kept, measurement->kept_capacity, measurement->kept_count + 1);
    if (measurement->keeps_margins)
        measurement->kept[measurement->kept_count++] = (struct kept_margin){margin, group};
}

static void add_job(void *context, const struct job *job)
{
    struct measurement *measurement = context;
    const bool by_type = measurement->grouping == BY_TYPE;
    add_to_group(measurement, by_type ? measurement->tasks[job->task].type : job->task, job);
    if (by_type && job->deadline != NO_DEADLINE)
        add_to_group(measurement, TYPE_COUNT, job);
}

static bool simulate_all(const struct simulation *trial, struct measurement *measurement)
{
    for (size_t i = 0; i < trial->sequence_count; i++)
        if (!opam_simulate(trial->scheduler, &trial->sequences[i], assignment_for(trial, i),
                           (struct observer){add_job, NULL, measurement}))
            return false;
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
        for (size_t i = 0; measurement->keeps_margins && i < measurement->kept_count; i++)
            count_margin(&measurement->selections[2 * measurement->kept[i].group],
                         measurement->kept[i].margin);
        if (!measurement->keeps_margins && !simulate_all(trial, measurement))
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
                                      figures, .keeps_margins = true};
    for (size_t group = 0; group < measurement.group_count; group++)
        figures[group] = (struct margins){.least = NEVER, .greatest = -NEVER};
    const bool ok = simulate_all(trial, &measurement) && find_medians(trial, &measurement);
    free(measurement.kept);
    return ok;
}

struct worst_job_search {
    const struct task *tasks;
    const struct sequence *sequence;
    struct worst_job *worst;
};

static void compare_job(void *context, const struct job *job)
{
    const struct worst_job_search *search = context;
    const ticks margin = job_margin(job);
    if (search->tasks[job->task].hard && margin < search->worst->margin)
        *search->worst = (struct worst_job){margin, *job, search->sequence};
}

bool opam_find_worst_job(const struct simulation *trial, struct worst_job *worst)
{
    *worst = (struct worst_job){.margin = NEVER};
    for (size_t i = 0; i < trial->sequence_count; i++) {
        struct worst_job_search search = {trial->system->tasks, &trial->sequences[i], worst};
        if (!opam_simulate(trial->scheduler, search.sequence, assignment_for(trial, i),
                           (struct observer){compare_job, NULL, &search}))
            return false;
    }
    return true;
}
