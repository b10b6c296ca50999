/* Whether a comma or a point in a number marks its decimals, or its thousands. */
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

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
