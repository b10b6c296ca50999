/* The rows of a sheet that add up the tasks, or only hold a remark. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "table/tasks/task_columns.h"

bool opam_names_total(const char *text)
{
    static const char *const words[] = {"total",  "totals", "subtotal", "sum",    "summe",
                                        "gesamt", "totale", "somme",    "\u03a3", NULL};
    if (!text[0] || is_digit(text[1]))
        return false;
    char word[16] = {0};
    memcpy(word, text, min_size(strcspn(text, " :"), sizeof word - 1));
    return opam_find_choice(word, words) != NOT_FOUND ||
           opam_same_ignoring_case(text, "grand total");
}

/* Under a title that may mean something else, a cell may be a load or another sum. */
static bool says_how_it_runs(const struct row *row)
{
    const struct header *header = row->header;
    for (size_t field = FIELD_SEQUENCE; field < TASK_FIELD_COUNT; field++)
        if (field != FIELD_WCET && !opam_cell_is_blank(row, field) &&
            !opam_names_total(cell_text(row, field)) &&
            (header_is_sure_of(header, header->columns[field]) || spec_of(row, field)->gives_pace ||
             field == FIELD_PRIORITY))
            return true;
    return false;
}

bool opam_is_summary_row(const struct row *row)
{
    const char *name = cell_text(row, FIELD_TASK);
    if (name[0] && !opam_names_total(name))
        return false;
    const bool has_wcet = !opam_cell_is_blank(row, FIELD_WCET);
    /* "sum" may be a task whose row is incomplete. */
    const bool is_plainly_total = opam_title_contains(name, "total");
    if (name[0] && !has_wcet)
        return is_plainly_total ? opam_cell_is_blank(row, FIELD_PRIORITY) : !says_how_it_runs(row);
    if (name[0])
        return is_plainly_total && !says_how_it_runs(row) &&
               !header_has(row->header, FIELD_TRIGGERS);
    bool is_labelled = false;
    bool is_read = has_wcet;
    for (size_t column = 0; column < row->header->count; column++) {
        const size_t field = row->header->fields[column];
        is_labelled |= opam_names_total(row->cells[column]);
        is_read |= field != NOT_FOUND && field != FIELD_SUBJECT && field != FIELD_CORE &&
                   !spec_of(row, field)->recent && !opam_cell_is_blank(row, field);
    }
    return is_labelled ? !says_how_it_runs(row) : !is_read;
}

static double rough_wcet(const struct row *row)
{
    struct decimal wcet = {0, 0};
    return opam_cell_time(row, FIELD_WCET, &wcet, &(struct error){0}) ? opam_decimal_to_double(wcet)
                                                                      : 0;
}

bool opam_ends_in_total(const struct row_group *group)
{
    const struct row *last = &group->rows[group->count - 1];
    /* A file of arrivals has no wcet to add up. */
    if (group->count < 3 || last->header->schema.count <= FIELD_WCET ||
        !opam_names_total(cell_text(last, FIELD_TASK)))
        return false;
    double sum = 0;
    for (const struct row *row = group->rows; row < last; row++) {
        if (strcmp(cell_text(row, FIELD_TASK), cell_text(last, FIELD_TASK)) == 0)
            return false;
        sum += rough_wcet(row);
    }
    /* A sheet may show its sum rounded. */
    return fabs(sum - rough_wcet(last)) < 0.01 * rough_wcet(last);
}
