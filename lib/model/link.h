/* Linking: what is derived once a system's tasks and settings are filled in. */
#ifndef OPAM_MODEL_LINK_H
#define OPAM_MODEL_LINK_H

#include "model/system.h"

/* The first step of linking, for a reader that needs `trigger_order` early. It refuses cycles of
 * `triggers` and of `above`. */
bool opam_system_sort_triggers(struct system *system, struct link_fault *fault,
                               struct error *error);
/* Derives the fields that system.h and task.h mark. It refuses those cycles, sections and waits
 * that cannot be, locks that can deadlock, and rules that have no meaning with `overlap`. */
bool opam_system_link(struct system *system, struct link_fault *fault, struct error *error);

#endif
