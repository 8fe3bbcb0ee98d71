/* The integral of a density on the real line, as adaptive Chebyshev panels. It copes with heavy
 * tails, kinks and ends of support, so it serves any law. */
#ifndef PL_CUMULATIVE_H
#define PL_CUMULATIVE_H

#include "likelihood.h"
#include "special.h"

enum { PL_NODES = 16, PL_MOST_NODES = 16 * PL_NODES };

/* The log density, up to a constant, at up to PL_MOST_NODES points. */
typedef pl_status (*pl_log_density)(void *context, size_t n, const double *u, double *out);

typedef struct {
    double from, to;            /* in t, where u = centre + width * sinh(t) */
    double log_unit;            /* of everything below, until the table is complete */
    double integral[PL_NODES + 1], mass, error, before, after;
} pl_panel;

typedef struct {
    double centre, width, log_mass;
    size_t count;
    pl_panel *panels;
} pl_cumulative;

void pl_cumulative_setup(void); /* once, before any other use */
pl_status pl_cumulative_build(pl_cumulative *c, pl_log_density f, void *context, double centre, double width);
pl_tails pl_cumulative_tails(const pl_cumulative *c, double u);
void pl_cumulative_free(pl_cumulative *c);

#endif
