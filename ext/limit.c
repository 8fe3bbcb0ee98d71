#include "limit.h"

#include <math.h>

#define TOLERANCE 1e-8
#define TOLERANCE_WITH_SHAPES 1e-5 /* their differences leave noise in the score */
#define FARTHEST 40.0 /* 1e17 standard errors */
#define FARTHEST_BENT 11.0 /* 30,000: further out, the terms of entry and exit cancel to noise */
#define LONGEST_STEP 1.5

enum { MAX_STEPS = 200 };

static void move_to(pl_limit *s, double t)
{
    double value;
    if (s->geometric) { /* a multiple of the scale keeps its sign */
        value = s->estimate * exp(t * s->stride / s->estimate);
        s->rate = value * s->stride / s->estimate;
    } else {
        value = s->estimate + s->stride * sinh(t);
        s->rate = s->stride * cosh(t);
    }
    s->t = t;
    *(s->for_z ? &s->target.z : &s->target.y) = value;
}

/* Where the likelihood has a flat top, the standard error is vast, and a search in such units
 * could not resolve the bound. */
static double longest_stride(const pl_limit *s, const pl_fit *fit)
{
    if (s->geometric)
        return 2.0 * fabs(s->estimate);
    if (pl_of_extra(&fit->data, &s->target) || (s->target.level && s->for_z))
        return 1.0;
    if (fit->data.shapes) /* y has a spread near 1 in the frame */
        return 1.0 + fabs(s->estimate);
    double size = fabs(s->for_z ? s->estimate : s->target.z);
    for (int j = 0; j <= fit->data.features; j++)
        size += fit->law->spread * fabs(s->target.x[j]);
    return 4.0 * size / (s->for_z ? 1.0 : fit->theta[0]);
}

void pl_limit_start(pl_limit *s, const pl_fit *fit, const pl_target *target, int for_z, double score)
{
    s->target = *target;
    s->for_z = for_z;
    s->wanted = score;
    s->estimate = pl_estimate(fit, target, for_z, &s->error);
    s->geometric = pl_scale_only(fit, target) && s->estimate != 0.0;
    s->low = -HUGE_VAL, s->high = HUGE_VAL;
    s->last_t = 0.0, s->last_gap = -score;
    s->steps = 0;
    s->tolerance = fit->data.shapes ? TOLERANCE_WITH_SHAPES : TOLERANCE;
    s->farthest = pl_bent(&fit->data) || target->profile ? FARTHEST_BENT : FARTHEST;
    s->stride = fmin(s->error, longest_stride(s, fit));
    s->done = !(s->stride > 0.0);
    if (s->done)
        *(for_z ? &s->target.z : &s->target.y) = s->estimate;
    else
        move_to(s, s->geometric ? score : asinh(score));
}

void pl_limit_advance(pl_limit *s, double score, double derivative)
{
    double sign = s->for_z ? -1.0 : 1.0, gap = sign * score - s->wanted, t = s->t;
    if (++s->steps > MAX_STEPS) {
        move_to(s, NAN);
        s->done = 1;
        return;
    }
    if (isnan(gap)) {
        move_to(s, 0.5 * (t + s->last_t));
        return;
    }
    *(gap < 0.0 ? &s->low : &s->high) = t;
    double slope = isnan(derivative) ? (gap - s->last_gap) / (t - s->last_t) : sign * derivative * s->rate;
    if (s->steps == 1 && isnan(derivative) && !(slope > 0.3 && slope < 10.0))
        slope = 1.0;
    double step = slope > 0.0 && isfinite(slope) ? -gap / slope : gap < 0.0 ? HUGE_VAL : -HUGE_VAL;
    double next = t + fmax(-LONGEST_STEP, fmin(LONGEST_STEP, step));
    s->done = fabs(gap) < 100.0 * s->tolerance && fabs(step) < s->tolerance;
    int bracketed = isfinite(s->high - s->low);
    if (!s->done && bracketed && (!(next > s->low && next < s->high) || s->steps % 12 == 0))
        next = 0.5 * (s->low + s->high);
    s->done |= s->high - s->low < (s->tolerance > TOLERANCE ? 0.1 : 1e-3) * s->tolerance;
    if (fabs(next) > (s->geometric ? 100.0 * fabs(s->estimate) / s->stride : s->farthest))
        next = copysign(HUGE_VAL, next), s->done = 1;
    s->last_t = t, s->last_gap = gap;
    move_to(s, next);
}
