/* A start for a large sample, so near its maximum that one more pass usually confirms it. */
#ifndef PL_SUBSAMPLE_START_H
#define PL_SUBSAMPLE_START_H

#include "newton.h"

enum { PL_SUBSAMPLE_FROM = 16384 };

/* Moves a started search. It changes only the number of passes that the search then needs. */
pl_status pl_start_from_part(pl_work *work, pl_newton *s);

#endif
