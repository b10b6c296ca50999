/* The engine for a real kernel on one queue. */
#define VARIANT_FEATURES                                                                           \
    (~(FEATURE_BOUND_CORES | FEATURE_OVERLAP | THREAD_FEATURES | DEALS_OBSERVED))
#include "sim/engine/events.h"

const struct engine_variant opam_shared_queue = {VARIANT_FEATURES, feed, advance};
