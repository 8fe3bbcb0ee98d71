/* The likelihood of the joint model of drift readings, once each contact is reduced to a few numbers.
 *
 * A contact's life is y = x . coefficients + e, with e = connector effect + scale * Z. Its exponent
 * is normal about mean + trend * level + slope * e, with the standard deviation `scatter`. Its
 * readings estimate the exponent with the variance v, and y with the error
 * k * (the exponent's error) + N(0, s2).
 * The exponent is integrated in closed form, Z and the connector effect by adaptive Gauss-Hermite.
 */
#ifndef PL_JOINT_H
#define PL_JOINT_H

#include "likelihood.h"

/* The parameters that follow the coefficients. Only the squares of the two deviations matter. */
enum { PL_LOG_SCALE, PL_CONNECTOR_SD, PL_MEAN, PL_TREND, PL_SLOPE, PL_SCATTER, PL_JOINT_EXTRA };

typedef struct {
    size_t smooth, censored, terms, connectors; /* the smooth contacts come first */
    const double *x;                            /* a row of `terms` for each contact */
    const double *life, *s2;                    /* by smooth contact */
    const double *exponent, *v, *k, *level;     /* likewise; null for a path without an exponent */
    const double *lower, *upper;                /* by censored contact; either may be infinite */
    const int *connector;                       /* by contact; null for no connector effect */
} pl_contacts;

static inline double pl_location_of(const pl_contacts *c, size_t i, const double *theta) {
    double sum = 0;
    for (size_t j = 0; j < c->terms; j++) sum += c->x[i * c->terms + j] * theta[j];
    return sum;
}

/* The log-likelihood at each of `count` rows of parameters, and its gradient unless that is null.
 *
 * A `blur`, the variance of a typical life's error, adds the prior that is flat in
 * log(the lives' variance + blur), which keeps the scale above zero. Where lives are known well, that
 * is flat in the log scale, and the penalty vanishes. */
pl_status pl_joint_loglik(const pl_law *law, const pl_contacts *contacts, double blur, size_t count,
                          const double *theta, double *loglik, double *gradient);

#endif
