/* A function of theta with its gradient and Hessian: forward differentiation to second order. */
#ifndef PL_JET_H
#define PL_JET_H

#include "kernels/vecmath.h"
#include "likelihood.h"

typedef struct {
    double v, g[PL_MAX_TERMS], h[PL_MAX_TERMS][PL_MAX_TERMS]; /* h: lower triangle */
} pl_jet;

/* In each, n is the number of parameters, and `out` may be one of the arguments. */

PL_INLINE void jet_constant(int n, double value, pl_jet *out)
{
    out->v = value;
    for (int i = 0; i < n; i++) {
        out->g[i] = 0.0;
        for (int j = 0; j <= i; j++)
            out->h[i][j] = 0.0;
    }
}

/* p a + q b */
PL_INLINE void jet_sum(int n, double p, const pl_jet *a, double q, const pl_jet *b, pl_jet *out)
{
    out->v = p * a->v + q * b->v;
    for (int i = 0; i < n; i++) {
        out->g[i] = p * a->g[i] + q * b->g[i];
        for (int j = 0; j <= i; j++)
            out->h[i][j] = p * a->h[i][j] + q * b->h[i][j];
    }
}

PL_INLINE void jet_product(int n, const pl_jet *a, const pl_jet *b, pl_jet *out)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            out->h[i][j] = a->v * b->h[i][j] + b->v * a->h[i][j] + a->g[i] * b->g[j] + a->g[j] * b->g[i];
    for (int i = 0; i < n; i++)
        out->g[i] = a->v * b->g[i] + b->v * a->g[i];
    out->v = a->v * b->v;
}

/* f(a), from the value of f there and its two derivatives. */
PL_INLINE void jet_through(int n, const pl_jet *a, double value, double first, double second, pl_jet *out)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            out->h[i][j] = first * a->h[i][j] + second * a->g[i] * a->g[j];
    for (int i = 0; i < n; i++)
        out->g[i] = first * a->g[i];
    out->v = value;
}

/* factor * exp(power * a) */
PL_INLINE void jet_exp(int n, double factor, double power, const pl_jet *a, pl_jet *out)
{
    double e = factor * exp(power * a->v);
    jet_through(n, a, e, power * e, power * power * e, out);
}

/* factor * theta[0] * a */
PL_INLINE void jet_times_b(int n, double factor, double b, const pl_jet *a, pl_jet *out)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            out->h[i][j] = factor * (b * a->h[i][j] + (j ? 0.0 : i ? a->g[i] : 2.0 * a->g[0]));
    for (int i = 0; i < n; i++)
        out->g[i] = factor * (b * a->g[i] + (i ? 0.0 : a->v));
    out->v = factor * b * a->v;
}

#endif
