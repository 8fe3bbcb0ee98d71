/* A compiled plugin as it was written against the released header beside it. */
#include "pinlife_law.h"

#include <math.h>

static int tail(double sign, size_t n, const double *z, double *value, double *first, double *second)
{
    for (size_t i = 0; i < n; i++) {
        double x = sign * z[i], e = exp(-fabs(x));
        value[i] = -fmax(x, 0.0) - log1p(e);
        first[i] = -sign * (x > 0.0 ? 1.0 : e) / (1.0 + e);
        second[i] = -e / ((1.0 + e) * (1.0 + e));
    }
    return 0;
}

static int logsf(void *c, size_t n, const double *z, double *v, double *d1, double *d2) { return tail(1, n, z, v, d1, d2); }
static int logcdf(void *c, size_t n, const double *z, double *v, double *d1, double *d2) { return tail(-1, n, z, v, d1, d2); }

static int logpdf(void *c, size_t n, const double *z, double *value, double *first, double *second)
{
    logsf(c, n, z, value, first, second);
    for (size_t i = 0; i < n; i++)
        value[i] = 2.0 * value[i] + z[i], first[i] = 2.0 * first[i] + 1.0, second[i] *= 2.0;
    return 0;
}

static int ppf(void *c, size_t n, const double *p, double *z)
{
    for (size_t i = 0; i < n; i++)
        z[i] = log(p[i] / (1.0 - p[i]));
    return 0;
}

pinlife_law table = {PINLIFE_LAW_VERSION, NULL, logpdf, logsf, logcdf, ppf};
