/* The Weibull law of z > 0 with the shape beta:  S = exp(-z^beta). */
#include "laws.h"

static term log_hazard(double z, double beta) { return (term){beta * log(z), beta / z, -beta / (z * z)}; }

static term survival(double z, double beta)
{
    if (z <= 0.0)
        return constant(0.0);
    term t = log_hazard(z, beta);
    double e = -exp(t.value);
    return chain((term){e, e, e}, t);
}

static term failure(double z, double beta)
{
    if (z <= 0.0)
        return constant(-HUGE_VAL);
    term t = log_hazard(z, beta);
    return chain(log_one_less_gumbel(t.value), t);
}

OVER_VALUES(logsf, survival)
OVER_VALUES(logcdf, failure)

static int logpdf(void *context, size_t n, const double *z, const double *beta, double *value, double *first,
                  double *second)
{
    double log_beta = 0.0;
    (void)context;
    for (size_t i = 0; i < n; i++)
        first[i] = z[i] <= 0.0 ? 0.0 : log(z[i]);
    for (size_t i = 0; i < n; i++)
        second[i] = exp(beta[i] * first[i]);
    for (size_t i = 0; i < n; i++) {
        double b = beta[i], e = second[i], inverse = z[i] <= 0.0 ? 0.0 : 1.0 / z[i];
        if (!i || b != beta[i - 1])
            log_beta = log(b);
        value[i] = z[i] <= 0.0 || e == HUGE_VAL ? -HUGE_VAL : log_beta + (b - 1.0) * first[i] - e;
        first[i] = (b - 1.0 - b * e) * inverse;
        second[i] = (1.0 - b) * (1.0 + b * e) * inverse * inverse;
    }
    return 0;
}

static int ppf(void *context, size_t n, const double *p, const double *beta, double *z)
{
    (void)context;
    for (size_t i = 0; i < n; i++)
        z[i] = pow(-log1p(-p[i]), 1.0 / beta[i]);
    return 0;
}

pinlife_shaped_law weibull3_law = {PINLIFE_SHAPED_LAW_VERSION, NULL, 1, logpdf, logsf, logcdf, ppf};
