/* Tells a person what a proposal changes in the table. */
#ifndef OPAM_CLI_CHANGES_H
#define OPAM_CLI_CHANGES_H

#include "cli/cli.h"
#include "priority/rules.h"
#include "table/tasks/subject.h"

/* On a watched terminal, lists the tasks whose priority, threshold or final region is no longer
 * the table's, from what to what. It says nothing of a table that had no priorities. */
void tell_changes(struct cli *cli, const struct subject *subject,
                  const struct priority_rules *rules, const struct assignment *assignment);

#endif
