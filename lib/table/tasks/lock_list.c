#include "table/tasks/lock_list.h"

#include <string.h>

#include "base/text.h"
#include "table/tasks/task_columns.h"

struct lock_item opam_locks_of(const struct row *row)
{
    return (struct lock_item){
        .rest = opam_lists_nothing(row, FIELD_RESOURCES) ? "" : cell_text(row, FIELD_RESOURCES)};
}

/* A comma separates locks, unless it is the decimal mark of a time, or of a whole number as a
 * spreadsheet saves it: "1,0". */
static size_t lock_item_size(const char *text)
{
    const size_t digits = strspn(text, "0123456789");
    if (digits > 0 && text[digits] == ',') {
        const size_t end = digits + 1 + strspn(text + digits + 1, "0");
        if (end > digits + 1 && (text[end] == '\0' || text[end] == ';'))
            return end;
    }
    bool in_time = false;
    size_t size = 0;
    for (; text[size] && text[size] != ';' && text[size] != '\n'; size++) {
        in_time |= text[size] == ':' || text[size] == '(';
        if (text[size] == ',' && !(in_time && is_digit(text[size - 1]) && is_digit(text[size + 1])))
            break;
    }
    return size;
}

static struct list part_between(const char *start, const char *end)
{
    struct list part = {.size = (size_t)(end - start)};
    part.item = opam_trim(start, &part.size);
    return part;
}

static void split_lock_item(struct lock_item *item)
{
    const char *first = item->name.item;
    const char *end = first + item->name.size;
    const bool bracketed = end[-1] == ')';
    end -= bracketed;
    const char *times = end;
    while (times > first && times[-1] != (bracketed ? '(' : ':'))
        times--;
    if (times <= first + 1)
        return;
    const char *at = memchr(times, '@', (size_t)(end - times));
    const struct list length = part_between(times, at ? at : end);
    if (!opam_item_has_unit(&length)) {
        item->lacks_unit = length.size > 0 && (is_digit(length.item[0]) || length.item[0] == '.');
        return;
    }
    item->name = part_between(first, times - 1);
    item->length = length;
    item->start = part_between(at ? at + 1 : end, end);
}

bool opam_lock_next(struct lock_item *item)
{
    for (const char *text = item->rest; *text; text = item->rest) {
        const char *end = text + lock_item_size(text);
        *item = (struct lock_item){.rest = end + (*end != '\0'), .name = part_between(text, end)};
        if (item->name.size > 0) {
            split_lock_item(item);
            return true;
        }
    }
    return false;
}

bool opam_lock_times(const struct row *row, struct lock_item *item, struct error *error)
{
    if (item->length.size == 0)
        return true;
    const int name_size = (int)min_size(item->name.size, 60);
    if (!opam_list_time(row, FIELD_RESOURCES, &item->length, &item->duration, error) ||
        (item->start.size > 0 &&
         !opam_list_time(row, FIELD_RESOURCES, &item->start, &item->offset, error)))
        return false;
    if (item->duration.digits == 0)
        return CELL_FAIL(row, FIELD_RESOURCES, error,
                         "the section of \"%.*s\" must be longer than 0", name_size,
                         item->name.item);
    return item->offset.digits == 0 || opam_item_has_unit(&item->start) ||
           CELL_FAIL(row, FIELD_RESOURCES, error,
                     "the start of \"%.*s\" needs its unit, as in spi:60us@1ms", name_size,
                     item->name.item);
}

bool opam_read_lock_list(const struct row *row, size_t field, struct value *value,
                         struct error *error)
{
    value->as.text = cell_text(row, field);
    for (struct lock_item item = opam_locks_of(row); opam_lock_next(&item);) {
        if (!opam_lock_times(row, &item, error))
            return false;
        need_place_of(item.duration, &value->finest_place);
        need_place_of(item.offset, &value->finest_place);
    }
    return true;
}

bool opam_wait_item(const struct row *row, const struct list *list, struct lock_item *item,
                    struct error *error)
{
    const char *end = list->item + list->size;
    const bool bracketed = end[-1] == ')';
    end -= bracketed;
    const char *times = end;
    while (times > list->item && times[-1] != (bracketed ? '(' : ':'))
        times--;
    const char *at = memchr(times, '@', (size_t)(end - times));
    *item = (struct lock_item){.name = part_between(list->item, times - (times > list->item)),
                               .length = part_between(times, at ? at : end),
                               .start = part_between(at ? at + 1 : end, end)};
    return opam_list_time(row, FIELD_WAITS, &item->length, &item->duration, error) &&
           (!at || opam_list_time(row, FIELD_WAITS, &item->start, &item->offset, error));
}

bool opam_read_wait_list(const struct row *row, size_t field, struct value *value,
                         struct error *error)
{
    value->as.text = opam_lists_nothing(row, field) ? "" : cell_text(row, field);
    for (struct list list = list_of(value->as.text); opam_list_next(&list);) {
        struct lock_item item;
        if (!opam_wait_item(row, &list, &item, error))
            return false;
        need_place_of(item.duration, &value->finest_place);
        need_place_of(item.offset, &value->finest_place);
    }
    return true;
}
