/* Profile likelihood. A statement's score is its signed likelihood root. */
#ifndef PL_PROFILE_H
#define PL_PROFILE_H

#include "limit.h"

/* The root of a finished constrained search, against the free maximum's `value`. */
double pl_signed_root(const pl_newton *constrained, double value);

pl_status pl_profile_scores(const pl_fit *fit, const pl_target *targets, size_t count, double *out);
pl_status pl_profile_limits(const pl_fit *fit, pl_limit *limits, size_t count);

#endif
