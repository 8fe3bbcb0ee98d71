/* Each contact's least squares, where an error is white noise plus a part that wanders. */
#ifndef PL_CONTACT_SUMS_H
#define PL_CONTACT_SUMS_H

#include <stddef.h>

enum { PL_MOST_COLUMNS = 4 };

typedef struct {
    size_t contacts, columns, longest;
    const int *count;    /* of each contact's readings; at most `longest` */
    const double *table; /* a row for each reading: the regressors, then the response */
    double ridge;        /* if above zero, keeps the last regressor's pivot above zero */
} pl_readings;

/* The noise has the variance 1 - share. The wandering part is `memory` times its last value, plus
 * a step of variance `share`: a stationary AR(1), or with a memory of 1 a random walk.
 *
 * Writes each contact's cross products after Gaussian elimination to `swept` (upper triangles of
 * columns x columns) unless that is null. `totals` gets the residual sum of squares, the log
 * determinant of the errors' covariance, and that of the regressors' cross products.
 * Returns 1 if it is out of memory. */
int pl_contact_sums(const pl_readings *readings, double share, double memory, double *swept,
                    double totals[3]);

#endif
