/* The words that people bring from their kernels and their sheets. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "priority/frames.h"
#include "table/tasks/task_columns.h"

static const char *const handler_types[] = {"isr", "interrupt", "irq", NULL};

bool opam_read_type(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const thread_types[] = {"task", "thread", NULL};
    value->as.choice = opam_find_choice(cell_text(row, field), opam_type_names);
    if (value->as.choice != NOT_FOUND)
        return true;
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
    size_t size = strlen(text);
    return opam_trim(text, &size);
}

static bool parse_count(const char *text, int64_t *number)
{
    return text && is_digit(text[0]) && opam_integer_parse(text, '.', number) &&
           *number <= MAX_TICKS;
}

/* The values of osPriority_t in CMSIS-RTOS2, where Low to Realtime have seven steps above them. */
static const char *const cmsis_names[] = {"Idle",        "Low",  "BelowNormal", "Normal",
                                          "AboveNormal", "High", "Realtime",    "ISR"};

struct number_text opam_cmsis_name(int64_t priority)
{
    struct number_text name = {""};
    if (priority == 1 || (priority >= 8 && priority <= 56))
        (void)snprintf(name.text, sizeof name.text, "osPriority%s%.0d", cmsis_names[priority / 8],
                       priority == 1 ? 0 : (int)(priority % 8));
    return name;
}

static bool parse_cmsis_priority(const char *text, int64_t *number)
{
    for (int64_t priority = 1; after_prefix(text, "ospriority") && priority <= 56; priority++) {
        const struct number_text name = opam_cmsis_name(priority);
        if (name.text[0] && opam_same_ignoring_case(after_prefix(text, "ospriority"),
                                                    after_prefix(name.text, "ospriority"))) {
            *number = priority;
            return true;
        }
    }
    return false;
}

/* "1 (highest)" or "7 (low)". */
static enum notation parse_remarked_priority(const char *text, int64_t *number)
{
    static const char *const remarks[] = {"(highest)", "(lowest)", NULL};
    const char *bracket = strchr(text, '(');
    const size_t remark = bracket ? opam_find_choice(bracket, remarks) : NOT_FOUND;
    char digits[16] = {0};
    if (remark != NOT_FOUND)
        memcpy(digits, text, min_size(strcspn(text, " ("), sizeof digits - 1));
    const char *rest = text + strlen(digits);
    if (!digits[0] || rest + strspn(rest, " ") != bracket ||
        !opam_integer_parse(digits, '.', number))
        return AS_USUAL;
    return remark % 2 == 0 ? AS_HIGHEST : AS_LOWEST;
}

static enum notation parse_named_priority(const char *text, int64_t *number)
{
    const char *end = text;
    while (is_digit(*end))
        end++;
    if (!*end)
        return AS_USUAL;
    if (parse_count(after_prefix(text, "nvic"), number))
        return AS_HANDLER;
    const char *above_idle = after_prefix(text, "tskidle_priority");
    if (above_idle && !*above_idle) {
        *number = 0;
        return AS_ABOVE_IDLE;
    }
    if (above_idle && parse_count(after_prefix(above_idle, "+"), number))
        return AS_ABOVE_IDLE;
    return parse_cmsis_priority(text, number) ? AS_CMSIS_NAME
                                              : parse_remarked_priority(text, number);
}

enum notation opam_notation_of(const struct row *row, size_t field)
{
    const char *text = cell_text(row, field);
    if (field != FIELD_TYPE)
        return parse_named_priority(text, &(int64_t){0});
    return lower_case(text[0]) != 'i' || opam_find_choice(text, handler_types) == NOT_FOUND
               ? AS_USUAL
               : AS_HANDLER;
}

bool opam_read_priority(const struct row *row, size_t field, struct value *value,
                        struct error *error)
{
    value->notation = parse_named_priority(cell_text(row, field), &value->as.integer);
    return value->notation != AS_USUAL ||
           opam_cell_integer(row, field, -MAX_TICKS, MAX_TICKS, &value->as.integer, error);
}

static bool parse_core_name(const char *text, int64_t *core)
{
    static const char *const prefixes[] = {"core_", "core", "cpu_", "cpu", "pe"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (parse_count(after_prefix(text, prefixes[i]), core) && *core < MAX_CORES)
            return true;
    return false;
}

bool opam_names_core(const char *text)
{
    return parse_core_name(text, &(int64_t){0});
}

bool opam_read_core(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const unbound[] = {"any", "tskNO_AFFINITY", NULL};
    value->as.integer = -1;
    if (opam_find_choice(cell_text(row, field), unbound) != NOT_FOUND)
        value->notation = AS_ANY_CORE;
    return value->notation == AS_ANY_CORE ||
           parse_core_name(cell_text(row, field), &value->as.integer) ||
           opam_cell_integer(row, field, -1, MAX_CORES - 1, &value->as.integer, error);
}

bool opam_read_wcet(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const marks[] = {"~", "<=", "<", "\u2248", "\u2264"};
    const char *text = cell_text(row, field);
    for (size_t i = 0; !is_digit(text[0]) && i < COUNT_OF(marks); i++) {
        const char *time = after_prefix(text, marks[i]);
        if (!time || !(is_digit(time[0]) || time[0] == '.'))
            continue;
        value->notation = AS_ESTIMATE;
        const bool ok =
            opam_list_time(row, field, &(struct list){.item = time, .size = strlen(time)},
                           &value->as.number, error);
        need_place_of(value->as.number, &value->finest_place);
        return ok;
    }
    return opam_read_time(row, field, value, error);
}

bool opam_read_deadline(const struct row *row, size_t field, struct value *value,
                        struct error *error)
{
    if (!opam_same_ignoring_case(cell_text(row, field), "queue"))
        return opam_read_time(row, field, value, error);
    value->notation = AS_QUEUE;
    return true;
}

bool opam_read_policy(const struct row *row, size_t field, struct value *value, struct error *error)
{
    static const char *const policies[] = {"fifo", "rr",       "other",    "normal", "batch",
                                           "idle", "deadline", "sporadic", "ext",    NULL};
    const char *text = cell_text(row, field);
    value->as.text = text;
    return opam_find_choice(opam_policy_name(text), policies) != NOT_FOUND ||
           CELL_FAIL(row, field, error, "\"%.60s\" is not a policy such as SCHED_FIFO", text);
}

const char *opam_policy_name(const char *text)
{
    return after_prefix(text, "sched_") ? after_prefix(text, "sched_") : text;
}

bool opam_read_can_id(const struct row *row, size_t field, struct value *value, struct error *error)
{
    int64_t id = 0;
    value->as.text = cell_text(row, field);
    const bool ok = opam_cell_integer(row, field, 0, (1 << 29) - 1, &id, error);
    value->notation =
        id >= 1 << 11 || strlen(value->as.text) == strlen("0x00000000") ? AS_EXTENDED : AS_USUAL;
    return ok;
}

bool opam_can_id(const struct system *system, size_t task, uint32_t *id)
{
    const enum frame_format format = system->tasks[task].frame_format;
    const int64_t identifier = opam_frame_identifier(system, system->tasks[task].priority);
    *id = (uint32_t)identifier;
    return format != FRAME_UNSTATED && identifier >= 0 &&
           identifier < 1 << (format == FRAME_EXTENDED ? 29 : 11);
}
