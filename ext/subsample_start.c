#include "subsample_start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { THIN_TO = 32 };

/* The last step is taken, so the error is about 1e-12: the rounding of sums this long. */
#define TOLERANCE 1e-6

/* Every THIN_TO-th row of the kinds that have many, weighted to stand for the rest. */
static double *thin_out(const pl_data *d, pl_data *thin)
{
    size_t n = 0, every[PL_KINDS];
    *thin = *d;
    for (int kind = 0; kind < PL_KINDS; kind++) {
        every[kind] = pl_rows(d, kind) > PL_SUBSAMPLE_FROM / 8 ? THIN_TO : 1;
        thin->start[kind + 1] = n += pl_rows(d, kind) / every[kind];
    }
    double *storage = malloc(n * (size_t)(3 + d->features) * sizeof(double));
    if (!storage)
        return NULL;
    thin->y = storage, thin->w = storage + n, thin->width = storage + 2 * n;
    thin->x = storage + 3 * n, thin->stride = n;
    for (int kind = 0; kind < PL_KINDS; kind++)
        for (size_t k = 0; k < pl_rows(thin, kind); k++) {
            size_t skip = k * every[kind] + every[kind] / 2;
            size_t from = d->start[kind] + skip, to = thin->start[kind] + k;
            thin->y[to] = d->y[from];
            thin->w[to] = (d->w ? d->w[from] : 1.0) * (double)every[kind];
            if (kind == PL_INTERVAL)
                thin->width[k] = d->width[skip];
            for (int j = 0; j < d->features; j++)
                thin->x[j * n + to] = d->x[j * d->stride + from];
        }
    thin->exact = pl_k->sum(thin->start[PL_RIGHT], thin->w, NULL);
    return storage;
}

/* theta += inverse * slope. Zero if that step is too long to trust. */
static int step_along(int terms, pl_matrix inverse, const double *slope, double *theta)
{
    int short_step = 1;
    for (int i = 0; i < terms; i++) {
        double step = 0.0;
        for (int j = 0; j < terms; j++)
            step += inverse[i][j] * slope[j];
        short_step &= fabs(step) < 0.3 * (fabs(theta[i]) + (i > 0));
        theta[i] += step;
    }
    return short_step;
}

/* One Newton step on all rows. What its parabola misses, the part shows at little cost. */
static pl_status corrected_step(pl_work *work, pl_newton *s, const pl_data *thin)
{
    int terms = 2 + thin->features;
    pl_point before = {.data = thin}, after = {.data = thin};
    pl_point *points[] = {&s->point, &before, &after};
    pl_matrix inverse;
    double missed[PL_MAX_TERMS];
    memcpy(before.theta, s->point.theta, sizeof before.theta);
    memcpy(after.theta, s->point.theta, sizeof after.theta);
    if (pl_evaluate(work, points, 2))
        return PL_LAW_FAILED;
    pl_covariance(s, inverse);
    if (!step_along(terms, inverse, s->point.gradient, after.theta))
        return PL_OK;
    if (pl_evaluate(work, points + 2, 1))
        return PL_LAW_FAILED;
    for (int i = 0; i < terms; i++) {
        missed[i] = after.gradient[i] - before.gradient[i];
        for (int j = 0; j < terms; j++)
            missed[i] += pl_information(&before, i, j) * (after.theta[j] - before.theta[j]);
    }
    if (step_along(terms, inverse, missed, after.theta))
        memcpy(s->point.theta, after.theta, sizeof after.theta);
    return PL_OK;
}

pl_status pl_start_from_part(pl_work *work, pl_newton *s)
{
    pl_data thin;
    pl_newton trial;
    double *storage = thin_out(s->point.data, &thin);
    if (!storage)
        return PL_NO_MEMORY;
    pl_newton_start(&trial, &thin, s->point.theta, s->held, 1e-2);
    pl_status status = pl_maximise(work, &trial, 1);
    if (!status && trial.status == PL_OK) {
        memcpy(s->point.theta, trial.point.theta, sizeof trial.point.theta);
        s->tolerance = TOLERANCE;
        status = corrected_step(work, s, &thin);
    }
    free(storage);
    return status;
}
