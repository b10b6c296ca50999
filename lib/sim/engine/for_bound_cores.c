/* The engine for a real kernel on bound cores. */
#define VARIANT_FEATURES                                                                           \
    (~(FEATURE_SHARED_QUEUE | FEATURE_OVERLAP | THREAD_FEATURES | DEALS_OBSERVED))
#include "sim/engine/events.h"

const struct engine_variant opam_bound_cores = {VARIANT_FEATURES, feed, advance};
