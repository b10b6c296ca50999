/* The settings that are lists, which are kept as text until there is a system to apply them to:
 * `protocol`, such as "inherit;spi=ceiling", and `levels`, such as "2..5;9" or "given". */
#ifndef OPAM_TABLE_TASKS_SETTING_LISTS_H
#define OPAM_TABLE_TASKS_SETTING_LISTS_H

#include "model/system.h"
#include "table/tasks/value.h"

/* These check the text, and store the pointer in `target`, a `const char **`. */
bool opam_accept_protocols(const char *text, void *target, struct error *error);
bool opam_accept_levels(const char *text, void *target, struct error *error);

/* Walks either list, which may be null. Commas separate its items as semicolons do. */
static inline struct list setting_list(const char *text)
{
    return (struct list){.rest = text ? text : "", .separators = ";,"};
}

struct protocol_item {
    struct list lock; /* of size 0 if the item is for all other locks */
    enum protocol protocol;
};

bool opam_protocol_item(const struct list *list, struct protocol_item *item, struct error *error);
/* For an accepted text. `given` takes the numbers of the system's handlers, or of its threads.
 * False when memory runs out. */
bool opam_levels_from_text(struct number_set *levels, const char *text, struct system *system,
                           bool of_handlers);

#endif
