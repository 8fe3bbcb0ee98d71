#include "special.h"

#include "kernels/kernels.h"

#include <math.h>

double pl_log_gamma(double shape)
{
    if (shape > 30.0) { /* Stirling */
        double q = 1.0 / (shape * shape);
        return (shape - 0.5) * log(shape) - shape + 0.9189385332046728 +
               (1.0 / 12.0 - q * (1.0 / 360.0 - q / 1260.0)) / shape;
    }
    double factorial = 1.0;
    for (double k = 2.0; k < shape; k++)
        factorial *= k;
    return log(factorial);
}

/* For a whole shape, each tail is a Poisson sum. Add up the smaller, from its largest term. */
pl_tails pl_gamma_tails(double shape, double log_gamma, double log_x)
{
    if (log_x > 700.0)
        return (pl_tails){1.0, 0.0};
    double x = exp(log_x), exponent = shape * log_x - x - log_gamma, sum = 1.0, term = 1.0;
    if (exponent < -100.0)
        return x < shape ? (pl_tails){0.0, 1.0} : (pl_tails){1.0, 0.0};
    if (x < shape) {
        for (double k = shape + 1.0; term > 1e-13; k++)
            sum += term *= x / k;
        sum *= exp(exponent) / shape;
        return (pl_tails){sum, 1.0 - sum};
    }
    double inverse = 1.0 / x;
    for (double k = shape - 1.0; k > 0.0 && term > 1e-13; k--)
        sum += term *= k * inverse;
    sum *= exp(exponent) * inverse;
    return (pl_tails){1.0 - sum, sum};
}

pl_tails pl_normal_tails(double z)
{
    double tail = 0.5 * erfc(fabs(z) * 0.7071067811865476);
    return z < 0.0 ? (pl_tails){tail, 1.0 - tail} : (pl_tails){1.0 - tail, tail};
}

double pl_normal_score(pl_tails tails)
{
    double p = fmin(tails.below, tails.above) / (tails.below + tails.above), z;
    pl_k->laws[PL_NORMAL].ppf(NULL, 1, &p, &z);
    return tails.below < tails.above ? z : -z;
}
