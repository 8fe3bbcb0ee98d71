#include "fit.h"
#include "level.h"
#include "profile.h"
#include "shape_starts.h"
#include "starts.h"
#include "statement.h"
#include "subsample_start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-7
#define LATE 0.999 /* of the weak units */

/* In the frame, y has mean 0, spread 1 and no trend, so matching the law's moments is a fair start. */
void pl_first_guess(const pl_data *d, unsigned held, double centre, double spread, double *theta)
{
    theta[0] = held & PL_HOLD_SCALE ? 1.0 : spread;
    if (!(held & PL_HOLD_INTERCEPT)) {
        size_t rows = pl_rows(d, PL_RIGHT);
        double running = d->w ? pl_k->sum(rows, d->w + d->start[PL_RIGHT], NULL) : (double)rows;
        theta[1] = -centre - (rows ? 0.5 * spread * log1p(-running / d->total) : 0.0);
    }
}

static void start_search(const pl_law *law, const pl_data *d, unsigned held, pl_newton *s)
{
    double theta[PL_MAX_TERMS] = {0};
    pl_first_guess(d, held, law->centre, law->spread, theta);
    pl_newton_start(s, d, theta, held, TOLERANCE);
}

/* Makes the fit's law that at the estimated shapes. */
static void settle_shapes(pl_fit *fit)
{
    pl_law *law = &fit->at_estimate;
    *law = *fit->law;
    for (int j = 0; j < fit->data.shapes; j++)
        law->shapes.value[law->shapes.index[j]] = pl_shape_from_line(&law->shapes, j, fit->theta[pl_first_shape(&fit->data) + j]);
    pl_tabulate_at_values(law);
    fit->law = law;
}

pl_status pl_fit_one(const pl_law *law, const pl_input *in, double *storage, pl_fit *fit)
{
    pl_work work;
    pl_newton search;
    fit->law = law;
    pl_status status = pl_prepare(in, storage, &fit->data, &fit->frame);
    if (status)
        return status;
    start_search(law, &fit->data, fit->frame.held, &search);
    status = pl_work_open(&work, law);
    if (in->start)
        memcpy(search.point.theta, in->start, (size_t)pl_terms(&fit->data) * sizeof(double));
    else if (!status && in->n >= PL_SUBSAMPLE_FROM && !pl_bent(&fit->data))
        status = pl_start_from_part(&work, &search);
    if (!status && in->shapes)
        status = pl_maximise_over_shapes(&work, &search, 1, fit);
    else if (!status)
        status = pl_bent(&fit->data) && !in->start ? pl_maximise_from_starts(&work, fit, law->centre, law->spread, &search)
                                                   : pl_maximise(&work, &search, 1);
    pl_work_close(&work);
    if (status || search.status)
        return status ? status : search.status;
    memcpy(fit->theta, search.point.theta, sizeof fit->theta);
    fit->value = search.point.value;
    fit->on_level = search.on_level;
    fit->on_edge = search.on_edge;
    pl_covariance(&search, fit->covariance);
    if (in->shapes)
        settle_shapes(fit);
    return PL_OK;
}

typedef struct {
    pl_data data;
    pl_frame frame;
} prepared;

/* The signed root of a statement about each sample's location. */
static pl_status find_roots(pl_work *work, const pl_target *target, const prepared *rows, const pl_newton *searches,
                            size_t count, double *out)
{
    static pl_matrix stay;
    pl_newton *constrained = malloc(count * sizeof(pl_newton));
    if (!constrained)
        return PL_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const pl_newton *s = &searches[i];
        pl_target framed = *target;
        constrained[i].status = PL_NO_FAILURES;
        if (s->status)
            continue;
        framed.y = (target->y - pl_into_frame(&rows[i].frame, target->x, framed.x)) / pl_unit(&rows[i].frame);
        pl_newton_start(&constrained[i], &rows[i].data, s->point.theta, rows[i].frame.held, PL_ROUGH_TOLERANCE);
        for (int k = pl_first_shape(&rows[i].data), j = 0; k < pl_terms(&rows[i].data); k++, j++)
            if (s->open >> k & 1)
                constrained[i].point.theta[k] = work->law->shapes.starts[j];
        pl_newton_constrain(&constrained[i], &framed, s->point.theta, stay);
    }
    pl_status status = pl_maximise(work, constrained, count);
    for (size_t i = 0; i < count; i++)
        out[i] = searches[i].status ? NAN : pl_signed_root(&constrained[i], searches[i].point.value);
    free(constrained);
    return status;
}

pl_status pl_fit_rows(const pl_law *law, const pl_input *in, size_t count, const pl_target *target, double *out,
                      size_t stride)
{
    size_t each = pl_storage(in), batch = law->block / in->n;
    batch = batch < 1 ? 1 : batch > PL_BATCH ? PL_BATCH : batch;
    pl_work work;
    pl_status status = pl_work_open(&work, law);
    double *storage = malloc(batch * each * sizeof(double));
    prepared *rows = malloc(batch * sizeof(prepared));
    pl_newton *searches = malloc(batch * sizeof(pl_newton));
    if (!storage || !rows || !searches)
        status = PL_NO_MEMORY;
    for (size_t first = 0; first < count && !status; first += batch) {
        size_t m = count - first < batch ? count - first : batch;
        for (size_t i = 0; i < m; i++) {
            pl_input row = *in;
            row.values += (first + i) * in->n;
            row.kind = in->kind ? in->kind + (first + i) * in->n : NULL;
            searches[i].status = pl_prepare(&row, storage + i * each, &rows[i].data, &rows[i].frame);
            if (searches[i].status == PL_OK)
                start_search(law, &rows[i].data, rows[i].frame.held, &searches[i]);
        }
        for (size_t i = 0; i < m && target; i++)
            searches[i].tolerance = PL_ROUGH_TOLERANCE;
        status = in->shapes ? pl_maximise_over_shapes(&work, searches, m, NULL) : pl_maximise(&work, searches, m);
        if (!status && target)
            status = find_roots(&work, target, rows, searches, m, out + (size_t)(3 + in->shapes) * stride + first);
        for (size_t i = 0; i < m && !status; i++) {
            const pl_point *p = &searches[i].point;
            const pl_frame *f = &rows[i].frame;
            int ok = searches[i].status == PL_OK;
            double scale = ok ? pl_unit(f) / p->theta[0] : NAN;
            out[first + i] = ok ? f->centre[0] + scale * p->theta[1] : NAN;
            out[stride + first + i] = scale;
            out[2 * stride + first + i] = ok ? p->value + f->log_jacobian : NAN;
            for (int j = 0; j < in->shapes; j++)
                out[(size_t)(3 + j) * stride + first + i] = ok ? pl_shape_from_line(&law->shapes, j, p->theta[2 + j]) : NAN;
        }
    }
    free(storage), free(rows), free(searches);
    pl_work_close(&work);
    return status;
}

int pl_scale_only(const pl_fit *fit, const pl_target *target)
{
    for (int j = 0; j < pl_terms(&fit->data) - 1; j++)
        if (target->x[j] != 0.0)
            return 0;
    return !target->level;
}

double pl_quadratic_form(const pl_fit *fit, const double *u, const double *v)
{
    double sum = 0.0;
    for (int i = 0; i < pl_terms(&fit->data); i++)
        for (int j = 0; j < pl_terms(&fit->data); j++)
            sum += u[i] * fit->covariance[i][j] * v[j];
    return sum;
}

/* By the delta method on  log(share) + log G(z of the weak units) = log G(z of all). */
static double estimate_of_all(const pl_fit *fit, const pl_target *target, int for_z, double *standard_error)
{
    int k = pl_share_term(&fit->data);
    double b = fit->theta[0], share = exp(fit->theta[k]), normal[PL_MAX_TERMS], slopes[2], unused;
    pl_target weak = *target;
    weak.of_all = 0;
    if (!for_z && (weak.z = pl_rescale_probability(fit->law, target->z, 1.0 / share, slopes)) == HUGE_VAL) {
        double late = LATE;
        if (fit->law->table.ppf(fit->law->table.context, 1, &late, &weak.z))
            weak.z = NAN;
        *standard_error = HUGE_VAL;
        return pl_estimate(fit, &weak, 0, &unused);
    }
    double estimate = pl_estimate(fit, &weak, for_z, &unused);
    normal[0] = for_z ? target->y : estimate;
    if (for_z)
        estimate = pl_rescale_probability(fit->law, estimate, share, slopes);
    for (int i = 0; i < k; i++)
        normal[i] = (i ? -target->x[i - 1] : normal[0]) * slopes[!for_z];
    normal[k] = 1.0;
    *standard_error = sqrt(pl_quadratic_form(fit, normal, normal)) / (for_z ? slopes[1] : b * slopes[1]);
    if (!(*standard_error > 0.0))
        *standard_error = HUGE_VAL;
    return estimate;
}

double pl_estimate(const pl_fit *fit, const pl_target *target, int for_z, double *standard_error)
{
    if (target->level)
        return pl_estimate_at_level(fit, target, for_z, standard_error);
    if (target->of_all)
        return estimate_of_all(fit, target, for_z, standard_error);
    int k = pl_of_extra(&fit->data, target);
    if (k) {
        *standard_error = fit->covariance[k][k] > 0.0 ? sqrt(fit->covariance[k][k]) : HUGE_VAL;
        return fit->theta[k];
    }
    double b = fit->theta[0], a = 0.0, normal[PL_MAX_TERMS] = {0};
    for (int j = 0; j <= fit->data.features; j++) {
        a += target->x[j] * fit->theta[1 + j];
        normal[1 + j] = -target->x[j];
    }
    normal[0] = for_z ? target->y : (a + target->z) / b;
    *standard_error = sqrt(pl_quadratic_form(fit, normal, normal)) / (for_z ? 1.0 : b);
    return for_z ? b * target->y - a : normal[0];
}

void pl_parameters(const pl_fit *fit, double *values, double *covariance)
{
    int n = 2 + fit->data.features;
    double scale = pl_unit(&fit->frame) / fit->theta[0], unused;
    pl_matrix jacobian;
    for (int i = 0; i < n; i++) {
        double pick[PL_MAX_TERMS] = {0};
        pl_target target = {.z = i == n - 1};
        pick[i] = 1.0;
        double origin = pl_into_frame(&fit->frame, pick, target.x);
        double y = pl_estimate(fit, &target, 0, &unused);
        values[i] = origin + pl_unit(&fit->frame) * y;
        for (int j = 0; j < pl_terms(&fit->data); j++)
            jacobian[i][j] = scale * (j ? target.x[j - 1] : -y);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            covariance[i * n + j] = covariance[j * n + i] = pl_quadratic_form(fit, jacobian[i], jacobian[j]);
}
