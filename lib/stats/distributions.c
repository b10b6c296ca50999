#include "stats/distributions.h"

#include <math.h>

typedef double tail_function(double x, double parameter);

static double invert(tail_function *tail, double parameter, double alpha)
{
    if (alpha <= 0 || alpha >= 1)
        return alpha <= 0 ? INFINITY : 0;
    double low = 0;
    double high = 1;
    while (isfinite(high) && tail(high, parameter) > alpha) {
        low = high;
        high *= 2;
    }
    while (high - low > 1e-15 * high) {
        const double middle = low + (high - low) / 2;
        *(tail(middle, parameter) > alpha ? &low : &high) = middle;
    }
    return high;
}

static double normal_tails(double x, double deviation)
{
    return erfc(x / deviation * M_SQRT1_2);
}

double opam_critical_normal(double alpha)
{
    return invert(normal_tails, 1, alpha);
}

/* The regularised I_x(a, b), with y = 1 - x, by the continued fraction 8.17.22 of NIST's DLMF.
 * It converges fast for x < (a + 1) / (a + b + 2). */
static double incomplete_beta(double x, double y, double a, double b)
{
    double fraction = 1;
    double above = 1;
    double below = 0;
    for (int term = 1; term < 100000; term++) {
        const int m = term / 2;
        const double d =
            x * (term % 2 ? -(a + m) * (a + b + m) : m * (b - m)) / ((a + term - 1) * (a + term));
        above = 1 + d / above;
        below = 1 / (1 + d * below);
        fraction *= above * below;
        if (fabs(above * below - 1) < 1e-15)
            break;
    }
    return (double)expl(a * logl(x) + b * logl(y) + lgammal(a + b) - lgammal(a) - lgammal(b)) /
           (a * fraction);
}

static double t_tails(double t, double degrees)
{
    const double x = degrees / (degrees + t * t);
    const double y = 1 / (1 + degrees / (t * t));
    return x < (degrees + 2) / (degrees + 5) ? incomplete_beta(x, y, degrees / 2, 0.5)
                                             : 1 - incomplete_beta(y, x, 0.5, degrees / 2);
}

double opam_critical_t(double alpha, size_t degrees)
{
    return invert(t_tails, (double)degrees, alpha);
}

/* The greatest value is z, and not all the others lie within `range` below it. The trapezoid rule
 * is exact to rounding on so smooth a curve. */
static double range_tail(double range, double count)
{
    enum { STEPS_A_UNIT = 16, REACH = 12 };
    double sum = 0;
    for (int step = -REACH * STEPS_A_UNIT; step <= REACH * STEPS_A_UNIT; step++) {
        const double z = (double)step / STEPS_A_UNIT;
        const double below = normal_tails(-z, 1) / 2;
        const double far_below = normal_tails(range - z, 1) / 2;
        sum -= exp(-z * z / 2) * pow(below, count - 1) *
               expm1((count - 1) * log1p(-fmin(far_below / below, 1)));
    }
    return count * sum / STEPS_A_UNIT / sqrt(2 * M_PI);
}

double opam_critical_range(double alpha, size_t count)
{
    return invert(range_tail, (double)count, alpha);
}

/* Two more degrees of freedom add one term, like those of Poisson's law. */
double opam_chi_square_tail(double x, size_t degrees)
{
    if (x <= 0)
        return 1;
    double tail = degrees % 2 ? erfc(sqrt(x / 2)) : 0;
    for (size_t fewer = degrees % 2; fewer < degrees; fewer += 2)
        tail += exp((double)fewer / 2 * log(x / 2) - x / 2 - lgamma((double)fewer / 2 + 1));
    return fmin(tail, 1);
}
