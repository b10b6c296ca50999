#include "table/tasks/setting_lists.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

struct list_word {
    char text[64];
};

/* Trimmed, and cut if it is too long to be a keyword or a number. */
static struct list_word word_at(const char *text, size_t size)
{
    struct list_word word = {{0}};
    text = opam_trim(text, &size);
    memcpy(word.text, text, min_size(size, sizeof word.text - 1));
    return word;
}

bool opam_protocol_item(const struct list *list, struct protocol_item *item, struct error *error)
{
    size_t start = list->size;
    while (start > 0 && list->item[start - 1] != '=')
        start--;
    const struct list_word word = word_at(list->item + start, list->size - start);
    const size_t protocol = opam_find_choice(word.text, opam_protocol_names);
    if (protocol == NOT_FOUND)
        return FAIL(error, "\"%.60s\" is not none, inherit, ceiling, spin or mask", word.text);
    *item = (struct protocol_item){{.size = start > 0 ? start - 1 : 0}, (enum protocol)protocol};
    item->lock.item = opam_trim(list->item, &item->lock.size);
    return start == 0 || item->lock.size > 0 ||
           FAIL(error, "a lock's name belongs before the '=', as in spi=%s", word.text);
}

bool opam_accept_protocols(const char *text, void *target, struct error *error)
{
    size_t items = 0;
    size_t defaults = 0;
    for (struct list list = setting_list(text); opam_list_next(&list); items++) {
        struct protocol_item item;
        if (!opam_protocol_item(&list, &item, error))
            return false;
        defaults += item.lock.size == 0;
    }
    *(const char **)target = text;
    return (items > 0 && defaults <= 1) ||
           FAIL(error,
                "\"%.60s\" must give one protocol for all locks, or name them, as in "
                "inherit;spi=ceiling",
                text);
}

static bool parse_level(const char *text, size_t size, int64_t *number)
{
    return opam_integer_parse(word_at(text, size).text, '.', number) && *number >= -MAX_TICKS &&
           *number <= MAX_TICKS;
}

static bool parse_level_range(const struct list *list, struct number_range *range)
{
    const struct list_word word = word_at(list->item, list->size);
    const char *dots = strstr(word.text, "..");
    const char *last = dots ? dots + 2 : word.text;
    int64_t from = 0;
    int64_t to = 0;
    if (list->size >= sizeof word.text ||
        !parse_level(word.text, dots ? (size_t)(dots - word.text) : list->size, &from) ||
        !parse_level(last, strlen(last), &to))
        return false;
    *range = (struct number_range){min_i64(from, to), max_i64(from, to)};
    return true;
}

bool opam_accept_levels(const char *text, void *target, struct error *error)
{
    *(const char **)target = text;
    if (opam_same_ignoring_case(text, "given"))
        return true;
    size_t items = 0;
    bool ok = true;
    struct number_range range;
    for (struct list list = setting_list(text); ok && opam_list_next(&list); items++)
        ok = parse_level_range(&list, &range);
    if (items > MAX_TASKS)
        return FAIL(error, "is past the limit of %d ranges", MAX_TASKS);
    return (ok && items > 0) ||
           FAIL(error, "\"%.60s\" is not a list of numbers (try 1..6, 2..5;9 or given)", text);
}

static int by_least_number(const void *left, const void *right)
{
    const struct number_range *a = left;
    const struct number_range *b = right;
    return COMPARE(a->least, b->least);
}

static void merge_ranges(struct number_set *levels)
{
    qsort(levels->ranges, levels->range_count, sizeof *levels->ranges, by_least_number);
    struct number_range *last = levels->ranges;
    for (const struct number_range *next = last + 1; next < levels->ranges + levels->range_count;
         next++) {
        if (next->least > last->greatest + 1)
            *++last = *next;
        last->greatest = max_i64(last->greatest, next->greatest);
    }
    levels->range_count = (size_t)(last - levels->ranges) + 1;
}

bool opam_levels_from_text(struct number_set *levels, const char *text, struct system *system,
                           bool of_handlers)
{
    const bool given = opam_same_ignoring_case(text, "given");
    const size_t most = given ? system->task_count : min_size(strlen(text), MAX_TASKS);
    *levels = (struct number_set){0, ARENA_NEW(&system->arena, struct number_range, most)};
    if (!levels->ranges)
        return false;
    for (const struct task *task = system->tasks; given && task < system->tasks + most; task++)
        if (task->isr == of_handlers)
            levels->ranges[levels->range_count++] =
                (struct number_range){task->priority, task->priority};
    for (struct list list = setting_list(text); !given && opam_list_next(&list);)
        levels->range_count += parse_level_range(&list, &levels->ranges[levels->range_count]);
    if (levels->range_count > 0)
        merge_ranges(levels);
    return true;
}
