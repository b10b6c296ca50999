#include "stats/comparison.h"

#include <math.h>
#include <stdlib.h>

/* In whole numbers, so that an effect exactly on a threshold reaches it. */
static enum effect_size effect_of(double u, double pairs)
{
    static const int thousandths[] = {147, 330, 474};
    const wide lead = (wide)fabs(2 * u - pairs);
    enum effect_size effect = EFFECT_NEGLIGIBLE;
    while (effect < EFFECT_LARGE && 1000 * lead >= thousandths[effect] * (wide)pairs)
        effect++;
    return effect;
}

static int by_p(const void *left, const void *right)
{
    const struct comparison *one = left;
    const struct comparison *other = right;
    return (one->test.p > other->test.p) - (one->test.p < other->test.p);
}

static int by_pair(const void *left, const void *right)
{
    const struct comparison *one = left;
    const struct comparison *other = right;
    return ORDER_BY(COMPARE(one->a, other->a), COMPARE(one->b, other->b));
}

static void correct_by_holm(struct comparison *comparisons, size_t count)
{
    qsort(comparisons, count, sizeof *comparisons, by_p);
    double corrected = 0;
    for (size_t i = 0; i < count; i++) {
        corrected = fmax(corrected, (double)(count - i) * comparisons[i].test.p);
        comparisons[i].p_holm = fmin(corrected, 1);
    }
    qsort(comparisons, count, sizeof *comparisons, by_pair);
}

bool opam_compare_samples(struct exact_tests *exact, enum p_value p_value,
                          const struct sample *samples, size_t count,
                          struct comparison *comparisons)
{
    struct comparison *next = comparisons;
    for (size_t a = 0; a < count; a++) {
        for (size_t b = a + 1; b < count; b++) {
            struct u_test test;
            if (!opam_mann_whitney(exact, p_value, &samples[a], &samples[b], &test))
                return false;
            const double pairs = (double)samples[a].count * (double)samples[b].count;
            *next++ = (struct comparison){a, b, test, .a12 = test.u / pairs,
                                          .effect = effect_of(test.u, pairs)};
        }
    }
    correct_by_holm(comparisons, pair_count(count));
    return true;
}

size_t opam_better_sample(const struct comparison *comparison, bool maximised, double alpha)
{
    if (comparison->p_holm >= alpha)
        return NOT_FOUND;
    return (comparison->a12 > 0.5) == maximised ? comparison->a : comparison->b;
}
