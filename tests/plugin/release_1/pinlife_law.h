/* A standard law as pinlife's engine sees it: a table of functions over blocks of z.
 *
 * A plugin hands over a static table as PyCapsule_New(&table, PINLIFE_LAW_CAPSULE, NULL).
 * The functions run without the GIL, possibly in several threads at once. They return 0, or
 * anything else to stop the computation. No two of their arrays overlap.
 */
#ifndef PINLIFE_LAW_H
#define PINLIFE_LAW_H

#include <stddef.h>

#define PINLIFE_LAW_VERSION 1
#define PINLIFE_LAW_CAPSULE "pinlife.law"

/* A logarithm at n values of z, with its first and second derivative in z. */
typedef int (*pinlife_terms)(void *context, size_t n, const double *z, double *value,
                             double *first, double *second);

/* The z below which each of n probabilities lies. */
typedef int (*pinlife_quantiles)(void *context, size_t n, const double *p, double *z);

typedef struct {
    int version;   /* PINLIFE_LAW_VERSION; first in every version, so that it can be checked */
    void *context; /* passed back to each function */
    pinlife_terms logpdf;
    pinlife_terms logsf;
    pinlife_terms logcdf;
    pinlife_quantiles ppf;
} pinlife_law;

#endif
