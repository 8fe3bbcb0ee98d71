/* The search for the maximum of a likelihood that is not concave: from several starts. */
#ifndef PL_STARTS_H
#define PL_STARTS_H

#include "fit.h"

/* Takes a started search, and leaves in it the highest peak. It has no estimate if any search
 * rose higher without coming to rest.
 * `centre` and `spread` are those of Z. Sets the fit's `other` and `value_at_edge`. */
pl_status pl_maximise_from_starts(pl_work *work, pl_fit *fit, double centre, double spread, pl_newton *search);

#endif
