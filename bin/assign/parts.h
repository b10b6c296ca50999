/* The parts of opam-assign: a front's row as the assignment, and what is said about the result. */
#ifndef OPAM_BIN_ASSIGN_PARTS_H
#define OPAM_BIN_ASSIGN_PARTS_H

#include "assign/assign.h"
#include "cli/conclusion.h"
#include "table/tasks/subject.h"

/* Null unless the user named them. The default solution is the picked row, or the only one. */
struct front_choice {
    const char *run, *solution;
};

/* Of several rows that fit, the first is taken, with a warning if their orders differ. One that
 * is no proposal is mended, also with a warning. `assignment` has all its arrays. */
bool choose_from_front(const struct row_group *rows, const struct subject *subject,
                       struct front_choice choice, struct assignment *assignment,
                       const struct warnings *warnings, struct error *error);

struct assign_report {
    enum assign_method method; /* ASSIGN_COUNT for a front's row */
    enum assign_status status;
    bool check; /* what is not proved safe fails the command */
};

/* Warns if the search was cut short, if `above` is broken, and unless every hard task is proved. */
void report_assignment(struct conclusions *all, struct assign_report report,
                       struct analysis *analysis, const struct assignment *assignment);

#endif
