/* Newton's method with step halving, for many problems side by side.
 *
 * Where the likelihood is not concave the step is damped, so that it always rises. An extra
 * parameter is held while it presses against the edge of its range. A search that keeps moving
 * while its value has stopped rising ends with PL_NO_MAXIMUM.
 */
#ifndef PL_NEWTON_H
#define PL_NEWTON_H

#include "likelihood.h"

enum { PL_BATCH = 256 };
enum { PL_HOLD_SCALE = 1, PL_HOLD_INTERCEPT = 2 }; /* bit i holds theta[i] where it starts */

#define PL_ROUGH_TOLERANCE 3e-4 /* for simulations: it leaves errors far below their own */

enum { PL_AT_Z, PL_AT_SCORE, PL_AT_MEAN };

typedef double pl_matrix[PL_MAX_TERMS][PL_MAX_TERMS];

/* The statement  x . coefficients + scale * z = y,  which is linear in theta:  b y - x . a = z.
 * x starts with the intercept's entry. A quantile, a probability, a coefficient (z = 0) and the
 * scale (x = 0, z = 1) are all of this form. A 1 in x after the features says instead that this
 * extra parameter (the weak share or a shape) equals y. */
typedef struct {
    double x[PL_MAX_TERMS - 1];
    double y, z;
    /* These make it non-linear (statement.h). */
    int of_all;              /* z stands for a probability among all units, not only the weak ones */
    const pl_steps *profile; /* the location is that of these steps, over a life of 1; x is its tangent */
    int level;       /* with fitted shapes, z may be the normal score of a probability, or unused (level.h) */
    double log_unit; /* for the mean: the frame's unit if y is a logarithm, else 0 */
} pl_target;

/* The place in theta of the extra parameter that a target is about, or 0. */
static inline int pl_of_extra(const pl_data *d, const pl_target *t)
{
    for (int k = pl_share_term(d); k < pl_terms(d); k++)
        if (t->x[k - 1] != 0.0)
            return k;
    return 0;
}

typedef struct {
    pl_point point; /* the trial point; in the end, the maximum */
    pl_status status;
    unsigned held;
    int terms, linear_terms; /* the length of theta, and of its part before the shapes */
    double tolerance; /* on the last step, which is still taken: the error is about its square */
    int pivot;        /* the parameter that the constraint determines, or -1 without one */
    double normal[PL_MAX_TERMS], level; /* the constraint: normal . theta = level */
    double base[PL_MAX_TERMS], base_value, step[PL_MAX_TERMS], stretch;
    int passes, halvings, started;
    int on_level; /* the likelihood has no curvature in some direction of the location */
    int on_edge;  /* the extra parameter is held at the end of its range, for this step */
    int idle;     /* steps in a row that gained next to nothing */
    unsigned open;   /* shapes that are held since the likelihood is level in them */
    int corrections; /* of this step, back to the ridge along which the shapes move */
    double enough;   /* with shapes, a value at which the search may stop: the free maximum's */
    double side;  /* positive if the statement's y lies above the free maximum's */
    int curved;   /* whether the constraint is non-linear; only then are the following set */
    pl_target target;
    const double *estimate;
    pl_matrix curvature; /* of the constraint; lower triangle */
} pl_newton;

/* A threshold law's likelihood also rises towards the ends of its shapes' range. That is no estimate. */
static inline int pl_is_estimate(const pl_law *law, const pl_newton *s)
{
    return s->status == PL_OK && !(law->threshold && s->open);
}

void pl_newton_start(pl_newton *s, const pl_data *data, const double *theta, unsigned held,
                     double tolerance);

/* Restricts a started search to the target, and moves its start there along the covariance.
 * `estimate` is theta at the free maximum, and has to outlive the search. */
void pl_newton_constrain(pl_newton *s, const pl_target *target, const double *estimate, pl_matrix covariance);

/* Runs every search whose status is PL_RUNNING to its end. */
pl_status pl_maximise(pl_work *work, pl_newton *searches, size_t count);

/* The inverse information of theta at a maximum; zero for what is held. On a level top it is
 * only a yardstick for searches. */
void pl_covariance(const pl_newton *s, pl_matrix out);

#endif
