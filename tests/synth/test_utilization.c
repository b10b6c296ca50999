#include <math.h>
#include <stdlib.h>

#include "stats/mann_whitney.h"
#include "support/suite.h"
#include "synth/utilization.h"

static struct arena arena;

enum { DRAWS = 8000, MOST = 4096 };

struct setting {
    size_t count;
    double total;
};

/* The chance that n uniform numbers add up to at most x (Irwin and Hall). */
static double sum_at_most(size_t n, double x)
{
    double sum = 0;
    double binomial = 1;
    for (size_t k = 0; k <= n && (double)k < x; k++) {
        sum += (k % 2 ? -1 : 1) * binomial * pow(x - (double)k, (double)n);
        binomial = binomial * (double)(n - k) / (double)(k + 1);
    }
    return sum / tgamma((double)n + 1);
}

static double density_of_sum(size_t n, double x)
{
    return sum_at_most(n - 1, x) - sum_at_most(n - 1, x - 1);
}

static double one_at_most(struct setting setting, double x)
{
    return (sum_at_most(setting.count - 1, setting.total) -
            sum_at_most(setting.count - 1, setting.total - x)) /
           density_of_sum(setting.count, setting.total);
}

/* The valid sets of a smaller cube are those of the whole cube, shrunk. */
static double all_at_most(struct setting setting, double x)
{
    return pow(x, (double)setting.count - 1) * density_of_sum(setting.count, setting.total / x) /
           density_of_sum(setting.count, setting.total);
}

static double uniform_at_most(struct setting setting, double x)
{
    (void)setting;
    return x;
}

static double exponential_at_most(struct setting setting, double x)
{
    return 1 - exp(-x * (double)setting.count / setting.total);
}

/* Kolmogorov's test, at a level of about 1 in 10,000. */
static void expect_law(double *values, size_t count, struct setting setting,
                       double (*at_most)(struct setting, double))
{
    (void)opam_sample_of(values, count);
    for (size_t i = 0; i < count; i++) {
        const double gap = fabs(at_most(setting, values[i]) - ((double)i + 0.5) / (double)count);
        EXPECT(gap < 2.2 / sqrt((double)count), "%zu tasks at %g: off by %g at %g", setting.count,
               setting.total, gap, values[i]);
    }
}

static struct utilization_sampler sampler_of(enum utilization_method method, struct setting setting)
{
    struct utilization_sampler sampler;
    struct error error;
    ck_assert_msg(
        opam_utilization_init(&sampler, method, setting.count, setting.total, &arena, &error), "%s",
        error.message);
    return sampler;
}

/* Returns the largest. */
static double draw_valid(const struct utilization_sampler *sampler, struct random *random,
                         double *values)
{
    opam_draw_utilizations(sampler, random, values);
    double sum = 0;
    double largest = 0;
    for (size_t i = 0; i < sampler->count; i++) {
        EXPECT(values[i] >= 0 && values[i] <= 1 + 1e-12, "%g is no utilisation", values[i]);
        sum += values[i];
        largest = fmax(largest, values[i]);
    }
    EXPECT(fabs(sum / sampler->total - 1) < 1e-11, "%g is not %g", sum, sampler->total);
    return largest;
}

static void check_distribution(enum utilization_method method, struct setting setting)
{
    static double first[DRAWS];
    static double last[DRAWS];
    static double largest[DRAWS];
    struct utilization_sampler sampler = sampler_of(method, setting);
    struct random random = random_seeded(1, STREAM_TASKS, setting.count);
    for (size_t i = 0; i < DRAWS; i++) {
        double values[8] = {0};
        largest[i] = draw_valid(&sampler, &random, values);
        first[i] = values[0];
        last[i] = values[setting.count - 1];
    }
    expect_law(first, DRAWS, setting, one_at_most);
    expect_law(last, DRAWS, setting, one_at_most);
    expect_law(largest, DRAWS, setting, all_at_most);
    opam_arena_free(&arena);
}

START_TEST(both_methods_are_uniform_over_the_valid_sets)
{
    static const struct setting settings[] = {{2, 0.7}, {2, 1}, {3, 1.5}, {5, 0.7},
                                              {5, 2},   {4, 3}, {8, 3.3}};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        check_distribution(UUNIFAST_DISCARD, settings[i]);
        check_distribution(RAND_FIXED_SUM, settings[i]);
    }
    check_distribution(RAND_FIXED_SUM, (struct setting){6, 5.5});
}
END_TEST

/* Among many tasks, one set is a sample of the limiting law. */
START_TEST(thousands_of_tasks_do_not_underflow)
{
    static const struct setting settings[] = {{500, 0.7},  {500, 250},   {MOST, 0.7},
                                              {MOST, 200}, {MOST, 2048}, {MOST, 4090.5}};
    static double values[MOST];
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct setting setting = settings[i];
        struct utilization_sampler sampler = sampler_of(RAND_FIXED_SUM, setting);
        struct random random = random_seeded(2, STREAM_TASKS, i);
        (void)draw_valid(&sampler, &random, values);
        const double half = (double)setting.count / 2;
        if (setting.total > half) {
            setting.total = (double)setting.count - setting.total;
            for (size_t k = 0; k < setting.count; k++)
                values[k] = 1 - values[k];
        }
        expect_law(values, setting.count, setting,
                   setting.total == half ? uniform_at_most : exponential_at_most);
        opam_arena_free(&arena);
    }
}
END_TEST

START_TEST(a_lone_task_and_full_tasks_leave_no_choice)
{
    static const struct setting settings[] = {{1, 0.3}, {1, 1}, {4, 4}};
    struct random random = random_seeded(3, STREAM_TASKS, 0);
    for (size_t i = 0; i < 2 * COUNT_OF(settings); i++) {
        const struct setting setting = settings[i / 2];
        struct utilization_sampler sampler =
            sampler_of(i % 2 ? RAND_FIXED_SUM : UUNIFAST_DISCARD, setting);
        double values[4];
        ck_assert_double_eq(draw_valid(&sampler, &random, values),
                            setting.total / (double)setting.count);
        opam_arena_free(&arena);
    }
}
END_TEST

START_TEST(the_yield_of_uunifast_is_known_beforehand)
{
    static const struct {
        struct setting setting;
        double yield;
    } cases[] = {{{20, 0.7}, 1}, {{2, 1.5}, 1.0 / 3}, {{3, 1.5}, 2.0 / 3}, {{3, 2}, 0.25}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct utilization_sampler sampler = sampler_of(UUNIFAST_DISCARD, cases[i].setting);
        ck_assert_double_eq_tol(opam_uunifast_yield(&sampler), cases[i].yield, 1e-12);
        opam_arena_free(&arena);
    }
}
END_TEST

SUITE("utilization", both_methods_are_uniform_over_the_valid_sets,
      thousands_of_tasks_do_not_underflow, a_lone_task_and_full_tasks_leave_no_choice,
      the_yield_of_uunifast_is_known_beforehand)
