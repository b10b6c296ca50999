#include "table/csv/header.h"

#include <string.h>

/* The column of names is the first that a table requires. */
static size_t field_of_names(struct schema schema)
{
    size_t field = 0;
    while (field + 1 < schema.count && !schema.specs[field].required)
        field++;
    return field;
}

static bool can_stand_in(struct schema schema, const struct title_match *match)
{
    return match->field != NOT_FOUND && schema.specs[match->field].stands_in &&
           match->precedence < ONLY_USUAL;
}

size_t opam_header_score(struct schema schema, const char *const *titles, size_t count,
                         bool *complete)
{
    uint64_t found = 0;
    for (size_t column = 0; column < count; column++) {
        if (!titles[column][0])
            continue;
        const struct title_match match = opam_match_title(schema, titles[column]);
        const size_t field = can_stand_in(schema, &match) ? field_of_names(schema) : match.field;
        found |= field < 64 ? (uint64_t)1 << field : 0;
    }
    *complete = found != 0;
    for (size_t field = 0; field < min_size(schema.count, 64); field++)
        *complete &= !schema.specs[field].required || (found >> field & 1);
    return (size_t)__builtin_popcountll(found);
}

bool opam_header_defer(struct header *header, size_t line, struct arena *arena, struct error *error)
{
    if (!header->schema.defers_faults || header_has(header, 0) ||
        header->fault_count + 1 == MAX_REFUSALS)
        return false;
    opam_error_prefix(error, "%s:%zu: ", header->file, line);
    const char *fault = opam_arena_text(arena, error->message);
    if (fault)
        header->faults[header->fault_count++] = fault;
    return fault || FAIL_MEMORY(error);
}

void opam_header_doubt(struct header *header, size_t line, struct arena *arena,
                       enum doubt_effect effect, const char *text)
{
    enum { MOST_DOUBTS = 10 };
    if (header->doubts.count < MOST_DOUBTS)
        opam_doubts_add(
            &header->doubts, arena,
            (struct doubt){effect, true, opam_phrase("%s:%zu: %s", header->file, line, text).text});
    header->may_lose_doubts = true;
}

void opam_header_choose(const struct header *header, size_t field)
{
    const struct title_match *matches = header->matches;
    size_t best = NOT_FOUND;
    for (size_t column = 0; column < header->count; column++) {
        if (matches[column].field != field)
            continue;
        header->fields[column] = NOT_FOUND;
        if (!matches[column].misfit &&
            (best == NOT_FOUND || matches[column].precedence < matches[best].precedence))
            best = column;
    }
    header->columns[field] = best;
    header->units[field] = best == NOT_FOUND ? NULL : matches[best].unit;
    if (best != NOT_FOUND)
        header->fields[best] = field;
}

/* Whether a table needs the field: it is required, or no sure title gives the pace. */
static bool is_needed(const struct header *header, size_t field)
{
    const struct column_spec *specs = header->schema.specs;
    for (size_t other = 0; specs[field].gives_pace && other < header->schema.count; other++)
        if (specs[other].gives_pace && header_has(header, other) &&
            header_is_sure_of(header, header->columns[other]))
            return false;
    return specs[field].required || specs[field].gives_pace;
}

/* Only some titles' units make the other columns ambiguous. We copy a column such as "Phase (us)"
 * as it is, beside our own in bare milliseconds, and must be able to read that back. */
void opam_header_note_units(struct header *header)
{
    header->foreign_unit = NULL;
    for (size_t field = 0; field < header->schema.count; field++) {
        const struct unit *unit = header->units[field];
        if (!unit || unit->kind == UNIT_OF_RATE || unit == opam_unit_named("ms"))
            continue;
        const size_t column = header->columns[field];
        if (header_is_sure_of(header, column) || header->has_row_of_units ||
            is_needed(header, field))
            header->foreign_unit = header->titles[column];
    }
}

static bool check_rival(const struct header *header, size_t column, struct error *error)
{
    const struct title_match *match = &header->matches[column];
    if (!header_is_sure_of(header, column) || header->fields[column] != NOT_FOUND)
        return true;
    const size_t taken = header->columns[match->field];
    return header->matches[taken].precedence != match->precedence ||
           FAIL(error, "columns \"%.60s\" and \"%.60s\" both stand for %.60s; remove or rename one",
                header->titles[taken], header->titles[column],
                header->schema.specs[match->field].name);
}

/* `*meant` gains a bit for the field that a refused title was meant for. */
static bool check_spelling(const struct header *header, size_t column, uint64_t *meant,
                           struct error *error)
{
    if (!header->titles[column][0] || header->matches[column].kind != TITLE_UNKNOWN)
        return true;
    for (size_t field = 0; field < header->schema.count; field++) {
        const struct column_spec *spec = &header->schema.specs[field];
        const bool is_there =
            header_has(header, field) && header_is_sure_of(header, header->columns[field]);
        if (!is_there && !is_tentative(spec) &&
            !opam_refuse_lookalike(spec, header->titles[column], error)) {
            *meant |= (uint64_t)1 << (field % 64);
            if (header->schema.hints && strstr(error->message, "misspelling"))
                opam_error_append(error, ", or give --column '%.60s=%s'", header->titles[column],
                                  spec->name);
            return false;
        }
    }
    return true;
}

static bool check_titles(struct header *header, struct arena *arena, struct error *error)
{
    uint64_t meant = 0;
    for (size_t column = 0; column < header->count; column++)
        if (!(check_rival(header, column, error) &&
              check_spelling(header, column, &meant, error)) &&
            !opam_header_defer(header, header->line, arena, error))
            return false;
    for (size_t field = 0; field < header->schema.count; field++) {
        const struct column_spec *spec = &header->schema.specs[field];
        if (!spec->required || header_has(header, field) || (meant >> (field % 64) & 1))
            continue;
        opam_error_set(error, "the header has no column \"%.60s\"", spec->name);
        for (size_t other = field + 1; other < header->schema.count; other++)
            if (header->schema.specs[other].required && !header_has(header, other) &&
                !(meant >> (other % 64) & 1))
                opam_error_append(error, ", nor \"%.60s\"", header->schema.specs[other].name);
        for (size_t column = 0; header->schema.other_table && column < header->count; column++)
            if (opam_same_title(header->titles[column], header->schema.other_table))
                return FAIL(error, "%s", header->schema.advice);
        if (header->schema.hints)
            opam_error_append(error, "; if it has another title, give --column 'TITLE=%s'",
                              spec->name);
        return false;
    }
    return true;
}

/* "Thread" is the task's name where no other column gives it. */
static void find_names(struct header *header)
{
    const size_t field = field_of_names(header->schema);
    for (size_t column = 0; column < header->count; column++)
        if (header->matches[column].field == field)
            return;
    for (size_t column = 0; column < header->count; column++)
        if (can_stand_in(header->schema, &header->matches[column]))
            header->matches[column].field = field;
}

bool opam_header_match(struct header *header, const char *const *titles, size_t count,
                       struct arena *arena, struct error *error)
{
    while (count > 0 && titles[count - 1][0] == '\0')
        count--;
    header->count = count;
    header->titles = ARENA_NEW(arena, const char *, count);
    header->matches = ARENA_NEW(arena, struct title_match, count);
    header->is_filled = ARENA_NEW(arena, bool, count);
    header->fields = ARENA_NEW(arena, size_t, count);
    header->columns = ARENA_NEW(arena, size_t, header->schema.count);
    header->units = ARENA_NEW(arena, const struct unit *, header->schema.count);
    for (size_t column = 0; column < count && !arena->failed; column++) {
        header->titles[column] = opam_arena_text(arena, titles[column]);
        header->matches[column] = opam_match_title(header->schema, titles[column]);
        header->fields[column] = NOT_FOUND;
    }
    if (arena->failed)
        return FAIL_MEMORY(error);
    find_names(header);
    for (size_t field = 0; field < header->schema.count; field++)
        opam_header_choose(header, field);
    opam_header_note_units(header);
    header->has_fine_grid = header->schema.hints && header->schema.hints->has_fine_grid;
    return check_titles(header, arena, error);
}
