/* The frames of a .dbc file, and those of its attributes that bear on timing. */
#ifndef OPAM_FORMATS_DBC_SYNTAX_H
#define OPAM_FORMATS_DBC_SYNTAX_H

#include "formats/tree.h"

struct can_database {
    struct node *root; /* has a child "frame" for each, with an `id`, a `name` and `bytes` */
    struct node_index attributes;
};

/* Free `attributes` even after a failure. */
bool dbc_parse(struct can_database *database, struct import *import);

/* The attribute of a frame, or of the bus for a null `frame`; else its default, or null. The node's
 * only child has the attribute's name, and its value as the file has it. */
const struct node *dbc_attribute(const struct can_database *database, const struct node *frame,
                                 const char *name);
/* The same as text, with a number looked up in the file's list of choices. Empty if there is none.
 */
const char *dbc_choice(const struct can_database *database, const struct node *frame,
                       const char *name);
/* Whether a signal of the frame is sent when it is written or changes. */
bool dbc_has_event_signal(const struct can_database *database, const struct node *frame);

#endif
