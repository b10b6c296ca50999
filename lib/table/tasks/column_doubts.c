/* The accounting for whole columns: each one that holds anything is read, or is a label or a note,
 * or is named in a doubt. cell_doubts.c does the same for the cells that are read. */
#include <string.h>

#include "base/text.h"
#include "table/tasks/subject.h"

#define NOTE_TITLES                                                                                \
    "note notes comment comments remark remarks description purpose owner author id no file "      \
    "sourcefile stack stacksize stackdepth stackbytes stackwords load cpuload cpuusage util "      \
    "utilization utilisation"

static bool starts_with_keyword(const char *text, const char *const *keywords)
{
    for (; keywords && *keywords; keywords++) {
        size_t size = 0;
        while ((*keywords)[size] && lower_case(text[size]) == (*keywords)[size])
            size++;
        if (!(*keywords)[size])
            return true;
    }
    return false;
}

/* Whether its author meant the cell for our column of that title. */
static bool is_attempt(const struct row *row, size_t field)
{
    static const char *const marks[] = {"~",      "<", ">", "\u00b1", "\u2248",
                                        "\u2264", "+", "-", ".",      NULL};
    static const char *const priorities[] = {"nvic", "ospriority", "tskidle", "configmax", NULL};
    static const char *const cores[] = {"core", "cpu", "pro_cpu", "app_cpu", NULL};
    static const char *const flags[] = {"yes", "true", NULL};
    static const char *const policies[] = {"sched_", NULL};
    const struct column_spec *spec = spec_of(row, field);
    const char *text = cell_text(row, field);
    bool flag = true;
    struct error unused;
    if (opam_is_error_value(text))
        return true;
    if (opam_lists_nothing(row, field) || field == FIELD_PREFER ||
        (field >= FIELD_CAN_ID && field <= FIELD_DOUBTS) ||
        (field == FIELD_RESOURCES && opam_cell_flag(row, field, &flag, &unused) && !flag))
        return false;
    const char *const *keywords = spec->read == opam_read_priority ? priorities
                                  : field == FIELD_CORE            ? cores
                                  : field == FIELD_POLICY          ? policies
                                  : spec->kind == COLUMN_FLAG      ? flags
                                                                   : spec->choices;
    return is_digit(text[0]) || opam_same_ignoring_case(text, "x") ||
           starts_with_keyword(text, marks) || starts_with_keyword(text, keywords) ||
           (field == FIELD_WAITS && strpbrk(text, "0123456789")) ||
           opam_read_value(row, field, &(struct value){0}, &unused);
}

static struct phrase advice_for(const char *title)
{
    return opam_phrase("ignore it with --column '%.60s='", title);
}

void opam_doubt_misfit(const struct header_rows *rows, size_t field, const char *cause,
                       struct arena *arena)
{
    const struct header *header = rows->header;
    const size_t column = header->columns[field];
    const struct row *culprit = NULL;
    for (size_t i = 0; !culprit && i < rows->count; i++)
        culprit = is_attempt(rows->rows[i], field) ? rows->rows[i] : NULL;
    for (size_t i = 0; culprit && i < rows->count; i++) {
        if (!opam_read_value(rows->rows[i], field, &(struct value){0}, &(struct error){0})) {
            culprit = rows->rows[i];
            break;
        }
    }
    /* The rows that are not at hand may hold attempts. */
    culprit = !culprit && header->has_spooled_rows && rows->count > 0 ? rows->rows[0] : culprit;
    if (!culprit)
        return;
    const struct phrase text = opam_phrase(
        "%s:%zu: column \"%.60s\" is not read as %s, since %s; mend it, or %s", header->file,
        culprit->line, header->titles[column], header->schema.specs[field].name, cause,
        advice_for(header->titles[column]).text);
    rows->header->has_misfit = true;
    header->matches[column].doubt =
        (struct doubt){DOUBT_WITHHOLDS, false, opam_arena_text(arena, text.text)};
}

bool opam_column_needs_mark(const struct header *header, size_t column)
{
    const struct title_match *match = &header->matches[column];
    if (header->fields[column] != NOT_FOUND)
        return false;
    if (match->field == NOT_FOUND)
        return match->kind == TITLE_IGNORED && !strstr(header->titles[column], IGNORED_MARK);
    if (header_has(header, match->field))
        return header->matches[header->columns[match->field]].kind == TITLE_CHOSEN;
    /* What made a number ambiguous, or gave it its unit, is not in what we write. */
    const struct column_spec *spec = &header->schema.specs[match->field];
    return (header->foreign_unit && !match->unit && holds_times(spec)) ||
           (match->unit && header->has_row_of_units) ||
           (match->misfit && strstr(match->misfit, " is ambiguous: "));
}

static bool is_note(const struct header *header, size_t column)
{
    const struct title_match *match = &header->matches[column];
    const char *title = header->titles[column];
    if (match->field == NOT_FOUND)
        return match->kind != TITLE_UNKNOWN || strcmp(title, "#") == 0 ||
               opam_title_is_among(title, NOTE_TITLES) ||
               (strchr(title, '%') && opam_title_is_among(title, "cpu usage u"));
    const size_t taken = header->columns[match->field];
    if (taken == NOT_FOUND)
        return false;
    /* We write new priorities beside the old ones of a column such as "Pri". */
    const bool is_superseded = match->field == FIELD_PRIORITY &&
                               header->fields[0] == FIELD_SUBJECT &&
                               strcmp(header->titles[taken], "priority") == 0;
    return match->field == FIELD_TASK || is_superseded ||
           header->matches[taken].kind == TITLE_CHOSEN;
}

static struct phrase why_unread(const struct header *header, size_t column)
{
    const struct title_match *match = &header->matches[column];
    if (match->field == NOT_FOUND)
        return (struct phrase){""};
    if (header_has(header, match->field))
        return opam_phrase(", since \"%.60s\" is", header->titles[header->columns[match->field]]);
    return opam_phrase(" as %s, since %s", header->schema.specs[match->field].name, match->misfit);
}

static void doubt_unread_columns(struct header *header, struct arena *arena)
{
    enum { MOST_NAMED = 10 };
    struct phrase titles = {""};
    size_t count = 0;
    size_t first = 0;
    bool travels = false;
    for (size_t column = 0; column < header->count; column++) {
        struct title_match *match = &header->matches[column];
        const bool is_ours = header->schema.specs == opam_task_schema.specs || match->misfit;
        if (header->fields[column] != NOT_FOUND || !header->is_filled[column] || !is_ours)
            continue;
        const bool is_marked = opam_column_needs_mark(header, column);
        if (is_note(header, column))
            match->doubt.text = NULL;
        match->doubt.travels = is_marked || match->field == FIELD_PRIORITY;
        header->may_lose_doubts |= match->doubt.travels && match->doubt.text;
        if (match->doubt.text || is_note(header, column))
            continue;
        travels |= is_marked;
        first = count == 0 ? column : first;
        if (count++ < MOST_NAMED && header->titles[column][0])
            opam_phrase_append(&titles, "%s\"%.60s\"", count > 1 ? ", " : "",
                               header->titles[column]);
        else if (count <= MOST_NAMED)
            opam_phrase_append(&titles, "%s%zu (without a title)", count > 1 ? ", " : "",
                               column + 1);
    }
    if (count == 0)
        return;
    if (count > MOST_NAMED)
        opam_phrase_append(&titles, " and %zu more", count - MOST_NAMED);
    const char *title = header->titles[first];
    struct phrase text =
        count == 1 ? opam_phrase("%s:%zu: column %s is not read%s", header->file, header->line,
                                 titles.text, why_unread(header, first).text)
                   : opam_phrase("%s:%zu: columns %s are not read", header->file, header->line,
                                 titles.text);
    if (title[0])
        opam_phrase_append(&text, "; read %s as one of ours with --column '%.60s=NAME', or %s",
                           count == 1 ? "it" : "one", title, advice_for(title).text);
    opam_doubts_add(&header->doubts, arena, (struct doubt){DOUBT_WARNS, travels, text.text});
    header->may_lose_doubts |= travels;
}

/* A column with a time that is taken as milliseconds only because it has no unit, or NOT_FOUND. */
static size_t column_of_bare_times(const struct header_rows *rows)
{
    const struct header *header = rows->header;
    for (size_t column = 0; column < header->count; column++) {
        const struct column_spec *spec = column_spec(header, column);
        for (size_t i = 0;
             spec && holds_times(spec) && !header->matches[column].unit && i < rows->count; i++) {
            struct decimal number;
            const char *end = opam_decimal_scan(rows->rows[i]->cells[column], ',', &number);
            if (end && (!*end || *end == ';') && number.digits > 0)
                return column;
        }
    }
    return NOT_FOUND;
}

/* Whether we write the title without a remark that cell_doubts.c may doubt. */
static bool has_remark_on_priority(const struct header *header)
{
    return header->schema.specs == opam_task_schema.specs && header_has(header, FIELD_PRIORITY) &&
           strpbrk(header->titles[header->columns[FIELD_PRIORITY]], "([") &&
           !header_has(header, FIELD_SETTINGS + SETTING_HIGHEST) &&
           !header_has(header, FIELD_SETTINGS + SETTING_KERNEL);
}

void opam_doubt_columns(const struct header_rows *rows, struct arena *arena)
{
    struct header *header = rows->header;
    if (header->fault_count == 0)
        doubt_unread_columns(header, arena);
    const size_t bare = header->remarked_unit ? column_of_bare_times(rows) : NOT_FOUND;
    if (bare != NOT_FOUND)
        opam_header_doubt(
            header, header->unit_remark_line, arena, DOUBT_WARNS,
            opam_phrase("this line speaks of %s, but \"%.60s\" has no unit and is read as ms; give "
                        "each title of times its unit, as in \"%.60s (%s)\"",
                        header->remarked_unit->name, header->titles[bare], header->titles[bare],
                        header->remarked_unit->name)
                .text);
    if (header->overlong_line)
        opam_header_doubt(
            header, header->overlong_line, arena, DOUBT_WARNS,
            opam_phrase("this row is longer than the header; check that no '%c' has split a cell",
                        header->delimiter)
                .text);
    if (header->unfinished_line)
        opam_header_doubt(header, header->unfinished_line, arena, DOUBT_WARNS,
                          "the input stops within this row; check that it is not cut off");
    header->may_lose_doubts |= header->has_error_value || has_remark_on_priority(header);
}

void opam_warn_of_doubt(const struct warnings *warnings, const struct doubt *doubt)
{
    opam_warn(warnings, "%s%s", doubt->text,
              doubt->effect == DOUBT_WITHHOLDS ? ". Until then nothing is proved" : "");
}

static void warn_of_headers(const struct catalog *catalog, const struct warnings *warnings)
{
    for (size_t i = 0; i < catalog->header_count; i++) {
        const struct header *header = catalog->headers[i];
        for (size_t column = 0; header->fault_count == 0 && column < header->count; column++)
            if (header->matches[column].doubt.text)
                opam_warn_of_doubt(warnings, &header->matches[column].doubt);
        for (size_t k = 0; k < header->doubts.count; k++)
            opam_warn_of_doubt(warnings, &header->doubts.items[k]);
        if (header->garbled_line)
            opam_warn(warnings,
                      "%s:%zu: this text is read as Windows-1252; if names look wrong, save the "
                      "file as UTF-8",
                      header->file, header->garbled_line);
        if (header->noisy_line && !header->has_fine_grid &&
            header->fields[header->noisy_column] != NOT_FOUND)
            opam_warn(warnings,
                      "%s:%zu: %.60s: this time has the digits of a rounding error; it and any "
                      "like it are rounded to the nanosecond, the safe way",
                      header->file, header->noisy_line, header->titles[header->noisy_column]);
    }
}

static bool has_chosen_title(const struct catalog *catalog, const char *choice)
{
    for (size_t i = 0; i < catalog->header_count; i++)
        for (size_t column = 0; column < catalog->headers[i]->count; column++)
            if (opam_choice_names(choice, catalog->headers[i]->titles[column]))
                return true;
    return false;
}

void opam_warn_of_files(const struct subject_source *source, const struct warnings *warnings)
{
    warn_of_headers(&source->tasks, warnings);
    warn_of_headers(&source->arrivals, warnings);
    /* One table of settings may serve many commands, each with some of its subjects. */
    bool is_used = source->settings.count == 0;
    for (size_t i = 0; !is_used && i < source->settings.count; i++)
        is_used = opam_names_find(&source->tasks.subjects, source->settings.groups[i].subject) !=
                  NOT_FOUND;
    if (!is_used)
        opam_warn(warnings, "%s: no row has the subject \"%.60s\", so no setting is used",
                  source->settings.headers[0]->file, source->tasks.groups[0].subject);
    opam_catalog_warn_of_unmatched(&source->arrivals, &source->tasks, warnings);
    const struct reading_hints *hints = source->tasks.hints;
    for (size_t i = 0; hints && i < hints->choice_count; i++)
        if (strrchr(hints->choices[i], '=')[1] &&
            !has_chosen_title(&source->tasks, hints->choices[i]) &&
            !has_chosen_title(&source->arrivals, hints->choices[i]))
            opam_warn(warnings, "--column: no column has the title in \"%.60s\"",
                      hints->choices[i]);
}
