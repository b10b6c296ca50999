/* One subject of a task or arrival table, turned into the model. */
#ifndef OPAM_TABLE_TASKS_SUBJECT_H
#define OPAM_TABLE_TASKS_SUBJECT_H

#include "model/sequence.h"
#include "table/tasks/task_columns.h"

/* What a command has read. `arrivals` is empty unless a second file gives the sequences, and
 * `settings` unless one gives each subject's. */
struct subject_source {
    struct catalog tasks, arrivals, settings;
    struct settings flags;
    bool is_only_copied; /* never simulated: lists go on past the horizon, and ties need no rule */
};

/* Points into its source, which must outlive it. */
struct subject {
    const struct subject_source *source;
    size_t index; /* there */
    struct row_group group;
    struct arena arena; /* for its rows, if they were spooled */
    struct system *system;
    struct sequence_set sequences; /* those listed; empty for a plain task table */
    struct settings settings;
    const struct row **rows;              /* the one that defines each task */
    struct names task_names;              /* numbered as the tasks are */
    struct value *values[FIELD_SETTINGS]; /* by field, then task; null without the column */
    field_set unread;        /* columns whose values the model cannot have, which count as blank */
    size_t *listed_triggers; /* by task: how many of its triggers its own cell gave; null for all */
    const char **labels;     /* by the source's label_titles; empty unless all rows agree */
    bool horizon_was_cut;
    struct warnings warnings; /* those that it was built with, for its writers */
};

/* What the table says of a task, for the fields from FIELD_TYPE up to the settings. */
static inline struct value task_value(const struct subject *subject, size_t id, size_t field)
{
    return subject->values[field] && !(subject->unread & bit_of(field))
               ? subject->values[field][id]
               : (struct value){VALUE_BLANK};
}

static inline bool task_states(const struct subject *subject, size_t id, size_t field)
{
    return task_value(subject, id, field).state != VALUE_BLANK;
}

/* settings.c: reads a table with `subject` and any settings, one row a subject. */
bool opam_read_settings(struct catalog *catalog, FILE *file, const char *path, struct error *error);
/* The settings that are stated for a subject: by flags, else by that table, else by its own rows.
 * Their `source` is not set. */
bool opam_subject_settings(struct settings *settings, const struct subject_source *source,
                           size_t index, struct error *error);

/* Builds subject `index` of source->tasks. Free it even after a failure. Up to ten errors are
 * found at once, if `warnings` has a place for them. It warns of the doubts that it finds. */
bool opam_subject_build(struct subject *subject, const struct subject_source *source, size_t index,
                        const struct warnings *warnings, struct error *error);
void opam_subject_free(struct subject *subject);
/* The subject's rows in another file: by its name, and by the labels that both have. Null, with a
 * message, if there are none. They last as long as the subject. */
const struct row_group *opam_subject_rows(const struct subject *subject, const struct catalog *side,
                                          struct error *error);
/* Gives the writer's next rows the subject's labels. */
void opam_set_subject_labels(struct writer *writer, const struct subject *subject);

/* Warns of what may be misread in the files as a whole. Building the first subject does this. */
void opam_warn_of_files(const struct subject_source *source, const struct warnings *warnings);
void opam_warn_of_doubt(const struct warnings *warnings, const struct doubt *doubt);
/* For commands that simulate: warns if the horizon was cut, or if no horizon can be enough. */
void opam_subject_warn_of_horizon(const struct subject *subject, const struct warnings *warnings);

#endif
