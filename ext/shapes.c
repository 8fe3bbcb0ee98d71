#include "shapes.h"

#include <stdlib.h>

#define LAW_NUDGE 1e-4 /* of a shape on its line, for one value of the law */
#define NUDGE 1e-3     /* for a likelihood: in standard errors, given the other parameters */
#define LEAST_NUDGE 1e-7
#define LARGEST_NUDGE 0.03

enum { LARGEST_STENCIL = 1 + PL_MAX_FEATURES * (PL_MAX_FEATURES + 1) };

double pl_shape_from_line(const pl_shapes *s, int j, double u)
{
    double low = s->low[j], high = s->high[j];
    if (!isfinite(high))
        return isfinite(low) ? low + exp(u) : u;
    return isfinite(low) ? low + (high - low) / (1.0 + exp(-u)) : high - exp(-u);
}

double pl_shape_to_line(const pl_shapes *s, int j, double value)
{
    double low = s->low[j], high = s->high[j];
    if (!isfinite(low) && !isfinite(high))
        return value;
    return (isfinite(low) ? log(value - low) : 0.0) - (isfinite(high) ? log(high - value) : 0.0);
}

void pl_fill_shapes(const pl_shapes *s, const double *line, size_t n, size_t at, size_t length, double *out)
{
    for (int k = 0, j = 0; k < s->count; k++) {
        double value = s->value[k];
        if (line && j < s->fitted && s->index[j] == k)
            value = pl_shape_from_line(s, j, line[j]), j++;
        for (size_t i = 0; i < length; i++)
            out[(size_t)k * n + at + i] = value;
    }
}

static int at_values(const pl_shapes *s, pinlife_shaped_terms term, size_t n, const double *at, double *value,
                     double *first, double *second)
{
    double *shapes = malloc(((size_t)s->count * n + 1) * sizeof(double));
    if (!shapes)
        return 1;
    pl_fill_shapes(s, NULL, n, 0, n, shapes);
    int failed = term ? term(s->table.context, n, at, shapes, value, first, second)
                      : s->table.ppf(s->table.context, n, at, shapes, value);
    free(shapes);
    return failed;
}

#define AT_VALUES(name)                                                                                \
    static int name##_at_values(void *s, size_t n, const double *z, double *v, double *d1, double *d2) \
    {                                                                                                  \
        return at_values(s, ((pl_shapes *)s)->table.name, n, z, v, d1, d2);                            \
    }
AT_VALUES(logpdf)
AT_VALUES(logsf)
AT_VALUES(logcdf)

static int ppf_at_values(void *s, size_t n, const double *p, double *z)
{
    return at_values(s, NULL, n, p, z, NULL, NULL);
}

void pl_tabulate_at_values(pl_law *law)
{
    law->table = (pinlife_law){PINLIFE_LAW_VERSION, &law->shapes,     logpdf_at_values,
                               logsf_at_values,     logcdf_at_values, ppf_at_values};
}

/* The stencil is the centre, each shape up and down, then each pair of shapes up and down. */
static size_t stencil_size(int k) { return (size_t)(1 + k * (k + 1)); }

static void move_on_stencil(int k, size_t point, const double *nudge, double *line)
{
    if (!point)
        return;
    double sign = point % 2 ? 1.0 : -1.0;
    int i = 1, which = (int)(point - 1) / 2;
    if (which >= k) {
        for (which -= k; which >= i; i++)
            which -= i;
        line[i] += sign * nudge[i];
    }
    line[which] += sign * nudge[which];
}

/* From values on the stencil, the derivatives in the shapes, which start at theta[first]. */
static void differentiate(int k, int first, const double *f, const double *nudge, double sign, double *gradient,
                          double (*hessian)[PL_MAX_TERMS])
{
    const double *pair = f + 1 + 2 * k;
    double bend[PL_MAX_FEATURES];
    for (int i = 0; i < k; i++) {
        bend[i] = (f[1 + 2 * i] - f[0]) + (f[2 + 2 * i] - f[0]);
        gradient[first + i] = (f[1 + 2 * i] - f[2 + 2 * i]) / (2.0 * nudge[i]);
        hessian[first + i][first + i] = sign * bend[i] / (nudge[i] * nudge[i]);
        for (int j = 0; j < i; j++, pair += 2)
            hessian[first + i][first + j] =
                sign * ((pair[0] - f[0]) + (pair[1] - f[0]) - bend[i] - bend[j]) / (2.0 * nudge[i] * nudge[j]);
    }
}

/* Takes the derivatives in the shapes from the point's neighbours, and fits the next nudge to them. */
static void combine(pl_point *p, const pl_point *neighbours)
{
    int k = p->data->shapes, first = pl_first_shape(p->data);
    double f[LARGEST_STENCIL];
    f[0] = p->value;
    for (size_t m = 1; m < stencil_size(k); m++)
        f[m] = neighbours[m - 1].value;
    differentiate(k, first, f, p->nudge, -1.0, p->gradient, p->information);
    for (int j = 0; j < k; j++) {
        double *row = p->information[first + j], curvature = fabs(row[first + j]);
        for (int i = 0; i < first; i++)
            row[i] = (neighbours[2 * j + 1].gradient[i] - neighbours[2 * j].gradient[i]) / (2.0 * p->nudge[j]);
        if (isfinite(curvature))
            p->nudge[j] = fmax(LEAST_NUDGE, fmin(LARGEST_NUDGE, NUDGE / sqrt(curvature)));
        else if (isfinite(p->value)) /* a neighbour has left the support */
            p->nudge[j] = fmax(LEAST_NUDGE, 0.1 * p->nudge[j]);
    }
}

pl_status pl_evaluate_with_shapes(pl_work *work, pl_point *const *points, size_t count)
{
    int k = points[0]->data->shapes, first = pl_first_shape(points[0]->data);
    size_t size = stencil_size(k), total = 0, room = count * size;
    if (room > work->stencil_room) {
        free(work->stencil);
        work->stencil = malloc(room * (sizeof(pl_point) + sizeof(pl_point *)));
        if (!(work->stencil_room = work->stencil ? room : 0))
            return PL_NO_MEMORY;
    }
    pl_point *next = work->stencil, **all = (pl_point **)(next + work->stencil_room);
    for (size_t i = 0; i < count; i++) {
        all[total++] = points[i];
        for (size_t m = 1; m < size && points[i]->nudge[0] > 0.0; m++, next++) {
            next->data = points[i]->data;
            memcpy(next->theta, points[i]->theta, sizeof next->theta);
            move_on_stencil(k, m, points[i]->nudge, next->theta + first);
            all[total++] = next;
        }
    }
    pl_status status = pl_evaluate_in_place(work, all, total);
    next = work->stencil;
    for (size_t i = 0; i < count && !status; i++)
        if (points[i]->nudge[0] > 0.0)
            combine(points[i], next), next += size - 1;
    return status;
}

pl_status pl_over_shapes(const pl_law *law, const pl_data *d, pinlife_shaped_terms term, const pl_query *queries,
                         size_t count, int derivatives, pl_jet *value, pl_jet *slope)
{
    static const double nudge[PL_MAX_FEATURES] = {LAW_NUDGE, LAW_NUDGE, LAW_NUDGE, LAW_NUDGE, LAW_NUDGE, LAW_NUDGE};
    const pl_shapes *s = &law->shapes;
    int k = derivatives ? d->shapes : 0, first = pl_first_shape(d);
    size_t size = stencil_size(k), n = count * size;
    double *at = malloc(((size_t)(4 + s->count) * n + 1) * sizeof(double));
    if (!at)
        return PL_NO_MEMORY;
    double *f = at + n, *f1 = f + n, *f2 = f1 + n, *shapes = f2 + n;
    for (size_t i = 0; i < n; i++) {
        double line[PL_MAX_FEATURES];
        memcpy(line, queries[i / size].theta + first, (size_t)d->shapes * sizeof(double));
        move_on_stencil(k, i % size, nudge, line);
        pl_fill_shapes(s, line, n, i, 1, shapes);
        at[i] = queries[i / size].at;
    }
    int failed = term ? term(s->table.context, n, at, shapes, f, f1, f2) : s->table.ppf(s->table.context, n, at, shapes, f);
    for (size_t i = 0; i < count && !failed; i++) {
        jet_constant(pl_terms(d), f[i * size], &value[i]);
        differentiate(k, first, f + i * size, nudge, 1.0, value[i].g, value[i].h);
        if (slope) {
            jet_constant(pl_terms(d), f1[i * size], &slope[i]);
            differentiate(k, first, f1 + i * size, nudge, 1.0, slope[i].g, slope[i].h);
            slope[i].h[0][0] = f2[i * size];
        }
    }
    free(at);
    return failed ? PL_LAW_FAILED : PL_OK;
}
