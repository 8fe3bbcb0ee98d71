/* The confidence distribution of the location at one value of the scale.
 *
 * Conditioning on the standardised residuals (Fisher 1934; Lawless 1978) equals weighting the
 * likelihood with d(location) d(scale) / scale, which is da d(log b) / b for one sample.
 */
#ifndef PL_SLICE_H
#define PL_SLICE_H

#include "cumulative.h"
#include "fit.h"

typedef enum { PL_BY_TABLE, PL_BY_GAMMA, PL_BY_NORMAL } pl_reduction;

typedef struct {
    const pl_fit *fit;
    pl_reduction reduction;
    double mirror, extreme, exact_sum, log_gamma; /* the gamma form's constants */
    pl_work work;
    pl_point *points;
    double b; /* of the table being built */
} pl_slicer;

typedef struct {
    double b, log_weight; /* the marginal density of log b, up to a constant */
    double log_sum;
    pl_cumulative table;
} pl_slice;

pl_status pl_slicer_open(pl_slicer *s, const pl_fit *fit);
void pl_slicer_close(pl_slicer *s);

enum { PL_SLICES = 16 }; /* the most that are built or asked at once */

pl_status pl_slices_build(pl_slicer *s, size_t n, const double *log_b, pl_slice *slices);

/* The confidence, at this scale, that the target is at most its y, and that it is above. */
pl_tails pl_slice_tails(const pl_slicer *s, const pl_slice *slice, const pl_target *target);

/* The same for several slices at once, and far quicker, but with an absolute error of 1e-15 in place
 * of a relative one. Zero if this sample has no such form. */
int pl_slices_rough_tails(const pl_slicer *s, size_t n, const pl_slice *slices, const pl_target *target,
                          pl_tails *out);

/* A pl_log_density of log b; the context is the slicer. */
pl_status pl_scale_density(void *slicer, size_t n, const double *log_b, double *out);

#endif
