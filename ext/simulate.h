/* Refits of simulated tests: the pivots of exact bounds, and the roots of calibrated ones. */
#ifndef PL_SIMULATE_H
#define PL_SIMULATE_H

#include "draw.h"
#include "newton.h"

typedef struct {
    pl_plan plan;
    unsigned held;
    double least_failures; /* a test with fewer would not have been fitted, so it is left out */
    uint64_t seed, chunk;
    size_t draws;
    const pl_target *targets; /* true statements, whose signed roots are wanted */
    size_t target_count;
} pl_simulation;

/* The tests that pl_fit_one or its caller would refuse before any search. */
int pl_refused(const pl_data *d, const pl_simulation *job);

/* Writes a row per draw: b and the coefficients, the log-likelihood, then a root per target.
 * A draw without a maximum is all NaN. */
pl_status pl_simulate(const pl_law *law, const pl_simulation *job, double *out);

#endif
