/* The two special functions that exact bounds need. Each gives both tails to full relative accuracy. */
#ifndef PL_SPECIAL_H
#define PL_SPECIAL_H

typedef struct {
    double below, above;
} pl_tails;

double pl_log_gamma(double shape); /* for a whole number; libm's lgamma writes to a global */
pl_tails pl_gamma_tails(double shape, double log_gamma, double log_x);
pl_tails pl_normal_tails(double z);

/* The normal quantile of below / (below + above). */
double pl_normal_score(pl_tails tails);

#endif
