/* Nesting joins the locks that can block into groups. A job that is blocked waits, in the end, for
 * a job that holds a lock of the same group and is not blocked itself. */
#ifndef OPAM_ANALYSIS_LOCK_GROUPS_H
#define OPAM_ANALYSIS_LOCK_GROUPS_H

#include "analysis/system_terms.h"

struct lock_group {
    uint32_t first; /* the lock that stands for its group; the rest is set only for that one */
    bool is_joined; /* it has several locks */
    bool has_naps, is_remote;
    bool may_not_lift; /* that last holder may run below the blocked job */
};

struct lock_groups {
    struct lock_group *locks;
    struct grouped_use {
        uint32_t group;    /* of its lock or else of one around it; NO_RESOURCE if none can block */
        bool is_outermost; /* of the job's uses in that group */
    } * uses;              /* by lock use */
};

/* False when memory runs out. */
bool opam_group_locks(struct lock_groups *groups, const struct system_terms *terms,
                      struct arena *arena);

#endif
