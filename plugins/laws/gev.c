/* The generalised extreme value law:  F = exp(-exp(t)),  where t = -log(1 + xi z) / xi. */
#include "laws.h"

static int outside(double z, double xi) { return xi * z <= -1.0; }

static term reduced(double z, double xi)
{
    /* The quotient restores what rounding 1 + xi z lost, and log is faster than log1p. */
    double u = 1.0 + xi * z, slope = 1.0 / u;
    return (term){u == 1.0 ? -z : -log(u) * (z / (u - 1.0)), -slope, xi * slope * slope};
}

static term density(double z, double xi)
{
    if (outside(z, xi))
        return constant(-HUGE_VAL);
    term t = reduced(z, xi);
    double e = exp(t.value);
    return chain((term){(1.0 + xi) * t.value - e, 1.0 + xi - e, -e}, t);
}

static term failure(double z, double xi)
{
    if (outside(z, xi))
        return constant(z < 0.0 ? -HUGE_VAL : 0.0);
    term t = reduced(z, xi);
    double e = -exp(t.value);
    return chain((term){e, e, e}, t);
}

static term survival(double z, double xi)
{
    if (outside(z, xi))
        return constant(z < 0.0 ? 0.0 : -HUGE_VAL);
    term t = reduced(z, xi);
    return chain(log_one_less_gumbel(t.value), t);
}

OVER_VALUES(logpdf, density)
OVER_VALUES(logsf, survival)
OVER_VALUES(logcdf, failure)

static int ppf(void *context, size_t n, const double *p, const double *xi, double *z)
{
    (void)context;
    for (size_t i = 0; i < n; i++) {
        double gumbel = -log(-log(p[i]));
        z[i] = xi[i] == 0.0 ? gumbel : expm1(xi[i] * gumbel) / xi[i];
    }
    return 0;
}

pinlife_shaped_law gev_law = {PINLIFE_SHAPED_LAW_VERSION, NULL, 1, logpdf, logsf, logcdf, ppf};
