/* The maximum of the joint model's penalised likelihood (joint.h), by Newton's method. */
#ifndef PL_JOINT_MAXIMUM_H
#define PL_JOINT_MAXIMUM_H

#include "joint.h"

typedef struct {
    size_t count;      /* of the parameters that are fitted */
    const int *fitted; /* their places in theta, rising */
    double blur;       /* as for pl_joint_loglik */
    double form_unit;  /* a natural size for the exponents' deviations */
    double tolerance;  /* on the gain that another step promises */
} pl_joint_search;

/* Moves theta from its start to the maximum, or returns PL_NOT_CONVERGED. `loglik` is without the
 * penalty. `information` is that of the fitted parameters, and positive definite. */
pl_status pl_joint_maximise(const pl_law *law, const pl_contacts *contacts, const pl_joint_search *search,
                            double *theta, double *loglik, double *information);

#endif
