/* The four standard laws. Each term is a logarithm with two derivatives, accurate in both tails. */
#include "vecmath.h"

typedef struct {
    double value, first, second;
} term;

/* The term of -Z from that of Z. */
PL_INLINE term mirrored(term t)
{
    t.first = -t.first;
    return t;
}

/* Smallest extreme value: S(z) = exp(-exp(z)). */

PL_INLINE term sev_logpdf(double z)
{
    double e = vexp(z);
    return (term){(z < 800.0 ? z : 800.0) - e, 1.0 - e, -e};
}

PL_INLINE term sev_logsf(double z)
{
    double e = vexp(z);
    return (term){-e, -e, -e};
}

PL_INLINE term sev_logcdf(double z)
{
    double inside = z < -40.0 ? -40.0 : z;
    double e = vexp(inside > 7.0 ? 7.0 : inside);
    double survival = vexp(-e), failure = -vexpm1(-e);
    double lost = survival < 0.5 ? (1.0 - failure) - survival : 0.0;
    double value = vlog_regular(failure, 0.0) + lost / failure;
    double first = e * survival / failure;
    return (term){z > -40.0 ? value : z, first, first * (1.0 - e - first)};
}

PL_INLINE double sev_ppf(double p)
{
    double z = vlog(0.0 - vlog1p(-p));
    return p == 1.0 ? HUGE_VAL : z;
}

/* Largest extreme value: its mirror image. */

PL_INLINE term lev_logpdf(double z) { return mirrored(sev_logpdf(-z)); }
PL_INLINE term lev_logsf(double z) { return mirrored(sev_logcdf(-z)); }
PL_INLINE term lev_logcdf(double z) { return mirrored(sev_logsf(-z)); }
PL_INLINE double lev_ppf(double p) { return -vlog(0.0 - vlog(p)); }

/* Normal */

#define DENSITY_AT_ZERO 0.3989422804014327

PL_INLINE term normal_logpdf(double z)
{
    return (term){-0.5 * z * z - 0.9189385332046728, -z, -1.0};
}

/* S(z) / f(z) for z >= 0. */
PL_INLINE double mills_ratio(double z)
{
    double inverse = 1.0 / ((z > 1e300 ? 1e300 : z) + 5.0);
    return mills_polynomial(1.0 - 10.0 * inverse) * inverse;
}

PL_INLINE term normal_logsf(double z)
{
    double mills = mills_ratio(fabs(z)), exponent = -0.5 * z * z;
    double density = DENSITY_AT_ZERO * vexp(exponent);
    double tail = density * mills, rest = 1.0 - tail, scaled = DENSITY_AT_ZERO * mills;
    double argument = z > 0.0 ? scaled : rest;
    double inverse = 1.0 / argument;
    double lost = ((1.0 - rest) - tail) * inverse;
    double hazard = (z > 0.0 ? DENSITY_AT_ZERO : density) * inverse;
    double second = hazard * (z - hazard), asymptote = inverse > 1e5 ? -1.0 : second;
    return (term){vlog_regular(argument, 0.0) + (z > 0.0 ? exponent : lost), -hazard, asymptote};
}

PL_INLINE term normal_logcdf(double z) { return mirrored(normal_logsf(-z)); }

/* One step of Halley's method towards log S(z) = target, for z near or above zero. */
PL_INLINE double refine_normal_tail(double z, double target)
{
    double mills = mills_ratio(z);
    double gap = vlog_regular(DENSITY_AT_ZERO * mills, 0.0) - 0.5 * z * z - target;
    return z + gap * mills / (1.0 + 0.5 * gap * (1.0 - z * mills));
}

/* Starts from Abramowitz and Stegun 26.2.22, which is good to 3e-3. */
PL_INLINE double normal_ppf(double p)
{
    double tail = p < 0.5 ? p : 1.0 - p, target = vlog(tail), t = sqrt(-2.0 * target);
    double z = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t));
    z = refine_normal_tail(refine_normal_tail(z, target), target);
    z = tail == 0.0 ? HUGE_VAL : z;
    z = p < 0.5 ? -z : z;
    return p == 0.5 ? 0.0 : z;
}

/* Logistic */

PL_INLINE term logistic_logpdf(double z)
{
    double e = vexp(-fabs(z)), inverse = 1.0 / (1.0 + e), slope = (1.0 - e) * inverse;
    return (term){-fabs(z) - 2.0 * vlog1p(e), z > 0.0 ? -slope : slope,
                  -2.0 * e * inverse * inverse};
}

PL_INLINE term logistic_logsf(double z)
{
    double e = vexp(-fabs(z)), inverse = 1.0 / (1.0 + e);
    return (term){(z > 0.0 ? -z : 0.0) - vlog1p(e), (z > 0.0 ? -1.0 : -e) * inverse,
                  -e * inverse * inverse};
}

PL_INLINE term logistic_logcdf(double z) { return mirrored(logistic_logsf(-z)); }
PL_INLINE double logistic_ppf(double p) { return vlog(p / (1.0 - p)); }
