#include "stats/paired.h"

#include <math.h>
#include <stdlib.h>

#include "stats/distributions.h"

struct ranked {
    double value;
    size_t origin;
    size_t twice_rank; /* equal values share the mean of their ranks */
};

static int by_value(const void *left, const void *right)
{
    return COMPARE(((const struct ranked *)left)->value, ((const struct ranked *)right)->value);
}

/* Sorts and ranks. Returns the sum of t^3 - t over the groups of t equal values. */
static double rank(struct ranked *items, size_t count)
{
    qsort(items, count, sizeof *items, by_value);
    double tie_weight = 0;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].value == items[start].value)
            end++;
        for (size_t i = start; i < end; i++)
            items[i].twice_rank = start + 1 + end;
        const double tied = (double)(end - start);
        tie_weight += tied * tied * tied - tied;
    }
    return tie_weight;
}

/* Counts the ways to give the ranks signs, as far as the nearer tail reaches. */
static double exact_p(const struct ranked *items, size_t count, size_t twice_v)
{
    const size_t tail = min_size(twice_v, count * (count + 1) - twice_v);
    double ways[EXACT_BELOW * EXACT_BELOW / 2] = {1};
    for (size_t i = 0; i < count; i++)
        for (size_t sum = tail; sum >= items[i].twice_rank; sum--)
            ways[sum] += ways[sum - items[i].twice_rank];
    double extreme = 0;
    for (size_t sum = 0; sum <= tail; sum++)
        extreme += ways[sum];
    return fmin(ldexp(2 * extreme, -(int)count), 1);
}

bool opam_signed_rank_test(const double *a, const double *b, size_t subjects, enum p_value p_value,
                           struct signed_rank_test *test)
{
    struct ranked *differences = calloc(subjects + 1, sizeof *differences);
    if (!differences)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < subjects; i++)
        if (a[i] != b[i])
            differences[count++] = (struct ranked){fabs(a[i] - b[i]), i};
    const double tie_weight = rank(differences, count);
    size_t above = 0;
    size_t twice_v = 0;
    for (const struct ranked *next = differences; next < differences + count; next++) {
        above += a[next->origin] > b[next->origin];
        twice_v += a[next->origin] > b[next->origin] ? next->twice_rank : 0;
    }
    const double n = (double)count;
    const double lead = (double)twice_v / 2 - n * (n + 1) / 4;
    *test = (struct signed_rank_test){above, count - above, (double)twice_v / 2, lead > 0};
    test->approximate =
        count >= EXACT_BELOW || (p_value == P_VALUE_AUTO && (tie_weight > 0 || count < subjects));
    const double variance = n * (n + 1) * (2 * n + 1) / 24 - tie_weight / 48;
    test->p = !test->approximate ? exact_p(differences, count, twice_v)
              : fabs(lead) > 0.5 ? erfc((fabs(lead) - 0.5) / sqrt(2 * variance))
                                 : 1;
    free(differences);
    return true;
}

bool opam_friedman_test(const double *values, size_t methods, size_t subjects, double *mean_ranks,
                        double *p)
{
    struct ranked *row = calloc(methods, sizeof *row);
    if (!row)
        return false;
    for (size_t method = 0; method < methods; method++)
        mean_ranks[method] = 0;
    double tie_weight = 0;
    for (size_t subject = 0; subject < subjects; subject++) {
        for (size_t method = 0; method < methods; method++)
            row[method] = (struct ranked){values[method * subjects + subject], method};
        tie_weight += rank(row, methods);
        for (size_t i = 0; i < methods; i++)
            mean_ranks[row[i].origin] += (double)row[i].twice_rank / 2;
    }
    free(row);
    const double n = (double)subjects;
    const double k = (double)methods;
    double squares = 0;
    for (size_t method = 0; method < methods; method++) {
        squares += pow(mean_ranks[method] - n * (k + 1) / 2, 2);
        mean_ranks[method] /= n;
    }
    *p = squares > 0 ? opam_chi_square_tail(12 * squares / (n * k * (k + 1) - tie_weight / (k - 1)),
                                            methods - 1)
                     : 1;
    return true;
}

double opam_critical_difference(size_t methods, size_t subjects, double alpha)
{
    return opam_critical_range(alpha, methods) *
           sqrt((double)(methods * (methods + 1)) / (12 * (double)subjects));
}
