/* Exact bounds by quadrature: the slices of slice.h, integrated over the scale.
 * For one sample, and for a complete normal one with features. Not for two threads at once. */
#ifndef PL_CONDITIONAL_H
#define PL_CONDITIONAL_H

#include "limit.h"

typedef struct pl_conditional pl_conditional;

pl_conditional *pl_conditional_new(const pl_fit *fit);
void pl_conditional_free(pl_conditional *c);

pl_status pl_conditional_score(pl_conditional *c, const pl_target *target, double *score);
pl_status pl_conditional_limit(pl_conditional *c, pl_limit *limit);

#endif
