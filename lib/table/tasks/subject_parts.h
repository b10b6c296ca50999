/* The steps of opam_subject_build(), each in a file of its own. One run reports several errors, so
 * a step records each and goes on. Within a step, false means that an error has been recorded. */
#ifndef OPAM_TABLE_TASKS_SUBJECT_PARTS_H
#define OPAM_TABLE_TASKS_SUBJECT_PARTS_H

#include "table/tasks/subject.h"

struct builder {
    const struct subject_source *source;
    const struct row_group *group;
    const struct row_group *lists; /* the rows that list arrivals, or null */
    struct subject *subject;
    struct system *system; /* the subject's */
    int finest_place;      /* of all times so far */
    ticks last_arrival;

    struct error *error;  /* the one at hand */
    struct error *errors; /* those recorded, up to MAX_REFUSALS */
    size_t error_count;
    size_t field_at_fault;           /* of the first error, or NOT_FOUND */
    enum doubt_effect misfit_effect; /* if that column is left unread for it */
    bool has_faulty_header;
    bool has_stopped; /* nothing more is recorded or warned of, and no further step runs */
    struct item_buffer item;
};

/* subject_messages.c: records the error at hand. */
void opam_record_error(struct builder *builder);
/* The same, with the place of a cell. The row is null for a setting that a flag gave. */
void opam_record_error_at(struct builder *builder, const struct row *row, size_t field);
/* Passes them on in the order of their lines. True if there were none. */
bool opam_report_errors(const struct builder *builder);
/* Warns of a subject that may not say what its author meant. */
void opam_review_subject(struct builder *builder);
void opam_warn_of_cell(const struct builder *builder, const struct row *row, size_t field,
                       const char *format, ...) PRINTF_LIKE(4, 5);

/* For the result of a call that was given `builder->error`. */
static inline bool record_unless(struct builder *builder, bool ok)
{
    if (!ok)
        opam_record_error(builder);
    return ok;
}

static inline bool refuse_at(struct builder *builder, const struct row *row, size_t field)
{
    opam_record_error_at(builder, row, field);
    return false;
}

#define REFUSE_CELL(builder, row, field, ...)                                                      \
    (opam_error_set((builder)->error, __VA_ARGS__), refuse_at((builder), (row), (field)))
#define REFUSE_FOR_MEMORY(builder) record_unless((builder), FAIL_MEMORY((builder)->error))

/* For a step that puts the value into the model. One that no step takes is named in a doubt. */
static inline struct value take_value(struct builder *builder, size_t id, size_t field)
{
    if (builder->subject->values[field])
        builder->subject->values[field][id].is_accounted_for = true;
    return task_value(builder->subject, id, field);
}

/* cell_doubts.c. A doubt travels if we do not write its cause again. */
enum doubt_kind { CELL_WARNS = 0, CELL_WITHHOLDS = 1, CELL_TRAVELS = 2 };
void opam_doubt_cell(struct builder *builder, size_t id, size_t field, enum doubt_kind kind,
                     const char *format, ...) PRINTF_LIKE(5, 6);
void opam_raise_doubt(struct builder *builder, struct doubt doubt);
void opam_account_for_cells(struct builder *builder);
/* The priority that the identifier in this cell gives a frame: see priority/frames.h. */
int64_t opam_priority_of_frame(const struct subject *subject, size_t id, size_t field);
/* The cell of `doubts`. */
void opam_write_doubts(struct writer *writer, const struct doubts *doubts);

/* settings.c: those of the flags and of the table of settings. */
bool opam_settings_beside_table(struct settings *settings, const struct subject_source *source,
                                size_t index, struct error *error);

/* subject_rows.c: finds each task's row, and makes the system. */
void opam_collect_tasks(struct builder *builder);
/* Reads each task's cells into the subject's values. */
void opam_read_values(struct builder *builder);
/* A time of a cell, on the system's grid. */
bool opam_count_ticks(struct builder *builder, const struct row *row, size_t field,
                      struct decimal time, ticks *count);
/* The same for a task's value. It leaves `*count` alone if that is blank. */
bool opam_read_ticks(struct builder *builder, size_t id, size_t field, ticks *count);

/* task_threads.c: `thread`, before its rows' values are taken. */
void opam_build_threads(struct builder *builder);
void opam_refuse_mixed_threads(struct builder *builder);
/* `locks` numbers the system's. */
bool opam_read_waits(struct builder *builder, size_t id, const struct names *locks);
void opam_apply_queue(struct builder *builder, size_t id, const struct task *source);
/* task_links.c: `triggers`, `triggered_by`, `above` and `prefer`; marks the triggered tasks. */
void opam_build_links(struct builder *builder);
/* task_locks.c: `resources`, `lock_time` and the protocols of single locks. */
void opam_build_locks(struct builder *builder);
/* task_timing.c: types, times and defaults. A task that has only its listed arrivals keeps a
 * `min_gap` of 0 until opam_build_sequences(). */
void opam_build_timing(struct builder *builder);
/* A period, a rate's period or a gap in whole ticks, rounded down; 0 for none. */
ticks opam_stated_gap(const struct builder *builder, size_t id, size_t field);
/* Deadlines, queues and second sources along the chains. Needs the order of triggers. */
void opam_follow_chains(struct builder *builder);
/* task_ranks.c: `core`, `isr`, `priority`, `threshold` and the levels. */
void opam_build_ranks(struct builder *builder);

/* What an item of `delays`, `executions` or `wait_times` is where the list has ended. */
static inline ticks unlisted_time(const struct task *task, size_t field, size_t index)
{
    return field == FIELD_DELAYS       ? 0
           : field == FIELD_EXECUTIONS ? task->wcet
                                       : task->waits[index % task->wait_count].length;
}

/* arrival_table.c: reads the lists only for the finest place of their times. */
void opam_scan_arrivals(struct builder *builder);
void opam_build_sequences(struct builder *builder);
/* Cuts them at the horizon, and gives periodic tasks without a list their arrivals. */
void opam_fit_sequences(const struct subject *subject);

#endif
