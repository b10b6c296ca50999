/* The tables of opam-rta(1): bounds, their causes, and headroom. */
#ifndef OPAM_RTA_VIEWS_H
#define OPAM_RTA_VIEWS_H

#include "check/check.h"
#include "table/csv/writer.h"

/* The last columns, which all rows have if one subject may need them. */
struct rta_columns {
    bool faults, chains;
};

/* For these two, the verdict is the analysis's last. */
void write_bounds(struct writer *writer, struct analysis *analysis, const struct verdict *verdict,
                  struct rta_columns columns);
/* Of one task. Without a bound, it gets one row that gives only its deadline. */
void write_causes(struct writer *writer, struct analysis *analysis, const struct verdict *verdict,
                  task_id task, struct rta_columns columns);
void write_subject(struct writer *writer, const struct verdict *verdict);
/* False when memory runs out. The monitor counts tasks; once it stops, the rest get no row. */
bool write_task_headroom(struct writer *writer, const struct verdict *verdict,
                         struct monitor monitor);
bool write_core_headroom(struct writer *writer, const struct verdict *verdict);

#endif
