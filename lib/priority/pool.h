/* The numbers that a band of tasks may take. A number's position counts those that outrank it. */
#ifndef OPAM_PRIORITY_POOL_H
#define OPAM_PRIORITY_POOL_H

#include "model/system.h"

struct number_pool {
    size_t range_count;
    const struct number_range *ranges; /* disjoint and ascending */
    struct number_range window;        /* only their parts within this count */
    bool counts_up;                    /* from the highest priority down */
    wide size;                         /* set by opam_pool_narrow() */
};

void opam_pool_narrow(struct number_pool *pool, struct number_range window);
bool opam_pool_has(const struct number_pool *pool, int64_t number);
/* The number need not be in the pool. */
wide opam_pool_position(const struct number_pool *pool, int64_t number);
/* A position past either end gives the number at that end. The pool must not be empty. */
int64_t opam_pool_number(const struct number_pool *pool, wide position);

/* The first position that this number outranks. */
static inline wide position_below(const struct number_pool *pool, int64_t number)
{
    return opam_pool_position(pool, number) + opam_pool_has(pool, number);
}

#endif
