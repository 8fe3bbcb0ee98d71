/* exp and log without branches or tables, so that compilers vectorise the loops that call them. */
#ifndef PL_VECMATH_H
#define PL_VECMATH_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(_MSC_VER) && !defined(__clang__)
#define PL_INLINE static __forceinline
#else
#define PL_INLINE static inline __attribute__((always_inline))
#endif

#include "polynomials.h"

/* log(2) in two parts; the first has so few bits that its product with an exponent is exact. */
#define LN2_HIGH 0.693145751953125
#define LN2_LOW 1.4286068203094173e-06
#define ROUNDER 6755399441055744.0 /* 1.5 * 2^52: adding it leaves an integer in the low bits */

PL_INLINE uint64_t to_bits(double x)
{
    uint64_t u;
    memcpy(&u, &x, sizeof u);
    return u;
}

PL_INLINE double from_bits(uint64_t u)
{
    double x;
    memcpy(&x, &u, sizeof x);
    return x;
}

/* exp(x) = 2 * half_power * (1 + result). The halved power cannot overflow. */
PL_INLINE double exp_parts(double x, double *half_power)
{
    x = x < -707.0 ? -707.0 : x;
    x = x > 710.0 ? 710.0 : x;
    double shifted = x * 1.4426950408889634 + ROUNDER;
    double k = shifted - ROUNDER;
    double r = (x - k * LN2_HIGH) - k * LN2_LOW;
    *half_power = from_bits((to_bits(shifted) + 1022) << 52);
    return r + r * r * exp_polynomial(r);
}

/* Results below 1e-307 become zero. */
PL_INLINE double vexp(double x)
{
    double half_power, rest = exp_parts(x, &half_power);
    double result = half_power * (2.0 + 2.0 * rest);
    return x < -707.0 ? 0.0 : result;
}

/* For x <= 0. */
PL_INLINE double vexpm1(double x)
{
    double half_power, rest = exp_parts(x, &half_power);
    return 2.0 * half_power * rest + (2.0 * half_power - 1.0);
}

/* log(x * 2^-lift) for a finite x of at least 2.3e-308. */
PL_INLINE double vlog_regular(double x, double lift)
{
    const uint64_t root_half = 0x3fe6a09e667f3bcdULL;
    uint64_t u = to_bits(x) + (0x3ff0000000000000ULL - root_half);
    double k = from_bits((u >> 52) + to_bits(ROUNDER)) - (ROUNDER + 1023.0) - lift;
    double f = from_bits((u & 0x000fffffffffffffULL) + root_half) - 1.0;
    double s = f / (2.0 + f), ss = s * s;
    return k * LN2_HIGH + (f - (s * (f - ss * log_polynomial(ss)) - k * LN2_LOW));
}

PL_INLINE double vlog(double x)
{
    double lifted = x * 18014398509481984.0; /* 2^54 */
    double result = vlog_regular(x < 1e-300 ? lifted : x, x < 1e-300 ? 54.0 : 0.0);
    result = x < HUGE_VAL ? result : x;
    result = x == 0.0 ? -HUGE_VAL : result;
    return x < 0.0 ? (double)NAN : result;
}

/* For a finite x > -1. The second term restores what rounding 1 + x lost. */
PL_INLINE double vlog1p(double x)
{
    double u = 1.0 + x;
    return vlog_regular(u, 0.0) + (x - (u - 1.0)) / u;
}

#endif
