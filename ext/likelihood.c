#include "likelihood.h"

#include "chain.h"
#include "exposure.h"
#include "shapes.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SEGMENTS = 512, COLUMNS = 11, SPANS = 10, PAD = 8 };

/* An interval narrower than this, in z, counts as density times width: the difference of two
 * probabilities would lose more to rounding than the midpoint rule does. */
#define NARROW 1e-5

pl_hook pl_interrupted;

pl_status pl_work_open(pl_work *work, const pl_law *law)
{
    work->law = law;
    work->unpolled = work->step_room = work->stencil_room = 0;
    work->step_space = work->stencil = NULL;
    work->buffer = malloc((size_t)(COLUMNS + law->shapes.count) * (law->block + PAD) * sizeof(double));
    work->segments = malloc(MAX_SEGMENTS * sizeof(pl_segment));
    return work->buffer && work->segments ? PL_OK : PL_NO_MEMORY;
}

void pl_work_close(pl_work *work)
{
    free(work->buffer);
    free(work->segments);
    free(work->step_space);
    free(work->stencil);
}

pl_status pl_work_reserve(pl_work *work, const pl_steps *steps)
{
    if (steps->count > work->step_room) {
        free(work->step_space);
        work->step_space = malloc(steps->count * sizeof(pl_jet));
        work->step_room = work->step_space ? steps->count : 0;
    }
    return work->step_space ? PL_OK : PL_NO_MEMORY;
}

static double *column(const pl_work *work, int index)
{
    return work->buffer + index * (work->law->block + PAD);
}

/* Each segment has the shapes of its own point. */
static int call_shaped_law(const pl_work *work, int kind, size_t n, int first)
{
    const pl_shapes *shapes = &work->law->shapes;
    const pinlife_shaped_law *law = &shapes->table;
    pinlife_shaped_terms term = kind == PL_EXACT ? law->logpdf : kind == PL_LEFT ? law->logcdf : law->logsf;
    const pl_segment *s = work->segments;
    for (size_t at = 0; at < n; at += work->ends * s++->length)
        pl_fill_shapes(shapes, s->point->theta + pl_first_shape(s->point->data), n, at, work->ends * s->length,
                       column(work, COLUMNS));
    return term(law->context, n, column(work, 0), column(work, COLUMNS), column(work, first),
                column(work, first + 1), column(work, first + 2));
}

/* Fills three columns, from `first` on, with the term of this kind of row at the z of column 0. */
static int call_law(const pl_work *work, int kind, size_t n, int first)
{
    if (work->law->shapes.fitted)
        return call_shaped_law(work, kind, n, first);
    const pinlife_law *law = &work->law->table;
    pinlife_terms term = kind == PL_EXACT ? law->logpdf : kind == PL_LEFT ? law->logcdf : law->logsf;
    double *z = column(work, 0);
    /* Whole vectors only: a scalar remainder is slower, and might round differently. */
    if (work->law->family != PL_FOREIGN)
        for (; n % PAD; n++)
            z[n] = 0.0;
    return term(work->law->table.context, n, z, column(work, first), column(work, first + 1),
                column(work, first + 2));
}

static int is_linear(const pl_segment *s) { return !s->point->data->steps && !s->point->data->extras; }

static void standardise(const pl_work *work, const pl_segment *s, double *z)
{
    const pl_data *d = s->point->data;
    const double *theta = s->point->theta;
    if (d->steps) {
        pl_exposure_z(d->steps, 2 + d->features, theta, s->length, d->y + s->row, z, work->step_space);
        return;
    }
    pl_k->affine(s->length, d->y + s->row, theta[0], -theta[1], z);
    for (int j = 0; j < d->features; j++)
        pl_k->add_multiple(s->length, d->x + j * d->stride + s->row, -theta[2 + j], z);
}

/* Chain rule from terms in z to theta: dz/dtheta is (y, -1, -x). */
static void accumulate(const pl_segment *s, double *value, double *first, double *second)
{
    pl_point *p = s->point;
    const pl_data *d = p->data;
    const double *y = d->y + s->row;
    size_t n = s->length;
    double m[6];
    if (d->w) {
        pl_k->multiply(n, d->w + s->row, value);
        pl_k->multiply(n, d->w + s->row, first);
        pl_k->multiply(n, d->w + s->row, second);
    }
    pl_k->moments(n, value, first, second, y, m);
    p->value += m[0];
    p->gradient[0] += m[2];
    p->gradient[1] -= m[1];
    p->information[0][0] -= m[5];
    p->information[1][0] += m[4];
    p->information[1][1] -= m[3];
    for (int j = 0; j < d->features; j++) {
        const double *x = d->x + j * d->stride + s->row;
        double *row = p->information[2 + j];
        pl_k->cross_moments(n, first, second, x, y, m);
        p->gradient[2 + j] -= m[0];
        row[0] += m[2];
        row[1] -= m[1];
        row[2 + j] -= m[3];
        for (int k = 0; k < j; k++) {
            pl_k->cross_moments(n, first, second, x, d->x + k * d->stride + s->row, m);
            row[2 + k] -= m[2];
        }
    }
}

static pl_status flush_points(pl_work *work, int kind, size_t count)
{
    size_t at = 0;
    for (size_t i = 0; i < count; at += work->segments[i++].length)
        standardise(work, &work->segments[i], column(work, 0) + at);
    if (call_law(work, kind, at, 1))
        return PL_LAW_FAILED;
    at = 0;
    for (size_t i = 0; i < count; at += work->segments[i++].length) {
        const pl_segment *s = &work->segments[i];
        double *value = column(work, 1) + at, *first = column(work, 2) + at, *second = column(work, 3) + at;
        if (is_linear(s)) {
            for (int c = 1; c <= 3 && kind == PL_ENTRY; c++)
                pl_k->rescale(s->length, column(work, c) + at, 0.0, -1.0);
            accumulate(s, value, first, second);
        } else {
            pl_chain_begin(work, s);
            pl_chain_points(work, s, kind, column(work, 0) + at, value, first, second);
        }
    }
    return PL_OK;
}

typedef pl_interval_term interval_term;

static interval_term narrow_interval(const pl_work *work, size_t at, double b, double width)
{
    double first = column(work, 8)[at], second = column(work, 9)[at], half = 0.5 * width;
    return (interval_term){column(work, 7)[at] + log(b * width), first, second,
                           first * half + 1.0 / b, second * half,
                           second * half * half - 1.0 / (b * b)};
}

/* log(exp(big) - exp(small)), in whichever tail is smaller. The ends are at `low` and `high`. */
static interval_term wide_interval(const pl_work *work, size_t low, size_t high, double width)
{
    int upper_tail = column(work, 1)[low] < column(work, 4)[high];
    int c = upper_tail ? 1 : 4;
    size_t big = upper_tail ? low : high, small = upper_tail ? high : low;
    const double *value = column(work, c), *first = column(work, c + 1), *second = column(work, c + 2);
    double share = -expm1(value[small] - value[big]);
    double odds = exp(value[small] - value[big]) / share, both = odds * (1.0 + odds);
    /* Where the far end has no probability left, its derivatives may be infinite. */
    double first_small = odds > 0.0 ? first[small] : 0.0;
    double curve_big = (1.0 + odds) * second[big];
    double curve_small = odds > 0.0 ? -odds * second[small] : 0.0;
    double gap = first[big] - first_small;
    double gap_b = width * (upper_tail ? -first_small : first[big]);
    double curve_b = width * (upper_tail ? curve_small : curve_big);
    return (interval_term){value[big] + log(share),
                           first[big] + odds * gap,
                           curve_big + curve_small - both * gap * gap,
                           (upper_tail ? odds : 1.0 + odds) * gap_b,
                           curve_b - both * gap * gap_b,
                           curve_b * width - both * gap_b * gap_b};
}

static void accumulate_intervals(const pl_work *work, const pl_segment *s, size_t at)
{
    pl_point *p = s->point;
    const pl_data *d = p->data;
    for (size_t i = 0, row = s->row; i < s->length; i++, row++) {
        double b = p->theta[0], width = d->width[row - d->start[PL_INTERVAL]];
        double w = d->w ? d->w[row] : 1.0;
        interval_term t = b * width < NARROW
                              ? narrow_interval(work, at + i, b, width)
                              : wide_interval(work, at + i, at + s->length + i, width);
        p->gradient[0] += w * t.b;
        p->information[0][0] -= w * (2.0 * t.zb * d->y[row] + t.bb);
        p->information[1][0] += w * t.zb;
        for (int j = 0; j < d->features; j++)
            p->information[2 + j][0] += w * t.zb * d->x[j * d->stride + row];
        column(work, 1)[at + i] = t.value;
        column(work, 2)[at + i] = t.z;
        column(work, 3)[at + i] = t.zz;
    }
    accumulate(s, column(work, 1) + at, column(work, 2) + at, column(work, 3) + at);
}

static void chain_intervals(pl_work *work, const pl_segment *s, size_t at)
{
    pl_chain_begin(work, s);
    for (size_t i = at; i < at + s->length; i++) {
        double span = column(work, SPANS)[i], z = column(work, 0)[i] - (span < NARROW ? 0.5 * span : 0.0);
        interval_term t = span < NARROW ? narrow_interval(work, i, span, 1.0)
                                        : wide_interval(work, i, i + s->length, 1.0);
        pl_chain_interval(work, s->point, s->row + i - at, z, span, t);
    }
}

/* The intervals' widths in z. `z` has their lower ends, and room for as many more values. */
static void find_spans(const pl_work *work, const pl_segment *s, double *z, double *spans)
{
    const pl_data *d = s->point->data;
    const double *width = d->width + (s->row - d->start[PL_INTERVAL]);
    for (size_t k = 0; k < s->length; k++)
        spans[k] = d->steps ? d->y[s->row + k] + width[k] : s->point->theta[0] * width[k];
    if (!d->steps)
        return;
    pl_exposure_z(d->steps, 2 + d->features, s->point->theta, s->length, spans, z + s->length, work->step_space);
    for (size_t k = 0; k < s->length; k++)
        spans[k] = z[s->length + k] - z[k];
}

/* Each segment lays out its lower ends, then its upper ends. A narrow interval has its middle twice. */
static pl_status flush_intervals(pl_work *work, size_t count)
{
    size_t at = 0;
    int any_narrow = 0;
    for (size_t i = 0; i < count; at += 2 * work->segments[i++].length) {
        const pl_segment *s = &work->segments[i];
        double *z = column(work, 0) + at, *spans = column(work, SPANS) + at;
        standardise(work, s, z);
        find_spans(work, s, z, spans);
        for (size_t k = 0; k < s->length; k++) {
            double step = spans[k];
            if (step < NARROW)
                z[k] += 0.5 * step, step = 0.0, any_narrow = 1;
            z[s->length + k] = z[k] + step;
        }
    }
    if (call_law(work, PL_RIGHT, at, 1) || call_law(work, PL_LEFT, at, 4) ||
        (any_narrow && call_law(work, PL_EXACT, at, 7)))
        return PL_LAW_FAILED;
    at = 0;
    for (size_t i = 0; i < count; at += 2 * work->segments[i++].length)
        if (is_linear(&work->segments[i]))
            accumulate_intervals(work, &work->segments[i], at);
        else
            chain_intervals(work, &work->segments[i], at);
    return PL_OK;
}

static pl_status flush(pl_work *work, int kind, size_t count)
{
    size_t cost = kind == PL_INTERVAL || !is_linear(work->segments) || work->law->shapes.count ? 16 : 1; /* not vectorised */
    if (pl_poll(work, cost * work->segments[0].length * count + 32 * count))
        return PL_LAW_FAILED;
    return kind == PL_INTERVAL ? flush_intervals(work, count) : flush_points(work, kind, count);
}

static pl_status add_kind(pl_work *work, int kind, pl_point *const *points, size_t count)
{
    work->ends = kind == PL_INTERVAL ? 2 : 1;
    size_t room = kind == PL_INTERVAL ? work->law->block / 2 : work->law->block;
    size_t used = 0, segments = 0;
    for (size_t i = 0; i < count; i++) {
        size_t row = points[i]->data->start[kind], end = row + pl_rows(points[i]->data, kind);
        for (; row < end; row += room) {
            size_t length = end - row < room ? end - row : room;
            if (used + length > room || segments == MAX_SEGMENTS) {
                if (flush(work, kind, segments))
                    return PL_LAW_FAILED;
                used = segments = 0;
            }
            work->segments[segments++] = (pl_segment){points[i], row, length};
            used += length;
        }
    }
    return segments ? flush(work, kind, segments) : PL_OK;
}

/* Starts the sums with the Jacobian of the exact values, log(b) each. */
static void begin(pl_point *p, double log_b)
{
    double exact = p->data->exact, inverse = exact > 0.0 ? 1.0 / p->theta[0] : 0.0;
    p->value = exact > 0.0 ? exact * log_b : 0.0;
    p->gradient[0] = exact * inverse;
    p->information[0][0] = exact * inverse * inverse;
    p->gradient[1] = p->information[1][0] = p->information[1][1] = 0.0;
    for (int i = 2; i < pl_terms(p->data); i++) {
        p->gradient[i] = 0.0;
        for (int j = 0; j < PL_MAX_TERMS; j++)
            p->information[i][j] = 0.0;
    }
}

pl_status pl_evaluate(pl_work *work, pl_point *const *points, size_t count)
{
    return (count && points[0]->data->shapes ? pl_evaluate_with_shapes : pl_evaluate_in_place)(work, points, count);
}

pl_status pl_evaluate_in_place(pl_work *work, pl_point *const *points, size_t count)
{
    for (size_t i = 0; i < count; i += PAD) {
        double log_b[PAD];
        for (size_t k = 0; k < PAD; k++)
            log_b[k] = i + k < count ? points[i + k]->theta[0] : 1.0;
        pl_k->log(PAD, log_b);
        for (size_t k = 0; k < PAD && i + k < count; k++)
            begin(points[i + k], log_b[k]);
    }
    /* Points that are evaluated together have one model. */
    if (count && points[0]->data->steps && pl_work_reserve(work, points[0]->data->steps))
        return PL_NO_MEMORY;
    for (int kind = 0; kind <= PL_ENTRY; kind++)
        if (add_kind(work, kind, points, count))
            return PL_LAW_FAILED;
    return PL_OK;
}
