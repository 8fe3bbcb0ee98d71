#include "shape_starts.h"

#include "kinks.h"
#include "shapes.h"
#include "starts.h"

#include <stdlib.h>

#define APART 1e-3  /* in log-likelihood: peaks nearer than this are one */
#define ROUGHLY 1e-3 /* the tolerance while the shapes are held */

static double height(const pl_newton *s)
{
    return s->status == PL_OK || s->status == PL_NO_MAXIMUM ? s->point.value : -HUGE_VAL;
}

/* The rough mean and standard deviation of Z at one start. NaN where the law is not defined. */
static pl_status find_moments(const pl_law *law, const double *line, double *centre, double *spread)
{
    const pl_shapes *s = &law->shapes;
    double p[3] = {0.16, 0.5, 0.84}, z[3], shapes[3 * PL_MAX_SHAPES];
    pl_fill_shapes(s, line, 3, 0, 3, shapes);
    if (s->table.ppf(s->table.context, 3, p, shapes, z))
        return PL_LAW_FAILED;
    *centre = (z[0] + z[1] + z[2]) / 3.0, *spread = 0.5 * (z[2] - z[0]);
    return PL_OK;
}

static pl_status hold_at_start(pl_work *work, size_t start, const pl_newton *searches, size_t count, pl_fit *fit,
                               pl_newton *all)
{
    const pl_shapes *shapes = &work->law->shapes;
    const double *line = shapes->starts + start * (size_t)shapes->fitted;
    double centre, spread;
    pl_status status = find_moments(work->law, line, &centre, &spread);
    for (size_t i = 0; i < count && !status; i++) {
        const pl_newton *given = &searches[i];
        pl_newton *s = &all[i * shapes->start_count + start];
        s->status = PL_NOT_CONVERGED;
        if (given->status != PL_RUNNING || !(isfinite(spread) && spread > 0.0))
            continue;
        const pl_data *d = given->point.data;
        double theta[PL_MAX_TERMS] = {0};
        pl_first_guess(d, given->held, centre, spread, theta);
        memcpy(theta + pl_first_shape(d), line, (size_t)d->shapes * sizeof(double));
        pl_newton_start(s, d, theta, given->held | pl_shape_bits(d), ROUGHLY);
        if (fit && (d->extras || d->steps))
            status = pl_maximise_from_starts(work, fit, centre, spread, s);
    }
    return status;
}

/* Shapes at which no peak was found, as where the likelihood is unbounded, are the last resort. */
static void drop_restless(pl_newton *starts, size_t count)
{
    int any_peak = 0;
    for (size_t k = 0; k < count; k++)
        any_peak |= starts[k].status == PL_OK;
    for (size_t k = 0; k < count && any_peak; k++)
        starts[k].status = starts[k].status ? PL_NOT_CONVERGED : PL_OK;
}

static void release(pl_newton *s, const pl_newton *given, unsigned also_held)
{
    if (height(s) > -HUGE_VAL)
        pl_newton_start(s, given->point.data, s->point.theta, given->held | also_held, given->tolerance);
}

/* The highest value with a weak share of 1. */
static pl_status search_edge(pl_work *work, const pl_newton *given, const pl_newton *from, pl_fit *fit)
{
    pl_newton edge = *from;
    int k = pl_share_term(&fit->data);
    edge.point.theta[k] = 0.0;
    release(&edge, given, 1u << k);
    pl_status status = pl_maximise(work, &edge, 1);
    fit->value_at_edge = fmax(fit->value_at_edge, height(&edge));
    return status;
}

/* Where the density has a kink, a search that stalled with its shapes held is as good a start as any.
 * Leaves in `found` the highest peak from all the starts. */
static pl_status search_kinked(pl_work *work, const pl_newton *given, const pl_newton *all, pl_newton *found)
{
    pl_status status = PL_OK;
    int kinked = 0;
    for (size_t k = 0; k < work->law->shapes.start_count && !status; k++) {
        if (height(&all[k]) == -HUGE_VAL)
            continue;
        pl_newton s = all[k];
        if (!kinked && ((status = pl_find_kink(work->law, &s.point, &kinked)) || !kinked))
            break;
        release(&s, given, 0);
        status = pl_finish_fit_at_kink(work, &s);
        if (s.status == PL_OK && height(&s) > height(found))
            *found = s;
    }
    return status;
}

static void choose(const pl_law *law, const pl_newton *all, pl_newton *search, pl_fit *fit)
{
    const pl_newton *best = NULL, *end = all + law->shapes.start_count;
    for (const pl_newton *s = all; s < end; s++)
        if (pl_is_estimate(law, s) && (!best || height(s) > height(best) + 1e-9))
            best = s;
    if (!best) {
        search->status = PL_NO_MAXIMUM;
        return;
    }
    *search = *best;
    if (!fit)
        return;
    fit->open = best->open, fit->rises_above = 0, fit->lead = HUGE_VAL;
    for (const pl_newton *s = all; s < end; s++) {
        double lead = height(best) - height(s);
        fit->rises_above |= lead < -APART && !law->threshold;
        if (pl_is_estimate(law, s) && lead > APART)
            fit->lead = fmin(fit->lead, lead);
    }
}

pl_status pl_maximise_over_shapes(pl_work *work, pl_newton *searches, size_t count, pl_fit *fit)
{
    size_t each = work->law->shapes.start_count, best = 0;
    pl_newton *all = malloc(count * each * sizeof(pl_newton));
    pl_status status = all ? PL_OK : PL_NO_MEMORY;
    for (size_t k = 0; k < each && !status; k++)
        status = hold_at_start(work, k, searches, count, fit, all);
    if (!status)
        status = pl_maximise(work, all, count * each);
    pl_newton kinked = {.status = PL_NOT_CONVERGED};
    if (fit && !status)
        status = search_kinked(work, searches, all, &kinked);
    for (size_t i = 0; i < count && !status; i++)
        drop_restless(all + i * each, each);
    if (fit && !status) {
        fit->value_at_edge = -HUGE_VAL;
        for (size_t k = 0; k < each && !status; k++) {
            best = height(&all[k]) > height(&all[best]) ? k : best;
            if (fit->data.extras && height(&all[k]) > -HUGE_VAL)
                status = search_edge(work, searches, &all[k], fit);
        }
        if (height(&all[best]) > -HUGE_VAL)
            memcpy(fit->restart, all[best].point.theta, sizeof fit->restart);
    }
    for (size_t i = 0; i < count * each && !status; i++)
        release(&all[i], &searches[i / each], 0);
    if (!status)
        status = pl_maximise(work, all, count * each);
    /* That peak replaces the searches that stalled below it or ended on it, and at least one. */
    for (size_t k = 0, placed = 0; k < each && !status && kinked.status == PL_OK; k++) {
        double lead = height(&kinked) - height(&all[k]);
        if (lead > -APART && (lead < APART || all[k].status || (!placed && k == each - 1)))
            all[k] = kinked, placed = 1;
    }
    for (size_t i = 0; i < count && !status; i++)
        if (searches[i].status == PL_RUNNING)
            choose(work->law, all + i * each, &searches[i], fit);
    free(all);
    return status;
}
