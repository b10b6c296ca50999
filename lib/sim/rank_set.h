/* A set of ranks, in which both ends are found at once. */
#ifndef OPAM_SIM_RANK_SET_H
#define OPAM_SIM_RANK_SET_H

#include "model/system.h"

/* Starts zeroed. `occupied` has a bit for each word that is not 0. */
struct rank_set {
    uint64_t occupied;
    uint64_t words[MAX_TASKS / 64];
};

static inline void rank_set_add(struct rank_set *set, size_t rank)
{
    set->words[rank / 64] |= (uint64_t)1 << rank % 64;
    set->occupied |= (uint64_t)1 << rank / 64;
}

static inline void rank_set_remove(struct rank_set *set, size_t rank)
{
    set->words[rank / 64] &= ~((uint64_t)1 << rank % 64);
    set->occupied &= ~((uint64_t)(set->words[rank / 64] == 0) << rank / 64);
}

/* The set's ranks in [from, to] that lie in one word, as its bits. */
static inline uint64_t rank_set_part(const struct rank_set *set, size_t word, size_t from,
                                     size_t to)
{
    const uint64_t above = word == from / 64 ? ~(uint64_t)0 << from % 64 : ~(uint64_t)0;
    const uint64_t below = word == to / 64 ? ~(uint64_t)0 >> (63 - to % 64) : ~(uint64_t)0;
    return set->words[word] & above & below;
}

/* These two are for a set that is not empty. */
static inline size_t rank_set_first(const struct rank_set *set)
{
    const size_t word = (size_t)__builtin_ctzll(set->occupied);
    return word * 64 + (size_t)__builtin_ctzll(set->words[word]);
}

static inline size_t rank_set_last(const struct rank_set *set)
{
    const size_t word = 63 - (size_t)__builtin_clzll(set->occupied);
    return word * 64 + 63 - (size_t)__builtin_clzll(set->words[word]);
}

#endif
