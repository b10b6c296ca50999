/* Intervals and tests over subjects, against closed forms, printed tables and plain counting. */
#include <math.h>

#include "base/random.h"
#include "stats/distributions.h"
#include "stats/paired.h"
#include "stats/summary.h"
#include "support/suite.h"

#define EXPECT_NEAR(actual, expected, slack)                                                       \
    EXPECT(fabs((actual) - (expected)) <= (slack)*fabs(expected), "%.17g, not %.17g", (actual),    \
           (double)(expected))

START_TEST(critical_values_match_closed_forms)
{
    const double alphas[] = {0.9, 0.5, 0.05, 0.001, 1e-9};
    for (size_t i = 0; i < COUNT_OF(alphas); i++) {
        const double alpha = alphas[i];
        const double z = opam_critical_normal(alpha);
        EXPECT_NEAR(erfc(z / sqrt(2)), alpha, 1e-12);
        EXPECT_NEAR(opam_critical_t(alpha, 1), 1 / tan(M_PI * alpha / 2), 1e-12);
        EXPECT_NEAR(opam_critical_t(alpha, 2), (1 - alpha) * sqrt(2 / (alpha * (2 - alpha))),
                    1e-12);
        EXPECT_NEAR(opam_critical_t(alpha, 3000000), z + (z * z * z + z) / 12e6, 1e-9);
        EXPECT_NEAR(opam_critical_range(alpha, 2), z * sqrt(2), 1e-10);
    }
    ck_assert(isinf(opam_critical_t(0, 5)) && opam_critical_range(1, 5) == 0);
}
END_TEST

START_TEST(critical_values_match_printed_tables)
{
    EXPECT_NEAR(opam_critical_t(0.05, 10), 2.228139, 1e-6);
    EXPECT_NEAR(opam_critical_t(0.01, 30), 2.749996, 1e-6);
    EXPECT_NEAR(opam_critical_range(0.05, 3), 3.314, 2e-4);
    EXPECT_NEAR(opam_critical_range(0.01, 10), 5.157, 2e-4);
    EXPECT_NEAR(opam_critical_range(0.05, 100), 6.085, 2e-4);
    const double five_per_cent[][2] = {{1, 3.841459}, {2, 5.991465}, {5, 11.0705}, {100, 124.3421}};
    for (size_t i = 0; i < COUNT_OF(five_per_cent); i++)
        EXPECT_NEAR(opam_chi_square_tail(five_per_cent[i][1], (size_t)five_per_cent[i][0]), 0.05,
                    1e-5);
    /* Demsar's example: four methods on 14 data sets. */
    EXPECT_NEAR(opam_critical_difference(4, 14, 0.05), 1.25, 4e-3);
}
END_TEST

START_TEST(wilson_bounds_are_where_the_score_test_turns)
{
    double values[20] = {0};
    const double z = opam_critical_normal(0.1);
    for (size_t ones = 0; ones <= 20; ones++) {
        for (size_t i = 0; i < 20; i++)
            values[i] = i < ones;
        const struct sample sample = opam_sample_of(values, 20);
        const struct interval interval = opam_wilson_interval(&sample, 0.1);
        const double ends[] = {interval.low, interval.high};
        ck_assert(0 <= ends[0] && ends[0] < ends[1] && ends[1] <= 1);
        for (size_t i = 0; i < 2; i++)
            EXPECT_NEAR(pow(sample.mean - ends[i], 2), z * z * ends[i] * (1 - ends[i]) / 20, 1e-12);
    }
}
END_TEST

static double plain_rank(const double *values, size_t count, size_t stride, double value)
{
    double rank = 0.5;
    for (size_t i = 0; i < count; i++)
        rank += (values[i * stride] < value) + (values[i * stride] == value) / 2.0;
    return rank;
}

/* The mean and variance of v, too, come from trying every way to sign the ranks. */
static void check_signed_ranks(const double *a, const double *b, size_t subjects)
{
    double sizes[12];
    bool positive[12];
    size_t count = 0;
    for (size_t i = 0; i < subjects; i++) {
        sizes[count] = fabs(a[i] - b[i]);
        positive[count] = a[i] > b[i];
        count += a[i] != b[i];
    }
    double ranks[12];
    double v = 0;
    bool tied = count < subjects;
    for (size_t i = 0; i < count; i++) {
        ranks[i] = plain_rank(sizes, count, 1, sizes[i]);
        v += positive[i] * ranks[i];
        for (size_t k = 0; k < i; k++)
            tied |= sizes[k] == sizes[i];
    }
    const double middle = (double)(count * (count + 1)) / 4;
    double exact = 0;
    double variance = 0;
    for (unsigned signs = 0; signs < 1U << count; signs++) {
        double lead = -middle;
        for (size_t i = 0; i < count; i++)
            lead += (signs >> i & 1) * ranks[i];
        exact += ldexp(fabs(lead) >= fabs(v - middle), -(int)count);
        variance += ldexp(lead * lead, -(int)count);
    }
    const double normal = v == middle ? 1 : erfc((fabs(v - middle) - 0.5) / sqrt(2 * variance));
    struct signed_rank_test test;
    ck_assert(opam_signed_rank_test(a, b, subjects, P_VALUE_EXACT, &test));
    ck_assert(test.v == v && test.p == exact && test.above + test.below == count);
    ck_assert(opam_signed_rank_test(a, b, subjects, P_VALUE_AUTO, &test));
    EXPECT_NEAR(test.p, tied ? normal : exact, 1e-12);
}

START_TEST(signed_ranks_match_plain_counting)
{
    for (uint64_t round = 0; round < 600; round++) {
        struct random random = random_seeded(1, STREAM_SEARCH, round);
        double values[24];
        for (size_t i = 0; i < 24; i++)
            values[i] = (double)random_below(&random, round % 2 ? 5 : 1000);
        check_signed_ranks(values, values + 12, 1 + random_below(&random, 12));
    }
}
END_TEST

START_TEST(signed_ranks_are_exact_below_fifty_pairs)
{
    double a[50];
    const double b[50] = {0};
    for (size_t i = 0; i < 50; i++)
        a[i] = (double)i + 1;
    struct signed_rank_test test;
    ck_assert(opam_signed_rank_test(a, b, 49, P_VALUE_AUTO, &test) && test.p == 0x1p-48);
    ck_assert(opam_signed_rank_test(a, b, 50, P_VALUE_AUTO, &test) && test.a_is_greater);
    EXPECT_NEAR(test.p, erfc(637 / sqrt(50 * 51 * 101 / 12.0)), 1e-12);
    for (size_t i = 0; i < 49; i++)
        a[i] *= (i + 1) % 4 < 2 ? 1 : -1;
    ck_assert(opam_signed_rank_test(a, b, 49, P_VALUE_AUTO, &test) && test.p > 0.8);
}
END_TEST

/* Conover's form of the statistic needs no count of ties. */
START_TEST(friedman_matches_the_variance_of_plain_ranks)
{
    for (uint64_t round = 0; round < 300; round++) {
        struct random random = random_seeded(2, STREAM_SEARCH, round);
        const size_t methods = 2 + random_below(&random, 5);
        const size_t subjects = 1 + random_below(&random, 10);
        double values[60];
        for (size_t i = 0; i < 60; i++)
            values[i] = (double)random_below(&random, 1 + round % 7);
        double ranks[6];
        double p = 0;
        ck_assert(opam_friedman_test(values, methods, subjects, ranks, &p));
        double between = 0;
        double total = 0;
        for (size_t method = 0; method < methods; method++) {
            double sum = 0;
            for (size_t i = 0; i < subjects; i++) {
                const double rank =
                    plain_rank(values + i, methods, subjects, values[method * subjects + i]);
                sum += rank;
                total += pow(rank - (double)(methods + 1) / 2, 2);
            }
            EXPECT_NEAR(ranks[method], sum / subjects, 1e-14);
            between += pow(sum - (double)(subjects * (methods + 1)) / 2, 2);
        }
        EXPECT_NEAR(
            p, total > 0 ? opam_chi_square_tail((methods - 1) * between / total, methods - 1) : 1,
            1e-12);
    }
}
END_TEST

SUITE("over subjects", critical_values_match_closed_forms, critical_values_match_printed_tables,
      wilson_bounds_are_where_the_score_test_turns, signed_ranks_match_plain_counting,
      signed_ranks_are_exact_below_fifty_pairs, friedman_matches_the_variance_of_plain_ranks)
