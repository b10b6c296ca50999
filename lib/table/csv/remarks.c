/* Title rows, comments and remarks in titles are not read. This notes those that bear on timing. */
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

/* A word such as "s" or "cycle" is a unit only after "in", or in brackets. */
static const struct unit *unit_in_remark(const char *text)
{
    static const char *const vague[] = {"s",      "h",    "min",   "second", "hour",
                                        "minute", "tick", "cycle", "clocks", NULL};
    static const char breaks[] = " ,.;:=/()[]0123456789";
    bool is_announced = false;
    for (size_t size = 0; *text; text += max_size(size, 1)) {
        char word[16] = {0};
        size = strcspn(text, breaks);
        memcpy(word, text, min_size(size, sizeof word - 1));
        const struct unit *unit = size > 0 ? opam_unit_named(word) : NULL;
        if (unit && unit->kind != UNIT_OF_RATE && unit != opam_unit_named("ms") &&
            (is_announced || opam_find_choice(word, vague) == NOT_FOUND))
            return unit;
        if (*text != ' ')
            is_announced = opam_same_ignoring_case(word, "in") || strchr("([:=", *text);
    }
    return NULL;
}

/* Takes the first two words of size: they differ in "1 = highest", and agree in "low is low". */
enum remarked_direction opam_remarked_direction(const char *text)
{
    static const char *const sizes[] = {"low",      "high",    "lower", "higher",  "lowest",
                                        "highest",  "small",   "large", "smaller", "larger",
                                        "smallest", "largest", "0",     "greater", "1",
                                        "bigger",   NULL};
    size_t found[2];
    size_t count = 0;
    for (size_t size = 0; *text && count < 2; text += max_size(size, 1)) {
        char word[16] = {0};
        size = strcspn(text, " ,;:=()[]");
        memcpy(word, text, min_size(size, sizeof word - 1));
        found[count] = opam_find_choice(word, sizes);
        count += found[count] != NOT_FOUND;
    }
    if (count < 2 || (is_digit(sizes[found[0]][0]) && is_digit(sizes[found[1]][0])))
        return NO_DIRECTION;
    return found[0] % 2 == found[1] % 2 ? GREATEST_WINS : LEAST_WINS;
}

/* As in "Kernel,Zephyr", "# switch_cost: 2 ms" or "Context switch,2 ms". */
static bool states_a_value(const struct header *header, const struct record *record)
{
    const char *first = record->cells[0];
    char name[32] = {0};
    const size_t size = strcspn(first, ":=");
    memcpy(name, first, min_size(size, sizeof name - 1));
    const size_t field = name[0] ? opam_match_title(header->schema, name).field : NOT_FOUND;
    if (field != NOT_FOUND && header->schema.specs[field].size > 0 &&
        (first[size] || record->filled > 1))
        return true;
    const char *second = record_cell(record, 1);
    return first[0] && !record->commented &&
           opam_item_has_unit(&(struct list){.item = second, .size = strlen(second)});
}

void opam_note_remark(struct header *header, const struct record *record, size_t line)
{
    for (size_t column = 0; column < record->count; column++) {
        const char *cell = record->cells[column];
        if (!header->remarked_unit && (header->remarked_unit = unit_in_remark(cell)))
            header->unit_remark_line = line;
        if (!header->direction && opam_title_contains(cell, "priorit") &&
            (header->direction = opam_remarked_direction(cell)))
            header->direction_line = line;
    }
    if (!header->value_remark_line && record->count > 0 && states_a_value(header, record))
        header->value_remark_line = line;
}

void opam_note_titles(struct header *header)
{
    for (size_t column = 0; !header->remarked_unit && column < header->count; column++) {
        const char *remark = strpbrk(header->titles[column], "([");
        if (remark && header->fields[column] != NOT_FOUND && !header->matches[column].unit &&
            (header->remarked_unit = unit_in_remark(remark)))
            header->unit_remark_line = header->line;
    }
}
