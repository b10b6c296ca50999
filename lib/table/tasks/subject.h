/* One subject of a task or arrival table, turned into the model. */
#ifndef OPAM_TABLE_TASKS_SUBJECT_H
#define OPAM_TABLE_TASKS_SUBJECT_H

#include "model/sequence.h"
#include "table/tasks/task_columns.h"

/* What a command has read. `arrivals` is empty unless a second file gives the sequences. */
struct subject_source {
    struct catalog tasks, arrivals;
    struct settings flags;
    bool is_only_copied; /* never simulated: lists go on past the horizon, and ties need no rule */
};

/* Points into its source, which must outlive it. */
struct subject {
    struct system *system;
    struct sequence_set sequences; /* those listed; empty for a plain task table */
    struct settings settings;
    const struct row **rows;              /* the one that defines each task */
    struct names task_names;              /* numbered as the tasks are */
    struct value *values[FIELD_SETTINGS]; /* by field, then task; null without the column */
    bool horizon_was_cut;
    struct warnings warnings; /* those that it was built with, for its writers */
};

/* What the table says of a task, for the fields from FIELD_TYPE up to the settings. */
static inline struct value task_value(const struct subject *subject, size_t id, size_t field)
{
    return subject->values[field] ? subject->values[field][id] : (struct value){VALUE_BLANK};
}

static inline bool task_states(const struct subject *subject, size_t id, size_t field)
{
    return task_value(subject, id, field).state != VALUE_BLANK;
}

/* Builds subject `index` of source->tasks. Free it even after a failure. Up to ten errors are
 * found at once, if `warnings` has a place for them. */
bool opam_subject_build(struct subject *subject, const struct subject_source *source, size_t index,
                        const struct warnings *warnings, struct error *error);
void opam_subject_free(struct subject *subject);

/* Warns of what may be misread in the files as a whole. Building the first subject does this. */
void opam_warn_of_files(const struct subject_source *source, const struct warnings *warnings);
/* For commands that simulate: warns if the horizon was cut, or if no horizon can be enough. */
void opam_subject_warn_of_horizon(const struct subject *subject, const struct warnings *warnings);

#endif
