/* What stands before the rows: Excel's "sep=" line, titles, comments and the header. */
#include <string.h>

#include "base/text.h"
#include "table/csv/reader_parts.h"

enum { MOST_TITLE_ROWS = 64 };

/* The parts of a line's score as a header, from the weightiest down. */
enum { COMPLETE = 1 << 16, UNCOMMENTED = 1 << 8, KNOWN_TITLE = 4, SPLIT = 2, FILLED = 1 };

/* Anything may stand above a header, so a line that is not CSV is only passed over. */
static bool read_at(struct input *input, struct record *record, struct header_place place)
{
    struct error ignored;
    input_seek(input, place.offset, place.line);
    return opam_record_read(record, input, place.delimiter, &ignored) == READ_ONE &&
           record->filled > 0;
}

static size_t score_of(struct schema schema, const struct record *record)
{
    bool complete = false;
    const size_t known = opam_header_score(schema, record->cells, record->count, &complete);
    const int marks = (complete ? COMPLETE : 0) + (record->commented ? 0 : UNCOMMENTED) +
                      (record->count > 1 ? SPLIT : 0) + FILLED;
    return (size_t)marks + KNOWN_TITLE * known;
}

/* The delimiter that Excel's "sep=" line names, or 0. A byte-order mark and a quote may lead. */
static char declared_delimiter(struct piece line)
{
    for (size_t start = 0; start <= 4 && start + 5 <= line.size; start++) {
        char word[5] = {0};
        memcpy(word, line.text + start, 4);
        if (opam_same_ignoring_case(word, "sep=") && strchr(",;\t|: ", line.text[start + 4]))
            return line.text[start + 4];
    }
    return 0;
}

/* Some wikis double the bars of a header, which would put every title over the wrong column. */
static bool can_split(struct piece line, char delimiter)
{
    return line.size > 0 && !(delimiter == '|' && line.size > 1 && memcmp(line.text, "||", 2) == 0);
}

/* Our own cells hold semicolons, so only the header can tell the delimiter; and only its titles
 * can tell the header from the rows above it. */
bool opam_find_header(struct header_place *place, struct schema schema, struct input *input,
                      struct record *record, struct error *error)
{
    char delimiters[] = ",;\t|";
    size_t best = 0;
    *place = (struct header_place){0, 1, ','};
    for (size_t titles = 0; titles < MOST_TITLE_ROWS && best < COMPLETE + UNCOMMENTED;) {
        struct header_place here = {.offset = input->next, .line = input->line};
        struct piece line;
        record->line = here.line;
        const enum read_result result = opam_input_next(input, &line, error);
        if (result != READ_ONE)
            return result == READ_END;
        const size_t after = input->next;
        const char declared = (char)(here.line == 1 ? declared_delimiter(line) : 0);
        if (declared)
            memcpy(delimiters, (char[]){declared, '\0'}, 2);
        for (size_t i = 0; !declared && delimiters[i]; i++) {
            here.delimiter = delimiters[i];
            const bool read = can_split(line, here.delimiter) && read_at(input, record, here);
            if (record->lacked_memory)
                return FAIL_MEMORY(error);
            /* No title row is this wide: reading it as the header will name the limit. */
            if (!read && record->count == MAX_COLUMNS) {
                *place = here;
                return true;
            }
            const size_t score = read ? score_of(schema, record) : 0;
            if (score > best) {
                best = score;
                *place = here;
            }
        }
        titles += line.size > 0 && line.text[0] != '#';
        input_seek(input, after, here.line + 1);
    }
    return true;
}

bool opam_read_preamble(struct header *header, size_t header_line, struct input *input,
                        struct record *record, struct error *error)
{
    struct header_place here = {0, 1, header->delimiter};
    for (struct piece line; here.line < header_line; here.line++) {
        const bool is_read = read_at(input, record, here);
        if (is_read && !record->commented && opam_is_row_of_units(header, record)) {
            if (!opam_adopt_units(header, record, false, error))
                return false;
        } else if (is_read) {
            opam_note_remark(header, record, origin_of_line(header->schema.origins, here.line));
        }
        if (is_read && !record->commented && opam_looks_like_data(header, record))
            return FAIL(error,
                        "this row looks like data, but the header is below it, on line %zu; move "
                        "the header up, or start this line with #",
                        header->line);
        if (record->lacked_memory)
            return FAIL_MEMORY(error);
        input_seek(input, here.offset, here.line);
        if (opam_input_next(input, &line, error) == READ_FAILED)
            return false;
        here.offset = input->next;
    }
    return true;
}
