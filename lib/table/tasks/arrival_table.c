/* The sequences that an arrival table, or a file of arrivals alone, lists. */
#include <stdlib.h>

#include "table/tasks/subject_parts.h"

static bool is_from_side_file(const struct row *row)
{
    return row->header->schema.specs == opam_arrivals_schema.specs;
}

/* A trace has one row for each job; all other tables have one for each task. */
static size_t times_field(const struct row *row)
{
    const bool trace = is_from_side_file(row) && !header_has(row->header, FIELD_ARRIVALS);
    return trace ? FIELD_TIME : FIELD_ARRIVALS;
}

static struct list times_of(const struct row *row, size_t field)
{
    return list_of(opam_cell_is_blank(row, field) ? "" : cell_text(row, field));
}

void opam_scan_arrivals(struct builder *builder)
{
    for (size_t i = 0; i < builder->lists->count && !builder->has_stopped; i++) {
        const struct row *row = &builder->lists->rows[i];
        const size_t fields[] = {times_field(row), FIELD_DELAYS, FIELD_EXECUTIONS,
                                 FIELD_WAIT_TIMES};
        for (size_t k = 0; k < COUNT_OF(fields); k++) {
            struct value value;
            record_unless(builder, opam_read_value(row, fields[k], &value, builder->error));
            need_place_of((struct decimal){1, value.finest_place}, &builder->finest_place);
        }
    }
}

static bool read_item(struct builder *builder, const struct row *row, size_t field,
                      const struct list *list, ticks *count)
{
    struct decimal time;
    return record_unless(builder, opam_list_time(row, field, list, &time, builder->error)) &&
           opam_count_ticks(builder, row, field, time, count);
}

struct lister {
    struct builder *builder;
    struct names sequence_names;
    const struct row **first_rows; /* by sequence, then task */
    size_t capacity;
    size_t timeless_rows; /* of a trace */
};

static const struct row **first_row(const struct lister *lister, size_t sequence, size_t id)
{
    return &lister->first_rows[sequence * lister->builder->system->task_count + id];
}

static struct sequence *sequence_of(struct lister *lister, const struct row *row)
{
    struct subject *subject = lister->builder->subject;
    const size_t task_count = subject->system->task_count;
    const char *name = cell_text(row, FIELD_SEQUENCE)[0] ? cell_text(row, FIELD_SEQUENCE) : "1";
    const size_t index = opam_names_add(&lister->sequence_names, name);
    if (index != subject->sequences.count)
        return index == NOT_FOUND ? NULL : &subject->sequences.items[index];
    /* Merged cells are saved as one name above a run of empty ones. */
    if (index > 0 && !cell_text(row, FIELD_SEQUENCE)[0])
        opam_warn_of_cell(lister->builder, row, FIELD_SEQUENCE,
                          "is empty, so such rows form a sequence of their own, \"1\"");
    if (!RESERVE(lister->first_rows, lister->capacity, (index + 1) * task_count))
        return NULL;
    struct sequence *sequence = opam_sequence_set_add(&subject->sequences, subject->system, name);
    for (size_t i = 0; sequence && i < task_count; i++) {
        *first_row(lister, index, i) = NULL;
        opam_track_clear(&sequence->tracks[i]);
    }
    return sequence;
}

/* `delays`, `executions` or `wait_times`. In a trace, they go on from the row's own job. */
static bool read_job_times(struct builder *builder, const struct row *row, size_t field,
                           const struct task *task, struct track *track)
{
    static const char *const limits[] = {
        [FIELD_DELAYS] = "jitter", [FIELD_EXECUTIONS] = "wcet", [FIELD_WAIT_TIMES] = "wait"};
    if (opam_cell_is_blank(row, field) ||
        (field == FIELD_WAIT_TIMES && (builder->subject->unread & bit_of(FIELD_WAITS))))
        return true;
    if (field == FIELD_WAIT_TIMES && task->wait_count == 0)
        return REFUSE_CELL(builder, row, field, "\"%.60s\" has no waits", task->name);
    const struct decimal tick = builder->system->tick;
    struct job_times *times = field == FIELD_DELAYS       ? &track->delays
                              : field == FIELD_EXECUTIONS ? &track->executions
                                                          : &track->wait_times;
    const size_t per_job = field == FIELD_WAIT_TIMES ? task->wait_count : 1;
    while (times_field(row) == FIELD_TIME && times->count + per_job < track->count * per_job)
        if (!job_times_append(times, unlisted_time(task, field, times->count)))
            return REFUSE_FOR_MEMORY(builder);
    for (struct list list = list_of(cell_text(row, field)); opam_list_next(&list);) {
        const ticks most =
            field == FIELD_DELAYS ? task->jitter : unlisted_time(task, field, times->count);
        ticks time = 0;
        if (!read_item(builder, row, field, &list, &time))
            return false;
        if (time > most)
            return REFUSE_CELL(builder, row, field, "%s ms is above the %s of \"%.60s\", %s ms",
                               time_text(time, tick).text, limits[field], task->name,
                               time_text(most, tick).text);
        if (time == 0 && field == FIELD_EXECUTIONS)
            return REFUSE_CELL(builder, row, field, "must be above 0");
        if (!job_times_append(times, time))
            return REFUSE_FOR_MEMORY(builder);
    }
    return true;
}

static bool read_row(struct lister *lister, const struct row *row)
{
    struct builder *builder = lister->builder;
    const struct subject *subject = builder->subject;
    const struct system *system = subject->system;
    const char *name = cell_text(row, FIELD_TASK);
    const size_t field = times_field(row);
    const size_t id = opam_names_find(&subject->task_names, name);
    if (id == NOT_FOUND)
        return REFUSE_CELL(builder, row, FIELD_TASK, "\"%.60s\" is no task of %.60s", name,
                           system->name);
    struct sequence *sequence = sequence_of(lister, row);
    if (!sequence)
        return REFUSE_FOR_MEMORY(builder);
    const struct row **first = first_row(lister, (size_t)(sequence - subject->sequences.items), id);
    if (*first && field == FIELD_ARRIVALS)
        return REFUSE_CELL(builder, row, FIELD_TASK,
                           "\"%.60s\" is there twice in sequence %.60s: see line %zu", name,
                           sequence->name, (*first)->line);
    *first = *first ? *first : row;
    if (field == FIELD_TIME && opam_cell_is_blank(row, field) && lister->timeless_rows++ == 0)
        opam_warn_of_cell(builder, row, field, "is empty; such rows stand for no job");

    for (struct list list = times_of(row, field); opam_list_next(&list);) {
        ticks arrival = 0;
        if (system->tasks[id].arrives == ARRIVES_BY_TRIGGER)
            return REFUSE_CELL(builder, row, field,
                               "\"%.60s\" arrives only when it is triggered, so it can have no "
                               "arrivals of its own",
                               name);
        if (!read_item(builder, row, field, &list, &arrival))
            return false;
        if (!track_append(&sequence->tracks[id], arrival))
            return REFUSE_FOR_MEMORY(builder);
    }
    for (size_t list = FIELD_DELAYS; list <= FIELD_WAIT_TIMES; list++)
        if (!read_job_times(builder, row, list, &system->tasks[id], &sequence->tracks[id]))
            return false;
    return true;
}

static int compare_times(const void *a, const void *b)
{
    return COMPARE(*(const ticks *)a, *(const ticks *)b);
}

/* False if it was not in order. */
static bool sort_track(struct track *track)
{
    size_t sorted = 1;
    while (sorted < track->count && track->times[sorted - 1] <= track->times[sorted])
        sorted++;
    if (sorted < track->count)
        qsort(track->times, track->count, sizeof *track->times, compare_times);
    return sorted >= track->count;
}

/* Whether job k comes with the one before it, as the task's `burst` allows. */
static bool is_in_burst(const struct task *task, const struct track *track, size_t k)
{
    const size_t burst = (size_t)task->burst;
    return track->times[k] == track->times[k - 1] &&
           (k < burst || track->times[k] != track->times[k - burst]);
}

/* For a task whose lists are its only way to arrive. */
static void infer_range(struct builder *builder, size_t id)
{
    const struct subject *subject = builder->subject;
    struct task *task = &subject->system->tasks[id];
    ticks least = NEVER;
    task->max_gap = max_i64(task->deadline, task->wcet);
    for (size_t s = 0; s < subject->sequences.count; s++) {
        const struct track *track = &subject->sequences.items[s].tracks[id];
        for (size_t k = 0; k < track->count; k++) {
            const ticks gap = track->times[k] - (k > 0 ? track->times[k - 1] : 0);
            least = k > 0 && !is_in_burst(task, track, k) ? min_i64(least, gap) : least;
            task->max_gap = max_i64(task->max_gap, gap);
        }
    }
    task->min_gap = max_i64(1, min_i64(least, task->max_gap));
    task->period = (struct ratio){task->min_gap, 1};
    opam_warn_of_cell(builder, subject->rows[id], FIELD_MIN_GAP,
                      "is empty, so %s ms is assumed from the arrivals listed for \"%.60s\"",
                      time_text(task->min_gap, subject->system->tick).text, task->name);
}

/* Once for each task. */
static void warn_of_gaps(const struct lister *lister, size_t id)
{
    const struct subject *subject = lister->builder->subject;
    const struct system *system = subject->system;
    const struct task *task = &system->tasks[id];
    for (size_t s = 0; s < subject->sequences.count; s++) {
        const struct track *track = &subject->sequences.items[s].tracks[id];
        for (size_t k = 1; k < track->count; k++) {
            const ticks gap = track->times[k] - track->times[k - 1];
            if ((gap >= task->min_gap && gap <= task->max_gap) || is_in_burst(task, track, k))
                continue;
            const struct row *row = *first_row(lister, s, id);
            opam_warn_of_cell(
                lister->builder, row, times_field(row),
                "the gap of %s ms before %s is outside the range of \"%.60s\", %s to %s; it "
                "is simulated as listed",
                time_text(gap, system->tick).text, time_text(track->times[k], system->tick).text,
                task->name, time_text(task->min_gap, system->tick).text,
                time_text(task->max_gap, system->tick).text);
            return;
        }
    }
}

/* An arrival table repeats every task, so a missing row may be one that was lost. */
static void warn_of_absence(const struct lister *lister, size_t id)
{
    const struct subject *subject = lister->builder->subject;
    for (size_t s = 0; s < subject->sequences.count; s++) {
        if (!*first_row(lister, s, id)) {
            opam_warn_of_cell(lister->builder, subject->rows[id], FIELD_TASK,
                              "\"%.60s\" has no row in sequence %.60s, so it has no job there",
                              subject->system->tasks[id].name, subject->sequences.items[s].name);
            return;
        }
    }
}

static bool review_task(const struct lister *lister, size_t id)
{
    const struct subject *subject = lister->builder->subject;
    for (size_t s = 0; s < subject->sequences.count; s++) {
        struct track *track = &subject->sequences.items[s].tracks[id];
        if (!sort_track(track) &&
            track->delays.count + track->executions.count + track->wait_times.count > 0) {
            const struct row *row = *first_row(lister, s, id);
            return REFUSE_CELL(lister->builder, row, times_field(row),
                               "must be in time order, since the jobs have delays or executions");
        }
        if (track->count > 0)
            lister->builder->last_arrival =
                max_i64(lister->builder->last_arrival, track->times[track->count - 1]);
    }
    const struct task *task = &subject->system->tasks[id];
    if (task->arrives == ARRIVES_FREELY && !is_from_side_file(lister->builder->lists->rows))
        warn_of_absence(lister, id);
    if (task->arrives == ARRIVES_FREELY && task->min_gap == 0)
        infer_range(lister->builder, id);
    else if (has_rate(task))
        warn_of_gaps(lister, id);
    return true;
}

void opam_build_sequences(struct builder *builder)
{
    struct lister lister = {.builder = builder};
    for (size_t i = 0; builder->lists && i < builder->lists->count && !builder->has_stopped; i++)
        if (header_has(builder->lists->rows[i].header, times_field(&builder->lists->rows[i])))
            read_row(&lister, &builder->lists->rows[i]);
    const bool were_read = lister.first_rows && builder->error_count == 0;
    for (size_t id = 0; were_read && id < builder->system->task_count; id++)
        review_task(&lister, id);
    builder->has_stopped = builder->error_count > 0;
    opam_names_free(&lister.sequence_names);
    free(lister.first_rows);
}

void opam_fit_sequences(const struct subject *subject)
{
    const struct system *system = subject->system;
    for (size_t s = 0; s < subject->sequences.count; s++) {
        for (size_t id = 0; id < system->task_count; id++) {
            const struct task *task = &system->tasks[id];
            struct track *track = &subject->sequences.items[s].tracks[id];
            if (track->count == 0 && task->arrives == ARRIVES_BY_PERIOD)
                opam_track_regular(track, task->offset, task->period, system->horizon);
            while (track->count > 0 && track_time(track, track->count - 1) > system->horizon)
                track->count--;
        }
    }
}
