/* Where the joint model (joint.h) with normal lives expects each smooth contact, given its readings. */
#ifndef PL_JOINT_CONTACTS_H
#define PL_JOINT_CONTACTS_H

#include "joint.h"

typedef struct {
    double low, high; /* the range of the exponent */
    double damping;   /* the share of the way to go */
} pl_approach;

/* Moves each `life` and `exponent` towards there, by a step that a linearised path can bear. Returns
 * the whole way's typical length, in standard errors. A path without an exponent leaves it alone. */
double pl_approach_expected(const pl_contacts *contacts, const double *theta, const pl_approach *approach,
                            double *life, double *exponent);

#endif
