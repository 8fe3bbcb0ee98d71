/* Wald bounds from the observed information: on y, on z for a probability, and on log(scale). */
#ifndef PL_WALD_H
#define PL_WALD_H

#include "limit.h"

#include <math.h>

static inline double pl_wald_score(const pl_fit *fit, const pl_target *target)
{
    double error, estimate = pl_estimate(fit, target, 0, &error);
    if (pl_scale_only(fit, target))
        return log(target->y / estimate) * estimate / error;
    return (target->y - estimate) / error;
}

static inline void pl_wald_limit(pl_limit *s)
{
    double shift = s->wanted == 0.0 ? 0.0 : s->wanted * s->error;
    *(s->for_z ? &s->target.z : &s->target.y) =
        s->geometric ? s->estimate * exp(shift / s->estimate) : s->estimate + shift;
}

#endif
