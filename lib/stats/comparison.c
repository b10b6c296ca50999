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
    return COMPARE(**(double *const *)left, **(double *const *)right);
}

bool opam_correct_by_holm(double *p_values, size_t count)
{
    double **rising = calloc(count + 1, sizeof *rising);
    if (!rising)
        return false;
    for (size_t i = 0; i < count; i++)
        rising[i] = &p_values[i];
    qsort(rising, count, sizeof *rising, by_p);
    double corrected = 0;
    for (size_t i = 0; i < count; i++) {
        corrected = fmax(corrected, (double)(count - i) * *rising[i]);
        *rising[i] = fmin(corrected, 1);
    }
    free(rising);
    return true;
}

static bool correct_comparisons(struct comparison *comparisons, size_t count)
{
    double *p_values = calloc(count + 1, sizeof *p_values);
    for (size_t i = 0; p_values && i < count; i++)
        p_values[i] = comparisons[i].test.p;
    const bool ok = p_values && opam_correct_by_holm(p_values, count);
    for (size_t i = 0; ok && i < count; i++)
        comparisons[i].p_holm = p_values[i];
    free(p_values);
    return ok;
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
    return correct_comparisons(comparisons, pair_count(count));
}

size_t opam_better_sample(const struct comparison *comparison, bool maximised, double alpha)
{
    if (comparison->p_holm >= alpha)
        return NOT_FOUND;
    return (comparison->a12 > 0.5) == maximised ? comparison->a : comparison->b;
}
