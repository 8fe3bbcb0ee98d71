#include "profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-5

double pl_signed_root(const pl_newton *s, double value)
{
    if (s->status != PL_OK && s->status != PL_NO_MAXIMUM)
        return NAN;
    return copysign(sqrt(2.0 * fmax(value - s->point.value, 0.0)), s->side);
}

/* A profile that is not concave is searched from several points: the last one, the maximum, two
 * far along the likelihood's ridge, and with an extra parameter the fit's `other`. */
enum { LAST, MAXIMUM, UP_THE_RIDGE, DOWN_THE_RIDGE, OTHER };

static size_t starts_for(const pl_fit *fit, const pl_target *target)
{
    return fit->data.extras ? OTHER + 1 : fit->data.steps || target->profile ? OTHER : fit->data.entries ? 2 : 1;
}

/* Moves the last coefficient by so many standard errors, and the rest as the covariance has it.
 * It moves b by a factor, since the ridge of a step-stress test is straight in log b. */
static void along_the_ridge(const pl_fit *fit, double errors, double *theta)
{
    int n = pl_terms(&fit->data), k = 1 + fit->data.features;
    double b = fit->theta[0], slope[PL_MAX_TERMS];
    for (int i = 0; i < n; i++) /* the covariance of theta with the coefficient, theta[k] / b */
        slope[i] = (fit->covariance[i][k] - fit->theta[k] / b * fit->covariance[i][0]) / b;
    double variance = (slope[k] - fit->theta[k] / b * slope[0]) / b;
    double by = variance > 0.0 ? errors / sqrt(variance) : 0.0;
    theta[0] = b * exp(fmax(-2.0, fmin(2.0, by * slope[0] / b)));
    for (int i = 1; i <= k; i++)
        theta[i] = theta[0] * (fit->theta[i] + by * (slope[i] - fit->theta[i] / b * slope[0])) / b;
}

static void aim(const pl_fit *fit, pl_newton *searches, const double *last, const pl_target *target)
{
    static pl_matrix stay; /* as a covariance, it leaves a start where it is */
    for (size_t k = 0; k < starts_for(fit, target); k++) {
        pl_newton *s = &searches[k];
        int on_ridge = k == UP_THE_RIDGE || k == DOWN_THE_RIDGE;
        const double *from = k == LAST && last ? last : k == OTHER ? fit->other : fit->theta;
        pl_newton_start(s, &fit->data, from, fit->frame.held, TOLERANCE);
        if (on_ridge)
            along_the_ridge(fit, k == UP_THE_RIDGE ? 2.5 : -2.5, s->point.theta);
        pl_newton_constrain(s, target, fit->theta, on_ridge ? stay : ((pl_fit *)fit)->covariance);
        if (k == MAXIMUM && !last)
            s->status = PL_NOT_CONVERGED; /* it would repeat the first */
    }
}

/* Brings the highest of a target's searches to the front, and returns its root. */
static double best_root(const pl_fit *fit, pl_newton *searches, const pl_target *target)
{
    double root = pl_signed_root(searches, fit->value);
    for (size_t k = 1; k < starts_for(fit, target); k++) {
        double other = pl_signed_root(&searches[k], fit->value);
        if (isnan(root) || fabs(other) < fabs(root) - 1e-9)
            root = other, searches[0] = searches[k];
    }
    /* Past the end of an extra parameter's range the root goes on rising, so a limit is found. */
    return root + (pl_of_extra(&fit->data, target) ? fmax(target->y, 0.0) : 0.0);
}

pl_status pl_profile_scores(const pl_fit *fit, const pl_target *targets, size_t count, double *out)
{
    pl_work work;
    size_t each = starts_for(fit, targets);
    pl_status status = pl_work_open(&work, fit->law);
    pl_newton *searches = malloc(count * each * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i++)
        aim(fit, &searches[i * each], NULL, &targets[i]);
    if (!status)
        status = pl_maximise(&work, searches, count * each);
    for (size_t i = 0; i < count && !status; i++)
        out[i] = best_root(fit, &searches[i * each], &targets[i]);
    free(searches);
    pl_work_close(&work);
    return status;
}

/* The envelope theorem gives the profile's slope from the constraint's Lagrange multiplier. */
static double root_derivative(const pl_newton *s, double root, int for_z)
{
    if (s->status != PL_OK || s->pivot < 0 || s->curved || fabs(root) < 1e-4)
        return NAN;
    const pl_point *p = &s->point;
    int k = s->pivot;
    double gradient = p->gradient[k];
    for (int j = 0; j < pl_terms(p->data); j++)
        gradient -= (k > j ? p->information[k][j] : p->information[j][k]) * s->step[j];
    return gradient / s->normal[k] * (for_z ? -1.0 : p->theta[0]) / root;
}

static pl_status search_together(const pl_fit *fit, pl_work *work, pl_newton *searches,
                                 pl_limit *limits, size_t count)
{
    size_t each = starts_for(fit, &limits->target);
    for (size_t i = 0; i < count * each; i++)
        searches[i].status = PL_NOT_CONVERGED;
    for (size_t i = 0; i < count; i++) {
        /* The root is zero at the estimate, and too noisy to solve for just beside it. */
        limits[i].done |= fabs(limits[i].wanted) < 1e-5;
    }
    for (;;) {
        size_t open = 0;
        for (size_t i = 0; i < count; i++) {
            pl_newton *s = &searches[i * each];
            if (limits[i].done)
                continue;
            int warm = s->status == PL_OK && s->point.theta[0] > 0.0;
            aim(fit, s, warm ? s->point.theta : NULL, &limits[i].target);
            open++;
        }
        if (!open)
            return PL_OK;
        if (pl_maximise(work, searches, count * each))
            return PL_LAW_FAILED;
        for (size_t i = 0; i < count; i++)
            if (!limits[i].done) {
                double root = best_root(fit, &searches[i * each], &limits[i].target);
                pl_limit_advance(&limits[i], root, root_derivative(&searches[i * each], root, limits[i].for_z));
            }
    }
}

pl_status pl_profile_limits(const pl_fit *fit, pl_limit *limits, size_t count)
{
    pl_work work;
    pl_status status = pl_work_open(&work, fit->law);
    pl_newton *searches = malloc((count < PL_BATCH ? count : PL_BATCH) * starts_for(fit, &limits->target) * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i += PL_BATCH)
        status = search_together(fit, &work, searches, limits + i,
                                 count - i < PL_BATCH ? count - i : PL_BATCH);
    free(searches);
    pl_work_close(&work);
    return status;
}
