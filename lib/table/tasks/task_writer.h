/* Writes subjects as task or arrival tables: the columns that were read, under our names and in
 * milliseconds, with `subject`, the settings that were given, and what the command adds. */
#ifndef OPAM_TABLE_TASKS_TASK_WRITER_H
#define OPAM_TABLE_TASKS_TASK_WRITER_H

#include "table/tasks/subject.h"

enum task_table_kind {
    TASKS_WITH_NEW_PRIORITIES, /* has `priority`, and neither `sequence` nor `arrivals` */
    TASKS_WITH_ARRIVALS,
    TASKS_AS_GIVEN /* nothing new, and every column that is read has our title: for
                      opam_write_given() */
};

struct layout_column {
    size_t field; /* NOT_FOUND for a column that is only carried along */
    const char *title;
    size_t namesake; /* the next carried column with this title, or NOT_FOUND */
};

/* The one header that serves all subjects of a source. */
struct task_layout {
    enum task_table_kind kind;
    field_set added; /* whether or not the source has them */
    size_t count;
    struct layout_column *columns;

    field_set fields;              /* those that have a column */
    struct names titles;           /* of the carried columns */
    size_t *first;                 /* by title: its first column */
    struct layout_source *sources; /* by header of the source */
    struct arena arena;
};

/* task_layout.c. `extra` may add FIELD_CORE, FIELD_THRESHOLD, FIELD_FINAL_REGION, and
 * FIELD_ARRIVALS with all its lists. False when memory runs out; free it either way. */
bool opam_task_layout_with(struct task_layout *layout, const struct subject_source *source,
                           enum task_table_kind kind, field_set extra);

static inline bool opam_task_layout_init(struct task_layout *layout,
                                         const struct subject_source *source,
                                         enum task_table_kind kind)
{
    return opam_task_layout_with(layout, source, kind, 0);
}

void opam_task_layout_free(struct task_layout *layout);

/* What a row of the source has for a carried column of the layout. */
void opam_write_carried(struct writer *writer, const struct task_layout *layout,
                        const struct row *row, size_t column);

/* The task table with the priorities, thresholds, final regions and cores of `applied`, from
 * opam_apply_proposal(). If the layout has arrivals, it is written for each of the sequences. */
void opam_write_applied(struct writer *writer, const struct task_layout *layout,
                        const struct subject *subject, const struct system *applied);
/* One sequence of an arrival table. */
void opam_write_sequence(struct writer *writer, const struct task_layout *layout,
                         const struct subject *subject, const struct sequence *sequence);
/* The subject as it was read: its sequences if it lists any, and else its tasks. */
void opam_write_given(struct writer *writer, const struct task_layout *layout,
                      const struct subject *subject);

#endif
