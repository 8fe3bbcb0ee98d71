#include "profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-5

double pl_signed_root(const pl_newton *s, const double *theta, double value)
{
    if (s->status != PL_OK)
        return NAN;
    double side = -s->level;
    for (int i = 0; i < 2 + s->point.data->features; i++)
        side += s->normal[i] * theta[i];
    return copysign(sqrt(2.0 * fmax(value - s->point.value, 0.0)), side);
}

static void aim(const pl_fit *fit, pl_newton *s, const double *from, const pl_target *target)
{
    pl_newton_start(s, &fit->data, from, fit->frame.held, TOLERANCE);
    pl_newton_constrain(s, target, ((pl_fit *)fit)->covariance);
}

pl_status pl_profile_scores(const pl_fit *fit, const pl_target *targets, size_t count, double *out)
{
    pl_work work;
    pl_status status = pl_work_open(&work, fit->law);
    pl_newton *searches = malloc(count * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i++)
        aim(fit, &searches[i], fit->theta, &targets[i]);
    if (!status)
        status = pl_maximise(&work, searches, count);
    for (size_t i = 0; i < count && !status; i++)
        out[i] = pl_signed_root(&searches[i], fit->theta, fit->value);
    free(searches);
    pl_work_close(&work);
    return status;
}

/* The envelope theorem gives the profile's slope from the constraint's Lagrange multiplier. */
static double root_derivative(const pl_newton *s, double root, int for_z)
{
    if (s->status != PL_OK || s->pivot < 0 || fabs(root) < 1e-4)
        return NAN;
    const pl_point *p = &s->point;
    int k = s->pivot;
    double gradient = p->gradient[k];
    for (int j = 0; j < 2 + p->data->features; j++)
        gradient -= (k > j ? p->information[k][j] : p->information[j][k]) * s->step[j];
    return gradient / s->normal[k] * (for_z ? -1.0 : p->theta[0]) / root;
}

static pl_status search_together(const pl_fit *fit, pl_work *work, pl_newton *searches,
                                 pl_limit *limits, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        searches[i].status = PL_NOT_CONVERGED;
        /* The root is zero at the estimate, and too noisy to solve for just beside it. */
        limits[i].done |= fabs(limits[i].wanted) < 1e-5;
    }
    for (;;) {
        size_t open = 0;
        for (size_t i = 0; i < count; i++) {
            pl_newton *s = &searches[i];
            if (limits[i].done)
                continue;
            int warm = s->status == PL_OK && s->point.theta[0] > 0.0;
            aim(fit, s, warm ? s->point.theta : fit->theta, &limits[i].target);
            open++;
        }
        if (!open)
            return PL_OK;
        if (pl_maximise(work, searches, count))
            return PL_LAW_FAILED;
        for (size_t i = 0; i < count; i++)
            if (!limits[i].done) {
                double root = pl_signed_root(&searches[i], fit->theta, fit->value);
                pl_limit_advance(&limits[i], root, root_derivative(&searches[i], root, limits[i].for_z));
            }
    }
}

pl_status pl_profile_limits(const pl_fit *fit, pl_limit *limits, size_t count)
{
    pl_work work;
    pl_status status = pl_work_open(&work, fit->law);
    pl_newton *searches = malloc((count < PL_BATCH ? count : PL_BATCH) * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i += PL_BATCH)
        status = search_together(fit, &work, searches, limits + i,
                                 count - i < PL_BATCH ? count - i : PL_BATCH);
    free(searches);
    pl_work_close(&work);
    return status;
}
