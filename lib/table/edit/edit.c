#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/edit/splice.h"

/* The columns that a proposal may change. The last two only repeat the priority. */
static const size_t edited_fields[] = {FIELD_PRIORITY, FIELD_THRESHOLD,  FIELD_FINAL_REGION,
                                       FIELD_CORE,     FIELD_NEW_CAN_ID, FIELD_PRIORITY_NAME};

struct editor {
    struct subject_source before;
    struct system *const *proposals;
    field_set *added; /* by header: the columns that it gains */
    struct cell_edit *edits;
    size_t count, capacity;
};

/* What the system says in that column, in our own spelling. */
static struct number_text plain_value(const struct system *system, size_t id, size_t field)
{
    const struct task *task = &system->tasks[id];
    struct number_text text = {""};
    uint32_t identifier = 0;
    if (field == FIELD_PRIORITY || (field == FIELD_THRESHOLD && task->has_threshold))
        return integer_text(field == FIELD_PRIORITY ? task->priority : task->threshold);
    if (field == FIELD_FINAL_REGION && task->final_region > 0)
        return time_text(task->final_region, system->tick);
    if (field == FIELD_CORE && system->bound)
        return integer_text(task->core);
    if (field == FIELD_PRIORITY_NAME && system->has_cmsis_names && !task->isr)
        return opam_cmsis_name(task->priority);
    if (field == FIELD_NEW_CAN_ID && opam_can_id(system, id, &identifier))
        (void)snprintf(text.text, sizeof text.text, "0x%0*" PRIX32,
                       task->frame_format == FRAME_EXTENDED ? 8 : 3, identifier);
    return text;
}

/* A row with an empty priority may take it from its thread, and then goes on doing so. */
static bool changes(const struct subject *subject, const struct system *proposal, size_t id,
                    size_t field)
{
    if (field == FIELD_PRIORITY && opam_cell_is_blank(subject->rows[id], field))
        return subject->system->tasks[id].lacks_priority;
    if (field == FIELD_CORE && !task_states(subject, id, field) && proposal->bound &&
        !subject->system->bound)
        return true;
    return strcmp(plain_value(subject->system, id, field).text,
                  plain_value(proposal, id, field).text) != 0;
}

/* The number in the style of another cell: "NVIC 5", "tskIDLE_PRIORITY+2", "0x120", "cpu1", "5.0".
 */
static struct number_text in_style(const char *model, struct number_text plain)
{
    struct number_text styled;
    int64_t number = 0;
    const char *digits = model + strcspn(model, "0123456789");
    const int start = (int)(digits - model) - (digits > model && digits[-1] == '-');
    const char *rest = digits + strspn(digits, "0123456789");
    if (!opam_integer_parse(plain.text, '.', &number) || strlen(model) > 40 ||
        (number < 0 && start > 0))
        return plain;
    if (lower_case(model[0]) == 'o' && opam_cmsis_name(number).text[0])
        return opam_cmsis_name(number);
    if (lower_case(model[0]) == 't' && !*digits && strstr(model, "IDLE"))
        (void)snprintf(styled.text, sizeof styled.text, "%.40s+%.20s", model, plain.text);
    else if (number >= 0 && digits[0] == '0' && lower_case(digits[1]) == 'x')
        (void)snprintf(styled.text, sizeof styled.text,
                       strpbrk(model, "abcdef") ? "%.2s%0*" PRIx64 : "%.2s%0*" PRIX64, digits,
                       (int)strlen(digits + 2), (uint64_t)number);
    else if (*digits && lower_case(model[0]) != 'o' && !rest[strspn(rest, ".,0")] &&
             !strstr(rest, "000") && strcmp(model, "-1") != 0)
        (void)snprintf(styled.text, sizeof styled.text, "%.*s%.20s%.20s", start, model, plain.text,
                       rest);
    else
        return plain;
    return styled;
}

/* An empty cell takes the style of its peers. A remark such as "(highest)" goes with its number. */
static struct number_text styled_integer(const struct subject *subject, const struct row *row,
                                         size_t id, size_t field, struct number_text plain)
{
    const struct system *system = subject->system;
    const char *model = opam_cell_is_blank(row, field) ? NULL : cell_text(row, field);
    for (size_t peer = 0; peer < system->task_count; peer++) {
        const char *text = cell_text(subject->rows[peer], field);
        if (system->tasks[peer].isr != system->tasks[id].isr || !task_states(subject, peer, field))
            continue;
        if (strchr(text, '(') && strcmp(plain_value(system, peer, field).text, plain.text) == 0) {
            (void)snprintf(plain.text, sizeof plain.text, "%s", text);
            return plain;
        }
        model = model ? model : text;
    }
    return model ? in_style(model, plain) : plain;
}

/* In the unit of the cell, or else of its title. Where neither has one that serves, it says "ms".
 */
static void style_time(struct cell_edit *edit, const struct row *row, size_t field)
{
    const struct header *header = row->header;
    struct decimal time = {0};
    const struct unit *own = NULL;
    if (!opam_decimal_scan(edit->text.text, '.', &time))
        return;
    (void)opam_quantity_parse(cell_text(row, field), ',', &(struct decimal){0}, &own);
    const struct unit *unit = own ? own : header_has(header, field) ? header->units[field] : NULL;
    const bool serves =
        unit ? unit->kind == UNIT_OF_TIME && unit->size.digits == 1 : !header->foreign_unit;
    edit->keeps_unit = own && serves;
    const size_t size = opam_format_decimal(
        edit->text.text, time.digits, time.exponent - (unit && serves ? unit->size.exponent : 0));
    (void)snprintf(edit->text.text + size, sizeof edit->text.text - size, "%s",
                   serves ? "" : " ms");
    char *point = strchr(edit->text.text, '.');
    if (point && header->has_decimal_comma)
        *point = ',';
}

/* The column that a field has, or gets; NOT_FOUND for neither. */
static size_t column_of(const struct header *header, field_set added, size_t field)
{
    if (!(added & bit_of(field)))
        return header->columns[field];
    return header->count + (size_t)__builtin_popcountll(added & (bit_of(field) - 1));
}

static bool add_edit(struct editor *editor, struct cell_edit edit)
{
    if (!RESERVE(editor->edits, editor->capacity, editor->count + 1))
        return false;
    editor->edits[editor->count++] = edit;
    return true;
}

/* An arrival table has further rows of a task, in which an empty cell repeats the first. */
static bool edit_row(struct editor *editor, const struct subject *subject, const struct row *row,
                     size_t id)
{
    const struct system *proposal = editor->proposals[subject->index];
    const field_set added = editor->added[row->origin];
    for (size_t i = 0; i < COUNT_OF(edited_fields); i++) {
        const size_t field = edited_fields[i];
        const bool is_new = added & bit_of(field);
        struct cell_edit edit = {row->header, row->line, column_of(row->header, added, field),
                                 .text = plain_value(proposal, id, field)};
        const bool repeats = row != subject->rows[id] && opam_cell_is_blank(row, field);
        if (!is_new &&
            (edit.column == NOT_FOUND || repeats || !changes(subject, proposal, id, field)))
            continue;
        if (field == FIELD_FINAL_REGION)
            style_time(&edit, row, field);
        else if (field != FIELD_NEW_CAN_ID && field != FIELD_PRIORITY_NAME)
            edit.text = styled_integer(subject, row, id, field, edit.text);
        if (!add_edit(editor, edit))
            return false;
    }
    return true;
}

typedef bool subject_step(struct editor *editor, const struct subject *subject,
                          struct error *error);

/* The names of CMSIS stand in the priorities' own cells, so they need no column. */
static bool find_missing_columns(struct editor *editor, const struct subject *subject,
                                 struct error *error)
{
    (void)error;
    for (size_t id = 0; id < subject->system->task_count; id++) {
        const struct row *row = subject->rows[id];
        for (size_t i = 0; edited_fields[i] != FIELD_PRIORITY_NAME; i++)
            if (!header_has(row->header, edited_fields[i]) &&
                changes(subject, editor->proposals[subject->index], id, edited_fields[i]))
                editor->added[row->origin] |= bit_of(edited_fields[i]);
    }
    return true;
}

static bool edit_subject(struct editor *editor, const struct subject *subject, struct error *error)
{
    const struct row_group *group = &editor->before.tasks.groups[subject->index];
    for (const struct row *row = group->rows; row < group->rows + group->count; row++) {
        struct number_text buffer;
        const size_t id = opam_names_find(&subject->task_names,
                                          opam_plain_number(cell_text(row, FIELD_TASK), &buffer));
        if (id != NOT_FOUND && !edit_row(editor, subject, row, id))
            return FAIL_MEMORY(error);
    }
    return true;
}

static bool add_titles(struct editor *editor, struct error *error)
{
    for (size_t i = 0; i < editor->before.tasks.header_count; i++) {
        const struct header *header = editor->before.tasks.headers[i];
        for (size_t column = 0; column < header->count; column++)
            if (header->matches[column].field != NOT_FOUND &&
                (editor->added[i] & bit_of(header->matches[column].field)) &&
                opam_same_title(header->titles[column],
                                opam_task_schema.specs[header->matches[column].field].name))
                return FAIL(error,
                            "%s:%zu: --edit needs the title \"%.60s\", and that column is not "
                            "read; rename it",
                            header->file, header->line, header->titles[column]);
        for (size_t field = 0; field < FIELD_SETTINGS; field++) {
            struct cell_edit title = {header, header->line,
                                      column_of(header, editor->added[i], field)};
            (void)snprintf(title.text.text, sizeof title.text.text, "%s",
                           opam_task_schema.specs[field].name);
            if ((editor->added[i] & bit_of(field)) && !add_edit(editor, title))
                return FAIL_MEMORY(error);
        }
    }
    return true;
}

static bool keeps_other_cells(const struct row *before, const struct row *after)
{
    const struct header *header = before->header;
    bool same = after->line == before->line && after->header->count >= header->count;
    for (size_t column = 0; same && column < header->count; column++) {
        bool is_edited = false;
        for (size_t i = 0; i < COUNT_OF(edited_fields); i++)
            is_edited |= header->fields[column] == edited_fields[i];
        same = after->header->fields[column] == header->fields[column] &&
               (is_edited || strcmp(before->cells[column], after->cells[column]) == 0);
    }
    return same;
}

static bool confirm_subject(struct editor *editor, const struct subject *subject,
                            struct error *error)
{
    const struct system *system = subject->system;
    const struct system *proposal = editor->proposals[subject->index];
    const struct row_group *before = &editor->before.tasks.groups[subject->index];
    const struct row_group *after = &subject->source->tasks.groups[subject->index];
    if (before->count != after->count || system->task_count != proposal->task_count)
        return FAIL(error, "it has other rows");
    for (size_t i = 0; i < before->count; i++)
        if (!keeps_other_cells(&before->rows[i], &after->rows[i]))
            return FAIL(error, "line %zu reads differently", before->rows[i].line);
    if (system->highest != proposal->highest ||
        (system->handler_count > 0 && system->isr_highest != proposal->isr_highest) ||
        system->ties != proposal->ties || system->cores != proposal->cores)
        return FAIL(error, "its settings differ; state --highest, --ties and --cores");
    for (size_t id = 0; id < system->task_count; id++)
        for (size_t i = 0; edited_fields[i] != FIELD_NEW_CAN_ID; i++)
            if (strcmp(plain_value(system, id, edited_fields[i]).text,
                       plain_value(proposal, id, edited_fields[i]).text) != 0 ||
                system->given.order[id] != proposal->given.order[id])
                return FAIL(error, "\"%.60s\" has another %s", system->tasks[id].name,
                            opam_task_schema.specs[edited_fields[i]].name);
    return true;
}

static bool for_each_subject(struct editor *editor, const struct subject_source *source,
                             subject_step *step, struct error *error)
{
    bool ok =
        source->tasks.count == editor->before.tasks.count || FAIL(error, "it has other subjects");
    for (size_t i = 0; ok && i < source->tasks.count; i++) {
        struct subject subject = {0};
        ok = opam_subject_build(&subject, source, i, &(struct warnings){0}, error) &&
             step(editor, &subject, error);
        opam_subject_free(&subject);
    }
    return ok;
}

static bool read_sheet(struct subject_source *source, struct sheet_text sheet, const char *path,
                       struct error *error)
{
    FILE *file = fmemopen(sheet.bytes, sheet.size, "r");
    if (!file)
        return FAIL_MEMORY(error);
    const bool ok = opam_read_tasks(&source->tasks, file, path, error);
    (void)fclose(file);
    return ok;
}

bool opam_edit_sheet(struct sheet_text *edited, struct sheet_text sheet, const char *path,
                     const struct subject_source *source, struct system *const *proposals,
                     struct error *error)
{
    struct subject_source after = *source;
    after.tasks = (struct catalog){.hints = source->tasks.hints};
    struct editor editor = {after, proposals};
    struct catalog *tasks = &editor.before.tasks;
    bool ok = read_sheet(&editor.before, sheet, path, error);
    editor.added = ARENA_NEW(&tasks->arena, field_set, tasks->header_count);
    ok = ok && (editor.added || FAIL_MEMORY(error)) &&
         for_each_subject(&editor, &editor.before, find_missing_columns, error) &&
         for_each_subject(&editor, &editor.before, edit_subject, error) &&
         add_titles(&editor, error) &&
         (opam_splice_cells(edited, sheet, editor.edits, editor.count) || FAIL_MEMORY(error));
    if (ok && !(read_sheet(&after, *edited, path, error) &&
                for_each_subject(&editor, &after, confirm_subject, error))) {
        opam_error_prefix(
            error, "--edit writes nothing, since the result would not read back as the proposal: ");
        ok = false;
    }
    free(editor.edits);
    opam_catalog_free(tasks);
    opam_catalog_free(&after.tasks);
    return ok;
}
