/* The search for a confidence limit.
 *
 * A method gives each statement "the target is at most y" a score: the normal quantile of its
 * confidence. The score rises with y and falls with z. A limit is the y (or z) that has a given score.
 */
#ifndef PL_LIMIT_H
#define PL_LIMIT_H

#include "fit.h"

typedef struct {
    pl_target target; /* the statement to score next; in the end, the limit */
    int for_z, geometric, steps, done;
    double tolerance; /* on t */
    double wanted, estimate, error;
    double stride; /* the unit of the search: the standard error, unless that is vast */
    double t, low, high, last_t, last_gap; /* t counts standard errors, compressed far out */
    double farthest;                       /* the t beyond which a limit counts as infinite */
    double rate;                           /* d(y or z) / dt */
} pl_limit;

/* A limit rises with `score`, for y and for z alike. */
void pl_limit_start(pl_limit *s, const pl_fit *fit, const pl_target *target, int for_z, double score);

/* Takes the score of s->target, with its derivative in y or z (NaN if unknown). A NaN score makes
 * the search step back. Ends with an infinite limit if the score never gets there, NaN if it fails. */
void pl_limit_advance(pl_limit *s, double score, double derivative);

static inline double pl_limit_value(const pl_limit *s) { return s->for_z ? s->target.z : s->target.y; }

#endif
