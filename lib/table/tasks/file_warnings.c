/* Files that parse, but of which something is not read, or may be misread. */
#include <string.h>

#include "table/tasks/subject.h"

#define TIMING_WORDS                                                                               \
    "prio* pri deadline* dl due offset* phase period* rate* freq* interval* interarrival* "        \
    "arrival* jitter* latency delay* burst* wcet* bcet* exec* runtime budget overhead* resource* " \
    "mutex* lock locks locking semaphore* sem spinlock* critical* blocking blocked ceiling "       \
    "inherit* suspen* trigger* depend* preced* predecessor* successor* preempt* nonpreempt* "      \
    "cooperative coop threshold* level* unit units timeslice slice quantum affinity core cpu "     \
    "processor isr irq interrupt*"
/* What follows from the timing, or is only typical of it, changes no worst case. */
#define HARMLESS_WORDS                                                                             \
    "load util* usage response wcrt bound slack margin avg average mean median typical note* "     \
    "comment* remark* description"

static bool sounds_like_timing(const struct header *header, size_t column)
{
    const char *title = header->titles[column];
    if (header->matches[column].kind != TITLE_UNKNOWN || opam_title_has_word(title, HARMLESS_WORDS))
        return false;
    if (strchr(title, '%'))
        return opam_title_has_word(title, "jitter*");
    for (size_t field = 0; field < header->schema.count; field++)
        if (header->schema.specs[field].tentative &&
            !opam_refuse_lookalike(&header->schema.specs[field], title, &(struct error){0}))
            return true;
    return opam_title_unit(title) || opam_title_has_word(title, TIMING_WORDS);
}

/* False if the column needs no warning. */
static bool explain_unread(const struct header *header, size_t column, struct phrase *cause)
{
    const struct title_match *match = &header->matches[column];
    if (match->field == NOT_FOUND) {
        *cause = opam_phrase(", though it may bear on timing");
        return sounds_like_timing(header, column);
    }
    const size_t taken = header->columns[match->field];
    if (taken == NOT_FOUND) {
        *cause =
            opam_phrase(" as %s, since %s", header->schema.specs[match->field].name, match->misfit);
        return true;
    }
    *cause = opam_phrase(", since \"%.60s\" is", header->titles[taken]);
    /* We write new priorities beside the old ones of a column such as "Pri". */
    const bool is_superseded = match->field == FIELD_PRIORITY &&
                               header->fields[0] == FIELD_SUBJECT &&
                               strcmp(header->titles[taken], "priority") == 0;
    return match->field != FIELD_TASK && !is_superseded &&
           header->matches[taken].kind != TITLE_CHOSEN;
}

static void warn_of_title(const struct header *header, size_t column,
                          const struct warnings *warnings)
{
    struct phrase cause;
    const char *title = header->titles[column];
    if (header->fields[column] == NOT_FOUND && header->is_filled[column] &&
        explain_unread(header, column, &cause))
        opam_warn(warnings,
                  "%s:%zu: column \"%.60s\" is not read%s; read it as one of ours with --column "
                  "'%.60s=NAME', or ignore it with --column '%.60s='",
                  header->file, header->line, title, cause.text, title, title);
}

static void warn_of_lines(const struct header *header, const struct warnings *warnings)
{
    if (header->garbled_line)
        opam_warn(warnings,
                  "%s:%zu: this text is read as Windows-1252; if names look wrong, save the file "
                  "as UTF-8",
                  header->file, header->garbled_line);
    if (header->overlong_line)
        opam_warn(warnings,
                  "%s:%zu: this row is longer than the header; check that no '%c' has split a cell",
                  header->file, header->overlong_line, header->delimiter);
    if (header->unfinished_line)
        opam_warn(warnings, "%s:%zu: the input stops within this row; check that it is not cut off",
                  header->file, header->unfinished_line);
    if (header->noisy_line && !header->has_fine_grid &&
        header->fields[header->noisy_column] != NOT_FOUND)
        opam_warn(warnings,
                  "%s:%zu: %.60s: this time has the digits of a rounding error; it and any like it "
                  "are rounded to the nanosecond, the safe way",
                  header->file, header->noisy_line, header->titles[header->noisy_column]);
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
    for (size_t i = 0; i < source->tasks.header_count; i++) {
        const struct header *header = source->tasks.headers[i];
        for (size_t column = 0; header->fault_count == 0 && column < header->count; column++)
            warn_of_title(header, column, warnings);
        warn_of_lines(header, warnings);
    }
    for (size_t i = 0; i < source->arrivals.header_count; i++) {
        const struct header *header = source->arrivals.headers[i];
        for (size_t column = 0; column < header->count; column++)
            if (header->matches[column].misfit)
                warn_of_title(header, column, warnings);
        warn_of_lines(header, warnings);
    }
    opam_catalog_warn_of_unmatched(&source->arrivals, &source->tasks, warnings);
    const struct reading_hints *hints = source->tasks.hints;
    for (size_t i = 0; hints && i < hints->choice_count; i++)
        if (strrchr(hints->choices[i], '=')[1] &&
            !has_chosen_title(&source->tasks, hints->choices[i]) &&
            !has_chosen_title(&source->arrivals, hints->choices[i]))
            opam_warn(warnings, "--column: no column has the title in \"%.60s\"",
                      hints->choices[i]);
}
