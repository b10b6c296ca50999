/* A task on its core, where jobs wait, or are blocked while the core runs below their level. */
#ifndef OPAM_ANALYSIS_SUSPENSION_H
#define OPAM_ANALYSIS_SUSPENSION_H

#include "analysis/holdups.h"
#include "analysis/level_demand.h"
#include "analysis/trial.h"

/* What stands in for a level in one task's busy window. */
struct suspension {
    struct level_demand demand;
    struct charges charges; /* the demand's streams: those of the level, then the further ones */
    size_t level_streams;
    struct holdups holdups;
    ticks cost;                /* of one of the task's jobs, with all the time that it loses */
    struct stretch lower_naps; /* what a job loses to naps of lower tasks, and the longest's */
    struct charges remote;     /* scratch: what delays a holder on another core */
    bool *choices;             /* scratch, by stream */
    bool is_used;              /* a bound has rested on others since this was cleared */
};

/* Null if no level of the system can suspend, or if memory runs out. */
struct suspension *opam_suspension_new(const struct core_scratch *scratch, struct arena *arena);
/* Opens the level, and returns it or else the suspension's demand for this task. */
struct level_demand *opam_open_level_for(struct core_scratch *scratch, struct trial trial,
                                         priority_level at);

#endif
