#include "profile.h"

#include "kinks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-5
#define RULED_OUT 1e3

double pl_signed_root(const pl_newton *s, double value)
{
    /* With shapes the support moves. Where no start lies inside it, the data rule the statement out. */
    if (s->status == PL_NOT_CONVERGED && s->passes && !s->started && s->point.data->shapes)
        return copysign(RULED_OUT, s->side);
    if (s->status != PL_OK && s->status != PL_NO_MAXIMUM)
        return NAN;
    return copysign(sqrt(2.0 * fmax(value - s->point.value, 0.0)), s->side);
}

/* A profile that is not concave is searched from several points: the last one, the maximum, with
 * an extra parameter the fit's `other`, with shapes its `restart`, and with steps
 * some along the likelihood's ridge. */
enum { RIDGE_POINTS = 6, LAST = 0, MAXIMUM = 1 };
#define RIDGE_ROOT 3.0 /* the ridge is followed until the likelihood has fallen this far */

typedef struct {
    size_t count, first_on_ridge;
    double theta[4 + 2 * RIDGE_POINTS][PL_MAX_TERMS];
} starts;

/* The ridge is the profile of the last coefficient, followed outwards on one side. */
static pl_status follow_ridge(const pl_fit *fit, pl_work *work, double side, starts *from)
{
    pl_target target = {.z = 0.0};
    pl_newton s;
    const double *last = fit->theta;
    target.x[fit->data.features] = 1.0;
    double error, estimate = pl_estimate(fit, &target, 0, &error), root = 0.0;
    for (int k = 1; k <= RIDGE_POINTS && root < RIDGE_ROOT; k++) {
        target.y = estimate + side * error * sinh(0.7 * k);
        pl_newton_start(&s, &fit->data, last, fit->frame.held, TOLERANCE);
        pl_newton_constrain(&s, &target, fit->theta, ((pl_fit *)fit)->covariance);
        pl_status status = pl_maximise(work, &s, 1);
        if (status || isnan(root = fabs(pl_signed_root(&s, fit->value))))
            return status;
        last = memcpy(from->theta[from->count++], s.point.theta, sizeof s.point.theta);
    }
    return PL_OK;
}

static pl_status find_starts(const pl_fit *fit, pl_work *work, const pl_target *target, starts *from)
{
    const pl_data *d = &fit->data;
    from->count = from->first_on_ridge = (size_t)(1 + (pl_bent(d) || target->profile) + d->extras);
    for (size_t k = 0; k < from->count; k++)
        memcpy(from->theta[k], k > MAXIMUM ? fit->other : fit->theta, sizeof fit->theta);
    if (d->shapes)
        memcpy(from->theta[from->count++], fit->restart, sizeof fit->theta);
    if (!d->features || !(d->steps || target->profile))
        return PL_OK;
    pl_status status = follow_ridge(fit, work, -1.0, from);
    return status ? status : follow_ridge(fit, work, 1.0, from);
}

static void aim(const pl_fit *fit, const starts *from, pl_newton *searches, const double *last,
                const pl_target *target)
{
    static pl_matrix stay; /* as a covariance, it leaves a start where it is */
    for (size_t k = 0; k < from->count; k++) {
        pl_newton *s = &searches[k];
        pl_newton_start(s, &fit->data, k == LAST && last ? last : from->theta[k], fit->frame.held, TOLERANCE);
        pl_newton_constrain(s, target, fit->theta, k < from->first_on_ridge ? ((pl_fit *)fit)->covariance : stay);
        s->enough = fit->value;
        if (k == MAXIMUM && !last)
            s->status = PL_NOT_CONVERGED; /* it would repeat the first */
    }
}

/* Brings the highest of a target's searches to the front, and returns its root. */
static double best_root(const pl_fit *fit, pl_newton *searches, size_t count, const pl_target *target)
{
    double root = pl_signed_root(searches, fit->value);
    for (size_t k = 1; k < count; k++) {
        double other = pl_signed_root(&searches[k], fit->value);
        if (isnan(root) || fabs(other) < fabs(root) - 1e-9)
            root = other, searches[0] = searches[k];
    }
    /* Past the end of the weak share's range the root goes on rising, so a limit is found. */
    return root + (fit->data.extras && pl_of_extra(&fit->data, target) == pl_share_term(&fit->data) ? fmax(target->y, 0.0) : 0.0);
}

/* The same, after a search that stalled at a kink is finished: its root would be too large. */
static pl_status final_root(const pl_fit *fit, pl_work *work, pl_newton *searches, size_t count,
                            const pl_target *target, double *root)
{
    best_root(fit, searches, count, target);
    pl_status status = pl_finish_profile_at_kink(work, searches);
    *root = best_root(fit, searches, 1, target);
    return status;
}

pl_status pl_profile_scores(const pl_fit *fit, const pl_target *targets, size_t count, double *out)
{
    pl_work work;
    starts from = {.count = 1};
    pl_status status = pl_work_open(&work, fit->law);
    if (!status)
        status = find_starts(fit, &work, targets, &from);
    size_t each = from.count;
    pl_newton *searches = malloc(count * each * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i++)
        aim(fit, &from, &searches[i * each], NULL, &targets[i]);
    if (!status)
        status = pl_maximise(&work, searches, count * each);
    for (size_t i = 0; i < count && !status; i++)
        status = final_root(fit, &work, &searches[i * each], each, &targets[i], &out[i]);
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

static pl_status search_together(const pl_fit *fit, pl_work *work, const starts *from,
                                 pl_newton *searches, pl_limit *limits, size_t count)
{
    size_t each = from->count;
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
            int warm = s->status == PL_OK && s->point.theta[0] > 0.0 && !s->open;
            aim(fit, from, s, warm ? s->point.theta : NULL, &limits[i].target);
            open++;
        }
        if (!open)
            return PL_OK;
        if (pl_maximise(work, searches, count * each))
            return PL_LAW_FAILED;
        for (size_t i = 0; i < count; i++)
            if (!limits[i].done) {
                double root;
                if (final_root(fit, work, &searches[i * each], each, &limits[i].target, &root))
                    return PL_LAW_FAILED;
                pl_limit_advance(&limits[i], root, root_derivative(&searches[i * each], root, limits[i].for_z));
            }
    }
}

pl_status pl_profile_limits(const pl_fit *fit, pl_limit *limits, size_t count)
{
    pl_work work;
    pl_status status = pl_work_open(&work, fit->law);
    starts from = {.count = 1};
    if (!status)
        status = find_starts(fit, &work, &limits->target, &from);
    pl_newton *searches = malloc((count < PL_BATCH ? count : PL_BATCH) * from.count * sizeof(pl_newton));
    if (!searches)
        status = PL_NO_MEMORY;
    for (size_t i = 0; i < count && !status; i += PL_BATCH)
        status = search_together(fit, &work, &from, searches, limits + i,
                                 count - i < PL_BATCH ? count - i : PL_BATCH);
    free(searches);
    pl_work_close(&work);
    return status;
}
