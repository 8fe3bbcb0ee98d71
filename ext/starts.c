#include "starts.h"

#include <math.h>
#include <string.h>

enum { MOST_STARTS = 4 };

/* As if the failures had stopped: nearly all weak units have failed, and show the law's moments. */
static void start_as_if_stopped(const pl_data *d, unsigned held, double centre, double spread, double *theta)
{
    double count = 0.0, sum = 0.0, squares = 0.0;
    for (int kind = 0; kind < PL_KINDS; kind++)
        for (size_t i = d->start[kind]; i < d->start[kind + 1] && kind != PL_RIGHT; i++) {
            double w = d->w ? d->w[i] : 1.0, y = d->y[i];
            y += kind == PL_INTERVAL ? 0.5 * d->width[i - d->start[kind]] : 0.0;
            count += w, sum += w * y, squares += w * y * y;
        }
    double mean = sum / count, variance = squares / count - mean * mean;
    theta[pl_share_term(d)] = log(count / (d->total + 0.5));
    if (d->steps)
        return;
    if (!(held & PL_HOLD_SCALE) && variance > 1e-12)
        theta[0] = spread / sqrt(variance);
    if (!(held & PL_HOLD_INTERCEPT))
        theta[1] = theta[0] * mean - centre;
}

static double height(const pl_newton *s)
{
    return s->status == PL_OK ? s->point.value : s->started ? s->base_value - 1e-6 : -HUGE_VAL;
}

pl_status pl_maximise_from_starts(pl_work *work, pl_fit *fit, double centre, double spread, pl_newton *search)
{
    const pl_data *d = &fit->data;
    const pl_frame *f = &fit->frame;
    pl_newton all[MOST_STARTS];
    size_t count = 1, best = 0;
    all[0] = *search;
    if (d->steps && d->features && !(f->held & PL_HOLD_INTERCEPT)) {
        /* The frame takes later steps for longer lives. This start has no acceleration. */
        double *theta = (all[count++] = *search).point.theta;
        for (int j = 0; j < d->features; j++)
            theta[2 + j] = -theta[0] * f->slope[d->features][j] / pl_unit(f);
    }
    if (d->extras) {
        pl_newton *plain = &all[0], *stopped = &all[count];
        *stopped = all[count - 1];
        start_as_if_stopped(d, f->held, centre, spread, stopped->point.theta);
        memcpy(fit->other, stopped->point.theta, sizeof fit->other);
        plain->held |= 1u << pl_share_term(d);
        pl_status status = pl_maximise(work, plain, 1);
        if (status)
            return status;
        fit->value_at_edge = height(plain);
        all[count + 1] = *plain;
        pl_newton_start(plain, d, (plain->status ? search : plain)->point.theta, search->held, search->tolerance);
        count++;
    }
    pl_status status = pl_maximise(work, all, count);
    for (size_t i = 1; i < count; i++)
        if (height(&all[i]) > height(&all[best]) + 1e-9)
            best = i;
    *search = all[best];
    if (d->extras && !search->on_edge && all[count].status == PL_OK)
        memcpy(fit->other, all[count].point.theta, sizeof fit->other);
    return status;
}
