/* Each contact's least squares, where an error is white noise plus a part that wanders.
 *
 * The errors are estimated by restricted maximum likelihood, from the residuals about each contact's
 * own path. Wandering that was taken for noise would pass for scatter of the lives.
 */
#ifndef PL_CONTACT_SUMS_H
#define PL_CONTACT_SUMS_H

#include "likelihood.h"

enum { PL_MOST_COLUMNS = 4 };

typedef struct {
    size_t contacts, columns;
    size_t stride;       /* takes only every so-manyth contact */
    const int *first;    /* as in pl_series */
    const double *table; /* a row for each reading: the regressors, then the response */
    double least;        /* a floor for the variance */
    int vague;           /* the last regressor may have no information */
} pl_regressions;

/* The wandering part is `memory` times its last value, plus a step: a stationary AR(1), or with a
 * memory of 1 a random walk. All doubles, for NumPy. */
typedef struct {
    double variance; /* of the noise and a step together */
    double share;    /* of the step in that */
    double memory;
    double innovation; /* the typical standard deviation of an error, given the earlier ones */
    double loglik;     /* restricted */
} pl_errors;

/* Fills in the rest of `errors`, given its share and memory. Unless `swept` is null, it gets each
 * contact's cross products after Gaussian elimination, as the upper triangle of a matrix. */
typedef double pl_sums[PL_MOST_COLUMNS][PL_MOST_COLUMNS];
pl_status pl_contact_sums(const pl_regressions *regressions, pl_errors *errors, pl_sums *swept);

/* Sets the likeliest share and memory. They are zero unless the residuals show more. */
pl_status pl_find_wandering(const pl_regressions *regressions, pl_errors *errors);

#endif
