/* One task set in the making, and the steps that make it. */
#ifndef OPAM_SYNTH_DRAFT_H
#define OPAM_SYNTH_DRAFT_H

#include <float.h>
#include <math.h>

#include "model/order.h"
#include "synth/generator.h"

/* A share of a tick that is only the error of floating point. */
#define NOISE 1e-7
/* How far a set's load may fall short of the recipe's. */
#define LOAD_TOLERANCE 0.002

enum { LONGEST_CHAIN = 5, MOST_PERIODS_TO_DEADLINE = 4 };

/* Until the last step, a triggered task has the gaps of its chain's first task. */
struct set_draft {
    const struct recipe *recipe;
    uint64_t number;
    struct random random;
    struct system *system;
};

/* Each has random numbers of its own, so that adding one leaves the others as they were. */
enum extra { EXTRA_JITTER, EXTRA_CHAINS, EXTRA_CHAIN_DEADLINES, EXTRA_OFFSETS, EXTRA_WAITS };

static inline struct random random_for(const struct set_draft *draft, enum extra extra)
{
    return random_seeded(draft->recipe->seed, STREAM_JITTER,
                         draft->number + ((uint64_t)extra << 32));
}

/* Rounds down, after making up for a factor such as 1.15 whose double is slightly too small. */
static inline double stretched(ticks period, double factor)
{
    return floor((double)period * factor * (1 + 2 * DBL_EPSILON));
}

static inline void set_period(struct task *task, ticks period)
{
    task->deadline = task->min_gap = task->max_gap = period;
    task->period = (struct ratio){period, 1};
}

/* In automotive.c. Fills the arrays, of MAX_TASKS each, and returns the count, or 0 on failure. */
size_t opam_draw_runnables(struct set_draft *draft, ticks *periods, ticks *wcets,
                           struct error *error);

/* In extras.c. Links tasks that have one period, or none yet, from the earlier row to the later. */
bool opam_draw_chains(struct set_draft *draft, struct error *error);
/* Aperiodic tasks, deadlines, jitter, offsets, locks and waits. The system's arena records a
 * failure. */
void opam_draw_extras(struct set_draft *draft);

#endif
