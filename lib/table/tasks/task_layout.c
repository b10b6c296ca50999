/* The columns of a task or arrival table that is to be written. */
#include "table/tasks/task_writer.h"

#include <string.h>

/* Where the rows under one header keep the cells of the first `count` columns of the layout. */
struct layout_source {
    size_t count;
    size_t *columns; /* NOT_FOUND for those that they lack */
};

/* Adds those that are not there yet. */
static void add_fields(struct task_layout *layout, field_set fields)
{
    for (size_t field = 0; field < TASK_FIELD_COUNT; field++)
        if (fields & ~layout->fields & bit_of(field))
            layout->columns[layout->count++] =
                (struct layout_column){field, opam_task_schema.specs[field].name};
    layout->fields |= fields;
}

static const char *carried_title(struct task_layout *layout, const struct header *header,
                                 size_t column)
{
    if (!opam_column_needs_mark(header, column))
        return header->titles[column];
    const size_t size = strlen(header->titles[column]) + sizeof " " IGNORED_MARK;
    char *title = ARENA_NEW(&layout->arena, char, size);
    if (title)
        (void)snprintf(title, size, "%s " IGNORED_MARK, header->titles[column]);
    return title;
}

/* The carried columns of two files are the same if their titles are; namesakes pair up in order. */
static bool carry_column(struct task_layout *layout, struct layout_source *source,
                         const struct header *header, size_t column)
{
    const size_t known = layout->titles.count;
    const char *text = carried_title(layout, header, column);
    const size_t title = text ? opam_names_add(&layout->titles, text) : NOT_FOUND;
    if (title == NOT_FOUND)
        return false;
    if (title == known)
        layout->first[title] = NOT_FOUND;
    size_t *place = &layout->first[title];
    while (*place != NOT_FOUND && source->columns[*place] != NOT_FOUND)
        place = &layout->columns[*place].namesake;
    if (*place == NOT_FOUND) {
        *place = layout->count++;
        layout->columns[*place] = (struct layout_column){NOT_FOUND, text, NOT_FOUND};
    }
    source->columns[*place] = column;
    return true;
}

static bool has_text(const struct catalog *catalog, const struct header *header, size_t column)
{
    for (const struct row_group *group = catalog->groups; group < catalog->groups + catalog->count;
         group++)
        for (const struct row *row = group->rows; row < group->rows + group->count; row++)
            if (row->header == header && row->cells[column][0])
                return true;
    return false;
}

/* `kept` has a bit for each field whose columns stay as they are, though they are read. */
static bool add_header(struct task_layout *layout, const struct catalog *catalog, size_t origin,
                       field_set kept, bool has_lists)
{
    const struct header *header = catalog->headers[origin];
    struct layout_source *source = &layout->sources[origin];
    source->count = layout->count + header->count;
    source->columns = ARENA_NEW(&layout->arena, size_t, source->count);
    if (!source->columns)
        return false;
    for (size_t i = 0; i < source->count; i++)
        source->columns[i] = NOT_FOUND;
    /* Without arrivals, a `sequence` column is the user's own. */
    const bool own_sequence = !has_lists && !header_has(header, FIELD_ARRIVALS);
    bool ok = true;
    for (size_t column = 0; ok && column < header->count; column++) {
        const size_t field = header->fields[column];
        if (header->matches[column].kind == TITLE_LABEL)
            continue;
        if (field == NOT_FOUND ? header->titles[column][0] || header->is_filled[column] ||
                                     has_text(catalog, header, column)
                               : (kept & bit_of(field)) != 0)
            ok = carry_column(layout, source, header, column);
        else if (field != NOT_FOUND && (field < FIELD_ARRIVALS || field > FIELD_WAIT_TIMES) &&
                 field != FIELD_DOUBTS && (field != FIELD_SEQUENCE || own_sequence))
            add_fields(layout, bit_of(field));
    }
    return ok;
}

/* Whether the column, if copied as it is, will be read from our output as it was from the input. */
static bool can_be_copied(const struct header *header, size_t column)
{
    const size_t field = header->matches[column].field;
    return header->fields[column] == field && !header_is_sure_of(header, column) &&
           !header->has_row_of_units &&
           (field < FIELD_SETTINGS || !header_has(header, FIELD_ARRIVALS));
}

/* Earlier versions carried along the columns that they did not read, and scripts may rely on
 * their titles and cells. So those stay, wherever all files have them under one title. */
static field_set fields_to_keep(const struct subject_source *source)
{
    const struct reading_hints *hints = &source->flags.hints;
    if (hints->clock.digits > 0 || hints->kernel_tick.digits > 0)
        return 0;
    /* No table that those versions opened takes these from a usual title. */
    field_set kept =
        ~(bit_of(FIELD_TASK) | bit_of(FIELD_WCET) | bit_of(FIELD_PERIOD) | bit_of(FIELD_RATE) |
          bit_of(FIELD_DELAYS) | bit_of(FIELD_EXECUTIONS) | bit_of(FIELD_WAIT_TIMES) |
          bit_of(FIELD_DOUBTS) | bit_of(FIELD_NEW_CAN_ID) | bit_of(FIELD_PRIORITY_NAME));
    const char *titles[TASK_FIELD_COUNT] = {0};
    for (size_t i = 0; i < source->tasks.header_count; i++) {
        const struct header *header = source->tasks.headers[i];
        for (size_t column = 0; column < header->count; column++) {
            const size_t field = header->matches[column].field;
            if (field == NOT_FOUND)
                continue;
            titles[field] = titles[field] ? titles[field] : header->titles[column];
            if (!can_be_copied(header, column) ||
                strcmp(titles[field], header->titles[column]) != 0)
                kept &= ~bit_of(field);
        }
    }
    return kept;
}

static bool has_jitter(const struct row *row)
{
    struct decimal jitter = {0, 0};
    struct error unused;
    return opam_cell_time(row, FIELD_JITTER, &jitter, &unused) && jitter.digits > 0;
}

static bool may_end_early(const struct row *row)
{
    struct error unused;
    struct decimal bcet = {0, 0};
    struct decimal wcet = {0, 0};
    return !opam_cell_is_blank(row, FIELD_BCET) &&
           opam_cell_time(row, FIELD_BCET, &bcet, &unused) &&
           opam_cell_time(row, FIELD_WCET, &wcet, &unused) && !decimal_equal(bcet, wcet);
}

field_set opam_needs_of_row(const struct row *row, field_set known)
{
    /* What "ISR" and "NVIC 5" said must stay, once they are plain types and numbers. */
    const enum notation priority = opam_notation_of(row, FIELD_PRIORITY);
    const char wcet = cell_text(row, FIELD_WCET)[0];
    const bool is_gapless = !opam_states_gap(row);
    const bool has_handler_type = opam_notation_of(row, FIELD_TYPE) == AS_HANDLER;
    bool is_handler = true;
    if (has_handler_type)
        (void)opam_cell_flag(row, FIELD_ISR, &is_handler, &(struct error){0});
    return bit_if(!is_handler, FIELD_DOUBTS) |
           bit_if(cell_text(row, FIELD_THREAD)[0] || strchr(cell_text(row, FIELD_TRIGGERS), ';'),
                  FIELD_TASK) |
           bit_if(header_has(row->header, FIELD_SUBJECT) && !cell_text(row, FIELD_SUBJECT)[0],
                  FIELD_SUBJECT) |
           bit_if(priority == AS_HANDLER || has_handler_type, FIELD_ISR) |
           bit_if(priority == AS_HANDLER, FIELD_SETTINGS + SETTING_ISR_HIGHEST) |
           bit_if(priority != AS_USUAL && priority != AS_HANDLER,
                  FIELD_SETTINGS + SETTING_HIGHEST) |
           bit_if(priority == AS_CMSIS_NAME, FIELD_PRIORITY_NAME) |
           bit_if(priority == AS_HIGHEST || priority == AS_LOWEST || wcet == '~' || wcet == '<' ||
                      wcet == '\xe2',
                  FIELD_DOUBTS) |
           bit_if(!(known & bit_of(FIELD_DELAYS)) && header_has(row->header, FIELD_JITTER) &&
                      has_jitter(row),
                  FIELD_DELAYS) |
           bit_if(!(known & bit_of(FIELD_EXECUTIONS)) && may_end_early(row), FIELD_EXECUTIONS) |
           bit_if(!opam_cell_is_blank(row, FIELD_WAITS), FIELD_WAIT_TIMES) |
           bit_if(is_gapless && !opam_cell_is_blank(row, FIELD_ARRIVALS), FIELD_ARRIVALS) |
           bit_if(is_gapless && !opam_cell_is_blank(row, FIELD_DEADLINE), FIELD_DEADLINE);
}

static bool builds_with_travelling_doubt(const struct subject_source *source)
{
    bool found = false;
    for (size_t index = 0; !found && index < source->tasks.count; index++) {
        struct subject subject;
        struct error unused;
        const bool ok = opam_subject_build(&subject, source, index, NULL, &unused);
        for (size_t i = 0; ok && i < subject.system->doubts.count; i++)
            found |= subject.system->doubts.items[i].travels;
        opam_subject_free(&subject);
    }
    return found;
}

/* The fields that the table needs beside the flags, whether or not its source has them. */
static field_set fields_to_add(const struct subject_source *source, enum task_table_kind kind,
                               field_set extra)
{
    const struct catalog *tasks = &source->tasks;
    const struct catalog *lists = source->arrivals.count > 0 ? &source->arrivals : tasks;
    const bool has_priorities = kind != TASKS_WITH_ARRIVALS && kind != TASKS_AS_GIVEN;
    const bool has_lists = kind == TASKS_WITH_ARRIVALS || (extra & bit_of(FIELD_ARRIVALS)) ||
                           (kind == TASKS_AS_GIVEN && opam_catalog_has(tasks, FIELD_ARRIVALS));
    field_set added =
        extra | bit_if(has_priorities, FIELD_PRIORITY) |
        bit_if(has_priorities && opam_catalog_has(tasks, FIELD_CAN_ID), FIELD_NEW_CAN_ID);
    if (has_lists)
        added |= bit_of(FIELD_SEQUENCE) | bit_of(FIELD_ARRIVALS) |
                 bit_if(opam_catalog_has(lists, FIELD_DELAYS), FIELD_DELAYS) |
                 bit_if(opam_catalog_has(lists, FIELD_EXECUTIONS), FIELD_EXECUTIONS) |
                 bit_if(opam_catalog_has(lists, FIELD_WAIT_TIMES), FIELD_WAIT_TIMES);
    for (size_t i = 0; i < tasks->header_count; i++)
        added |= bit_if(tasks->headers[i]->may_lose_doubts ||
                            header_has(tasks->headers[i], FIELD_DOUBTS),
                        FIELD_DOUBTS);
    field_set needs = 0;
    for (size_t i = 0; i < tasks->header_count; i++)
        needs |= tasks->headers[i]->spooled_needs;
    for (const struct row_group *group = tasks->groups; group < tasks->groups + tasks->count;
         group++)
        for (const struct row *row = group->rows; row < group->rows + group->count; row++)
            needs |= opam_needs_of_row(row, needs);
    const field_set job_lists =
        bit_of(FIELD_DELAYS) | bit_of(FIELD_EXECUTIONS) | bit_of(FIELD_WAIT_TIMES);
    const field_set gapless = bit_of(FIELD_ARRIVALS) | bit_of(FIELD_DEADLINE);
    added |= needs & ~gapless & ~(has_lists ? 0 : job_lists);
    added |= bit_if((needs & bit_of(FIELD_SUBJECT)) && tasks->count > 1, FIELD_DOUBTS);
    if ((needs & bit_of(FIELD_TASK)) && !(added & bit_of(FIELD_DOUBTS)))
        added |= bit_if(builds_with_travelling_doubt(source), FIELD_DOUBTS);
    /* Without its lists, a task needs the range that they gave it. */
    if (has_priorities && !has_lists &&
        (needs & bit_of(lists == tasks ? FIELD_ARRIVALS : FIELD_DEADLINE)))
        added |= bit_of(FIELD_MIN_GAP) | bit_of(FIELD_MAX_GAP);
    return added;
}

bool opam_task_layout_with(struct task_layout *layout, const struct subject_source *source,
                           enum task_table_kind kind, field_set extra)
{
    const struct catalog *tasks = &source->tasks;
    const field_set added = fields_to_add(source, kind, extra);
    field_set flags = 0;
    for (size_t which = 0; which < SETTING_COUNT; which++)
        flags |= bit_if(source->flags.given[which] ||
                            opam_catalog_has(&source->settings, FIELD_SETTINGS + which),
                        FIELD_SETTINGS + which);
    /* New priorities go beside a column such as "Pri", and change every threshold. */
    const field_set rewritten = flags | (added & ~bit_of(FIELD_PRIORITY)) |
                                bit_if(added & bit_of(FIELD_PRIORITY), FIELD_THRESHOLD);
    const field_set kept = kind == TASKS_AS_GIVEN ? 0 : fields_to_keep(source) & ~rewritten;
    size_t most = TASK_FIELD_COUNT;
    for (size_t i = 0; i < tasks->header_count; i++)
        most += tasks->headers[i]->count;
    *layout = (struct task_layout){kind, added};
    layout->columns = ARENA_NEW(&layout->arena, struct layout_column, most);
    layout->first = ARENA_NEW(&layout->arena, size_t, most);
    layout->sources = ARENA_NEW(&layout->arena, struct layout_source, tasks->header_count);
    if (layout->arena.failed)
        return false;
    add_fields(layout, bit_of(FIELD_SUBJECT));
    for (size_t i = 0; i < tasks->header_count; i++)
        if (!add_header(layout, tasks, i, kept, added & bit_of(FIELD_ARRIVALS)))
            return false;
    /* In the order in which scripts have come to expect them. */
    add_fields(layout, added & (bit_of(FIELD_MIN_GAP) | bit_of(FIELD_MAX_GAP)));
    add_fields(layout, (added & bit_of(FIELD_PRIORITY)) | flags);
    add_fields(layout, added & (bit_of(FIELD_SEQUENCE) | bit_of(FIELD_ARRIVALS)));
    add_fields(layout, added & (bit_of(FIELD_ISR) | bit_of(FIELD_SETTINGS + SETTING_ISR_HIGHEST)));
    add_fields(layout, added & bit_of(FIELD_SETTINGS + SETTING_HIGHEST));
    add_fields(layout, added & (bit_of(FIELD_THRESHOLD) | bit_of(FIELD_FINAL_REGION)));
    add_fields(layout, added);
    return true;
}

void opam_task_layout_free(struct task_layout *layout)
{
    opam_names_free(&layout->titles);
    opam_arena_free(&layout->arena);
    *layout = (struct task_layout){0};
}

void opam_write_carried(struct writer *writer, const struct task_layout *layout,
                        const struct row *row, size_t column)
{
    const struct layout_source *source = &layout->sources[row->origin];
    const size_t own = column < source->count ? source->columns[column] : NOT_FOUND;
    const char *text = own == NOT_FOUND ? "" : row->cells[own];
    const char *comma = strchr(text, ',');
    if (!comma || !column_holds_figures(row->header, own)) {
        opam_write_text(writer, text);
        return;
    }
    /* Beside our decimal points, a decimal comma would make both ambiguous. */
    opam_extend_item(writer, text, (size_t)(comma - text));
    opam_extend_item(writer, ".", 1);
    opam_extend_item(writer, comma + 1, strlen(comma + 1));
    opam_write_list(writer);
}
