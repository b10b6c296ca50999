/* Puts the assignments of independent cores together. How they interleave changes no schedule, but
 * fc and the violations are counted over the whole order. */
#ifndef OPAM_SEARCH_MEMETIC_MERGE_CORES_H
#define OPAM_SEARCH_MEMETIC_MERGE_CORES_H

#include "model/cores.h"
#include "model/front.h"
#include "priority/rules.h"

struct core_front {
    const struct core_part *part;
    const struct priority_rules *rules;
    const struct front *front;
};

/* Adds up to `most` unscored rows, from the highest fc to the highest fs, and last the cores'
 * picks, interleaved as in the table. False when memory runs out. */
bool opam_merge_cores(const struct priority_rules *rules, const struct core_front *cores,
                      size_t count, size_t most, struct front *merged);

#endif
