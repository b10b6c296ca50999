/* What opam-assign says about an assignment that it has written. */
#ifndef OPAM_BIN_ASSIGN_REPORT_H
#define OPAM_BIN_ASSIGN_REPORT_H

#include "assign/assign.h"
#include "cli/conclusion.h"

struct assign_report {
    enum assign_method method; /* ASSIGN_COUNT for a front's row */
    enum assign_status status;
    bool check; /* what is not proved safe fails the command */
};

/* Warns if the search was cut short, if `above` is broken, and unless every hard task is proved. */
void report_assignment(struct conclusions *all, struct assign_report report,
                       struct analysis *analysis, const struct assignment *assignment);

#endif
