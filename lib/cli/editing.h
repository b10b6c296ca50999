/* --edit: the proposals go into the input sheet, in place of a table of ours. */
#ifndef OPAM_CLI_EDITING_H
#define OPAM_CLI_EDITING_H

#include <pthread.h>

#include "cli/cli.h"
#include "table/edit/edit.h"

/* Starts zeroed. Without --edit, starting and finishing do nothing. */
struct editing {
    bool is_wanted;
    struct sheet_text sheet;
    struct system **proposals; /* by subject; they outlive their names, so only numbers are read */
    size_t count, capacity;
    pthread_mutex_t lock;
};

#define EDIT_OPTION(editing)                                                                       \
    {                                                                                              \
        "edit", OPTION_FLAG, &(editing).is_wanted,                                                 \
            .help = "write the input with only the changed cells new"                              \
    }

/* Keeps the input's bytes, so call it before subjects_read(). Reports its own failure. */
bool editing_start(struct cli *cli, struct editing *editing);
/* Keeps a copy of a subject's proposal. Any thread may call it. */
bool editing_add(struct editing *editing, const struct subject *subject, size_t index,
                 const struct system *applied, struct error *error);
/* Writes the sheet, if every subject has a proposal, and frees all. Reports its own failure. */
void editing_finish(struct cli *cli, struct editing *editing, const struct subject_source *source);

#endif
