#include "stats/summary.h"

#include <math.h>

#include "stats/distributions.h"

double opam_quantile(const struct sample *sample, double share)
{
    const double place = share * (double)(sample->count - 1);
    const double *below = &sample->values[(size_t)place];
    const double part = place - floor(place);
    return part == 0 || below[0] == below[1] ? below[0] : (1 - part) * below[0] + part * below[1];
}

struct interval opam_student_interval(const struct sample *sample, double alpha)
{
    if (sample->count < 2)
        return (struct interval){NAN, NAN};
    const long double mean = sample->mean;
    long double squares = 0;
    for (size_t i = 0; i < sample->count; i++)
        squares += (sample->values[i] - mean) * (sample->values[i] - mean);
    const double reach = opam_critical_t(alpha, sample->count - 1) *
                         (double)sqrtl(squares / sample->count / (sample->count - 1));
    return (struct interval){sample->mean - reach, sample->mean + reach};
}

struct interval opam_wilson_interval(const struct sample *sample, double alpha)
{
    const double z = opam_critical_normal(alpha);
    const double n = (double)sample->count;
    const double share = sample->mean;
    const double middle = (n * share + z * z / 2) / (n + z * z);
    const double reach = z * sqrt(n * share * (1 - share) + z * z / 4) / (n + z * z);
    return (struct interval){share == 0 ? 0 : middle - reach, share == 1 ? 1 : middle + reach};
}
