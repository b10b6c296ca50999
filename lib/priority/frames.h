/* The priorities of CAN frames. On a bus with one format they are the identifiers. With both they
 * are the bits in the order of arbitration: the top 11, then one that only extended frames set, and
 * then the other 18. */
#ifndef OPAM_PRIORITY_FRAMES_H
#define OPAM_PRIORITY_FRAMES_H

#include "model/system.h"

bool opam_has_both_formats(const struct system *system);
int64_t opam_greatest_frame_number(const struct system *system);
/* The identifier that a priority stands for. */
int64_t opam_frame_identifier(const struct system *system, int64_t priority);
/* Shifts the priorities, by task, as little as gives each frame of the order its own format. */
void opam_keep_frame_formats(const struct system *system, const task_id *order,
                             int64_t *priorities);

#endif
