/* The columns of task and arrival tables. */
#ifndef OPAM_TABLE_TASKS_TASK_COLUMNS_H
#define OPAM_TABLE_TASKS_TASK_COLUMNS_H

#include "table/tasks/settings.h"

enum task_field {
    FIELD_TASK = FIELD_SUBJECT + 1,
    FIELD_SEQUENCE,
    FIELD_ARRIVALS,
    FIELD_DELAYS,
    FIELD_EXECUTIONS,
    FIELD_TYPE,
    FIELD_PRIORITY,
    FIELD_WCET,
    FIELD_DEADLINE,
    FIELD_DEADLINE_TYPE,
    FIELD_PERIOD,
    FIELD_RATE,
    FIELD_OFFSET,
    FIELD_MIN_GAP,
    FIELD_MAX_GAP,
    FIELD_RESOURCES,
    FIELD_TRIGGERS,
    FIELD_CORE,
    FIELD_PREEMPTIVE,
    FIELD_ABOVE,
    FIELD_LOCK_TIME,
    FIELD_ISR,
    FIELD_JITTER,
    FIELD_BCET,
    FIELD_THRESHOLD,
    FIELD_FINAL_REGION,
    FIELD_END_TO_END,
    FIELD_BURST,
    FIELD_PREFER,
    FIELD_SETTINGS, /* plus an enum setting */
    TASK_FIELD_COUNT = FIELD_SETTINGS + SETTING_COUNT,

    /* A file of arrivals alone has the fields up to FIELD_EXECUTIONS, and then this one. */
    FIELD_TIME = FIELD_EXECUTIONS + 1
};

enum deadline_type { DEADLINE_HARD, DEADLINE_SOFT };

extern const struct schema opam_task_schema;
extern const struct schema opam_arrivals_schema;

/* Checks "title=name" or "title=", and keeps the pointer. */
bool opam_add_column_choice(struct reading_hints *hints, const char *text, struct error *error);

/* These add a file to a catalog, as opam_catalog_read() does. */
bool opam_read_tasks(struct catalog *catalog, FILE *file, const char *path, struct error *error);
bool opam_read_arrivals(struct catalog *catalog, FILE *file, const char *path, struct error *error);

bool opam_refuse_task_count(const struct row *row, struct error *error);

/* A name that is a whole number reads the same as 3 or 3.0, which is how a spreadsheet saves it. */
const char *opam_plain_number(const char *name, struct number_text *buffer);
/* Whether a list of names is only a word for none. */
bool opam_lists_nothing(const struct row *row, size_t field);
/* Of a `type` or a `priority`, without reading the rest. */
enum notation opam_notation_of(const struct row *row, size_t field);
/* Whether the row has a period, a rate or a least gap. */
bool opam_states_gap(const struct row *row);

/* column_trial.c: for the catalog's headers from `first` on. False when memory runs out. */
bool opam_try_columns(struct catalog *catalog, size_t first, struct error *error);
/* summary_rows.c: whether the row is a total or a remark, whatever the rest of the table says. */
bool opam_is_summary_row(const struct row *row);
/* Whether the last row could be a task, but is named like a total and has the sum of the wcets. */
bool opam_ends_in_total(const struct row_group *group);

#endif
