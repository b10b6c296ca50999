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
    FIELD_WAIT_TIMES,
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
    FIELD_THREAD,
    FIELD_WAITS,
    FIELD_QUEUE,
    FIELD_FIXED,
    FIELD_TRIGGERED_BY,
    FIELD_POLICY,
    FIELD_CAN_ID,
    FIELD_NEW_CAN_ID,
    FIELD_PRIORITY_NAME,
    FIELD_DOUBTS,
    FIELD_SETTINGS, /* plus an enum setting */
    TASK_FIELD_COUNT = FIELD_SETTINGS + SETTING_COUNT,

    /* A file of arrivals alone has the fields up to FIELD_WAIT_TIMES, and then this one. */
    FIELD_TIME = FIELD_WAIT_TIMES + 1
};

/* A set of fields has a bit for each. */
typedef uint64_t field_set;
_Static_assert(TASK_FIELD_COUNT <= 64, "a field_set holds every field");

static inline field_set bit_of(size_t field)
{
    return (field_set)1 << field;
}

static inline field_set bit_if(bool needed, size_t field)
{
    return needed ? bit_of(field) : 0;
}

enum deadline_type { DEADLINE_HARD, DEADLINE_SOFT };

extern const struct schema opam_task_schema;
extern const struct schema opam_arrivals_schema;

/* Checks "title=name" or "title=", and keeps the pointer. */
bool opam_add_column_choice(struct reading_hints *hints, const char *text, struct error *error);

/* These add a file to a catalog, as opam_catalog_read() does. A file of tasks that is refused
 * leaves nothing there. */
bool opam_read_tasks(struct catalog *catalog, FILE *file, const char *path, struct error *error);
bool opam_read_arrivals(struct catalog *catalog, FILE *file, const char *path, struct error *error);

bool opam_refuse_task_count(const struct row *row, struct error *error);

/* A name that is a whole number reads the same as 3 or 3.0, which is how a spreadsheet saves it. */
const char *opam_plain_number(const char *name, struct number_text *buffer);
/* Whether a list of names is only a word for none. */
bool opam_lists_nothing(const struct row *row, size_t field);
/* Whether the row has a period, a rate or a least gap. */
bool opam_states_gap(const struct row *row);

/* spellings.c: the columns that take the words of people and their kernels. A type is TYPE_COUNT if
 * it only says "task", a core is -1 for none, and a policy's value is its text. */
value_reader opam_read_type, opam_read_deadline_type, opam_read_priority, opam_read_core,
    opam_read_wcet, opam_read_deadline, opam_read_policy, opam_read_can_id;
/* Of a `type` or a `priority`, without reading the rest. */
enum notation opam_notation_of(const struct row *row, size_t field);
/* Without its "SCHED_". */
const char *opam_policy_name(const char *text);
/* Whether the text is "Core0", "cpu_1" or the like. */
bool opam_names_core(const char *text);
/* "osPriorityHigh" and so on, as CMSIS-RTOS2 numbers them. Empty for a number without a name. */
struct number_text opam_cmsis_name(int64_t priority);
/* The identifier that gives a frame its present priority, if the table has a `can_id` for it. */
bool opam_can_id(const struct system *system, size_t task, uint32_t *id);

/* The rows under one header, subject by subject. */
struct header_rows {
    struct header *header;
    size_t count, capacity, group_capacity;
    const struct row **rows;
    const struct row_group **groups; /* beside them */
};

/* column_doubts.c: for a column that is about to be passed over, since its cells do not fit. */
void opam_doubt_misfit(const struct header_rows *rows, size_t field, const char *cause,
                       struct arena *arena);
/* Once the columns are settled. */
void opam_doubt_columns(const struct header_rows *rows, struct arena *arena);
/* Whether a column that we did not read must be marked as ignored. The next command lacks our flags
 * and sees only our way of writing numbers, so it might read it. */
bool opam_column_needs_mark(const struct header *header, size_t column);

/* task_layout.c: the columns that writing this row may need, some `known` ones aside.
 * FIELD_ARRIVALS and FIELD_DEADLINE stand for a row that has that cell and no gap, and
 * FIELD_SUBJECT for one whose subject is empty. FIELD_TASK says that only building its subject
 * shows whether it has a doubt. */
field_set opam_needs_of_row(const struct row *row, field_set known);
/* column_trial.c: for the catalog's headers from `first` on. False when memory runs out. */
bool opam_try_columns(struct catalog *catalog, size_t first, struct error *error);
/* summary_rows.c: whether the row is a total or a remark, whatever the rest of the table says. */
bool opam_is_summary_row(const struct row *row);
/* "Total", "Total:" or "Total CPU load", but not "total_energy". */
bool opam_names_total(const char *text);
/* Whether the last row could be a task, but is named like a total and has the sum of the wcets. */
bool opam_ends_in_total(const struct row_group *group);

#endif
