/* Decides by their cells whether to read the columns whose titles may mean something else.
 * A tentative name is taken if any of its cells can be read, so that a typing error is reported.
 * A usual title is taken only if all can, and if they make sense there. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/tasks/lock_list.h"
#include "table/tasks/task_columns.h"

/* The message names no place. */
static bool is_readable(const struct row *row, size_t field, struct error *misfit)
{
    if (opam_read_value(row, field, &(struct value){0}, misfit))
        return true;
    struct error place = {""};
    opam_cell_locate(row, field, &place);
    const size_t size = min_size(strlen(place.message), strlen(misfit->message));
    memmove(misfit->message, misfit->message + size, strlen(misfit->message + size) + 1);
    return false;
}

static bool names_tasks(const struct row_group *group, const struct row *row, struct error *misfit)
{
    struct list list = list_of(cell_text(row, FIELD_PREFER));
    if (opam_lists_nothing(row, FIELD_PREFER) || !opam_list_next(&list))
        return true;
    for (size_t i = 0; i < min_size(group->count, MAX_TASKS); i++) {
        const char *name = cell_text(&group->rows[i], FIELD_TASK);
        const size_t size = strlen(name);
        if (strncmp(list.item, name, size) == 0 && strchr(" :;", list.item[size]))
            return true;
    }
    return FAIL(misfit, "\"%.60s\" names no task", cell_text(row, FIELD_PREFER));
}

static bool has_arrivals_for(const struct header *header, size_t field, struct error *misfit)
{
    return field < FIELD_DELAYS || field > FIELD_WAIT_TIMES ||
           header->schema.specs != opam_task_schema.specs || header_has(header, FIELD_ARRIVALS) ||
           FAIL(misfit, "it needs the column arrivals");
}

static bool any_cell_fits(const struct header_rows *rows, size_t field, struct error *misfit)
{
    size_t tried = 0;
    for (size_t i = 0; i < rows->count && (field != FIELD_PREFER || tried < MAX_TASKS); i++) {
        struct error later;
        const struct row *row = rows->rows[i];
        if (opam_cell_is_blank(row, field))
            continue;
        struct error *cause = tried++ == 0 ? misfit : &later;
        if (field == FIELD_PREFER ? names_tasks(rows->groups[i], row, cause)
                                  : is_readable(row, field, cause))
            return true;
    }
    return tried == 0;
}

/* A "Mutex" column may only say whether a task has one, how many, or for how long. */
static bool names_locks(const struct row *row, struct error *misfit)
{
    for (struct lock_item item = opam_locks_of(row); opam_lock_next(&item);)
        if (opam_item_has_unit(&item.name))
            return FAIL(misfit, "\"%.60s\" names no lock", cell_text(row, FIELD_RESOURCES));
    struct decimal number;
    const char *end = opam_decimal_scan(cell_text(row, FIELD_RESOURCES), ',', &number);
    return opam_lists_nothing(row, FIELD_RESOURCES) ||
           ((!end || *end) && !opam_cell_flag(row, FIELD_RESOURCES, &(bool){0}, misfit)) ||
           FAIL(misfit, "\"%.60s\" names no lock", cell_text(row, FIELD_RESOURCES));
}

static bool is_within_wcet(const struct row *row, struct error *misfit)
{
    struct decimal bcet = {0, 0};
    struct decimal wcet = {0, 0};
    return !opam_cell_time(row, FIELD_BCET, &bcet, misfit) ||
           !opam_cell_time(row, FIELD_WCET, &wcet, misfit) ||
           opam_decimal_to_double(bcet) <= opam_decimal_to_double(wcet) ||
           FAIL(misfit, "\"%.60s\" is above the wcet", cell_text(row, FIELD_BCET));
}

static bool cell_fits(const struct row *row, size_t field, struct error *misfit)
{
    struct decimal deadline = {1, 0};
    if (!is_readable(row, field, misfit))
        return false;
    if (field == FIELD_DEADLINE || field == FIELD_END_TO_END)
        return !opam_cell_time(row, field, &deadline, misfit) || deadline.digits > 0 ||
               FAIL(misfit, "it must be above 0");
    return field == FIELD_RESOURCES ? names_locks(row, misfit)
                                    : field != FIELD_BCET || is_within_wcet(row, misfit);
}

/* Loads in per cent look like cores, but cores are whole, and numbered from 0 or 1 with few gaps.
 */
static bool holds_loads(const struct header_rows *rows)
{
    bool is_used[MAX_CORES] = {false};
    int64_t used = 0;
    int64_t greatest = 0;
    if (opam_title_contains(rows->header->titles[rows->header->columns[FIELD_CORE]], "core"))
        return false;
    for (size_t i = 0; i < rows->count; i++) {
        const char *text = cell_text(rows->rows[i], FIELD_CORE);
        int64_t core = 0;
        if (!is_digit(text[0]))
            continue;
        if (!opam_integer_parse(text, ',', &core) || core >= MAX_CORES)
            return text[strspn(text, "0123456789.% ")] == '\0' ||
                   (strchr(text, ',') && rows->header->has_decimal_comma);
        used += !is_used[core];
        is_used[core] = true;
        greatest = max_i64(greatest, core);
    }
    return greatest > used + 1;
}

static bool binds_to_cores(const struct header_rows *rows, struct error *misfit)
{
    const struct reading_hints *hints = rows->header->schema.hints;
    bool was_bound = false;
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *row = rows->rows[i];
        struct value core;
        int64_t cores = MAX_CORES;
        (void)opam_read_value(row, FIELD_CORE, &core, misfit);
        (void)opam_cell_integer(row, FIELD_SETTINGS + SETTING_CORES, 1, MAX_CORES, &cores, misfit);
        const bool is_bound = core.state == VALUE_READ && core.as.integer >= 0;
        if (is_bound && core.as.integer >= cores)
            return FAIL(misfit, "there is no core %lld, as cores count from 0",
                        (long long)core.as.integer);
        if (i > 0 && rows->groups[i] == rows->groups[i - 1] && is_bound != was_bound &&
            !header_has(rows->header, FIELD_ARRIVALS) && !(hints && hints->allows_free_cores))
            return FAIL(misfit,
                        "it must bind all tasks or none, except for opam-assign --partition");
        was_bound = is_bound;
    }
    return true;
}

static bool has_sure_gap(const struct row *row)
{
    for (size_t field = 0; field < FIELD_SETTINGS; field++)
        if (spec_of(row, field)->gives_pace && !opam_cell_is_blank(row, field) &&
            header_is_sure_of(row->header, row->header->columns[field]))
            return true;
    return false;
}

static bool gives_needed_pace(const struct header_rows *rows, size_t field)
{
    for (size_t i = 0; i < rows->count; i++)
        if (!opam_cell_is_blank(rows->rows[i], field) && !has_sure_gap(rows->rows[i]))
            return true;
    return false;
}

static bool holds_only_yes_and_no(const struct header_rows *rows, size_t field)
{
    for (size_t i = 0; i < rows->count; i++)
        if (is_digit(cell_text(rows->rows[i], field)[0]) ||
            !opam_cell_flag(rows->rows[i], field, &(bool){0}, &(struct error){0}))
            return false;
    return true;
}

/* Why a column with a usual title plainly means something else, so that passing it over withholds
 * no proof; else null. */
static const char *other_meaning(const struct header_rows *rows, size_t field)
{
    if (rows->header->schema.specs[field].gives_pace && !gives_needed_pace(rows, field))
        return "it would repeat what another column says";
    if (field == FIELD_CORE && holds_loads(rows))
        return "its numbers look more like loads";
    return field == FIELD_THREAD && holds_only_yes_and_no(rows, field) ? "it holds only yes and no"
                                                                       : NULL;
}

static bool all_cells_fit(const struct header_rows *rows, size_t field, struct error *misfit)
{
    /* Tasks have no other way to arrive, so the errors in its cells are the ones to report. */
    if (rows->header->schema.specs[field].gives_pace)
        return true;
    for (size_t i = 0; i < rows->count; i++)
        if (!cell_fits(rows->rows[i], field, misfit))
            return false;
    return field != FIELD_CORE || binds_to_cores(rows, misfit);
}

static bool has_filled_rival(const struct header *header, size_t field)
{
    for (size_t column = 0; column < header->count; column++)
        if (header->matches[column].field == field && header->is_filled[column] &&
            !header->matches[column].misfit)
            return true;
    return false;
}

/* Passes over columns for the field until one fits. */
static bool try_field(const struct header_rows *rows, size_t field, struct arena *arena)
{
    const struct header *header = rows->header;
    while (header_has(header, field) && !header_is_sure_of(header, header->columns[field])) {
        const size_t column = header->columns[field];
        const bool is_usual = header->matches[column].kind == TITLE_USUAL;
        struct error misfit;
        if (header->is_filled[column] ? header->schema.specs[field].required
                                      : !has_filled_rival(header, field))
            return true;
        const char *cause = !header->is_filled[column] ? "it is empty"
                            : is_usual                 ? other_meaning(rows, field)
                                                       : NULL;
        if (!cause) {
            if (has_arrivals_for(header, field, &misfit) &&
                (is_usual ? all_cells_fit : any_cell_fits)(rows, field, &misfit))
                return true;
            cause = misfit.message;
            opam_doubt_misfit(rows, field, cause, arena);
        }
        header->matches[column].misfit = opam_arena_text(arena, cause);
        if (arena->failed)
            return false;
        opam_header_choose(header, field);
    }
    return true;
}

static bool add_row(struct header_rows *rows, const struct row_group *group, const struct row *row)
{
    if (!RESERVE(rows->rows, rows->capacity, rows->count + 1) ||
        !RESERVE(rows->groups, rows->group_capacity, rows->count + 1))
        return false;
    rows->groups[rows->count] = group;
    rows->rows[rows->count++] = row;
    return true;
}

bool opam_try_columns(struct catalog *catalog, size_t first, struct error *error)
{
    const size_t count = catalog->header_count - first;
    struct header_rows *by_header = calloc(count + 1, sizeof *by_header);
    bool ok = by_header != NULL;
    for (const struct row_group *group = catalog->groups; group < catalog->groups + catalog->count;
         group++) {
        /* The new rows stand last. A total that will be left out has no say. */
        const struct row *row = group->rows + group->count;
        const struct row *end = row - (group->count > 0 && opam_ends_in_total(group));
        if (end < row)
            end->header->may_lose_doubts = true;
        while (row > group->rows && row[-1].origin >= first)
            row--;
        for (; ok && row < end; row++)
            ok = add_row(&by_header[row->origin - first], group, row);
    }
    for (size_t i = 0; by_header && i < count; i++) {
        by_header[i].header = catalog->headers[first + i];
        for (size_t field = 0; ok && field < by_header[i].header->schema.count; field++)
            ok = try_field(&by_header[i], field, &catalog->arena);
        if (ok)
            opam_doubt_columns(&by_header[i], &catalog->arena);
        free((void *)by_header[i].rows);
        free((void *)by_header[i].groups);
    }
    free(by_header);
    return (ok && !catalog->arena.failed) || FAIL_MEMORY(error);
}
