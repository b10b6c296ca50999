/* Takes one assignment for a subject out of a front table. */
#include "bin/assign/parts.h"
#include "priority/mend.h"
#include "table/results/front_table.h"

/* Numbers are equal by value, and other labels by their text. */
static bool label_fits(const char *wanted, const char *label)
{
    int64_t number = 0;
    return !wanted || strcmp(wanted, label) == 0 ||
           (opam_integer_parse(wanted, '.', &number) &&
            strcmp(integer_text(number).text, label) == 0);
}

struct matches {
    size_t count, first;
    bool differ;
};

static struct matches find_rows(const struct listed_orders *orders, const struct system *system,
                                struct front_choice choice, bool only_picked)
{
    const struct solution *rows = orders->front.rows;
    struct matches matches = {0};
    for (size_t i = 0; i < orders->front.count; i++) {
        if (!label_fits(choice.run, orders->labels[i].run) ||
            !label_fits(choice.solution, orders->labels[i].solution) ||
            (only_picked && !orders->picked[i]))
            continue;
        matches.first = matches.count++ == 0 ? i : matches.first;
        matches.differ |= opam_assignment_hash(system, &rows[i].assignment) !=
                          opam_assignment_hash(system, &rows[matches.first].assignment);
    }
    return matches;
}

static bool choose_row(const struct listed_orders *orders, const struct system *system,
                       struct front_choice choice, struct matches *matches, struct error *error)
{
    *matches = find_rows(orders, system, choice, false);
    if (matches->count == 0) {
        opam_error_set(error, "no row of %.60s has", system->name);
        if (choice.run)
            opam_error_append(error, " run %.60s%s", choice.run, choice.solution ? " and" : "");
        if (choice.solution)
            opam_error_append(error, " solution %.60s", choice.solution);
        return false;
    }
    if (choice.solution || matches->count == 1)
        return true;
    *matches = find_rows(orders, system, choice, true);
    return matches->count > 0 ||
           FAIL(error, "no row of %.60s is picked; name one with --solution", system->name);
}

static void take_row(const struct listed_orders *orders, const struct system *system,
                     struct matches matches, struct assignment *assignment,
                     const struct warnings *warnings)
{
    const struct solution_id *label = &orders->labels[matches.first];
    const struct assignment *listed = &orders->front.rows[matches.first].assignment;
    if (matches.differ)
        opam_warn(warnings,
                  "%.200s: %zu rows of the front fit; taking the first (method %.60s, run %.60s, "
                  "solution %.60s); --run names another run",
                  system->name, matches.count, label->method, label->run, label->solution);
    opam_assignment_copy(assignment, system, listed);
    opam_order_honour_above(system, assignment->order);
    const bool breaks_above = !order_equal(assignment->order, listed->order, system->task_count);
    const struct priority_rules rules = priority_rules_of(system);
    opam_mend_assignment(&rules, assignment);
    bool differs = !order_equal(assignment->order, listed->order, system->task_count);
    /* A front need not say which handlers are equal. */
    for (size_t rank = system->handler_count; rank < system->task_count; rank++)
        differs |= level_at(listed, rank) != level_at(assignment, rank);
    if (breaks_above || differs)
        opam_warn(warnings, "%.200s: the front's order %s; the front's figures no longer apply",
                  system->name,
                  breaks_above ? "breaks the above column, so tasks were moved up"
                               : "does not fit the table's levels, handlers or background tasks, "
                                 "so it was changed");
}

bool choose_from_front(const struct row_group *rows, const struct subject *subject,
                       struct front_choice choice, struct assignment *assignment,
                       const struct warnings *warnings, struct error *error)
{
    struct listed_orders orders = {0};
    struct matches matches;
    const bool listed = opam_list_orders(&orders, rows, subject, warnings, error);
    const bool chosen = listed && choose_row(&orders, subject->system, choice, &matches, error);
    if (chosen)
        take_row(&orders, subject->system, matches, assignment, warnings);
    else if (listed)
        opam_error_prefix(error, "%s: ", rows->rows[0].header->file);
    opam_listed_orders_free(&orders);
    return chosen;
}
