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
    const char first = lower_case(text[0]);
    return !first || ((first == '-' || first == '\xe2' || first == 'n' || first == '#') &&
                      opam_find_choice(text, nothing) != NOT_FOUND);
}

bool opam_is_error_value(const char *text)
{
    /* Most end in a mark, whatever the language: #REF!, #NAME?, #WERT!. */
    static const char *const unmarked[] = {"#n/a", "#nv", "#n/d", "#n/b", "#getting_data", NULL};
    if (text[0] != '#')
        return text[0] == 'E' && strncmp(text, "Err:5", 5) == 0;
    return (strchr("!?", text[strlen(text) - 1]) && !strchr(text, ' ')) ||
           strncmp(text, "###", 3) == 0 || opam_find_choice(text, unmarked) != NOT_FOUND;
}

bool opam_is_ditto(const char *text)
{
    static const char *const marks[] = {"\"",   "\"\"", "''",     "-\"-",   "ditto",
                                        "dito", "idem", "\u3003", "\u201d", NULL};
    return opam_find_choice(text, marks) != NOT_FOUND;
}

bool opam_cell_says_nothing(const struct row *row, size_t field)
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

/* Clinger's shortcut: digits and a power of ten that are both exact give a quotient that is rounded
 * rightly. */
static bool parse_short_real(const char *text, double *value)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    struct decimal number;
    const char *end = opam_decimal_scan(text, ',', &number);
    if (!end || *end || number.digits == 0 || llabs(number.digits) > INT64_C(1) << 53 ||
        (size_t)abs(number.exponent) >= COUNT_OF(powers))
        return false;
    *value = number.exponent < 0 ? (double)number.digits / powers[-number.exponent]
                                 : (double)number.digits * powers[number.exponent];
    return true;
}

bool opam_cell_real(const struct row *row, size_t field, double *value, struct error *error)
{
    const char *text = cell_text(row, field);
    if (parse_short_real(text, value))
        return opam_check_mark(row, field, text, error);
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
        "\u0418\u0421\u0422\u0418\u041d\u0410", "nein", "ja", "non", "oui",
        /* OSEK's SCHEDULE. */
        "non", "full", NULL};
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
    return CELL_FAIL(row, field, error, "\"%.60s\" is not %s", cell_text(row, field),
                     opam_list_choices(choices).text);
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

#define DIGITS "0123456789"

/* The first mark in a number, or 0; `*groups` tells whether it could separate thousands. */
static char find_mark(const char *text, bool *groups)
{
    text += *text == '-' || *text == '+';
    const size_t whole = strspn(text, DIGITS);
    const char mark = text[whole];
    if (mark != '.' && mark != ',')
        return 0;
    const char *end = text + whole + 1 + strspn(text + whole + 1, DIGITS);
    *groups = whole >= 1 && whole <= 3 && text[0] != '0' && end == text + whole + 4 &&
              lower_case(*end) != 'e';
    return mark;
}

/* "10,20" may be meant as a list of two. Where semicolons hint at decimal commas, that is likely
 * only if a decimal would be padded with a zero. */
static bool could_be_list(const struct header *header, size_t field, const char *cell)
{
    return header->schema.specs[field].kind == COLUMN_TIME_LIST && !strchr(cell, ';') &&
           (header->delimiter != ';' || (cell[0] && cell[strlen(cell) - 1] == '0'));
}

void opam_note_decimal_marks(struct header *header, size_t field, const char *cell)
{
    if (!strpbrk(cell, ".,"))
        return;
    const bool several = strchr(cell, ';') != NULL;
    const bool unsure = could_be_list(header, field, cell);
    for (struct list list = list_of(cell); opam_list_next(&list);) {
        bool groups = false;
        const char mark = find_mark(list.item, &groups);
        header->has_decimal_point |= mark == '.' && !groups && !several;
        header->has_decimal_comma |= mark == ',' && !groups && !unsure;
    }
}

bool opam_check_mark(const struct row *row, size_t field, const char *text, struct error *error)
{
    const struct header *header = row->header;
    if (header->has_decimal_point && !strchr(text, ','))
        return true;
    bool groups = false;
    const char mark = find_mark(text, &groups);
    const bool commas = header->has_decimal_comma && !header->has_decimal_point;
    if (mark == ',' && !commas && groups)
        return CELL_FAIL(row, field, error,
                         "\"%.60s\" is ambiguous: the comma may mark thousands or decimals; drop "
                         "it, or write a point",
                         text);
    if (mark == ',' && !commas && could_be_list(header, field, cell_text(row, field)))
        return CELL_FAIL(
            row, field, error,
            "\"%.60s\" is ambiguous: separate times with ';', and write decimals with a point",
            text);
    /* A sheet with decimal commas is not saved with commas between its cells, and leaves a list of
     * several times as it was typed. */
    if (mark == '.' && groups && !header->has_decimal_point &&
        !strchr(cell_text(row, field), ';') &&
        (header->has_decimal_comma || (header->delimiter != ',' && strchr(text, '.')[3] == '0')))
        return CELL_FAIL(row, field, error,
                         "\"%.60s\" is ambiguous: the point may mark thousands or decimals; drop "
                         "it, or drop the last zeros",
                         text);
    return true;
}
