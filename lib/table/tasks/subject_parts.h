/* The steps of opam_subject_build(), each in a file of its own. One run reports several errors, so
 * a step records each and goes on. Within a step, false means that an error has been recorded. */
#ifndef OPAM_TABLE_TASKS_SUBJECT_PARTS_H
#define OPAM_TABLE_TASKS_SUBJECT_PARTS_H

#include "model/ties.h"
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
    bool has_faulty_header;
    bool has_stopped; /* nothing more is recorded or warned of, and no further step runs */
    struct item_buffer item;
};

/* subject_messages.c: records the error at hand. */
void opam_record_error(struct builder *builder);
/* Passes them on in the order of their lines. True if there were none. */
bool opam_report_errors(const struct builder *builder);
/* Warns of a subject that may not say what its author meant. */
void opam_review_subject(struct builder *builder);
/* The row is null for a setting that a flag gave. */
void opam_warn_of_cell(const struct builder *builder, const struct row *row, size_t field,
                       const char *format, ...) PRINTF_LIKE(4, 5);

/* For the result of a call that was given `builder->error`. */
static inline bool record_unless(struct builder *builder, bool ok)
{
    if (!ok)
        opam_record_error(builder);
    return ok;
}

/* The row may be null here too. */
#define REFUSE_CELL(builder, row, field, ...)                                                      \
    record_unless((builder), (opam_error_set((builder)->error, __VA_ARGS__),                       \
                              opam_locate_cell_or_flag((row), (field), (builder)->error), false))
#define REFUSE_FOR_MEMORY(builder) record_unless((builder), FAIL_MEMORY((builder)->error))

/* subject_rows.c: finds each task's row, and makes the system. */
void opam_collect_tasks(struct builder *builder);
/* Reads each task's cells into the subject's values. */
void opam_read_values(struct builder *builder);
/* A time of a cell, on the system's grid. */
bool opam_count_ticks(struct builder *builder, const struct row *row, size_t field,
                      struct decimal time, ticks *count);
/* The same for a task's value. It leaves `*count` alone if that is blank. */
bool opam_read_ticks(struct builder *builder, size_t id, size_t field, ticks *count);

/* task_links.c: `triggers`, `above` and `prefer`; marks the triggered tasks. */
void opam_build_links(struct builder *builder);
/* task_locks.c: `resources`, `lock_time` and the protocols of single locks. */
void opam_build_locks(struct builder *builder);
/* task_timing.c: types, times and defaults. A task that has only its listed arrivals keeps a
 * `min_gap` of 0 until opam_build_sequences(). */
void opam_build_timing(struct builder *builder);
/* Needs the order of triggers. */
void opam_derive_deadlines(const struct subject *subject);
/* task_ranks.c: `core`, `isr`, `priority`, `threshold` and the levels. */
void opam_build_ranks(struct builder *builder);
/* The first two handlers, or threads, that have one number on one core. */
struct tie opam_given_tie(const struct system *system, bool of_handlers);

/* arrival_table.c: reads the lists only for the finest place of their times. */
void opam_scan_arrivals(struct builder *builder);
void opam_build_sequences(struct builder *builder);
/* Cuts them at the horizon, and gives periodic tasks without a list their arrivals. */
void opam_fit_sequences(const struct subject *subject);

#endif
