/* Decides by their cells whether to read the columns whose titles may mean something else.
 * A tentative name is taken if any of its cells can be read, so that a typing error is reported.
 * A usual title is taken only if all can, and if they make sense there. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/tasks/lock_list.h"
#include "table/tasks/task_columns.h"

/* The rows under one header, subject by subject. */
struct header_rows {
    const struct header *header;
    size_t count, capacity, group_capacity;
    const struct row **rows;
    const struct row_group **groups; /* beside them */
};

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

static bool any_cell_fits(const struct header_rows *rows, size_t field, struct error *misfit)
{
    const bool is_job_list = field == FIELD_DELAYS || field == FIELD_EXECUTIONS;
    if (is_job_list && rows->header->schema.specs == opam_task_schema.specs &&
        !header_has(rows->header, FIELD_ARRIVALS))
        return FAIL(misfit, "it needs the column arrivals");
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
        return (opam_cell_time(row, field, &deadline, misfit) && deadline.digits > 0) ||
               FAIL(misfit, "it must be above 0");
    return field == FIELD_RESOURCES ? names_locks(row, misfit)
                                    : field != FIELD_BCET || is_within_wcet(row, misfit);
}

/* Loads in per cent look like cores, but cores are numbered from 0 or 1 with few gaps. */
static bool binds_to_cores(const struct header_rows *rows, struct error *misfit)
{
    bool is_used[MAX_CORES] = {false};
    int64_t used = 0;
    int64_t greatest = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *row = rows->rows[i];
        struct value value;
        int64_t cores = MAX_CORES;
        (void)opam_read_value(row, FIELD_CORE, &value, misfit);
        const int64_t core = value.state == VALUE_READ ? value.as.integer : -1;
        (void)opam_cell_integer(row, FIELD_SETTINGS + SETTING_CORES, 1, MAX_CORES, &cores, misfit);
        if (core >= cores)
            return FAIL(misfit, "there is no core %lld, as cores count from 0", (long long)core);
        if (i > 0 && !header_has(rows->header, FIELD_ARRIVALS) &&
            strcmp(cell_text(row, FIELD_SUBJECT), cell_text(rows->rows[i - 1], FIELD_SUBJECT)) ==
                0 &&
            opam_cell_is_blank(row, FIELD_CORE) !=
                opam_cell_is_blank(rows->rows[i - 1], FIELD_CORE))
            return FAIL(misfit, "it must bind all tasks or none");
        if (core >= 0 && is_digit(cell_text(row, FIELD_CORE)[0])) {
            used += !is_used[core];
            is_used[core] = true;
            greatest = max_i64(greatest, core);
        }
    }
    return greatest <= used + 1 ||
           opam_title_contains(rows->header->titles[rows->header->columns[FIELD_CORE]], "core") ||
           FAIL(misfit, "its numbers, up to %lld, look more like loads", (long long)greatest);
}

static bool has_sure_gap(const struct row *row)
{
    for (size_t field = 0; field < FIELD_SETTINGS; field++)
        if (spec_of(row, field)->gives_pace && !opam_cell_is_blank(row, field) &&
            header_is_sure_of(row->header, row->header->columns[field]))
            return true;
    return false;
}

/* Where tasks have no other way to arrive, the errors in its cells are the ones to report. */
static bool gives_needed_pace(const struct header_rows *rows, size_t field, struct error *misfit)
{
    for (size_t i = 0; i < rows->count; i++)
        if (!opam_cell_is_blank(rows->rows[i], field) && !has_sure_gap(rows->rows[i]))
            return true;
    return FAIL(misfit, "it would repeat what another column says");
}

static bool all_cells_fit(const struct header_rows *rows, size_t field, struct error *misfit)
{
    if (rows->header->schema.specs[field].gives_pace)
        return gives_needed_pace(rows, field, misfit);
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
        struct error misfit = {"it is empty"};
        if (!header->is_filled[column]                    ? !has_filled_rival(header, field)
            : header->schema.specs[field].required        ? true
            : header->matches[column].kind == TITLE_USUAL ? all_cells_fit(rows, field, &misfit)
                                                          : any_cell_fits(rows, field, &misfit))
            return true;
        header->matches[column].misfit = opam_arena_text(arena, misfit.message);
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
        while (row > group->rows && row[-1].origin >= first)
            row--;
        for (; ok && row < end; row++)
            ok = add_row(&by_header[row->origin - first], group, row);
    }
    for (size_t i = 0; by_header && i < count; i++) {
        by_header[i].header = catalog->headers[first + i];
        for (size_t field = 0; ok && field < by_header[i].header->schema.count; field++)
            ok = try_field(&by_header[i], field, &catalog->arena);
        free((void *)by_header[i].rows);
        free((void *)by_header[i].groups);
    }
    free(by_header);
    return ok || FAIL_MEMORY(error);
}
