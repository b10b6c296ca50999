/* The tables of opam-rta(1): bounds, their causes, and headroom. */
#ifndef OPAM_TABLE_RESULTS_BOUND_TABLE_H
#define OPAM_TABLE_RESULTS_BOUND_TABLE_H

#include "check/check.h"
#include "table/csv/writer.h"

/* The column miss_probability is there unless `miss_chances` is null. A NaN leaves its cell empty.
 */
void opam_write_bounds(struct writer *writer, const struct verdict *verdict,
                       const double *miss_chances);
/* Of one task. Without any, it gets a row that says no more than its deadline. */
void opam_write_delays(struct writer *writer, const struct system *system, size_t task,
                       const struct delay *delays, size_t count);
void opam_write_task_headroom(struct writer *writer, const struct system *system,
                              const struct headroom *by_task);
void opam_write_core_headroom(struct writer *writer, const struct system *system,
                              const struct core_headroom *by_queue);

#endif
