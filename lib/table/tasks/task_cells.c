/* The spellings of types, priorities and cores that people bring from their kernels. */
#include <string.h>

#include "base/text.h"
#include "table/tasks/task_columns.h"

static const char *const handler_types[] = {"isr", "interrupt", "irq", NULL};

bool opam_read_type(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const thread_types[] = {"task", "thread", NULL};
    value->notation = opam_notation_of(row, field);
    value->as.choice = value->notation == AS_HANDLER ? TYPE_SPORADIC : TYPE_COUNT;
    return value->notation == AS_HANDLER ||
           opam_find_choice(cell_text(row, field), thread_types) != NOT_FOUND ||
           opam_cell_choice(row, field, opam_type_names, &value->as.choice, error);
}

bool opam_read_deadline_type(const struct row *row, size_t field, struct value *value,
                             struct error *error)
{
    static const char *const initials[] = {"h", "s", NULL};
    value->as.choice = opam_find_choice(cell_text(row, field), initials);
    return value->as.choice != NOT_FOUND ||
           opam_cell_choice(row, field, spec_of(row, field)->choices, &value->as.choice, error);
}

/* What follows `prefix`, which is in lower case, and any blanks; null if it does not lead. */
static const char *after_prefix(const char *text, const char *prefix)
{
    for (; *prefix; prefix++, text++)
        if (lower_case(*text) != *prefix)
            return NULL;
    return text + strspn(text, " ");
}

static bool parse_count(const char *text, int64_t *number)
{
    return text && is_digit(text[0]) && opam_integer_parse(text, '.', number) &&
           *number <= MAX_TICKS;
}

/* The values of osPriority_t in CMSIS-RTOS2, where Low to Realtime have seven steps above them. */
static bool parse_cmsis_priority(const char *text, int64_t *number)
{
    static const char *const names[] = {"idle",        "low",  "belownormal", "normal",
                                        "abovenormal", "high", "realtime",    "isr"};
    for (size_t i = 0; text && i < COUNT_OF(names); i++) {
        const char *step = after_prefix(text, names[i]);
        const bool has_steps = i > 0 && i + 1 < COUNT_OF(names);
        if (step && (!*step || (has_steps && *step >= '1' && *step <= '7' && !step[1]))) {
            *number = (i == 0 ? 1 : 8 * (int64_t)i) + (*step ? *step - '0' : 0);
            return true;
        }
    }
    return false;
}

static enum notation parse_named_priority(const char *text, int64_t *number)
{
    if (parse_count(after_prefix(text, "nvic"), number))
        return AS_HANDLER;
    const char *above_idle = after_prefix(text, "tskidle_priority");
    if (above_idle && !*above_idle) {
        *number = 0;
        return AS_THREAD_LEVEL;
    }
    return (above_idle && parse_count(after_prefix(above_idle, "+"), number)) ||
                   parse_cmsis_priority(after_prefix(text, "ospriority"), number)
               ? AS_THREAD_LEVEL
               : AS_USUAL;
}

enum notation opam_notation_of(const struct row *row, size_t field)
{
    const char *text = cell_text(row, field);
    if (field != FIELD_TYPE)
        return parse_named_priority(text, &(int64_t){0});
    return opam_find_choice(text, handler_types) == NOT_FOUND ? AS_USUAL : AS_HANDLER;
}

bool opam_read_priority(const struct row *row, size_t field, struct value *value,
                        struct error *error)
{
    value->notation = parse_named_priority(cell_text(row, field), &value->as.integer);
    return value->notation != AS_USUAL ||
           opam_cell_integer(row, field, -MAX_TICKS, MAX_TICKS, &value->as.integer, error);
}

bool opam_read_core(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const prefixes[] = {"core_", "core", "cpu_", "cpu", "pe"};
    int64_t *core = &value->as.integer;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (parse_count(after_prefix(cell_text(row, field), prefixes[i]), core) &&
            *core < MAX_CORES)
            return true;
    return opam_cell_integer(row, field, -1, MAX_CORES - 1, core, error);
}
