/* Binds threads and handlers to cores, by asking a method about whole systems. */
#ifndef OPAM_ASSIGN_PARTITION_H
#define OPAM_ASSIGN_PARTITION_H

#include "assign/assign.h"

enum partition_rule {
    PARTITION_FIRST_FIT,
    PARTITION_BEST_FIT,
    PARTITION_WORST_FIT,
    PARTITION_SEARCH
};

/* Null-terminated, in the order of the enum. */
extern const char *const opam_partition_names[];

struct partition_request {
    enum partition_rule rule;
    enum assign_method method;
    struct assign_effort effort; /* a search spends its budget on bindings */
};

/* Fills `cores`, by task. A task that `has_core` keeps it. False when memory runs out. */
bool opam_partition(const struct system *system, struct partition_request request, uint16_t *cores);
/* A linked clone with those cores, or null with the cause. */
struct system *opam_bind_to_cores(const struct system *system, const uint16_t *cores,
                                  struct error *error);

#endif
