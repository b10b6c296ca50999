/* Scored assignments, and the choice of one among them. */
#ifndef OPAM_MODEL_FRONT_H
#define OPAM_MODEL_FRONT_H

#include "model/assignment.h"

/* What simulations showed, summed over their jobs. */
struct outcome {
    double cost;
    int64_t hard_misses, soft_misses;
    ticks min_margin;    /* NEVER without jobs */
    ticks hard_lateness; /* of the worst hard miss, or 0 */
};

#define NO_OUTCOME ((struct outcome){.min_margin = NEVER})

static inline void outcome_add(struct outcome *sum, const struct outcome *part)
{
    sum->cost += part->cost;
    sum->hard_misses += part->hard_misses;
    sum->soft_misses += part->soft_misses;
    sum->min_margin = min_i64(sum->min_margin, part->min_margin);
    sum->hard_lateness = max_i64(sum->hard_lateness, part->hard_lateness);
}

/* The two objectives, both maximised. */
struct point {
    double fs;
    int64_t fc;
};

static inline bool point_covers(struct point a, struct point b)
{
    return a.fs >= b.fs && a.fc >= b.fc;
}

/* What is known of the hard deadlines under an assignment. */
enum safety { SAFETY_UNTESTED, SAFETY_PROVED, SAFETY_MISSES, SAFETY_ATTACKED };

struct solution {
    struct assignment assignment;
    struct point point;
    struct outcome outcome;
    enum safety safety; /* beyond what the outcome shows */
};

static inline enum safety safety_of(const struct solution *solution)
{
    return solution->outcome.hard_misses > 0 ? SAFETY_MISSES : solution->safety;
}

/* Starts zeroed, and owns its assignments. */
struct front {
    size_t count, capacity;
    struct solution *rows;
    size_t picked;
    struct arena arena; /* keeps those of dropped rows too, until the front is freed */
};

/* Minus the mean cost, to 12 significant digits: sums that differ only by rounding are equal. */
double opam_fs(double cost, size_t sequences);

/* Adds a copy of the assignment with its fc; false when memory runs out. */
bool opam_front_add(struct front *front, const struct system *system,
                    const struct assignment *assignment);
/* The same, with its score. */
bool opam_front_add_scored(struct front *front, const struct system *system,
                           const struct solution *solution);
/* Keeps the distinct, non-dominated points, from the highest fc down, and picks one. */
void opam_front_settle(struct front *front);
/* Adds a copy of a row to a settled front, as its pick. It stays even if it is dominated, and the
 * old pick goes if it was. */
bool opam_front_set_pick(struct front *front, const struct system *system,
                         const struct solution *solution);
/* The row with the fewest hard misses, then the fewest soft ones, then the nearest to the ideal
 * point of those rows, then the higher fs. */
size_t opam_pick(const struct solution *rows, size_t count);
void opam_front_free(struct front *front);

#endif
