/* Quality indicators of fronts with two objectives: hypervolume (Zitzler and Thiele, 1999), GD+
 * and IGD+ (Ishibuchi et al., 2015) and spread (Deb et al., 2002), either as those define them or
 * as jMetal computed them for the paper. opam-metrics(1) sets the two side by side. */
#ifndef OPAM_STATS_INDICATORS_H
#define OPAM_STATS_INDICATORS_H

#include "base/error.h"
#include "stats/points.h"

/* At worst, each point of a run is measured against each of the reference front. */
enum { MAX_FRONT_POINTS = 20000 };

enum definitions { DEFINITIONS_TEXTBOOK, DEFINITIONS_JMETAL };

/* Which points set the scale: those of all runs, or the reference front. */
enum scale_bounds { BOUNDS_ALL, BOUNDS_FRONT };

struct scoring {
    enum definitions definitions;
    enum scale_bounds bounds;
};

enum indicator {
    INDICATOR_POINTS,
    INDICATOR_HV,
    INDICATOR_GD_PLUS,
    INDICATOR_IGD_PLUS,
    INDICATOR_SPREAD,
    INDICATOR_COUNT
};

/* At least one point, all finite and not yet scaled. Scoring overwrites them, and their count. */
struct run_front {
    struct scaled_point *points;
    size_t count;
    double indicators[INDICATOR_COUNT];
};

/* Scores all the runs of one subject, at least one, against the best points among them.
 * `*flattened` becomes an objective, 0 or 1, if several such points span under 1% of its scale. */
bool opam_score_runs(struct run_front *runs, size_t count, struct scoring scoring,
                     size_t *flattened, struct error *error);

#endif
