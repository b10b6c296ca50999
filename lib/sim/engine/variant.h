/* The engine is written once, and compiled several times. Each variant lists the features that it
 * supports in VARIANT_FEATURES, so that the compiler drops the code for all others. */
#ifndef OPAM_SIM_ENGINE_VARIANT_H
#define OPAM_SIM_ENGINE_VARIANT_H

#include "sim/scheduler.h"

/* These need no code of their own. */
#define FREE_FEATURES                                                                              \
    ((feature_set)(FEATURE_HANDLERS | FEATURE_SWITCH_COST | FEATURE_BURSTS | FEATURE_BACKGROUND |  \
                   FEATURE_ISR_LIMIT))
#define CORE_FEATURES ((feature_set)(FEATURE_SHARED_QUEUE | FEATURE_BOUND_CORES))
#define THREAD_FEATURES ((feature_set)(FEATURE_THREADS | FEATURE_WAITS))
/* What can lift a job above its own level. */
#define LIFTING_FEATURES                                                                           \
    ((feature_set)(FEATURE_INHERIT | FEATURE_CEILING | FEATURE_SPIN | FEATURE_MASK |               \
                   FEATURE_NONPREEMPTIVE | FEATURE_THRESHOLDS | FEATURE_FINAL_REGIONS))
/* What makes one job of a task differ from the next in more than its arrival. */
#define DETAIL_FEATURES ((feature_set)(SEQUENCE_FEATURES | FEATURE_END_TO_END))
/* An observer of deals counts as a feature here. */
#define DEALS_OBSERVED ((feature_set)1 << 31)
#define EVERY_FEATURE (~(feature_set)0)

#ifndef VARIANT_FEATURES
#define VARIANT_FEATURES EVERY_FEATURE
#endif

#define HOT static inline __attribute__((always_inline))

HOT bool may_use(feature_set any)
{
    return ((VARIANT_FEATURES)&any) != 0;
}

/* All variants leave a drained scheduler in the same state. */
struct engine_variant {
    feature_set supported;
    void (*feed)(struct scheduler *scheduler, struct arrivals arrivals);
    void (*advance)(struct scheduler *scheduler, ticks until);
};

extern const struct engine_variant opam_independent_one_core, opam_independent_shared_queue,
    opam_any_on_one_core, opam_plain_locks_shared_queue, opam_shared_queue, opam_bound_cores,
    opam_any_system;

#endif
