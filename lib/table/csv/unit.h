/* The units that a title, a row of units or a cell may name. */
#ifndef OPAM_TABLE_CSV_UNIT_H
#define OPAM_TABLE_CSV_UNIT_H

#include "base/decimal.h"

enum unit_kind { UNIT_OF_TIME, UNIT_OF_RATE, UNIT_CLOCK_CYCLE, UNIT_KERNEL_TICK };

struct unit {
    const char *name;
    enum unit_kind kind;
    struct decimal size; /* in ms or Hz; 1 for the other kinds */
};

/* Null if the word is no unit. One unit always gives one pointer. */
const struct unit *opam_unit_named(const char *word);
/* A whole text such as "8 kHz" or "3", whose `*unit` is then null. */
bool opam_quantity_parse(const char *text, char mark, struct decimal *number,
                         const struct unit **unit);
/* Reads a rate above 0, such as "170MHz". */
bool opam_rate_parse(const char *text, struct decimal *hertz);

enum { NANOSECOND_PLACE = -6 };

static inline bool is_finer_than_nanosecond(struct decimal time)
{
    return time.exponent < NANOSECOND_PLACE;
}

/* False past the limits of a decimal. */
bool opam_decimal_multiply(struct decimal *number, struct decimal factor);
/* `top` / `bottom` ms, to the nanosecond. `top` is not negative, and `bottom` is above 0. */
bool opam_divide_to_nanoseconds(struct decimal top, struct decimal bottom, bool round_up,
                                struct decimal *time);
/* Whether a time in ms shows a floating-point rounding error, as 0.30000000000000004 does. */
bool opam_is_noisy(struct decimal time);

#endif
