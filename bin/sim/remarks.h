/* What opam-sim says beside its table. */
#ifndef OPAM_SIM_REMARKS_H
#define OPAM_SIM_REMARKS_H

#include "cli/conclusion.h"

/* Puts the verdict on that simulation into words. Without --check, it mentions no bounds. */
struct conclusion conclude_simulation(const struct verdict *verdict,
                                      const struct simulation *simulation, enum check_scope scope);
/* States the settings in force. */
void describe_simulation(struct cli *cli, const struct system *system, size_t sequences);

#endif
