/* The tables of what a simulation showed. With a label, rows say which assignment they are of. */
#ifndef OPAM_SIM_VIEWS_H
#define OPAM_SIM_VIEWS_H

#include "sim/margins.h"
#include "table/results/front_table.h"

enum view { VIEW_TASK, VIEW_TYPE, VIEW_JOB, VIEW_SLICE, VIEW_ASSIGNMENT };
extern const char *const view_names[];

/* Runs the simulation and writes any view but VIEW_ASSIGNMENT; job and slice rows stream out as
 * they end. `label` is null for the table's own priorities. False when memory runs out. */
bool write_view(struct writer *writer, enum view view, const struct simulation *simulation,
                const struct solution_id *label);

#endif
