/* The search for the maximum of a likelihood with shapes: from each of the law's starts, first with
 * the shapes held, then with all parameters free. */
#ifndef PL_SHAPE_STARTS_H
#define PL_SHAPE_STARTS_H

#include "fit.h"

/* Takes started searches, and leaves in each the highest peak. Under a threshold, only a peak
 * inside the shapes' range counts. `fit` is null, or that of the only search. */
pl_status pl_maximise_over_shapes(pl_work *work, pl_newton *searches, size_t count, pl_fit *fit);

#endif
