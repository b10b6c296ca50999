/* A subject's rows of a front table, one combination of labels at a time. */
#ifndef OPAM_SIM_EXPERIMENTS_H
#define OPAM_SIM_EXPERIMENTS_H

#include "cli/cli.h"
#include "table/tasks/subject.h"

/* Starts zeroed. Free its arena. */
struct experiments {
    const struct subject *subject;
    const struct names *titles; /* of the front's labels */
    struct row *rest;
    size_t left;
    struct row_group current;
    struct arena arena;
};

bool experiments_open(struct experiments *all, const struct subject *subject,
                      const struct catalog *fronts, struct error *error);
/* While some rows are `left`: the next with equal labels, which it gives the command's table. */
const struct row_group *experiments_next(struct experiments *all, struct cli *cli);

#endif
