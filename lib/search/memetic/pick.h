/* Keeps a pick from changing more than it pays for. Each further violation, and each task moved
 * from the given order, must improve fs by a thousandth. */
#ifndef OPAM_SEARCH_MEMETIC_PICK_H
#define OPAM_SEARCH_MEMETIC_PICK_H

#include "search/memetic/local_search.h"

struct pick_request {
    struct local_search *search;       /* on the whole tests */
    const struct workload_set *sample; /* estimates which steps are worth a full score */
    double other_fs;                   /* of the other cores */
    int64_t most_work;
};

/* Replaces the pick of the search's exported front by one that changes less, and that is as safe
 * and has no more soft misses. Should it be safer, it is offered to the archive as well. */
bool opam_simplify_pick(const struct pick_request *request, struct front *front);
/* The same among the rows of a front alone. */
void opam_simplify_pick_within(const struct priority_rules *rules, struct front *front);

#endif
