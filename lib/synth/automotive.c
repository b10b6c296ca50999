/* The benchmark of Kramer, Ziegenbein and Hamann, "Real World Automotive Benchmarks For Free",
 * WATERS 2015. The Weibull laws are the fits of TU Dortmund's E2EEvaluation. Runnables that the
 * crank angle drives, 15% of all, are left out. */
#include "synth/draft.h"

struct runnable_class {
    int64_t period_ms;
    uint64_t share;
    double least_us, most_us;          /* of the mean execution time */
    double weibull_shape, rate_per_us; /* 0 where it is uniform */
    double least_factor, most_factor;  /* from the mean to the wcet */
};

static const struct runnable_class CLASSES[] = {
    {1, 3, 0.34, 30.11, 1.044, 0.214, 1.3, 29.11},
    {2, 2, 0.32, 40.69, 1.0607, 0.2479, 1.54, 19.04},
    {5, 2, 0.36, 83.38, 1.0082, 0.09, 1.13, 18.44},
    {10, 25, 0.21, 309.87, 1.0098, 0.0985, 1.06, 30.03},
    {20, 25, 0.25, 291.42, 1.0131, 0.1138, 1.06, 15.61},
    {50, 3, 0.29, 92.98, 1.0032, 0.0569, 1.13, 7.76},
    {100, 20, 0.21, 420.43, 1.009, 0.0945, 1.02, 8.88},
    {200, 1, 0.22, 21.95, 1.1571, 0.3706, 1.03, 4.9},
    {1000, 4, 0.37, 0.46, 0, 0, 1.84, 4.75},
};

enum { ALL_SHARES = 85, HYPERPERIOD_MS = 1000, MOST_DRAWS = 100000 };

static double draw_uniform(struct random *random, double least, double most)
{
    return least + (most - least) * random_unit(random);
}

static double draw_mean_us(const struct runnable_class *kind, struct random *random)
{
    if (kind->weibull_shape == 0)
        return draw_uniform(random, kind->least_us, kind->most_us);
    for (;;) {
        const double mean =
            pow(-log1p(-random_unit(random)), 1 / kind->weibull_shape) / kind->rate_per_us;
        if (mean >= kind->least_us && mean <= kind->most_us)
            return mean;
    }
}

size_t opam_draw_runnables(struct set_draft *draft, ticks *periods, ticks *wcets,
                           struct error *error)
{
    const struct recipe *recipe = draft->recipe;
    const ticks ms = recipe->periods.most / HYPERPERIOD_MS;
    /* Loads count in ticks of work in a hyperperiod, which is exact. */
    wide room = (wide)stretched(recipe->periods.most, recipe->utilization);
    const wide tolerance = (wide)stretched(recipe->periods.most, LOAD_TOLERANCE);
    size_t count = 0;
    for (size_t draws = 0; draws < MOST_DRAWS && count < MAX_TASKS; draws++) {
        const struct runnable_class *kind = CLASSES;
        for (uint64_t roll = random_below(&draft->random, ALL_SHARES); roll >= kind->share; kind++)
            roll -= kind->share;
        const double mean_us = draw_mean_us(kind, &draft->random);
        const double factor = draw_uniform(&draft->random, kind->least_factor, kind->most_factor);
        wcets[count] = max_i64(1, llround(mean_us * factor * (double)ms / 1000));
        periods[count] = kind->period_ms * ms;
        const wide work = (wide)wcets[count] * (HYPERPERIOD_MS / kind->period_ms);
        if (work > room)
            continue;
        count++;
        if ((room -= work) <= tolerance)
            return count;
    }
    opam_error_set(error,
                   count == MAX_TASKS ? "--utilization: %g takes more than the limit of 4096 tasks"
                                      : "--utilization: no runnables add up to %g on this --tick",
                   recipe->utilization);
    return 0;
}
