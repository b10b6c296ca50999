/* Copies of a system that may be changed, for asking "what if?". */
#ifndef OPAM_MODEL_CLONE_H
#define OPAM_MODEL_CLONE_H

#include "model/system.h"

/* A linked copy, or null when memory runs out. It has its own tasks, locks and assignment, and
 * borrows only the names and the sets of numbers, so it must not outlive the original. After a
 * change to anything that linking derives from, link it again. Free it with opam_system_free(). */
struct system *opam_system_clone(const struct system *system);
/* The same with only these tasks, which are ascending and make whole threads. The others drop out
 * of `triggers` and `above`. The caller must set the given order and link it. */
struct system *opam_system_select(const struct system *system, const task_id *ids, size_t count);

/* A clone whose tick has `places` more decimal places, so every time is that many powers of ten
 * more ticks. Null also if a time would pass the limit. */
struct system *opam_system_rescale(const struct system *system, int places);

/* Sets a clone's task to the original's execution, final region and sections times `factor`, each
 * rounded up. Its waits keep their lengths. */
void opam_task_scale_work(struct task *task, const struct task *original, struct ratio factor);

static inline struct ratio multiply_ratio(struct ratio ratio, int64_t factor)
{
    const int64_t common = (int64_t)gcd_wide(factor, ratio.denominator);
    return (struct ratio){ratio.numerator * (factor / common), ratio.denominator / common};
}

#endif
