/* From a user's values to the engine's: sorted by kind, logged, and in a well-conditioned frame. */
#ifndef PL_FRAME_H
#define PL_FRAME_H

#include "newton.h"

typedef struct {
    size_t n;
    const double *values;      /* the finite end of a censored value; an interval's lower end */
    const double *upper;       /* read for intervals only */
    const unsigned char *kind; /* null: all exact */
    const double *counts;      /* positive; null: ones */
    const double *offset;      /* a known part of the location; null: none */
    const double *x;           /* one feature after another, n values each */
    int features, log_scale, intercept;
    double scale;        /* its known value, or 0 to fit it */
    const double *start; /* theta to search from; null: a guess */
    const double *entry; /* the age at which each row came under observation, 0 if new; null: all new */
    int weak_share, shapes;
    pl_steps *steps; /* null: none. Else x and offset are those of the step in which a row ends */
} pl_input;

/* Gram-Schmidt over the features and then y. Column j becomes
 * (column - centre[j] - sum over k < j of slope[j][k] * new column k) / spread[j]. */
typedef struct {
    int features;
    unsigned held;
    double centre[PL_MAX_FEATURES + 1], spread[PL_MAX_FEATURES + 1];
    double slope[PL_MAX_FEATURES + 1][PL_MAX_FEATURES];
    double log_jacobian; /* takes the log-likelihood back to the data's own scale */
} pl_frame;

/* The number of doubles that pl_prepare needs as storage. */
size_t pl_storage(const pl_input *in);

/* Also reports the samples that plainly have no maximum, and takes in->steps into the frame. */
pl_status pl_prepare(const pl_input *in, double *storage, pl_data *data, pl_frame *frame);

/* Maps x (the intercept's entry, then features) into the frame. Returns the origin of y there:
 * a user's y is origin + pl_unit(frame) * the frame's y. */
double pl_into_frame(const pl_frame *frame, const double *x, double *out);

/* Maps steps into the frame, in place. Their locations then count from `origin`. */
void pl_steps_into_frame(const pl_frame *frame, double origin, pl_steps *steps);

static inline double pl_unit(const pl_frame *frame) { return frame->spread[frame->features]; }

/* With one sample, the maximum is missing exactly if some point lies in every row's range.
 * Without `has_widths`, d->width holds the intervals' upper ends. */
int pl_share_a_point(const pl_data *d, int has_widths);

#endif
