/* The frames of a .dbc file, its attributes that bear on timing, and a frame's time on the bus. */
#ifndef OPAM_FORMATS_CAN_H
#define OPAM_FORMATS_CAN_H

#include "formats/tree.h"

struct can_database {
    struct node *root; /* has a child "frame" for each, with an `id`, a `name` and `bytes` */
    /* By name and owner. A frame has "GenSigSendType" only if one of its signals can cause it. */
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

enum { CLASSIC_CAN_BYTES = 8, CAN_FD_BYTES = 64 };

struct can_frame {
    uint32_t id;
    bool extended, fd;
    int64_t bytes;
};

/* With the most stuff bits, and the gap before the next frame. */
struct frame_bits {
    int64_t nominal;
    int64_t data; /* those that CAN FD may send at its second rate */
};

struct frame_bits can_frame_bits(struct can_frame frame);
/* The lower key wins the bus, among standard and extended frames alike. */
int64_t can_arbitration_key(struct can_frame frame);

#endif
