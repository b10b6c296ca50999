#include "model/load.h"
#include "support/fixture.h"
#include "support/suite.h"

START_TEST(exactly_full_is_not_overloaded)
{
    for (int64_t parts = 1; parts < 200; parts++) {
        struct load load = {0};
        for (int64_t i = 0; i < parts; i++)
            opam_load_add(&load, 3, (struct ratio){parts, 1});
        EXPECT(!opam_load_exceeds(&load, 3), "%d parts", (int)parts);
        opam_load_add(&load, 1, (struct ratio){MAX_TICKS, 1});
        EXPECT(opam_load_exceeds(&load, 3), "%d parts and a little", (int)parts);
    }
}
END_TEST

START_TEST(a_fraction_that_outgrows_128_bits_is_rounded)
{
    struct load load = {0};
    for (int64_t period = 1000001; period < 1000101; period++)
        opam_load_add(&load, 15000, (struct ratio){period, 1});
    ck_assert(load.inexact && opam_load_exceeds(&load, 1) && !opam_load_exceeds(&load, 2));
}
END_TEST

START_TEST(rates_and_triggered_jobs_count)
{
    struct fixture fixture;
    fixture_load(&fixture, "task,wcet,rate_hz,triggers\na,100,3,b;c\nb,50,,c\nc,25\n");
    const struct load load = opam_total_load(fixture.system);
    ck_assert(load.numerator == 3 && load.denominator == 5);
    fixture_free(&fixture);
}
END_TEST

START_TEST(a_chain_is_as_long_as_its_longest_path)
{
    struct fixture fixture;
    fixture_load(&fixture, "task,wcet,period,jitter,triggers\na,1,50,2,b;c\nb,4,,,c\nc,8,,16\n");
    ticks lengths[3];
    opam_chain_lengths(fixture.system, lengths);
    ck_assert(lengths[0] == 3 && lengths[1] == 7 && lengths[2] == 31);
    fixture_free(&fixture);
}
END_TEST

SUITE("load", exactly_full_is_not_overloaded, a_fraction_that_outgrows_128_bits_is_rounded,
      rates_and_triggered_jobs_count, a_chain_is_as_long_as_its_longest_path)
