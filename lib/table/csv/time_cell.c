/* The part of cell.h that reads times and rates, in any unit. */
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

static bool refuse_time(const struct row *row, size_t field, const char *text, struct error *error)
{
    /* More digits follow the number that the text starts with. */
    struct decimal number;
    const char *rest = opam_decimal_scan(text, ',', &number);
    const bool grouped = rest && is_digit(rest[strspn(rest, ".,' \u00a0\u202f\u2019")]);
    if (spec_of(row, field)->kind == COLUMN_RATE)
        return CELL_FAIL(row, field, error, "\"%.60s\" is not a rate (try 100, 0.5 or 8kHz)", text);
    const char *advice = spec_of(row, field)->kind == COLUMN_TIME_LIST
                             ? "separate times with ';', and leave out thousands separators"
                             : "leave out thousands separators";
    if (grouped)
        return CELL_FAIL(row, field, error, "\"%.60s\" is not a time; %s", text, advice);
    return CELL_FAIL(row, field, error, "\"%.60s\" is not a time (try 3, 0.25 or 250us)", text);
}

/* The number and its unit, which is the column's if the text names none. */
static bool parse_quantity(const struct row *row, size_t field, const char *text,
                           struct decimal *number, const struct unit **unit, struct error *error)
{
    const struct header *header = row->header;
    const struct column_spec *spec = spec_of(row, field);
    /* The times in a list of names are lengths. */
    if (!opam_quantity_parse(text, ',', number, unit) ||
        (*unit && (holds_figures(spec) ? !takes_unit(spec, *unit) : (*unit)->kind == UNIT_OF_RATE)))
        return refuse_time(row, field, text, error);
    *unit = *unit ? *unit : header->units[field];
    if (*unit && !opam_decimal_multiply(number, (*unit)->size))
        return refuse_time(row, field, text, error);
    if (number->digits < 0)
        return CELL_FAIL(row, field, error, "\"%.60s\" is negative", text);
    if (!*unit && header->foreign_unit && number->digits != 0 && holds_times(spec))
        return CELL_FAIL(row, field, error,
                         "\"%.60s\" is ambiguous: \"%.60s\" names a unit and this column does not; "
                         "add one to its title, such as %s_ms",
                         text, header->foreign_unit, spec->name);
    return opam_check_mark(row, field, text, error);
}

/* False if the item is too long to be a number. */
static bool copy_item(const struct list *list, char text[static NUMBER_SIZE])
{
    if (list->size >= NUMBER_SIZE)
        return false;
    memcpy(text, list->item, list->size);
    text[list->size] = '\0';
    return true;
}

/* As it is written, in ms; 0 if it is not a time. */
static struct decimal written_time(const struct row *row, size_t field, const struct list *list)
{
    char text[NUMBER_SIZE];
    struct decimal time;
    const struct unit *unit = NULL;
    if (!copy_item(list, text) || !opam_quantity_parse(text, ',', &time, &unit))
        return (struct decimal){0, 0};
    unit = unit ? unit : row->header->units[field];
    const bool is_time =
        unit ? unit->kind == UNIT_OF_TIME && opam_decimal_multiply(&time, unit->size)
             : holds_times(spec_of(row, field));
    return is_time ? time : (struct decimal){0, 0};
}

/* From the flag, or the row, or the one value that the table's other rows give; 0 if unknown. */
static struct decimal kernel_tick_of(const struct row *row)
{
    const struct header *header = row->header;
    if (header->schema.hints && header->schema.hints->kernel_tick.digits > 0)
        return header->schema.hints->kernel_tick;
    for (size_t field = 0; field < header->schema.count; field++) {
        if (spec_of(row, field)->rounding != SETS_THE_KERNEL_TICK)
            continue;
        struct list list = list_of(cell_text(row, field));
        if (opam_list_next(&list))
            return written_time(row, field, &list);
    }
    return header->kernel_tick;
}

/* Turns a number of cycles, kernel ticks or hertz into milliseconds, and rounds away noise. */
static bool convert_to_time(const struct row *row, size_t field, const char *text,
                            const struct unit *unit, struct decimal *time, struct error *error)
{
    const struct reading_hints *hints = row->header->schema.hints;
    const enum time_rounding rounding = spec_of(row, field)->rounding;
    const enum unit_kind kind =
        unit && (time->digits != 0 || unit->kind == UNIT_OF_RATE) ? unit->kind : UNIT_OF_TIME;
    bool fits = true;
    if (kind == UNIT_KERNEL_TICK && kernel_tick_of(row).digits <= 0)
        return CELL_FAIL(row, field, error,
                         "kernel ticks need their length, as in --kernel-tick 1ms");
    if (kind == UNIT_CLOCK_CYCLE && (!hints || hints->clock.digits == 0))
        return CELL_FAIL(row, field, error, "cycles need the clock's rate, as in --clock 170MHz");
    if (kind == UNIT_OF_RATE && time->digits == 0)
        return CELL_FAIL(row, field, error, "must be above 0");
    if (kind == UNIT_KERNEL_TICK)
        fits = opam_decimal_multiply(time, kernel_tick_of(row));
    else if (kind == UNIT_CLOCK_CYCLE)
        fits = opam_divide_to_nanoseconds((struct decimal){time->digits, time->exponent + 3},
                                          hints->clock, rounding == ROUNDED_UP, time);
    else if (kind == UNIT_OF_RATE)
        fits = opam_divide_to_nanoseconds((struct decimal){1, 3}, *time, false, time);
    if (fits && rounding != NEVER_ROUNDED && opam_is_noisy(*time) && !row->header->has_fine_grid)
        fits =
            opam_divide_to_nanoseconds(*time, (struct decimal){1, 0}, rounding == ROUNDED_UP, time);
    return fits || CELL_FAIL(row, field, error, "\"%.60s\" is past the limit of 18 digits", text);
}

/* `is_rate` is null where a rate must become its period. */
static bool parse_time(const struct row *row, size_t field, const char *text, struct decimal *time,
                       bool *is_rate, struct error *error)
{
    const struct header *header = row->header;
    const struct unit *unit = NULL;
    /* Most are short numbers of milliseconds, in a table with decimal points. */
    if (header->has_decimal_point && !header->units[field] && !header->foreign_unit &&
        is_digit(text[0]) && holds_times(spec_of(row, field))) {
        const char *end = opam_decimal_scan(text, '.', time);
        if (end && !*end && !is_finer_than_nanosecond(*time))
            return true;
    }
    if (!parse_quantity(row, field, text, time, &unit, error))
        return false;
    if (is_rate)
        *is_rate = unit ? unit->kind == UNIT_OF_RATE : spec_of(row, field)->kind == COLUMN_RATE;
    return (is_rate && *is_rate) || convert_to_time(row, field, text, unit, time, error);
}

bool opam_cell_time(const struct row *row, size_t field, struct decimal *time, struct error *error)
{
    return opam_cell_is_blank(row, field) ||
           parse_time(row, field, cell_text(row, field), time, NULL, error);
}

bool opam_cell_pace(const struct row *row, size_t field, struct decimal *value, bool *is_rate,
                    struct error *error)
{
    return opam_cell_is_blank(row, field) ||
           parse_time(row, field, cell_text(row, field), value, is_rate, error);
}

bool opam_item_has_unit(const struct list *list)
{
    char text[NUMBER_SIZE];
    const struct unit *unit = NULL;
    return copy_item(list, text) && opam_quantity_parse(text, ',', &(struct decimal){0}, &unit) &&
           unit && unit->kind != UNIT_OF_RATE;
}

bool opam_list_time(const struct row *row, size_t field, const struct list *list,
                    struct decimal *time, struct error *error)
{
    char text[NUMBER_SIZE];
    if (!copy_item(list, text))
        return CELL_FAIL(row, field, error, "\"%.60s...\" is not a time; separate times with ';'",
                         list->item);
    return parse_time(row, field, text, time, NULL, error);
}

void opam_survey_numbers(struct header *header, const struct row *row)
{
    enum { SHORTEST_NOISE = 12 };
    for (size_t column = 0; column < header->count; column++) {
        const size_t field = header->fields[column];
        if (!column_holds_figures(header, column))
            continue;
        const char *cell = row->cells[column];
        size_t size = 0;
        while (is_digit(cell[size]) || cell[size] == '.')
            size++;
        /* A short bare number tells nothing new, once a decimal point has been seen. */
        const enum time_rounding rounding = spec_of(row, field)->rounding;
        if (!cell[size] && (size == 0 || (header->has_decimal_point && size < 8 &&
                                          (rounding < SETS_THE_GRID ||
                                           (rounding == SETS_THE_GRID && !header->units[field])))))
            continue;
        opam_note_decimal_marks(header, field, cell);
        if (rounding == NEVER_ROUNDED || (rounding < SETS_THE_GRID && header->noisy_line > 0))
            continue;
        for (struct list list = list_of(row->cells[column]); opam_list_next(&list);) {
            if (rounding == SETS_THE_GRID) {
                header->has_fine_grid |= is_finer_than_nanosecond(written_time(row, field, &list));
            } else if (rounding == SETS_THE_KERNEL_TICK) {
                const struct decimal tick = written_time(row, field, &list);
                const bool agrees =
                    header->kernel_tick.digits == 0 || decimal_equal(tick, header->kernel_tick);
                header->kernel_tick = agrees ? tick : (struct decimal){-1, 0};
            } else if (list.size >= SHORTEST_NOISE &&
                       opam_is_noisy(written_time(row, field, &list))) {
                header->noisy_line = row->line;
                header->noisy_column = column;
            }
        }
    }
}

bool opam_time_to_ticks(struct decimal time, struct decimal tick, ticks *count, struct error *error)
{
    const enum tick_fit fit = opam_to_ticks(time, tick, count);
    if (fit == OFF_GRID)
        return FAIL(error, "%s ms is not a multiple of the tick, %s ms; use a finer --tick",
                    time_text(1, time).text, time_text(1, tick).text);
    if (fit == TOO_LARGE)
        return FAIL(error,
                    "%s ms is past the limit of 2^62 ticks of %s ms; round the finest times, for a "
                    "coarser --tick",
                    time_text(1, time).text, time_text(1, tick).text);
    return true;
}
