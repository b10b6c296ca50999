/* The part of opam_system_link() that concerns waits and shared threads. */
#ifndef OPAM_MODEL_WAITS_H
#define OPAM_MODEL_WAITS_H

#include "model/system.h"

/* For linked locks. Places and sorts each task's waits, and refuses what cannot be modelled. */
bool opam_link_waits(struct system *system, struct link_fault *fault, struct error *error);

#endif
