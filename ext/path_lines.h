/* Least squares of each contact's readings against its path's shape, and the search for the exponent. */
#ifndef PL_PATH_LINES_H
#define PL_PATH_LINES_H

#include "path.h"

/* The values are r0 + alpha * shape; or alpha * shape; or the logarithm of that. */
typedef enum { PL_WITH_START, PL_FROM_ZERO, PL_ON_LOGS } pl_line_kind;

typedef struct {
    double r0, alpha;
    double squares; /* of the residuals */
    double spread;  /* the sum of squares of the shape; on logarithms, the count of readings */
} pl_line;

/* Line j is that of contact[j] at exponent[j]. */
pl_status pl_lines(const pl_path *path, const pl_series *series, pl_line_kind kind, size_t count,
                   const int *contact, const double *exponent, pl_line *lines);

/* Each contact's exponent lies from `low` to `high`: evenly, or with `geometric` evenly in its
 * logarithm. The contacts of a pool share their place in that range, from 0 to 1. */
typedef struct {
    size_t pools;
    const int *pool;
    const double *low, *high;
    int geometric;
} pl_exponent_range;

/* Each pool's place with the least sum of squares: the best of a grid, refined by Brent's method. */
pl_status pl_best_places(const pl_path *path, const pl_series *series, pl_line_kind kind,
                         const pl_exponent_range *range, double *place);

#endif
