#include "simulate.h"

#include "kinks.h"
#include "profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE PL_ROUGH_TOLERANCE
/* On a crease Newton's step is short however far the peak is, so a rough search would stop early. */
#define AT_KINK 1e-6

typedef struct {
    pl_data *samples;
    pl_newton *fits, *constrained;
    pl_matrix *covariances;
} scratch;

int pl_refused(const pl_data *d, const pl_simulation *job)
{
    size_t running = pl_rows(d, PL_RIGHT);
    double failures = d->total - (d->w ? pl_k->sum(running, d->w + d->start[PL_RIGHT], NULL) : (double)running);
    if (failures < job->least_failures || pl_rows(d, PL_LEFT) == d->start[PL_KINDS])
        return 1;
    if (!job->held && pl_share_a_point(d, 1))
        return 1;
    for (int j = 0; j < d->features && !(job->held & PL_HOLD_INTERCEPT); j++) {
        const double *x = d->x + j * d->stride;
        size_t first = pl_rows(d, PL_EXACT) ? 0 : d->start[PL_LEFT], i = first;
        while (i < d->start[PL_KINDS] && (x[i] == x[first] || (i >= d->start[PL_RIGHT] && i < d->start[PL_LEFT])))
            i++;
        if (i == d->start[PL_KINDS])
            return 1;
    }
    return 0;
}

static pl_status refit(pl_work *work, const pl_simulation *job, const scratch *s, size_t count, double *out)
{
    double truth[PL_MAX_TERMS] = {1.0};
    size_t terms = 2 + (size_t)job->plan.features, columns = terms + 1 + job->target_count;
    if (job->plan.weak_share > 0.0)
        truth[terms] = log(job->plan.weak_share);
    for (int j = 0; j < work->law->shapes.fitted; j++)
        truth[pl_first_shape(s->samples) + j] = work->law->shapes.starts[j];
    int kinked;
    pl_point at_truth = {.data = s->samples};
    memcpy(at_truth.theta, truth, sizeof truth);
    if (pl_find_kink(work->law, &at_truth, &kinked))
        return PL_LAW_FAILED;
    for (size_t i = 0; i < count; i++) {
        pl_newton_start(&s->fits[i], &s->samples[i], truth, job->held, kinked ? AT_KINK : TOLERANCE);
        if (pl_refused(&s->samples[i], job))
            s->fits[i].status = PL_NO_FAILURES;
    }
    if (pl_maximise(work, s->fits, count))
        return PL_LAW_FAILED;
    for (size_t i = 0; i < count; i++) {
        const pl_point *p = &s->fits[i].point;
        if (kinked && s->fits[i].status == PL_NO_MAXIMUM) /* it stalled on a crease, at its best point */
            s->fits[i].status = PL_OK;
        if (!pl_is_estimate(work->law, &s->fits[i]))
            s->fits[i].status = PL_NO_MAXIMUM;
        for (size_t j = 0; j <= terms; j++)
            out[i * columns + j] = s->fits[i].status ? NAN : j < terms ? p->theta[j] : p->value;
        if (job->target_count && !s->fits[i].status)
            pl_covariance(&s->fits[i], s->covariances[i]);
    }
    for (size_t k = 0; k < job->target_count; k++) {
        for (size_t i = 0; i < count; i++) {
            const double *estimate = s->fits[i].point.theta;
            s->constrained[i].status = PL_NO_FAILURES;
            if (s->fits[i].status)
                continue;
            int from_truth = job->targets[k].of_all || s->samples[i].shapes;
            pl_newton_start(&s->constrained[i], &s->samples[i], from_truth ? truth : estimate, job->held, 10 * TOLERANCE);
            s->constrained[i].enough = s->fits[i].point.value;
            pl_newton_constrain(&s->constrained[i], &job->targets[k], estimate, s->covariances[i]);
        }
        if (pl_maximise(work, s->constrained, count))
            return PL_LAW_FAILED;
        for (size_t i = 0; i < count; i++)
            out[i * columns + terms + 1 + k] = pl_signed_root(&s->constrained[i], out[i * columns + terms]);
    }
    return PL_OK;
}

pl_status pl_simulate(const pl_law *law, const pl_simulation *job, double *out)
{
    pl_work work;
    pl_drawer drawer;
    pl_status status = pl_drawer_open(&drawer, law, &job->plan, job->seed, job->chunk);
    size_t batch = drawer.batch, columns = 3 + (size_t)job->plan.features + job->target_count;
    scratch s = {malloc(batch * sizeof(pl_data)), malloc(batch * sizeof(pl_newton)),
                 malloc(batch * sizeof(pl_newton)), malloc(batch * sizeof(pl_matrix))};
    if (pl_work_open(&work, law) || !s.samples || !s.fits || !s.constrained || !s.covariances)
        status = PL_NO_MEMORY;
    for (size_t done = 0; done < job->draws && !status; done += batch) {
        size_t count = job->draws - done < batch ? job->draws - done : batch;
        if (!(status = pl_draw(&drawer, count, s.samples)))
            status = refit(&work, job, &s, count, out + done * columns);
    }
    free(s.samples), free(s.fits), free(s.constrained), free(s.covariances);
    pl_work_close(&work);
    pl_drawer_close(&drawer);
    return status;
}
