/* The chain rule from a law's terms to theta, where z or the law depends on theta non-linearly.
 *
 * Each end of a row has a jet of z. Each term has derivatives in z and in the extra parameters.
 * likelihood.c has the vectorised form for the linear model.
 */
#ifndef PL_CHAIN_H
#define PL_CHAIN_H

#include "likelihood.h"

/* An interval's term, with its derivatives in z (both ends moved) and in b (the width stretched). */
typedef struct {
    double value, z, zz, b, zb, bb;
} pl_interval_term;

/* Readies work->step_space for a segment with steps, before either function below. */
void pl_chain_begin(pl_work *work, const pl_segment *s);

/* Adds a segment of any kind but intervals. The law's terms at z are given. */
void pl_chain_points(const pl_work *work, const pl_segment *s, int kind, const double *z,
                     const double *value, const double *first, const double *second);

/* Adds one interval from z to z + span. The term's b stands for the span. */
void pl_chain_interval(const pl_work *work, pl_point *p, size_t row, double z, double span,
                       pl_interval_term t);

#endif
