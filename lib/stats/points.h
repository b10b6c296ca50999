/* Points of two objectives, both minimised. */
#ifndef OPAM_STATS_POINTS_H
#define OPAM_STATS_POINTS_H

#include <math.h>

#include "base/util.h"

struct scaled_point {
    double x, y;
};

/* Points of which none dominates another, in order: x rises and y falls, though scaling may
 * round neighbours to the same value. */
struct staircase {
    const struct scaled_point *points;
    size_t count;
};

static inline bool same_point(struct scaled_point a, struct scaled_point b)
{
    return a.x == b.x && a.y == b.y;
}

/* Unlike fmin(), it need not mind NaN, and so costs no call. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline struct scaled_point lower_corner(struct scaled_point a, struct scaled_point b)
{
    return (struct scaled_point){lesser(a.x, b.x), lesser(a.y, b.y)};
}

static inline struct scaled_point upper_corner(struct scaled_point a, struct scaled_point b)
{
    return (struct scaled_point){greater(a.x, b.x), greater(a.y, b.y)};
}

static inline double squared_distance(struct scaled_point a, struct scaled_point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static inline double distance(struct scaled_point a, struct scaled_point b)
{
    return sqrt(squared_distance(a, b));
}

/* By x, and then by y. */
void opam_sort_points(struct scaled_point *points, size_t count);
/* Copies the distinct, non-dominated ones among sorted points to `kept`, which may be the same. */
struct staircase opam_staircase_of(const struct scaled_point *sorted, size_t count,
                                   struct scaled_point *kept);
/* The same for the points of two staircases, in a third place. */
struct staircase opam_join_staircases(struct staircase a, struct staircase b,
                                      struct scaled_point *kept);
/* A shortfall, d+, is a distance in only the objectives in which a point is worse. This gives each
 * point of `from` the least square of one: its own against `to` if `own`, and else the reverse. */
void opam_least_shortfalls(struct staircase from, struct staircase to, bool own, double *least);

#endif
