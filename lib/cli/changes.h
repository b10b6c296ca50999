/* Tells a person what a proposal changes in the table. */
#ifndef OPAM_CLI_CHANGES_H
#define OPAM_CLI_CHANGES_H

#include "cli/cli.h"
#include "priority/rules.h"
#include "table/tasks/subject.h"

/* Warns if equals were parted. With `lists`, on a watched terminal, it also names the tasks whose
 * priority, threshold, final region or core is no longer the table's, from what to what; but not
 * for a table that had no priorities. `applied` is from opam_apply_proposal() under those rules. */
void tell_applied(struct cli *cli, const struct subject *subject,
                  const struct priority_rules *rules, const struct system *applied, bool lists);

#endif
