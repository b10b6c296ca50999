#include "table/csv/cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "table/csv/reader_parts.h"

bool opam_says_nothing(const char *text)
{
    static const char *const nothing[] = {"", "-", "\u2013", "\u2014", "n/a", "na", "#n/a", NULL};
    return !is_digit(text[0]) && opam_find_choice(text, nothing) != NOT_FOUND;
}

bool opam_cell_is_blank(const struct row *row, size_t field)
{
    const char *text = cell_text(row, field);
    if (opam_says_nothing(text))
        return true;
    int64_t value = 0;
    return text[0] == '-' && holds_times(spec_of(row, field)) &&
           opam_integer_parse(text, ',', &value) && value == -1;
}

bool opam_cell_locate(const struct row *row, size_t field, struct error *error)
{
    const struct header *header = row->header;
    const char *title = header_has(header, field) ? header->titles[header->columns[field]]
                                                  : spec_of(row, field)->name;
    opam_error_prefix(error, "%s:%zu: %.60s: ", header->file, row->line, title);
    return false;
}

static bool parse_hexadecimal(const char *text, int64_t *value)
{
    if (text[0] != '0' || lower_case(text[1]) != 'x')
        return false;
    const size_t size = strspn(text + 2, "0123456789abcdefABCDEF");
    if (size == 0 || text[2 + size] != '\0')
        return false;
    *value = strtoll(text, NULL, 16);
    return true;
}

bool opam_cell_integer(const struct row *row, size_t field, int64_t least, int64_t most,
                       int64_t *value, struct error *error)
{
    if (opam_cell_is_blank(row, field))
        return true;
    const char *text = cell_text(row, field);
    if (!opam_check_mark(row, field, text, error))
        return false;
    if (!parse_hexadecimal(text, value) && !opam_integer_parse(text, ',', value))
        return CELL_FAIL(row, field, error, "\"%.60s\" is not a whole number", text);
    if (*value < least || *value > most)
        return CELL_FAIL(row, field, error, "%.60s is past the limits of %lld to %lld", text,
                         (long long)least, (long long)most);
    return true;
}

bool opam_cell_real(const struct row *row, size_t field, double *value, struct error *error)
{
    const char *text = cell_text(row, field);
    char plain[NUMBER_SIZE];
    const size_t size = strspn(text, "0123456789+-.,eE");
    char *end = plain;
    if (size > 0 && size < sizeof plain && text[size] == '\0') {
        for (size_t i = 0; i <= size; i++)
            plain[i] = (char)(text[i] == ',' ? '.' : text[i]);
        *value = strtod(plain, &end);
    }
    if (end == plain || *end || !isfinite(*value))
        return CELL_FAIL(row, field, error, "\"%.60s\" is not a finite number", text);
    return opam_check_mark(row, field, text, error);
}

bool opam_cell_flag(const struct row *row, size_t field, bool *value, struct error *error)
{
    static const char *const words[] = {
        "no", "yes", "false", "true", "n", "y",
        /* As spreadsheets and people write them in other languages. */
        "falsch", "wahr", "faux", "vrai", "falso", "verdadero", "falso", "verdadeiro", "falso",
        "vero", "onwaar", "waar", "falskt", "sant", "usann", "sann", "falsk", "sand",
        "EP\u00c4TOSI", "tosi", "FA\u0141SZ", "prawda", "nepravda", "pravda", "hamis", "igaz",
        "YANLI\u015e", "DO\u011eRU", "\u041b\u041e\u0416\u042c",
        "\u0418\u0421\u0422\u0418\u041d\u0410", "nein", "ja", "non", "oui", NULL};
    if (opam_cell_is_blank(row, field))
        return true;
    const char *text = cell_text(row, field);
    const size_t word = opam_find_choice(text, words);
    int64_t number = (int64_t)(word % 2);
    if (word == NOT_FOUND &&
        !(opam_integer_parse(text, ',', &number) && (number == 0 || number == 1)))
        return CELL_FAIL(row, field, error, "\"%.60s\" is not yes or no", text);
    *value = number == 1;
    return true;
}

bool opam_cell_choice(const struct row *row, size_t field, const char *const *choices,
                      size_t *index, struct error *error)
{
    if (opam_cell_is_blank(row, field))
        return true;
    *index = opam_find_choice(cell_text(row, field), choices);
    if (*index != NOT_FOUND)
        return true;
    char expected[128];
    opam_list_choices(choices, expected, sizeof expected);
    return CELL_FAIL(row, field, error, "\"%.60s\" is not %s", cell_text(row, field), expected);
}

bool opam_list_next(struct list *list)
{
    for (list->size = 0; list->size == 0 && *list->rest;) {
        const size_t span = list->size = strcspn(list->rest, list->separators);
        list->item = opam_trim(list->rest, &list->size);
        list->rest += span + (list->rest[span] != '\0');
    }
    return list->size > 0;
}

char *opam_item_text(struct item_buffer *buffer, const struct list *list)
{
    if (!RESERVE(buffer->text, buffer->capacity, list->size + 1) || !buffer->text)
        return NULL;
    buffer->text[list->size] = '\0';
    return memcpy(buffer->text, list->item, list->size);
}
