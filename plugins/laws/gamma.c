/* The law of z = log(x), where x is gamma distributed with the shape a and scale 1. */
#include "laws.h"

#define LOG_TWO_PI 1.8378770664093453
#define LARGE 1e5 /* from this shape on, the tails near the middle come from Temme's expansion */

enum { MOST_TERMS = 5000 };

/* What depends on the shape alone. `peak` is the log density at z = log(a). */
typedef struct {
    double a, log_a, peak;
} shape;

/* By Stirling's series, after Gamma(a + 1) = a Gamma(a) has made the shape large enough. */
static void set_shape(shape *s, double a)
{
    if (a == s->a)
        return;
    double b = a, product = 1.0;
    for (; b < 15.0 && b > 0.0; b++)
        product *= b;
    double q = 1.0 / (b * b), log_b = log(b);
    double rest = (1.0 / 12 - q * (1.0 / 360 - q * (1.0 / 1260 - q * (1.0 / 1680 - q / 1188)))) / b;
    s->a = a, s->log_a = b == a ? log_b : log(a);
    s->peak = 0.5 * (log_b - LOG_TWO_PI) - rest;
    if (b != a)
        s->peak += a * s->log_a - b * log_b + (b - a) + log(product);
}

static inline term density(const shape *s, double z)
{
    double u = z - s->log_a, excess = s->a < 100.0 ? exp(u) - 1.0 : expm1(u);
    return (term){s->peak - s->a * (excess - u), -s->a * excess, -s->a * (excess + 1.0)};
}

/* P / density, by its power series. */
static double lower_ratio(double a, double x)
{
    double sum = 1.0, part = 1.0;
    for (int k = 1; part > 1e-17 * sum && k < MOST_TERMS; k++)
        sum += part *= x / (a + k);
    return sum / a;
}

/* Q / density, by Legendre's continued fraction. Its recurrence is rescaled at each step. */
static double upper_ratio(double a, double x)
{
    double b = x + 1.0 - a, d = 1.0 / b, step = d, sum = d;
    for (int k = 1; fabs(step) > 1e-17 * sum && k < MOST_TERMS; k++) {
        double next = 1.0 / ((b += 2.0) + k * (a - k) * d);
        sum += step *= -k * (a - k) * d * next;
        d = next;
    }
    return sum;
}

/* The logarithm of the tail on the side of z (`sign` is 1 for the upper), by Temme (1979). */
static double log_tail_of_large(const shape *s, double z, double sign)
{
    double u = z - s->log_a, excess = expm1(u);
    double eta = fabs(u) < 1e-4 ? u * (1.0 + u / 6.0 + u * u / 36.0) : copysign(sqrt(2.0 * (excess - u)), u);
    double c0 = -1.0 / 3 + eta * (1.0 / 12 - eta * (2.0 / 135 - eta / 864)) - 1.0 / (540.0 * s->a);
    double root = eta * sqrt(0.5 * s->a);
    return log(0.5 * erfc(sign * root) + sign * c0 * exp(-root * root - 0.5 * (LOG_TWO_PI + s->log_a)));
}

/* log Q if `sign` is 1, and log P if it is -1. */
static term tail(const shape *s, double z, double sign)
{
    term f = density(s, z);
    double a = s->a, x = -f.second, side = x > a + 1.0 ? 1.0 : -1.0, value, slope;
    if (x == HUGE_VAL)
        return constant(sign > 0.0 ? -HUGE_VAL : 0.0);
    if (a > LARGE && s->peak - f.value < 400.0) {
        value = log_tail_of_large(s, z, side);
        slope = exp(f.value - value);
    } else {
        x = exp(z);
        double ratio = side > 0.0 ? upper_ratio(a, x) : lower_ratio(a, x);
        value = f.value + log(ratio), slope = 1.0 / ratio;
    }
    if (side != sign) {
        value = value > -0.7 ? log(-expm1(value)) : log1p(-exp(value));
        slope = exp(f.value - value);
    }
    slope *= -sign;
    return (term){value, slope, slope == 0.0 ? 0.0 : slope * (f.first - slope)};
}

static inline int over_values(double sign, size_t n, const double *z, const double *a, double *value, double *first,
                              double *second)
{
    shape s = {NAN, NAN, NAN};
    for (size_t i = 0; i < n; i++) {
        set_shape(&s, a[i]);
        term t = sign == 0.0 ? density(&s, z[i]) : tail(&s, z[i], sign);
        value[i] = t.value, first[i] = t.first, second[i] = t.second;
    }
    return 0;
}

#define TERM(name, sign)                                                                                  \
    static int name(void *context, size_t n, const double *z, const double *a, double *v, double *d1, double *d2) \
    {                                                                                                     \
        (void)context;                                                                                    \
        return over_values(sign, n, z, a, v, d1, d2);                                                     \
    }
TERM(logpdf, 0.0)
TERM(logsf, 1.0)
TERM(logcdf, -1.0)

/* Halley's method on the logarithm of the nearer tail, from Wilson and Hilferty's approximation. */
static double quantile(const shape *s, double p)
{
    if (!(p > 0.0 && p < 1.0))
        return p == 0.0 ? -HUGE_VAL : p == 1.0 ? HUGE_VAL : NAN;
    double a = s->a, sign = p > 0.5 ? 1.0 : -1.0, wanted = p > 0.5 ? log1p(-p) : log(p), t = sqrt(-2.0 * wanted);
    double score = sign * (t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)));
    double root = 1.0 - 1.0 / (9.0 * a) + score / (3.0 * sqrt(a));
    double least = s->log_a - 1.0 + ((p > 0.5 ? log(p) : wanted) + s->log_a - s->peak) / a; /* P < x^a / a! */
    double z = root > 0.0 ? fmax(s->log_a + 3.0 * log(root), least) : least, unit = 1.0 / sqrt(fmax(a, 1.0));
    for (int i = 0; i < 100; i++) {
        term f = tail(s, z, sign);
        double step = (wanted - f.value) / f.first, bend = 0.5 * step * f.second / f.first;
        z += fabs(bend) < 0.5 ? step / (1.0 + bend) : sign > 0.0 ? fmin(step, 1.0 + 0.5 * fabs(z)) : step;
        if (!(fabs(step) > 1e-5 * unit))
            break;
    }
    return z;
}

static int ppf(void *context, size_t n, const double *p, const double *a, double *z)
{
    shape s = {NAN, NAN, NAN};
    (void)context;
    for (size_t i = 0; i < n; i++) {
        set_shape(&s, a[i]);
        z[i] = quantile(&s, p[i]);
    }
    return 0;
}

pinlife_shaped_law gamma_law = {PINLIFE_SHAPED_LAW_VERSION, NULL, 1, logpdf, logsf, logcdf, ppf};
