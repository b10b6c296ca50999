/* Takes one assignment for a subject out of a front table. */
#ifndef OPAM_BIN_FRONT_CHOICE_H
#define OPAM_BIN_FRONT_CHOICE_H

#include "model/front.h"
#include "table/tasks/subject.h"

/* Null unless the user named them. The default solution is the picked row, or the only one. */
struct front_choice {
    const char *run, *solution;
};

/* Of several rows that fit, the first is taken, with a warning if their orders differ. One that
 * is no proposal is mended, also with a warning. `assignment` has all its arrays. */
bool choose_from_front(const struct row_group *rows, const struct subject *subject,
                       struct front_choice choice, struct assignment *assignment,
                       const struct warnings *warnings, struct error *error);

#endif
