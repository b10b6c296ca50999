#include "synth/utilization.h"

#include <math.h>

/* The random numbers that UUniFast-Discard may be expected to spend on one set. */
static const double MOST_DRAWS = 4e6;

/* The valid sets form a polytope. A face of it fixes some utilisations at 0 and some at 1. It
 * splits into pyramids, each with its apex at the face's centre and a smaller face as its base. */
struct face {
    size_t zeros, ones;
};

/* Volumes are logarithms, since those of a few hundred tasks span more than a double's range. */
static double *log_volume(const struct utilization_sampler *sampler, struct face face)
{
    return &sampler->log_volumes[face.zeros * (sampler->most_ones + 1) + face.ones];
}

static size_t free_count(const struct utilization_sampler *sampler, struct face face)
{
    return sampler->count - face.zeros - face.ones;
}

static double free_sum(const struct utilization_sampler *sampler, struct face face)
{
    return sampler->total - (double)face.ones;
}

/* The log volume of the pyramids whose bases fix one more utilisation at 0. */
static double over_zeros(const struct utilization_sampler *sampler, struct face face)
{
    if (face.zeros == sampler->most_zeros)
        return -INFINITY;
    return log(free_sum(sampler, face)) +
           *log_volume(sampler, (struct face){face.zeros + 1, face.ones});
}

static double over_ones(const struct utilization_sampler *sampler, struct face face)
{
    if (face.ones == sampler->most_ones)
        return -INFINITY;
    return log((double)free_count(sampler, face) - free_sum(sampler, face)) +
           *log_volume(sampler, (struct face){face.zeros, face.ones + 1});
}

static double log_of_sum(double log_a, double log_b)
{
    const double larger = fmax(log_a, log_b);
    return isinf(larger) ? larger : larger + log1p(exp(-fabs(log_a - log_b)));
}

static void measure_faces(const struct utilization_sampler *sampler)
{
    for (size_t zeros = sampler->most_zeros + 1; zeros-- > 0;) {
        for (size_t ones = sampler->most_ones + 1; ones-- > 0;) {
            const struct face face = {zeros, ones};
            *log_volume(sampler, face) =
                free_count(sampler, face) == 1
                    ? 0
                    : log_of_sum(over_zeros(sampler, face), over_ones(sampler, face));
        }
    }
}

double opam_uunifast_yield(const struct utilization_sampler *sampler)
{
    if (!sampler->log_volumes)
        return sampler->count == 1;
    /* In the same unit, the simplex that UUniFast draws from measures total^(count - 1). */
    return exp(sampler->log_volumes[0] - (double)(sampler->count - 1) * log(sampler->total));
}

bool opam_utilization_init(struct utilization_sampler *sampler, enum utilization_method method,
                           size_t count, double total, struct arena *arena, struct error *error)
{
    *sampler = (struct utilization_sampler){method, count, total};
    if (total == (double)count)
        return true;
    sampler->most_ones = (size_t)total;
    sampler->most_zeros = count - 1 - sampler->most_ones;
    sampler->log_volumes =
        ARENA_NEW(arena, double, (sampler->most_zeros + 1) * (sampler->most_ones + 1));
    if (!sampler->log_volumes)
        return FAIL_MEMORY(error);
    measure_faces(sampler);
    if (method == UUNIFAST_DISCARD && opam_uunifast_yield(sampler) * MOST_DRAWS < (double)count)
        return FAIL(error,
                    "--utilization: at %g for %zu tasks, uunifast would discard nearly every draw; "
                    "use --method randfixedsum",
                    total, count);
    return true;
}

/* How far from its apex a uniform point of a pyramid lies, as a share of the height. */
static double draw_depth(struct random *random, size_t dimensions)
{
    return pow(random_unit(random), 1 / (double)dimensions);
}

/* False when the draw must be discarded. */
static bool uunifast(const struct utilization_sampler *sampler, struct random *random,
                     double *utilizations)
{
    double rest = sampler->total;
    for (size_t i = 0; i < sampler->count; i++) {
        const size_t later = sampler->count - 1 - i;
        const double next = later > 0 ? rest * draw_depth(random, later) : 0;
        utilizations[i] = rest - next;
        if (utilizations[i] > 1)
            return false;
        rest = next;
    }
    return true;
}

/* Picks a pyramid by its volume and a depth in it, and goes on within its base. */
static void rand_fixed_sum(const struct utilization_sampler *sampler, struct random *random,
                           double *utilizations)
{
    struct face face = {0, 0};
    double origin = 0; /* the point is origin + scale * (a point of the face) */
    double scale = 1;
    for (size_t i = 0; i + 1 < sampler->count; i++) {
        const size_t count = free_count(sampler, face);
        const double depth = draw_depth(random, count - 1);
        origin += scale * (1 - depth) * free_sum(sampler, face) / (double)count;
        scale *= depth;
        const bool one =
            random_chance(random, exp(over_ones(sampler, face) - *log_volume(sampler, face)));
        utilizations[i] = one ? origin + scale : origin;
        face.ones += one;
        face.zeros += !one;
    }
    utilizations[sampler->count - 1] = origin + scale * free_sum(sampler, face);
}

static void shuffle(struct random *random, double *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const size_t other = (size_t)random_below(random, i + 1);
        const double value = values[i];
        values[i] = values[other];
        values[other] = value;
    }
}

void opam_draw_utilizations(const struct utilization_sampler *sampler, struct random *random,
                            double *utilizations)
{
    if (!sampler->log_volumes) {
        for (size_t i = 0; i < sampler->count; i++)
            utilizations[i] = 1;
    } else if (sampler->method == RAND_FIXED_SUM) {
        rand_fixed_sum(sampler, random, utilizations);
        shuffle(random, utilizations, sampler->count);
    } else {
        while (!uunifast(sampler, random, utilizations))
            continue;
    }
}
