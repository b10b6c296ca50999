/* What a cell of a task table says. Its column's row in task_columns.c decides how it is read,
 * compared and written. */
#ifndef OPAM_TABLE_TASKS_VALUE_H
#define OPAM_TABLE_TASKS_VALUE_H

#include "table/csv/cell.h"
#include "table/csv/writer.h"

/* How a value was written, where that says more than the value does. */
enum notation {
    AS_USUAL,
    AS_RATE,       /* in Hz, where a period would do */
    AS_HANDLER,    /* the type "ISR", or the priority "NVIC 5", of which the least wins */
    AS_ABOVE_IDLE, /* "tskIDLE_PRIORITY+2", of which the greatest wins */
    AS_CMSIS_NAME, /* "osPriorityHigh", likewise */
    AS_HIGHEST,    /* "1 (highest)" */
    AS_LOWEST,
    AS_ANY_CORE,
    AS_ESTIMATE, /* "~2" or "<2" */
    AS_QUEUE,    /* the deadline that the task's queue gives */
    AS_EXTENDED  /* a CAN identifier of 29 bits */
};

/* Zeroed for a blank cell. */
struct value {
    enum { VALUE_BLANK, VALUE_READ, VALUE_UNREADABLE } state;
    enum notation notation;
    bool is_accounted_for; /* building the subject has used it, or has said why not */
    int finest_place;      /* the power of ten, at most 0, that its times need of the tick */
    union {                /* by the kind of the column */
        struct decimal number;
        const char *text;
        size_t choice;
        bool flag;
        double real;
        int64_t integer;
    } as;
};

static inline void need_place_of(struct decimal time, int *finest_place)
{
    if (time.exponent < *finest_place)
        *finest_place = time.exponent;
}

/* Reading a cell needs nothing of the other cells. */
bool opam_read_value(const struct row *row, size_t field, struct value *value, struct error *error);
value_reader opam_read_time;
/* Whether both were read, and say the same. */
bool opam_same_value(const struct column_spec *spec, const struct value *a, const struct value *b);
/* In our own spelling, and times in ms. */
void opam_write_value(struct writer *writer, const struct column_spec *spec,
                      const struct value *value);
/* Adds a number between two short texts to the last item of a list. */
void opam_extend_item_with_number(struct writer *writer, const char *before, struct decimal number,
                                  const char *after);

#endif
