#include "slice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Extreme-value laws, complete or censored in their short tail, make exp(-+a) a gamma variable.
 * A complete normal sample makes a normal, with any features. */
static pl_reduction reduction(const pl_fit *fit)
{
    const pl_data *d = &fit->data;
    size_t censored = d->start[PL_KINDS] - pl_rows(d, PL_EXACT);
    pl_family family = fit->law->family;
    if (family == PL_NORMAL && !censored)
        return PL_BY_NORMAL;
    if (fit->frame.held & PL_HOLD_INTERCEPT)
        return PL_BY_TABLE;
    if ((family == PL_SEV && censored == pl_rows(d, PL_RIGHT)) ||
        (family == PL_LEV && censored == pl_rows(d, PL_LEFT)))
        return PL_BY_GAMMA;
    return PL_BY_TABLE;
}

pl_status pl_slicer_open(pl_slicer *s, const pl_fit *fit)
{
    const pl_data *d = &fit->data;
    *s = (pl_slicer){.fit = fit, .reduction = reduction(fit)};
    if (s->reduction == PL_BY_GAMMA) {
        s->mirror = fit->law->family == PL_SEV ? 1.0 : -1.0;
        s->extreme = -HUGE_VAL;
        for (size_t i = 0; i < d->start[PL_KINDS]; i++)
            s->extreme = fmax(s->extreme, s->mirror * d->y[i]);
        s->exact_sum = s->mirror * pl_k->sum(pl_rows(d, PL_EXACT), d->y, d->w);
        s->log_gamma = pl_log_gamma(d->exact);
    }
    if (s->reduction != PL_BY_TABLE)
        return PL_OK;
    s->points = malloc(PL_MOST_NODES * sizeof(pl_point));
    return pl_work_open(&s->work, fit->law) || !s->points ? PL_NO_MEMORY : PL_OK;
}

void pl_slicer_close(pl_slicer *s)
{
    pl_work_close(&s->work);
    free(s->points);
}

/* The log-likelihood at n points whose theta is set. */
static pl_status likelihoods(pl_slicer *s, size_t n, double *out)
{
    pl_point *points[PL_MOST_NODES] = {0};
    for (size_t i = 0; i < n; i++) {
        points[i] = &s->points[i];
        points[i]->data = &s->fit->data;
    }
    pl_status status = pl_evaluate(&s->work, points, n);
    for (size_t i = 0; i < n; i++)
        out[i] = points[i]->value;
    return status;
}

static pl_status location_density(void *slicer, size_t n, const double *a, double *out)
{
    pl_slicer *s = slicer;
    for (size_t i = 0; i < n; i++)
        s->points[i].theta[0] = s->b, s->points[i].theta[1] = a[i];
    return likelihoods(s, n, out);
}

/* The table adapts by itself, so the peak and width found here need only be rough. */
static pl_status tabulate(pl_slicer *s, pl_slice *slice)
{
    const pl_fit *fit = s->fit;
    double ratio = slice->b / fit->theta[0], centre = fit->law->centre;
    double theta[PL_MAX_TERMS] = {slice->b, (fit->theta[1] + centre) * ratio - centre};
    double width = fit->law->spread / sqrt(fit->data.exact);
    pl_newton peak;
    pl_newton_start(&peak, &fit->data, theta, PL_HOLD_SCALE, 0.1 * width);
    if (pl_maximise(&s->work, &peak, 1))
        return PL_LAW_FAILED;
    if (peak.started)
        theta[1] = peak.status == PL_OK ? peak.point.theta[1] : peak.base[1];
    if (peak.status == PL_OK)
        width = fmax(0.1 * width, fmin(10.0 * width, 1.0 / sqrt(peak.point.information[1][1])));
    s->b = slice->b;
    pl_status status = pl_cumulative_build(&slice->table, location_density, s, theta[1], width);
    slice->log_weight = slice->table.log_mass - log(slice->b);
    return status;
}

static int coefficients(const pl_fit *fit)
{
    return fit->data.features + !(fit->frame.held & PL_HOLD_INTERCEPT);
}

/* The sums of exp(b y) over the rows, less their largest term's exponent. The longer of the two
 * loops is the vectorised one. */
static void gamma_sums(const pl_slicer *s, size_t n, const double *b, double *sums)
{
    const pl_data *d = &s->fit->data;
    size_t rows = d->start[PL_KINDS];
    if (rows > 2 * PL_SLICES) {
        for (size_t j = 0; j < n; j++)
            sums[j] = pl_k->sum_exp(rows, d->y, d->w, s->mirror * b[j], -b[j] * s->extreme);
        return;
    }
    double terms[2 * PL_SLICES][PL_SLICES], total[PL_SLICES] = {0};
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < PL_SLICES; j++)
            terms[i][j] = b[j] * (s->mirror * d->y[i] - s->extreme);
    pl_k->exp(rows * PL_SLICES, (double *)terms);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < PL_SLICES; j++)
            total[j] += (d->w ? d->w[i] : 1.0) * terms[i][j];
    memcpy(sums, total, n * sizeof *sums);
}

pl_status pl_slices_build(pl_slicer *s, size_t n, const double *log_b, pl_slice *slices)
{
    const pl_data *d = &s->fit->data;
    double b[PL_SLICES] = {0}, sums[PL_SLICES] = {0}, r = d->exact;
    pl_status status = PL_OK;
    memcpy(b, log_b, n * sizeof *b);
    pl_k->exp(PL_SLICES, b);
    for (size_t j = 0; j < n; j++)
        slices[j].b = b[j], slices[j].table.panels = NULL;
    if (s->reduction == PL_BY_TABLE) {
        for (size_t j = 0; j < n && !status; j++)
            status = tabulate(s, &slices[j]);
        return status;
    }
    if (s->reduction == PL_BY_NORMAL) {
        for (size_t j = 0; j < n; j++) {
            double ratio = b[j] / s->fit->theta[0];
            slices[j].log_weight = (r - coefficients(s->fit)) * log_b[j] - 0.5 * r * ratio * ratio;
        }
        return PL_OK;
    }
    if (pl_poll(&s->work, n * d->start[PL_KINDS]))
        return PL_LAW_FAILED;
    gamma_sums(s, n, b, sums);
    pl_k->log(PL_SLICES, sums);
    for (size_t j = 0; j < n; j++) {
        slices[j].log_sum = b[j] * s->extreme + sums[j];
        slices[j].log_weight = (r - 1.0) * log_b[j] + b[j] * s->exact_sum - r * slices[j].log_sum;
    }
    return PL_OK;
}

/* Given b, the coefficients a are normal about b times their estimate, with the inverse of X'X. */
static pl_tails normal_tails(const pl_fit *fit, double b, const pl_target *target)
{
    const double *x = target->x, *b_row = fit->covariance[0];
    double mean = 0.0, variance = 0.0, with_b = 0.0;
    for (int i = 0; i <= fit->data.features; i++) {
        mean += x[i] * fit->theta[1 + i];
        with_b += x[i] * b_row[1 + i];
        for (int j = 0; j <= fit->data.features; j++)
            variance += x[i] * fit->covariance[1 + i][1 + j] * x[j];
    }
    if (b_row[0] > 0.0)
        variance -= with_b * with_b / b_row[0];
    return pl_normal_tails((b * (target->y - mean / fit->theta[0]) - target->z) / sqrt(variance));
}

pl_tails pl_slice_tails(const pl_slicer *s, const pl_slice *slice, const pl_target *target)
{
    if (s->reduction == PL_BY_NORMAL)
        return normal_tails(s->fit, slice->b, target);
    double a = slice->b * target->y - target->z; /* one sample: x is 1 */
    if (s->reduction == PL_BY_TABLE)
        return pl_cumulative_tails(&slice->table, a);
    pl_tails t = pl_gamma_tails(s->fit->data.exact, s->log_gamma, slice->log_sum - s->mirror * a);
    return s->mirror > 0.0 ? (pl_tails){t.above, t.below} : t;
}

int pl_slices_rough_tails(const pl_slicer *s, size_t n, const pl_slice *slices, const pl_target *target,
                          pl_tails *out)
{
    double x[PL_SLICES] = {0};
    if (s->reduction != PL_BY_GAMMA || s->fit->data.exact > 100.0)
        return 0;
    for (size_t j = 0; j < n; j++)
        x[j] = slices[j].log_sum - s->mirror * (slices[j].b * target->y - target->z);
    pl_k->gamma_above(PL_SLICES, x, (int)s->fit->data.exact);
    for (size_t j = 0; j < n; j++)
        out[j] = s->mirror > 0.0 ? (pl_tails){x[j], 1.0 - x[j]} : (pl_tails){1.0 - x[j], x[j]};
    return 1;
}

pl_status pl_scale_density(void *slicer, size_t n, const double *log_b, double *out)
{
    pl_slicer *s = slicer;
    if (s->reduction == PL_BY_TABLE && !coefficients(s->fit)) {
        for (size_t i = 0; i < n; i++)
            s->points[i].theta[0] = exp(log_b[i]), s->points[i].theta[1] = 0.0;
        return likelihoods(s, n, out);
    }
    for (size_t i = 0; i < n; i++) {
        pl_slice slice;
        pl_status status = pl_slices_build(s, 1, &log_b[i], &slice);
        if (status)
            return status;
        out[i] = slice.log_weight;
        pl_cumulative_free(&slice.table);
    }
    return PL_OK;
}
