/* The assignments that the default search starts from. */
#ifndef OPAM_SEARCH_MEMETIC_SEEDS_H
#define OPAM_SEARCH_MEMETIC_SEEDS_H

#include "search/memetic/local_search.h"

/* Adds the given assignment, and then the classical methods'. */
bool opam_list_seeds(struct analysis *analysis, const struct priority_rules *rules,
                     struct front *seeds);
/* Proposes blends of the seeds that raise fc, and of two orders that suit fs. */
bool opam_propose_blends(struct local_search *search, const struct front *seeds);
/* For a handful of tasks. The run's monitor may stop it. */
bool opam_propose_every_order(struct local_search *search);

#endif
