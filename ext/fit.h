/* Maximum-likelihood fits, of one sample or of many. */
#ifndef PL_FIT_H
#define PL_FIT_H

#include "frame.h"

typedef struct {
    const pl_law *law;
    pl_data data;
    pl_frame frame;
    double theta[PL_MAX_TERMS], value; /* the maximum, in the frame */
    pl_matrix covariance;              /* of theta */
    int on_level;                      /* whether other locations fit equally well */
    /* With an extra parameter: */
    int on_edge;                /* whether it lies at the end of its range; it then has no covariance */
    double value_at_edge;       /* the highest value there */
    double other[PL_MAX_TERMS]; /* a point far from the maximum, near which a profile may peak too */
    /* With fitted shapes: */
    pl_law at_estimate;           /* which `law` then points to */
    double restart[PL_MAX_TERMS]; /* the best of the starts, from which a profile is searched too */
    unsigned open;                /* a bit for each parameter that the data do not determine */
    int rises_above;              /* whether a search rose higher without coming to rest */
    double lead;                  /* over the next peak; infinite if there is none */
} pl_fit;

/* Sets the scale and the intercept from the rough mean and standard deviation of Z. */
void pl_first_guess(const pl_data *d, unsigned held, double centre, double spread, double *theta);

/* u' covariance v */
double pl_quadratic_form(const pl_fit *fit, const double *u, const double *v);

pl_status pl_fit_one(const pl_law *law, const pl_input *in, double *storage, pl_fit *fit);

/* Fits `count` samples of in->n values that follow one another, without features or counts.
 * Writes location, scale and log-likelihood, `stride` apart, then each fitted shape; NaN where no
 * maximum was reached. A `target` in the user's units, or null, adds its signed likelihood root. */
pl_status pl_fit_rows(const pl_law *law, const pl_input *in, size_t count, const pl_target *target, double *out,
                      size_t stride);

/* The fit's answer to a target in the frame: its y given z, or with `for_z` its z given y.
 * A quantile above a weak share gets the y of a late weak unit, with an infinite error. */
double pl_estimate(const pl_fit *fit, const pl_target *target, int for_z, double *standard_error);

/* Whether the target involves the scale alone. */
int pl_scale_only(const pl_fit *fit, const pl_target *target);

/* The coefficients (the intercept first), then the scale, in the user's units, with their covariance. */
void pl_parameters(const pl_fit *fit, double *values, double *covariance);

#endif
