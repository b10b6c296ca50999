/* Warns where a verdict rests on a setting that the user has not stated. Both report their own
 * failure. */
#ifndef OPAM_CLI_PROOF_DOUBTS_H
#define OPAM_CLI_PROOF_DOUBTS_H

#include "cli/cli.h"
#include "table/tasks/subject.h"

/* If a hard task that is proved would not be on one of the kernels, or on a finer tick. */
void warn_of_weak_proof(struct cli *cli, const struct system *system,
                        const struct assignment *assignment);

#endif
