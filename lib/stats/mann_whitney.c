#include "stats/mann_whitney.h"

#include <math.h>
#include <stdlib.h>

static int compare_values(const void *left, const void *right)
{
    return COMPARE(*(const double *)left, *(const double *)right);
}

void opam_sort_values(double *values, size_t count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, compare_values);
}

struct sample opam_sample_of(double *values, size_t count)
{
    opam_sort_values(values, count);
    /* Measured from the median, equal values give exactly their own value. */
    const long double median = values[count / 2];
    long double offset = 0;
    for (size_t i = 0; i < count; i++)
        offset += values[i] - median;
    return (struct sample){values, count, (double)(median + offset / count)};
}

static size_t skip_equal(const struct sample *sample, size_t *next, double value)
{
    const size_t start = *next;
    while (*next < sample->count && sample->values[*next] == value)
        ++*next;
    return *next - start;
}

struct pooled_ranks {
    double u;
    size_t distinct;
    wide tie_weight;                     /* the sum of t^3 - t over the groups of t equal values */
    size_t group_sizes[2 * EXACT_BELOW]; /* each t, lowest values first, as far as they fit */
};

static struct pooled_ranks rank_together(const struct sample *a, const struct sample *b)
{
    struct pooled_ranks ranking = {0};
    for (size_t i = 0, k = 0; i < a->count || k < b->count; ranking.distinct++) {
        const bool from_a = k == b->count || (i < a->count && a->values[i] < b->values[k]);
        const double value = from_a ? a->values[i] : b->values[k];
        const size_t in_a = skip_equal(a, &i, value);
        const size_t in_b = skip_equal(b, &k, value);
        const wide tied = (wide)in_a + in_b;
        ranking.u += (double)in_a * ((double)k - (double)in_b / 2);
        ranking.tie_weight += tied * tied * tied - tied;
        if (ranking.distinct < COUNT_OF(ranking.group_sizes))
            ranking.group_sizes[ranking.distinct] = in_a + in_b;
    }
    return ranking;
}

/* The orderings with each u are counted by the coefficients of the product over i = 1..m of
 * (1 - q^(n + i)) / (1 - q^i). They stay below 2^95. Returns the p of each u up to m n / 2. */
static const double *exact_p_values(size_t m, size_t n, struct arena *arena)
{
    const size_t half = m * n / 2;
    double *p_values = ARENA_NEW(arena, double, half + 1);
    if (!p_values)
        return NULL;
    wide orderings[EXACT_BELOW * EXACT_BELOW / 2] = {1};
    wide all = 1;
    for (size_t i = 1; i <= m; i++) {
        for (size_t u = half; u >= n + i; u--)
            orderings[u] -= orderings[u - n - i];
        for (size_t u = i; u <= half; u++)
            orderings[u] += orderings[u - i];
        all = all * (n + i) / i;
    }
    wide tail = 0;
    for (size_t u = 0; u <= half; u++) {
        tail += orderings[u];
        p_values[u] = fmin((double)(2 * tail) / (double)all, 1);
    }
    return p_values;
}

/* ways[k * width + w] counts the choices of k of the values ranked so far, for the sample of m,
 * that give 2 u = w. This adds the next `tied` equal values. */
static void add_tied_group(double *ways, size_t m, size_t n, size_t ranked, size_t tied)
{
    const size_t width = 2 * m * n + 1;
    /* Downwards, so that a row is read before this group adds to it. */
    for (size_t k = min_size(ranked, m) + 1; k-- > 0 && ranked - k <= n;) {
        const size_t below = ranked - k;
        double choices = 1;
        for (size_t taken = 1; taken <= min_size(tied, m - k); taken++) {
            choices = choices * (double)(tied - taken + 1) / (double)taken;
            if (below + tied - taken > n)
                continue;
            double *next = ways + (k + taken) * width + taken * (2 * below + tied - taken);
            for (size_t w = 0; w <= 2 * k * below; w++)
                next[w] += choices * ways[k * width + w];
        }
    }
}

/* The two-sided Mann-Whitney p-value, from the permutation distribution of u. */
static bool exact_p_with_ties(const struct pooled_ranks *ranking, size_t m, size_t n, double *p)
{
    const size_t width = 2 * m * n + 1;
    double *ways = calloc((m + 1) * width, sizeof *ways);
    if (!ways)
        return false;
    ways[0] = 1;
    for (size_t group = 0, ranked = 0; group < ranking->distinct; group++) {
        add_tied_group(ways, m, n, ranked, ranking->group_sizes[group]);
        ranked += ranking->group_sizes[group];
    }
    const double pairs = (double)(m * n);
    double extreme = 0;
    double all = 0;
    for (size_t w = 0; w < width; w++) {
        all += ways[m * width + w];
        if (fabs((double)w - pairs) >= fabs(2 * ranking->u - pairs))
            extreme += ways[m * width + w];
    }
    free(ways);
    *p = extreme / all;
    return true;
}

static double normal_p(const struct pooled_ranks *ranking, size_t m, size_t n)
{
    const wide count = (wide)m + n;
    const double pairs = (double)m * (double)n;
    const double variance = pairs / 12 *
                            (double)(count * count * count - count - ranking->tie_weight) /
                            (double)(count * (count - 1));
    const double excess = fabs(ranking->u - pairs / 2) - 0.5;
    return excess > 0 ? erfc(excess / sqrt(2 * variance)) : 1;
}

bool opam_mann_whitney(struct exact_tests *exact, enum p_value p_value, const struct sample *a,
                       const struct sample *b, struct u_test *test)
{
    const size_t m = min_size(a->count, b->count);
    const size_t n = max_size(a->count, b->count);
    const struct pooled_ranks ranking = rank_together(a, b);
    test->u = ranking.u;
    const bool has_ties = ranking.distinct < m + n;
    test->approximate = n >= EXACT_BELOW || (has_ties && p_value == P_VALUE_AUTO);
    if (test->approximate) {
        test->p = normal_p(&ranking, m, n);
        return true;
    }
    if (has_ties)
        return exact_p_with_ties(&ranking, m, n, &test->p);
    if (!exact->p_values[m][n])
        exact->p_values[m][n] = exact_p_values(m, n, &exact->arena);
    if (!exact->p_values[m][n])
        return false;
    const size_t u = (size_t)ranking.u;
    test->p = exact->p_values[m][n][min_size(u, m * n - u)];
    return true;
}

void opam_exact_tests_free(struct exact_tests *exact)
{
    opam_arena_free(&exact->arena);
    *exact = (struct exact_tests){0};
}
