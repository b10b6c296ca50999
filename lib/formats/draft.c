#include "formats/draft.h"

#include <stdlib.h>

#include "model/system.h"

enum { MAX_DRAFT_TRIGGERS = 16 * MAX_TASKS, MAX_MODEL_STEPS = 10000000, MAX_MODEL_NAME = 1000 };

picoseconds time_of(struct decimal amount, int exponent, struct decimal divisor,
                    enum rounding rounding)
{
    const wide too_large = (wide)1 << 120;
    wide numerator = amount.digits;
    wide denominator = divisor.digits;
    int places = amount.exponent + exponent + 9 - divisor.exponent;
    for (; places > 0 && numerator < too_large; places--)
        numerator *= 10;
    for (; places < 0 && denominator < too_large >> 10; places++)
        denominator *= 10;
    if (places > 0 || numerator / denominator >= ENDLESS)
        return ENDLESS;
    if (decimal_equal(divisor, UNDIVIDED) && numerator % denominator == 0)
        return numerator / denominator;
    denominator *= NANOSECOND;
    const bool rounds_up = rounding == ROUND_UP && numerator % denominator != 0;
    return (numerator / denominator + rounds_up) * NANOSECOND;
}

const char *scan_model_number(const char *text, struct decimal *value)
{
    char *end = NULL;
    const double real = strtod(text, &end);
    if (end == text || !(real >= 0))
        return NULL;
    /* Fifteen digits drop the noise of the double that the tool wrote. */
    char digits[DECIMAL_TEXT_SIZE];
    (void)snprintf(digits, sizeof digits, "%.15g", real);
    if (!opam_decimal_scan(digits, '.', value))
        *value = (struct decimal){1, real > 1 ? MAX_EXPONENT : -MAX_EXPONENT};
    return end;
}

struct decimal node_number(const struct node *node, const char *name, struct decimal otherwise)
{
    const struct node *attribute = node_child(node, name);
    struct decimal value = otherwise;
    const char *end = attribute ? scan_model_number(node_text(node, name), &value) : "";
    const bool ok =
        (end && !*end) || NODE_FAIL(attribute, "%s: \"%.40s\" is not a number of 0 or more", name,
                                    node_text(node, name));
    return ok ? value : otherwise;
}

int64_t node_integer(const struct node *node, const char *name, int64_t otherwise)
{
    const struct node *attribute = node_child(node, name);
    int64_t value = otherwise;
    const bool ok =
        !attribute || opam_integer_parse(node_text(node, name), '.', &value) ||
        NODE_FAIL(attribute, "%s: \"%.40s\" is not a whole number", name, node_text(node, name));
    return ok ? value : otherwise;
}

picoseconds node_time(const struct node *node, const char *name, int exponent,
                      struct decimal divisor, enum rounding rounding)
{
    return time_of(node_number(node, name, NO_NUMBER), exponent, divisor, rounding);
}

/* A look-up scans all attributes, and a long one takes longer to read. */
static size_t steps_to_read(const struct node *node)
{
    size_t steps = 1;
    for (const struct node *child = node->first; child; child = child->next)
        steps += 1 + (child->text ? strlen(child->text) / BYTES_A_STEP : 0);
    return steps;
}

bool draft_step(struct draft *draft, const struct node *place, size_t depth)
{
    if (!place || !import_ok(draft->import))
        return import_ok(draft->import);
    if (depth > MAX_TREE_DEPTH)
        return NODE_FAIL(place, "past the limit of %d levels of nesting; does this contain itself?",
                         MAX_TREE_DEPTH);
    draft->steps += steps_to_read(place);
    return draft->steps <= MAX_MODEL_STEPS ||
           NODE_FAIL(place, "the model expands past the limit of %d steps", MAX_MODEL_STEPS);
}

static bool check_name(const struct draft *draft, const char *name)
{
    return strnlen(name, MAX_MODEL_NAME + 1) <= MAX_MODEL_NAME ||
           IMPORT_FAIL(draft->import, 0, "\"%.40s...\" is past the limit of %d bytes a name", name,
                       MAX_MODEL_NAME);
}

struct draft_task *draft_add_task(struct draft *draft, const char *name, size_t line)
{
    struct import *import = draft->import;
    if (!draft->tasks)
        draft->tasks = ARENA_NEW(&import->arena, struct draft_task, MAX_TASKS);
    if (draft->task_count == MAX_TASKS)
        (void)IMPORT_FAIL(import, line, "past the limit of %d tasks a subject", MAX_TASKS);
    if (!draft->tasks || !import_ok(import) || !check_name(draft, name))
        return NULL;
    draft->tasks[draft->task_count] = (struct draft_task){.name = name, .line = line};
    return &draft->tasks[draft->task_count++];
}

bool draft_add_trigger(struct draft *draft, struct draft_task *from, struct draft_task *to)
{
    struct import *import = draft->import;
    if (draft->trigger_count == MAX_DRAFT_TRIGGERS)
        return IMPORT_FAIL(import, 0, "past the limit of %d triggers", MAX_DRAFT_TRIGGERS);
    for (size_t i = 0; i < draft->trigger_count; i++)
        if (draft->triggers[i].from == from && draft->triggers[i].to == to)
            return IMPORT_FAIL(import, from->line,
                               "one job of %.60s triggers %.60s twice, which is not modelled",
                               from->name, to->name);
    if (!IMPORT_RESERVE(import, draft->triggers, draft->trigger_capacity, draft->trigger_count + 1))
        return false;
    draft->triggers[draft->trigger_count++] = (struct draft_trigger){from, to};
    return true;
}

const char *draft_add_lock(struct draft *draft, const char *name, const char *protocol)
{
    if (!check_name(draft, name))
        return "";
    char item[MAX_MODEL_NAME + 32];
    const size_t size = strlen(name);
    (void)snprintf(item, sizeof item, "%s=%s", name, protocol);
    for (size_t i = 0; i < size; i++)
        item[i] = (char)(strchr(",;:@=()", item[i]) ? '_' : item[i]);
    if (opam_names_add(&draft->locks, item) == NOT_FOUND)
        import_lacks_memory(draft->import);
    return import_copy(draft->import, item, size);
}

void draft_rank_by(struct draft *draft, const picoseconds *keys)
{
    bool is_first_of_key[MAX_TASKS];
    for (size_t i = 0; i < draft->task_count; i++) {
        is_first_of_key[i] = true;
        for (size_t j = 0; j < i; j++)
            is_first_of_key[i] &= keys[j] != keys[i];
    }
    for (size_t i = 0; i < draft->task_count; i++) {
        struct draft_task *task = &draft->tasks[i];
        task->has_priority = true;
        task->priority = 1;
        for (size_t j = 0; j < draft->task_count; j++)
            task->priority += is_first_of_key[j] && keys[j] > keys[i];
    }
}
