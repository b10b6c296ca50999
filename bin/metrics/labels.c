#include "bin/metrics/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* The length of a whole number without its ".0", or 0 for any other text. Versions such as 1.1 and
 * 1.10 must stay apart. */
static size_t whole_part(const char *name)
{
    size_t size = name[0] == '-';
    while (is_digit(name[size]))
        size++;
    const char *rest = name + size;
    return (rest[0] == '.' || rest[0] == ',') && rest[1] && !rest[1 + strspn(rest + 1, "0")] ? size
                                                                                             : 0;
}

size_t numerals_add(struct numerals *numerals, const char *name)
{
    char whole[DECIMAL_TEXT_SIZE];
    const size_t size = whole_part(name);
    const bool is_cut = size > 0 && size < sizeof whole;
    if (is_cut) {
        memcpy(whole, name, size);
        whole[size] = '\0';
    }
    const size_t known = numerals->keys.count;
    if (!RESERVE(numerals->text, numerals->capacity, known + 1))
        return NOT_FOUND;
    const size_t number = opam_names_add(&numerals->keys, is_cut ? whole : name);
    if (number != known)
        return number;
    numerals->text[number] =
        is_cut ? opam_arena_text(&numerals->keys.arena, name) : numerals->keys.text[number];
    return numerals->text[number] ? number : NOT_FOUND;
}

void numerals_free(struct numerals *numerals)
{
    opam_names_free(&numerals->keys);
    free(numerals->text);
}

size_t number_tuple(struct names *tuples, const uint32_t *items, size_t count)
{
    char key[MAX_LABELS * 7 + 1];
    char *end = key;
    while (count > 0 && items[count - 1] == 0)
        count--;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t rest = items[i]; rest > 0; rest /= 64)
            *end++ = (char)('0' + rest % 64);
        *end++ = ',';
    }
    *end = '\0';
    return opam_names_add(tuples, key);
}

const char *label_name(const char *title)
{
    static const char prefix[] = "label_";
    return strncasecmp(title, prefix, strlen(prefix)) == 0 ? title + strlen(prefix) : NULL;
}

size_t labels_find(const struct result_labels *labels, const char *name)
{
    for (size_t i = 0; i < labels->count; i++)
        if (opam_same_ignoring_case(label_name(labels->titles[i]), name))
            return i;
    return NOT_FOUND;
}

size_t labels_combine(struct result_labels *labels, const uint32_t *values)
{
    const size_t known = labels->keys.count;
    if (!RESERVE(labels->combinations, labels->capacity, known + 1))
        return NOT_FOUND;
    const size_t number = number_tuple(&labels->keys, values, labels->count);
    if (number == known)
        labels->combinations[number] =
            (struct combination){labels->count, ARENA_COPY(&labels->arena, values, labels->count)};
    return labels->arena.failed ? NOT_FOUND : number;
}

static uint32_t value_of(const struct result_labels *labels, size_t combination, size_t label)
{
    const struct combination *found = &labels->combinations[combination];
    return label < found->count ? found->values[label] : 0;
}

size_t labels_without(struct result_labels *labels, size_t combination, label_set emptied)
{
    uint32_t values[MAX_LABELS] = {0};
    for (size_t i = 0; i < labels->count; i++)
        values[i] = emptied >> i & 1 ? 0 : value_of(labels, combination, i);
    return labels_combine(labels, values);
}

label_set labels_that_differ(const struct result_labels *labels, size_t a, size_t b)
{
    label_set differing = 0;
    for (size_t i = 0; a != b && i < labels->count; i++)
        differing |= (label_set)(value_of(labels, a, i) != value_of(labels, b, i)) << i;
    return differing;
}

const char *label_value(const struct result_labels *labels, size_t combination, size_t label)
{
    const uint32_t value = value_of(labels, combination, label);
    return value > 0 ? labels->values[label].text[value - 1] : "";
}

struct sort_key {
    const struct result_labels *labels;
    size_t combination;
};

static double magnitude(const char *text)
{
    char *end = NULL;
    const double value = strtod(text, &end);
    return !text[0] ? -INFINITY : *end || isnan(value) ? INFINITY : value;
}

static int by_values(const void *left, const void *right)
{
    const struct result_labels *labels = ((const struct sort_key *)left)->labels;
    const size_t a = ((const struct sort_key *)left)->combination;
    const size_t b = ((const struct sort_key *)right)->combination;
    const label_set differing = labels_that_differ(labels, a, b);
    if (!differing)
        return 0;
    const size_t label = (size_t)__builtin_ctzll(differing);
    const double of_a = magnitude(label_value(labels, a, label));
    const double of_b = magnitude(label_value(labels, b, label));
    return ORDER_BY(COMPARE(of_a, of_b),
                    COMPARE(value_of(labels, a, label), value_of(labels, b, label)));
}

const uint32_t *labels_order(struct result_labels *labels)
{
    const size_t count = labels->keys.count;
    struct sort_key *keys = ARENA_NEW(&labels->arena, struct sort_key, count);
    uint32_t *places = ARENA_NEW(&labels->arena, uint32_t, count);
    if (labels->arena.failed)
        return NULL;
    for (size_t i = 0; i < count; i++)
        keys[i] = (struct sort_key){labels, i};
    qsort(keys, count, sizeof *keys, by_values);
    for (size_t i = 0; i < count; i++)
        places[keys[i].combination] = (uint32_t)i;
    return places;
}

void labels_free(struct result_labels *labels)
{
    for (size_t i = 0; i < labels->count; i++)
        numerals_free(&labels->values[i]);
    opam_names_free(&labels->keys);
    free(labels->combinations);
    opam_arena_free(&labels->arena);
}
