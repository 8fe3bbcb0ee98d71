/* The z that a statement stands for, where it moves with fitted shapes: a quantile or the mean. */
#ifndef PL_LEVEL_H
#define PL_LEVEL_H

#include "fit.h"
#include "shapes.h"

/* Beyond this normal score, 1 - p has lost its digits. */
#define PL_FARTHEST_SCORE 8.0

double pl_level_probability(const pl_target *target);

/* The level of each query's probability, or of the mean, as `target` says. */
pl_status pl_levels(const pl_law *law, const pl_data *d, const pl_target *target, const pl_query *queries,
                    size_t count, int derivatives, pl_jet *out);

/* pl_estimate for such a statement. With `for_z` it is the normal score of a probability. */
double pl_estimate_at_level(const pl_fit *fit, const pl_target *target, int for_z, double *standard_error);

#endif
