/* The budget of some work, and its monitor. Work is counted in steps, never in time, so that no
 * result depends on the machine or the clock. Whoever opens a budget says what one of its steps is.
 */
#ifndef OPAM_BASE_BUDGET_H
#define OPAM_BASE_BUDGET_H

#include "base/util.h"

struct budget {
    int64_t limit, spent;
};

static inline void budget_charge(struct budget *budget, int64_t steps)
{
    budget->spent += steps;
}

/* Negative once it is overdrawn. */
static inline int64_t budget_left(const struct budget *budget)
{
    return budget->limit - budget->spent;
}

static inline bool budget_is_spent(const struct budget *budget)
{
    return budget_left(budget) <= 0;
}

/* Allows so many further steps, whatever was left. */
static inline void budget_allow(struct budget *budget, int64_t steps)
{
    budget->limit = budget->spent + steps;
}

/* How long work tells of its progress, and learns that it should stop. It may be zeroed. `proceed`
 * may be called from any of the work's threads, and once false it must stay so. */
struct monitor {
    bool (*proceed)(void *context, int64_t steps);
    void *context;
};

static inline bool monitor_step(const struct monitor *monitor, int64_t steps)
{
    return !monitor->proceed || monitor->proceed(monitor->context, steps);
}

#endif
