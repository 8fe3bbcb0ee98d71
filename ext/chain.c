#include "chain.h"

#include "exposure.h"

/* A term with its derivatives in z and in s, the logarithm of the weak share. */
typedef struct {
    double value, z, zz, s, zs, ss;
} term;

/* Only the share p can fail: a failure's term gains log p, and survival is 1 - p G(z). */
PL_INLINE term with_weak_share(term t, int failed, double s, double p)
{
    if (failed)
        return (term){t.value + s, t.z, t.zz, 1.0, 0.0, 0.0};
    double lost = -p * expm1(t.value), left = lost < 0.5 ? 1.0 - lost : p * exp(t.value) - expm1(s);
    if (!(left > 1e-100)) /* p is 1, and the derivatives in s would overflow */
        return (term){t.value, t.z, t.zz, -1e100, 1e100 * t.z, -1e200};
    double odds = lost / left, weak = (lost < 0.5 ? p - lost : p * exp(t.value)) / left;
    double first = weak > 0.0 ? weak * t.z : 0.0;
    double second = weak > 0.0 ? weak * t.zz + first * (t.z - first) : 0.0;
    return (term){lost < 0.5 ? log1p(-lost) : log(left), first, second,
                  -odds, first * (1.0 + odds), -odds * (1.0 + odds)};
}

/* The jet of z at `y`, an end of this row. With steps, `log_rate` gets that of an exact value's Jacobian. */
PL_INLINE void end_jet(const pl_work *work, const pl_point *p, int n, size_t row, double y, double value,
                       int exact, pl_jet *z, pl_jet *log_rate)
{
    const pl_data *d = p->data;
    if (!d->steps) {
        jet_constant(n, value, z);
        z->g[0] = y, z->g[1] = -1.0;
        for (int i = 2; i < n; i++)
            z->g[i] = -d->x[(size_t)(i - 2) * d->stride + row];
    } else if (d->steps->linear) {
        pl_linear_exposure_jets(d->steps, n, p->theta, work->step_space, y, value, z, log_rate);
    } else {
        pl_exposure_jets(d->steps, n, p->theta, y, value, z, exact ? log_rate : NULL);
    }
}

static void add_to_point(pl_point *p, int n, double w, const pl_jet *sum)
{
    p->value += w * sum->v;
    for (int i = 0; i < n; i++) {
        p->gradient[i] += w * sum->g[i];
        for (int j = 0; j <= i; j++)
            p->information[i][j] -= w * sum->h[i][j];
    }
}

void pl_chain_begin(pl_work *work, const pl_segment *s)
{
    const pl_data *d = s->point->data;
    if (d->steps && d->steps->linear)
        pl_carried_times(d->steps, 2 + d->features, s->point->theta, work->step_space);
}

PL_INLINE void add_points(const pl_work *work, const pl_segment *s, int n, int kind, const double *at,
                          const double *value, const double *first, const double *second)
{
    pl_point *p = s->point;
    const pl_data *d = p->data;
    int failed = kind == PL_EXACT || kind == PL_LEFT, jacobian = d->steps && kind == PL_EXACT;
    double log_share = d->extras ? p->theta[n] : 0.0, share = d->extras ? exp(log_share) : 1.0;
    pl_jet sum, z, log_rate;
    jet_constant(n + d->extras, 0.0, &sum);
    jet_constant(n, 0.0, &log_rate);
    for (size_t i = 0, row = s->row; i < s->length; i++, row++) {
        double w = d->w ? d->w[row] : 1.0;
        term t = {value[i], first[i], second[i], 0.0, 0.0, 0.0};
        end_jet(work, p, n, row, d->y[row], at[i], jacobian, &z, &log_rate);
        if (d->extras) {
            t = with_weak_share(t, failed, log_share, share);
            sum.g[n] += w * t.s;
            sum.h[n][n] += w * t.ss;
            for (int j = 0; j < n; j++)
                sum.h[n][j] += w * t.zs * z.g[j];
        }
        jet_through(n, &z, t.value, t.z, t.zz, &z);
        if (jacobian)
            jet_sum(n, 1.0, &z, 1.0, &log_rate, &z);
        jet_sum(n, 1.0, &sum, w, &z, &sum);
    }
    add_to_point(p, n + d->extras, kind == PL_ENTRY ? -1.0 : 1.0, &sum);
}

void pl_chain_points(const pl_work *work, const pl_segment *s, int kind, const double *z,
                     const double *value, const double *first, const double *second)
{
    int n = 2 + s->point->data->features;
    if (n == 2) /* the usual sizes get loops of their own, unrolled */
        add_points(work, s, 2, kind, z, value, first, second);
    else if (n == 3)
        add_points(work, s, 3, kind, z, value, first, second);
    else
        add_points(work, s, n, kind, z, value, first, second);
}

void pl_chain_interval(const pl_work *work, pl_point *p, size_t row, double z, double span,
                       pl_interval_term t)
{
    const pl_data *d = p->data;
    int n = 2 + d->features;
    double w = d->w ? d->w[row] : 1.0, y = d->y[row], width = d->width[row - d->start[PL_INTERVAL]];
    pl_jet low, gap, sum, unused;
    end_jet(work, p, n, row, y, z, 0, &low, &unused);
    end_jet(work, p, n, row, y + width, z + span, 0, &gap, &unused);
    jet_sum(n, 1.0, &gap, -1.0, &low, &gap);
    jet_through(n, &low, t.value, t.z, t.zz, &sum);
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            sum.h[i][j] += t.zb * (low.g[i] * gap.g[j] + low.g[j] * gap.g[i]);
    jet_through(n, &gap, 0.0, t.b, t.bb, &gap);
    jet_sum(n, 1.0, &sum, 1.0, &gap, &sum);
    add_to_point(p, n, w, &sum);
    if (d->extras)
        p->value += w * p->theta[n], p->gradient[n] += w;
}
