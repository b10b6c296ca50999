/* What the parts of the MAST reader share. MAST ignores case, so the tree is in lower case. */
#ifndef OPAM_FORMATS_MAST_MODEL_H
#define OPAM_FORMATS_MAST_MODEL_H

#include "formats/draft.h"

/* Returns a root with a child for each object, or null after a failure. */
const struct node *mast_parse(struct import *import);

/* What an activity runs on. */
struct mast_server {
    const struct node *node, *parameters;
    const struct node *host;   /* a processor or a network */
    const struct node *policy; /* of its scheduler; in the older dialect, the host itself */
    struct decimal speed;
    bool is_network, is_interrupt;
};

struct mast_reader {
    struct draft draft;
    /* By keyword and name. A server's first two activities are under "first" and "second". */
    struct node_index objects;
    struct node_index hosts; /* numbered as cores */
};

/* The object that an attribute or an item of a list names; null after a failure. */
const struct node *mast_object(struct mast_reader *reader, const char *keyword,
                               const struct node *owner, const struct node *name);
/* A time in the model's unit, at the given speed; 0 if there is no such attribute. */
picoseconds mast_time(const struct node *node, const char *name, struct decimal speed,
                      enum rounding rounding);
/* A period or a deadline, which no speed scales. */
static inline picoseconds mast_interval(const struct node *node, const char *name)
{
    return mast_time(node, name, UNDIVIDED, ROUND_DOWN);
}
/* Says that `node` has a type or an attribute that a task table lacks. Returns false. */
bool mast_refuse(const struct node *node, const char *what);

bool mast_read_server(struct mast_reader *reader, const struct node *activity,
                      struct mast_server *server);
/* Sets the task's `wcet` and `resources`, with the overheads of its host. */
bool mast_read_work(struct mast_reader *reader, const struct node *activity,
                    const struct mast_server *server, struct draft_task *task);
/* Adds a soft handler for one interrupt of the host's timer. Null if that costs nothing. */
struct draft_task *mast_add_timer(struct mast_reader *reader, const struct node *host,
                                  const char *name);
/* Adds the tasks of one transaction. */
void mast_read_transaction(struct mast_reader *reader, const struct node *transaction);

#endif
