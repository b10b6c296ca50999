/* The accounting for whole columns: each one that holds anything is read, or is a label or a note,
 * or is named in a doubt. cell_doubts.c does the same for the cells that are read. */
#include <string.h>

#include "base/lookalikes.h"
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

/* The others bear on no proof. */
static bool can_withhold(size_t field)
{
    return field != FIELD_PREFER && (field < FIELD_CAN_ID || field > FIELD_DOUBTS);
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
    if (opam_is_error_value(text) || opam_is_ditto(text))
        return true;
    if (opam_lists_nothing(row, field) || !can_withhold(field) ||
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
    /* A spooled cell could be read, so it is an attempt. */
    culprit = !culprit && (header->spooled_fields & bit_of(field)) && can_withhold(field) &&
                      rows->count > 0
                  ? rows->rows[0]
                  : culprit;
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
        return header->matches[header->columns[match->field]].kind == TITLE_CHOSEN ||
               (match->misfit && header->is_filled[column]);
    /* What made a number ambiguous, or gave it its unit, is not in what we write. */
    const struct column_spec *spec = &header->schema.specs[match->field];
    return (header->foreign_unit && !match->unit && holds_times(spec)) ||
           (match->unit && header->has_row_of_units) ||
           (match->misfit && strstr(match->misfit, " is ambiguous: "));
}

static bool is_note(const struct header_rows *rows, size_t column)
{
    const struct header *header = rows->header;
    const struct title_match *match = &header->matches[column];
    const char *title = header->titles[column];
    /* An ID such as 0x200 may be a frame's priority. */
    if (match->kind == TITLE_UNKNOWN && opam_same_title(title, "ID") && rows->count > 0)
        return strncmp(rows->rows[0]->cells[column], "0x", 2) != 0;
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

/* A proof would be of an order that we made up, beside the table's own. */
static void doubt_priorities(struct header *header, size_t column, struct arena *arena)
{
    const char *title = header->titles[column];
    const struct phrase text =
        opam_phrase("%s:%zu: column \"%.60s\" is not read, and no other gives priorities; read it "
                    "with --column '%.60s=priority', or %s",
                    header->file, header->line, title, title, advice_for(title).text);
    header->has_misfit = true;
    header->matches[column].doubt =
        (struct doubt){DOUBT_WITHHOLDS, true, opam_arena_text(arena, text.text)};
}

static void doubt_unread_columns(const struct header_rows *rows, struct arena *arena)
{
    struct header *header = rows->header;
    enum { MOST_NAMED = 10 };
    struct phrase titles = {""};
    size_t count = 0;
    size_t first = 0;
    bool travels = false;
    const bool lacks_priorities = header->schema.specs == opam_task_schema.specs &&
                                  !header_has(header, FIELD_PRIORITY) &&
                                  !header_has(header, FIELD_CAN_ID);
    for (size_t column = 0; column < header->count; column++) {
        struct title_match *match = &header->matches[column];
        const bool is_ours = header->schema.specs == opam_task_schema.specs || match->misfit;
        if (header->fields[column] != NOT_FOUND || !header->is_filled[column] || !is_ours)
            continue;
        const bool is_marked = opam_column_needs_mark(header, column);
        const bool may_be_priority = lacks_priorities && !match->doubt.text &&
                                     opam_title_contains(header->titles[column], "prio");
        if (may_be_priority)
            doubt_priorities(header, column, arena);
        if (is_note(rows, column))
            match->doubt.text = NULL;
        /* Beside new priorities, the next command does not try the old ones. */
        match->doubt.travels = is_marked || may_be_priority || match->field == FIELD_PRIORITY;
        header->may_lose_doubts |= match->doubt.travels && match->doubt.text;
        if (match->doubt.text || is_note(rows, column))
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
    if (lacks_priorities)
        opam_phrase_append(&text, ". No column gives priorities, so they are assumed by deadline");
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

/* For the title of a column that is read. task_ranks.c weighs a remark on the priorities. */
static void doubt_title(struct header *header, size_t column, struct arena *arena)
{
    const char *title = header->titles[column];
    const char *remark = strpbrk(title, "([");
    const size_t field = header->fields[column];
    bool has_numbers = false;
    for (size_t other = 0; field == FIELD_TRIGGERS && other < header->count; other++)
        has_numbers |= opam_same_title(header->titles[other], "Task ID");
    if (field == FIELD_PRIORITY)
        header->may_lose_doubts |=
            remark && (opam_remarked_direction(remark) ||
                       (!header_has(header, FIELD_SETTINGS + SETTING_HIGHEST) &&
                        !header_has(header, FIELD_SETTINGS + SETTING_KERNEL)));
    else if (strchr(title, '%') && holds_times(column_spec(header, column)))
        opam_header_doubt(
            header, header->line, arena, DOUBT_WITHHOLDS,
            opam_phrase("\"%.60s\" is read as a time, not as a percentage; give times", title)
                .text);
    else if (remark && strchr(remark, '='))
        opam_header_doubt(header, header->line, arena, DOUBT_WARNS,
                          opam_phrase("the remark in \"%.60s\" is not read; check that "
                                      "opam-tables(5) agrees, and drop it",
                                      title)
                              .text);
    else if (field == FIELD_TRIGGERS && !has_numbers && opam_same_title(title, "Trigger") &&
             header->matches[column].kind != TITLE_CHOSEN)
        opam_header_doubt(header, header->line, arena, DOUBT_WARNS,
                          opam_phrase("\"%.60s\" is read as the tasks that a row triggers; rename "
                                      "it triggers, or triggered_by for the reverse",
                                      title)
                              .text);
}

void opam_doubt_columns(const struct header_rows *rows, struct arena *arena)
{
    struct header *header = rows->header;
    if (header->fault_count == 0)
        doubt_unread_columns(rows, arena);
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
    header->may_lose_doubts |= header->has_error_value || header->direction;
    if (header->schema.specs != opam_task_schema.specs)
        return;
    for (size_t column = 0; column < header->count; column++)
        if (header->fields[column] != NOT_FOUND && header->is_filled[column])
            doubt_title(header, column, arena);
    if (header->value_remark_line)
        opam_header_doubt(header, header->value_remark_line, arena, DOUBT_WARNS,
                          "this line is not read; a setting must be a flag or a column");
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

/* Each would be proved without the other's tasks. Nobody types a thousand subjects. */
static void warn_of_lookalike_subjects(const struct catalog *tasks, const struct warnings *warnings)
{
    struct lookalikes seen = {0};
    for (size_t i = 0; tasks->count < 1000 && i < tasks->count; i++) {
        const char *name = tasks->groups[i].subject;
        struct lookalike other;
        if (opam_lookalikes_add(&seen, name, &other) && other.name && strcmp(name, other.name) != 0)
            opam_warn(warnings, "\"%.60s\" looks like \"%.60s\", but is taken as another subject",
                      name, other.name);
    }
    opam_lookalikes_free(&seen);
}

void opam_warn_of_files(const struct subject_source *source, const struct warnings *warnings)
{
    warn_of_headers(&source->tasks, warnings);
    warn_of_headers(&source->arrivals, warnings);
    warn_of_lookalike_subjects(&source->tasks, warnings);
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
