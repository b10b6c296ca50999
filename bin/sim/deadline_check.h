/* What opam-sim concludes from its simulations, with or without --check. */
#ifndef OPAM_CLI_DEADLINE_CHECK_H
#define OPAM_CLI_DEADLINE_CHECK_H

#include "cli/conclusion.h"
#include "sim/margins.h"
#include "table/results/front_table.h"

struct check_subject {
    const struct system *system; /* on the table's own tick, which the simulation's may not be */
    const struct assignment *assignment;
    const struct label *label; /* may be null */
    bool is_listed;            /* the user gave the sequences, and asks about these alone */
    bool check;
    const struct error *typed_flags; /* those of opam-sim that bring the same schedules back */
    unsigned useful_steps;
};

/* Names the worst job if a hard deadline is missed. That fails a check, as does a miss that only
 * the analysis knows of. False only when memory runs out. */
bool deadline_check(struct conclusions *all, const struct check_subject *subject,
                    const struct simulation *trial);
/* States the settings in force. */
void describe_simulation(struct cli *cli, const struct system *system, size_t sequences);

#endif
