/* Tells data from comments, rules, units and the headers of joined files. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

/* A time, a list of times, or a real of any size. */
static bool is_figure(const char *cell)
{
    struct decimal time;
    const struct unit *unit = NULL;
    if (opam_quantity_parse(cell, ',', &time, &unit) || (is_digit(cell[0]) && strchr(cell, ';')))
        return true;
    char *end = NULL;
    (void)strtod(cell, &end);
    return end != cell && *end == '\0';
}

static bool repeats_header(const struct header *header, const struct record *record)
{
    for (size_t column = 0; column < max_size(header->count, record->count); column++)
        if (!opam_same_ignoring_case(column < header->count ? header->titles[column] : "",
                                     record_cell(record, column)))
            return false;
    return true;
}

/* A comment that names columns is only a legend, unless the first header was a comment too. */
static bool is_other_header(const struct header *header, const struct record *record)
{
    if (record->commented && header->titles[0][0] != '#')
        return false;
    for (size_t column = 0; column < min_size(header->count, record->count); column++) {
        const char *cell = record->cells[column];
        const bool is_number = header->fields[column] != NOT_FOUND
                                   ? is_digit(cell[cell[0] == '-'])
                                   : record->count == header->count && is_digit(cell[0]) &&
                                         !cell[strspn(cell, "0123456789.")];
        if (is_number)
            return false;
    }
    bool complete = false;
    return opam_header_score(header->schema, record->cells, record->count, &complete) > 1 &&
           complete;
}

/* A Markdown fence, the rule under its header, or the "sep=" line of a joined file. */
static bool is_decoration(const struct record *record)
{
    if (record->filled == 1 &&
        (opam_same_ignoring_case(record->cells[0], "sep=") || strcmp(record->cells[0], "```") == 0))
        return true;
    for (size_t column = 0; column < record->count; column++) {
        const char *cell = record->cells[column];
        if (cell[0] && (cell[1] == '\0' || cell[strspn(cell, ":-")] != '\0'))
            return false;
    }
    return record->filled > 1;
}

/* Of the columns that should hold numbers: how many there are, and what they hold. */
struct figures {
    size_t columns, numbers, words;
};

static struct figures count_figures(const struct header *header, const struct record *record)
{
    struct figures figures = {0};
    for (size_t column = 0; column < header->count; column++) {
        if (!column_holds_figures(header, column))
            continue;
        const char *cell = record_cell(record, column);
        const bool numeric = is_figure(cell);
        figures.columns++;
        figures.numbers += numeric;
        figures.words += !numeric && !opam_says_nothing(cell);
    }
    return figures;
}

/* One figure beside a word is more often a remark, such as "Revision,3". */
bool opam_looks_like_data(const struct header *header, const struct record *record)
{
    const struct figures figures = count_figures(header, record);
    return figures.words == 0 && figures.numbers >= (figures.columns > 1 ? 2 : 1);
}

/* "ms", "(ms)" or "[ms]"; else null. */
static const struct unit *unit_in_cell(const char *cell)
{
    char word[16] = {0};
    const size_t size = strlen(cell);
    const size_t brackets = size > 2 && strchr("([", cell[0]) && strchr(")]", cell[size - 1]);
    if (size >= sizeof word)
        return NULL;
    memcpy(word, cell + brackets, size - 2 * brackets);
    return opam_unit_named(word);
}

/* "min" and "max" under one title, or "min" under a time that should be the longest. */
static bool is_row_of_subtitles(const struct header *header, const struct record *record)
{
    static const char *const siblings[] = {"max", "max.", "maximum", "avg", "mean", "typ", NULL};
    bool has_min = false;
    bool has_sibling = false;
    for (size_t column = 0; column < record->count; column++) {
        const struct column_spec *spec =
            column < header->count ? column_spec(header, column) : NULL;
        const bool is_min = opam_same_ignoring_case(record->cells[column], "min");
        if (spec && spec->required && !holds_figures(spec) && record->cells[column][0])
            return false;
        has_min |= is_min && spec && holds_times(spec);
        has_sibling |= opam_find_choice(record->cells[column], siblings) != NOT_FOUND ||
                       (is_min && spec && spec->required);
    }
    return has_min && has_sibling && count_figures(header, record).numbers == 0;
}

bool opam_is_row_of_units(const struct header *header, const struct record *record)
{
    size_t units = 0;
    for (size_t column = 0; column < header->count; column++) {
        const struct column_spec *spec = column_spec(header, column);
        if (!spec || !(holds_times(spec) || spec->kind == COLUMN_RATE) ||
            opam_says_nothing(record_cell(record, column)))
            continue;
        const struct unit *unit = unit_in_cell(record_cell(record, column));
        if (!unit || !takes_unit(spec, unit))
            return false;
        units++;
    }
    return units > 0 && count_figures(header, record).numbers == 0;
}

bool opam_adopt_units(struct header *header, const struct record *record, bool has_rows,
                      struct error *error)
{
    for (size_t column = 0; column < header->count; column++) {
        const struct unit *unit = unit_in_cell(record_cell(record, column));
        struct title_match *match = &header->matches[column];
        if (!unit || unit == match->unit || match->field == NOT_FOUND ||
            !takes_unit(&header->schema.specs[match->field], unit))
            continue;
        if (match->unit || has_rows)
            return FAIL(error, "this row gives \"%.60s\" the unit %s, but %s",
                        header->titles[column], unit->name,
                        has_rows ? "a row of units belongs right below the header"
                                 : "it has another already");
        match->unit = unit;
        opam_header_choose(header, match->field);
    }
    header->has_row_of_units = true;
    opam_header_note_units(header);
    return true;
}

static bool says_nothing_at_all(const struct record *record)
{
    for (size_t column = 0; column < record->count; column++)
        if (!opam_says_nothing(record->cells[column]))
            return false;
    return true;
}

/* Below a table of results: it has none of the labels that the rows above have. */
static bool is_row_of_totals(const struct header *header, const struct record *record)
{
    if (header->schema.is_summary || !opam_same_ignoring_case(record->cells[0], "total"))
        return false;
    bool lacks_label = false;
    for (size_t column = 1; column < header->count; column++) {
        if (!column_spec(header, column) || column_holds_figures(header, column))
            continue;
        if (record_cell(record, column)[0])
            return false;
        lacks_label |= header->is_filled[column];
    }
    return lacks_label;
}

/* Of a row whose first cell starts with #. */
static enum row_kind classify_marked(const struct header *header, const struct record *record,
                                     struct error *error)
{
    const bool spaced = record->cells[0][1] == ' ' || record->cells[0][1] == '\0';
    /* A spreadsheet pads a comment to a full row, but with empty cells. */
    if (record->filled == 1)
        return header->count > 1 || spaced ? COMMENT_ROW : DATA_ROW;
    if (record->count >= header->count && !record->lax_quoting)
        return spaced && count_figures(header, record).numbers == 0 ? COMMENT_ROW : DATA_ROW;
    if (!opam_looks_like_data(header, record))
        return COMMENT_ROW;
    opam_error_set(error,
                   "this row starts with # but holds figures; as data it needs all %zu cells, and "
                   "as a comment it should go in quotes",
                   header->count);
    return BAD_ROW;
}

/* A shortcut for most rows: it has a name, and digits where a number belongs. */
static bool is_plainly_data(const struct header *header, const struct record *record)
{
    const char first = lower_case(record->cells[0][0]);
    if (record->count != header->count || first == '#' || opam_is_error_value(record->cells[0]) ||
        (first == 't' && lower_case(record->cells[0][1]) == 'o'))
        return false;
    for (size_t column = 0; column < header->count; column++) {
        const char *cell = record->cells[column];
        if (!is_digit(cell[0]) || !column_holds_figures(header, column))
            continue;
        while (is_digit(*cell) || *cell == '.')
            cell++;
        return !*cell && !is_digit(header->titles[column][0]);
    }
    return false;
}

enum row_kind opam_classify_row(const struct header *header, const struct record *record,
                                struct error *error)
{
    if (record->filled > 1 && is_plainly_data(header, record))
        return DATA_ROW;
    if (record->filled > 0 && opam_is_error_value(record->cells[0]) &&
        count_figures(header, record).numbers == 0)
        return ROW_OF_ERRORS;
    if (record->filled == 0 || (record->count > 1 && says_nothing_at_all(record)) ||
        repeats_header(header, record) || is_decoration(record) || is_row_of_totals(header, record))
        return SKIPPED_ROW;
    if (is_other_header(header, record))
        return OTHER_HEADER;
    if (is_row_of_subtitles(header, record))
        return ROW_OF_SUBTITLES;
    if (record->cells[0][0] != '#' && opam_is_row_of_units(header, record))
        return ROW_OF_UNITS;
    const enum row_kind kind =
        record->cells[0][0] == '#' ? classify_marked(header, record, error) : DATA_ROW;
    for (size_t column = header->count; kind == DATA_ROW && column < record->count; column++) {
        if (record->cells[column][0]) {
            opam_error_set(error,
                           "cell %zu (\"%.60s\") has no title above it; name its column, or quote "
                           "the cell before it that holds a '%c'",
                           column + 1, record->cells[column], header->delimiter);
            return BAD_ROW;
        }
    }
    return kind;
}
