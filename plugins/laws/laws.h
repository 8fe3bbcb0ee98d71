/* The built-in laws with a shape. Like anyone's compiled plugin, they see only pinlife_law.h. */
#ifndef PINLIFE_PLUGINS_LAWS_H
#define PINLIFE_PLUGINS_LAWS_H

#include "pinlife_law.h"

#include <math.h>

extern pinlife_shaped_law weibull3_law, gamma_law, gev_law;

/* A logarithm, with its first and second derivative. */
typedef struct {
    double value, first, second;
} term;

static inline term constant(double value) { return (term){value, 0.0, 0.0}; }

/* log(1 - exp(-exp(t))), with its derivatives in t. */
static inline term log_one_less_gumbel(double t)
{
    if (t < -36.0)
        return (term){t, 1.0, 0.0};
    if (t > 6.6)
        return constant(0.0);
    double e = exp(t), rest = exp(-e), share = e < 0.7 ? -expm1(-e) : 1.0 - rest, first = e * rest / share;
    return (term){e < 0.7 ? log(share) : log1p(-rest), first, first * (1.0 - e - first)};
}

/* f(t(z)), from the derivatives of f in t and those of t in z. */
static inline term chain(term f, term t)
{
    return (term){f.value, f.first * t.first, f.second * t.first * t.first + f.first * t.second};
}

/* Defines a function of the table from `term one(double z, double shape)`. */
#define OVER_VALUES(name, one)                                                                     \
    static int name(void *context, size_t n, const double *z, const double *shape, double *value, \
                    double *first, double *second)                                                \
    {                                                                                              \
        (void)context;                                                                             \
        for (size_t i = 0; i < n; i++) {                                                           \
            term t = one(z[i], shape[i]);                                                          \
            value[i] = t.value, first[i] = t.first, second[i] = t.second;                          \
        }                                                                                          \
        return 0;                                                                                  \
    }

#endif
