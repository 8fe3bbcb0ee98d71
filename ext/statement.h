/* Statements that are not linear in theta: about all units where only a share can fail, about
 * the life under a service profile, or about a quantile or the mean under fitted shapes. */
#ifndef PL_STATEMENT_H
#define PL_STATEMENT_H

#include "newton.h"

/* Moves the trial point of each search onto its statement, by the one parameter that the statement
 * then determines (the pivot), and sets the statement's normal and curvature there. The searches
 * share a call of the law. */
pl_status pl_impose(pl_work *work, pl_point *const *searches, size_t count);

/* Converts between the z of the weak units and that of all units, whose probability is `factor`
 * times as large. `slopes` gets d log G / dz before and after. Infinite beyond a probability of 1. */
double pl_rescale_probability(const pl_law *law, double z, double factor, double slopes[2]);

#endif
