/* The search that solves every bound's equation, and the effort that it may take. */
#ifndef OPAM_ANALYSIS_FIXED_POINT_H
#define OPAM_ANALYSIS_FIXED_POINT_H

#include "base/budget.h"
#include "base/decimal.h"

/* A step is one stream looked at. */
enum { BUDGET_FOR_BOUNDS = 1 << 26, BUDGET_FOR_TRIALS = 1 << 24, BUDGET_FOR_PROOF = 1 << 21 };

struct effort {
    struct budget budget;
    int64_t allowed; /* the present bound gives up once more than this is spent */
    bool ran_out;    /* a test has failed for that reason alone */
};

/* Each bound may take a few hundred passes over its streams, and half of what is left. */
static inline void effort_allow_bound(struct effort *effort, size_t streams)
{
    effort->allowed = effort->budget.spent + 256 * (int64_t)streams +
                      max_i64(0, budget_left(&effort->budget)) / 2;
}

static inline bool effort_is_used_up(const struct effort *effort)
{
    return effort->budget.spent > effort->allowed;
}

/* Raises `*time` to the least t with f(t) <= t, by t = f(t). Each call of f charges its own effort.
 * False if t is beyond `limit` or the effort is used up; `*time` is then a lower bound. */
static inline bool least_fixed_point(ticks (*f)(const void *equation, ticks time),
                                     const void *equation, const struct effort *effort, ticks limit,
                                     ticks *time)
{
    while (*time <= limit && !effort_is_used_up(effort)) {
        const ticks next = f(equation, *time);
        if (next <= *time)
            return true;
        *time = next;
    }
    return false;
}

#endif
