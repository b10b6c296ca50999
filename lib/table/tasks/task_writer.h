/* Writes subjects as task or arrival tables: the columns that were read, under our names and in
 * milliseconds, with `subject`, the settings that were given, and what the command adds. */
#ifndef OPAM_TABLE_TASKS_TASK_WRITER_H
#define OPAM_TABLE_TASKS_TASK_WRITER_H

#include "priority/rules.h"
#include "table/tasks/task_layout.h"

/* The task table, with priorities that express the assignment, and with its thresholds and final
 * regions where the layout has such columns. */
void opam_write_proposal(struct writer *writer, const struct task_layout *layout,
                         const struct subject *subject, const struct priority_rules *rules,
                         const struct assignment *assignment);
/* The same, under the system's own rules. */
void opam_write_tasks(struct writer *writer, const struct task_layout *layout,
                      const struct subject *subject, const struct assignment *assignment);
/* One sequence of an arrival table. */
void opam_write_sequence(struct writer *writer, const struct task_layout *layout,
                         const struct subject *subject, const struct sequence *sequence);
/* The subject as it was read: its sequences if it lists any, and else its tasks. */
void opam_write_given(struct writer *writer, const struct task_layout *layout,
                      const struct subject *subject);

#endif
