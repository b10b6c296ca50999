#include "table/tasks/value.h"

#include <string.h>

#include "base/text.h"

static bool read_time_list(const struct row *row, size_t field, struct value *value,
                           struct error *error)
{
    value->as.text = cell_text(row, field);
    for (struct list list = list_of(value->as.text); opam_list_next(&list);) {
        struct decimal time;
        if (!opam_list_time(row, field, &list, &time, error))
            return false;
        need_place_of(time, &value->finest_place);
    }
    return true;
}

bool opam_read_time(const struct row *row, size_t field, struct value *value, struct error *error)
{
    const struct column_spec *spec = spec_of(row, field);
    bool is_rate = false;
    if (spec->kind == COLUMN_TIME ? !opam_cell_time(row, field, &value->as.number, error)
                                  : !opam_cell_pace(row, field, &value->as.number, &is_rate, error))
        return false;
    value->notation = is_rate ? AS_RATE : AS_USUAL;
    /* A rate's period is seldom whole, so it asks for microseconds. */
    if (!spec->may_be_off_grid)
        need_place_of(is_rate ? (struct decimal){1, -3} : value->as.number, &value->finest_place);
    return value->as.number.digits > 0 || spec->least == 0 ||
           CELL_FAIL(row, field, error, "must be above 0");
}

static bool read_by_kind(const struct row *row, size_t field, struct value *value,
                         struct error *error)
{
    const struct column_spec *spec = spec_of(row, field);
    switch (spec->kind) {
    case COLUMN_TEXT:
        value->as.text = cell_text(row, field);
        return true;
    case COLUMN_KEYWORDS:
        return spec->accept(cell_text(row, field), (void *)&value->as.text, error) ||
               opam_cell_locate(row, field, error);
    case COLUMN_CHOICE:
        return opam_cell_choice(row, field, spec->choices, &value->as.choice, error);
    case COLUMN_FLAG:
        return opam_cell_flag(row, field, &value->as.flag, error);
    case COLUMN_NUMBER:
        return opam_cell_real(row, field, &value->as.real, error);
    case COLUMN_INTEGER:
        return opam_cell_integer(row, field, spec->least, spec->most, &value->as.integer, error);
    case COLUMN_TIME_LIST:
        return read_time_list(row, field, value, error);
    default:
        return opam_read_time(row, field, value, error);
    }
}

bool opam_read_value(const struct row *row, size_t field, struct value *value, struct error *error)
{
    *value = (struct value){VALUE_BLANK};
    if (opam_cell_is_blank(row, field))
        return true;
    value_reader *own = spec_of(row, field)->read;
    const bool ok = (own ? own : read_by_kind)(row, field, value, error);
    value->state = ok ? VALUE_READ : VALUE_UNREADABLE;
    return ok;
}

bool opam_same_value(const struct column_spec *spec, const struct value *a, const struct value *b)
{
    if (a->state != VALUE_READ || b->state != VALUE_READ || a->notation != b->notation)
        return false;
    switch (spec->kind) {
    case COLUMN_TEXT:
    case COLUMN_TIME_LIST:
    case COLUMN_KEYWORDS:
        return spec->kind != COLUMN_KEYWORDS || strchr(a->as.text, '=')
                   ? strcmp(a->as.text, b->as.text) == 0
                   : opam_same_ignoring_case(a->as.text, b->as.text);
    case COLUMN_CHOICE:
        return a->as.choice == b->as.choice;
    case COLUMN_FLAG:
        return a->as.flag == b->as.flag;
    case COLUMN_NUMBER:
        return a->as.real == b->as.real;
    case COLUMN_INTEGER:
        return a->as.integer == b->as.integer;
    default:
        return decimal_equal(a->as.number, b->as.number);
    }
}

void opam_extend_item_with_number(struct writer *writer, const char *before, struct decimal number,
                                  const char *after)
{
    char text[DECIMAL_TEXT_SIZE + 8];
    const int size =
        snprintf(text, sizeof text, "%s%s%s", before, time_text(1, number).text, after);
    opam_extend_item(writer, text, (size_t)size);
}

void opam_write_value(struct writer *writer, const struct column_spec *spec,
                      const struct value *value)
{
    if (value->state != VALUE_READ) {
        opam_write_text(writer, "");
    } else if (value->notation == AS_QUEUE || value->notation == AS_ANY_CORE) {
        opam_write_text(writer, value->notation == AS_QUEUE ? "queue" : "any");
    } else if (spec->kind == COLUMN_TEXT || spec->kind == COLUMN_KEYWORDS) {
        const size_t word =
            spec->choices ? opam_find_choice(value->as.text, spec->choices) : NOT_FOUND;
        opam_write_text(writer, word == NOT_FOUND ? value->as.text : spec->choices[word]);
    } else if (spec->kind == COLUMN_CHOICE) {
        opam_write_text(writer, spec->choices[value->as.choice]);
    } else if (spec->kind == COLUMN_FLAG) {
        write_flag(writer, value->as.flag);
    } else if (spec->kind == COLUMN_NUMBER) {
        opam_write_real(writer, value->as.real);
    } else if (spec->kind == COLUMN_INTEGER) {
        opam_write_integer(writer, value->as.integer);
    } else if ((value->notation == AS_RATE) == (spec->kind == COLUMN_RATE)) {
        write_time(writer, 1, value->as.number);
    } else {
        /* A period among rates keeps its unit, and so does a rate among periods. */
        opam_extend_item_with_number(writer, "", value->as.number,
                                     value->notation == AS_RATE ? "Hz" : "ms");
        opam_write_list(writer);
    }
}
