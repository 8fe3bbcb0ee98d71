/* The fallback for a law with shapes whose density has a kink, as Laplace's has.
 *
 * Its likelihood has a crease for each exact value, and peaks on one. Newton's method stalls there,
 * so the search is finished without derivatives. A smooth law's search is left as it is.
 */
#ifndef PL_KINKS_H
#define PL_KINKS_H

#include "newton.h"

/* Whether the density has a kink, at the point's shapes. */
pl_status pl_find_kink(const pl_law *law, const pl_point *p, int *found);

/* Finishes a constrained search that stalled. Only its point and its value change. */
pl_status pl_finish_profile_at_kink(pl_work *work, pl_newton *s);

/* Finishes a free search. At a peak its status becomes PL_OK, and its information is measured over
 * about a standard error, since the curvature on a crease says nothing. */
pl_status pl_finish_fit_at_kink(pl_work *work, pl_newton *s);

#endif
