/* The default search's memory: the best assignment for every value of fc, safety first. */
#ifndef OPAM_SEARCH_MEMETIC_ARCHIVE_H
#define OPAM_SEARCH_MEMETIC_ARCHIVE_H

#include "model/front.h"
#include "search/memetic/tuning.h"

/* Compared field by field; less is safer. All zero when misses are allowed. */
struct risk {
    bool unproved;
    int64_t misses; /* hard ones, on the tests */
    ticks lateness; /* of the worst of those */
    int64_t attack_misses;
    ticks attack_lateness;
    bool refuted; /* a miss is possible, though no test or kept attack shows it */
};

struct elite {
    struct solution solution;
    struct risk risk;
    double spare_fs; /* on sequences beyond the tests: it decides only between equals */
};

/* Starts zeroed, but for its first two fields. */
struct archive {
    const struct system *system;
    bool keeps_fewest_soft_misses;
    size_t count, made, capacity; /* the elites from `count` to `made` only keep arrays for reuse */
    struct elite *elites;         /* from the highest fc down */
    struct elite fewest_soft_misses; /* among the safest; its order may be null */

    /* Set by opam_archive_review(): the safest elites that no other of those dominates. */
    size_t front_count, front_capacity;
    size_t *front;
    struct arena arena;
};

/* Negative if `a` is safer. */
int64_t opam_compare_risks(struct risk a, struct risk b);

/* Copies into the arrays that `to` has, or else into new ones. False if the arena has failed. */
bool opam_elite_copy(struct archive *archive, struct elite *to, const struct elite *from);

/* Whether offering the candidate would change the archive. */
bool opam_archive_wants(const struct archive *archive, const struct elite *candidate);
/* These return false when memory runs out. */
bool opam_archive_offer(struct archive *archive, const struct elite *candidate);
bool opam_archive_review(struct archive *archive);
/* Adds the reviewed front to an empty one, and picks a row. That is the one with the fewest soft
 * misses, if the archive keeps it and the front has none with as few. */
bool opam_archive_export(const struct archive *archive, struct front *front);
void opam_archive_free(struct archive *archive);

/* All rows of the reviewed front have this risk. */
static inline struct risk archive_risk(const struct archive *archive)
{
    return archive->elites[archive->front[0]].risk;
}

#endif
