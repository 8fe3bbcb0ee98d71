#include "reduction.h"

#include <math.h>
#include <stdlib.h>

#define ALONG 1e-3       /* the step for the change of the first derivatives with the form */
#define LEAST_NOISE 1e-5 /* of the typical rise; it stands in where the readings have none */

typedef struct {
    const pl_path *path;
    const pl_series *s;
    const pl_linearisation *about;
    pl_regressions regressions;
    double *table, *share, *by_life, *by_form; /* by reading */
    double *log_life, *form;                   /* by contact: a place beside the linearisation */
    pl_sums *swept, *beside;
} work;

static double distance_of(const pl_linearisation *a, size_t i) { return a->limit[i] - (a->on_change ? 0 : a->start[i]); }

/* The readings' derivatives in the start, the log life and the form, and then their residuals. */
static pl_status fill_table(work *w, const double *log_life, const double *form, int with_form) {
    const pl_linearisation *a = w->about;
    pl_status status = pl_shares(w->path, w->s, log_life, form, w->share, w->by_life, with_form ? w->by_form : NULL);
    double *cell = w->table;
    for (size_t i = 0; !status && i < w->s->contacts; i++) {
        double distance = distance_of(a, i);
        for (int r = w->s->first[i]; r < w->s->first[i + 1]; r++) {
            if (a->fits_start) *cell++ = a->on_change ? 1 : 1 - w->share[r];
            *cell++ = distance * w->by_life[r];
            if (with_form) *cell++ = distance * w->by_form[r];
            *cell++ = w->s->value[r] - a->start[i] - distance * w->share[r];
        }
    }
    w->regressions.columns = 2 + a->fits_start + with_form, w->regressions.vague = with_form;
    return status;
}

static int rising(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_rise(const work *w) {
    size_t n = w->s->contacts;
    double *rise = w->log_life;
    for (size_t i = 0; i < n; i++) rise[i] = fabs(distance_of(w->about, i) * w->share[w->s->first[i + 1] - 1]);
    qsort(rise, n, sizeof(double), rising);
    return (rise[(n - 1) / 2] + rise[n / 2]) / 2;
}

/* Each contact's step of Gauss-Newton, from its sums. */
static void solve(const work *w, double variance, double *reduced, double *residual) {
    const pl_linearisation *a = w->about;
    size_t n = w->s->contacts;
    int size = (int)w->regressions.columns - 1, life = a->fits_start;
    for (size_t i = 0; i < n; i++) {
        double(*sums)[PL_MOST_COLUMNS] = w->swept[i], step[PL_MOST_COLUMNS] = {0}, *own = reduced + i;
        for (int j = size - 1; j >= 0; j--) {
            step[j] = sums[j][size];
            for (int k = j + 1; k < size; k++) step[j] -= sums[j][k] * step[k];
            step[j] /= sums[j][j];
        }
        own[PL_OWN_LIFE * n] = a->log_life[i] + step[life];
        own[PL_OWN_S2 * n] = variance / sums[life][life];
        own[PL_OWN_FORM * n] = a->fits_form ? a->form[i] + step[life + 1] : 0;
        own[PL_OWN_V * n] = a->fits_form ? variance / sums[life + 1][life + 1] : 0;
        own[PL_OWN_K * n] = a->fits_form ? -sums[life][life + 1] / sums[life][life] : 0;
        own[PL_OWN_START * n] = a->start[i] + (a->fits_start ? sums[0][size] / sums[0][0] : 0);
        for (int r = w->s->first[i]; r < w->s->first[i + 1]; r++) {
            const double *row = w->table + (size_t)r * (size + 1);
            residual[r] = row[size];
            for (int j = 0; j < size; j++) residual[r] -= row[j] * step[j];
        }
    }
}

/* One over the squared width of the peak in the start and the log life. */
static double sharpness(const pl_linearisation *a, pl_sums sums, double variance) {
    return (sums[a->fits_start][a->fits_start] / variance + 1 / a->spread) * (a->fits_start ? sums[0][0] : 1);
}

/* Laplace's term: the integral over a contact's life has a width that changes with its form.
 *
 * The linearisation takes that width as fixed. In a short test it would overstate the exponents, and
 * understate the scatter of the lives. The factor exp(slope * form) on a normal likelihood only moves
 * its centre. It is damped where a contact says too little for a slope to describe it. */
static pl_status tilt(work *w, pl_errors *errors, double *reduced) {
    const pl_linearisation *a = w->about;
    size_t n = w->s->contacts;
    pl_errors same = *errors;
    for (size_t i = 0; i < n; i++)
        w->log_life[i] = a->log_life[i] + ALONG * reduced[PL_OWN_K * n + i], w->form[i] = a->form[i] + ALONG;
    pl_status status = fill_table(w, w->log_life, w->form, 0);
    if (!status) status = pl_contact_sums(&w->regressions, &same, w->beside);
    for (size_t i = 0; !status && i < n; i++) {
        double *own = reduced + i, v = own[PL_OWN_V * n];
        double slope = log(sharpness(a, w->swept[i], errors->variance) / sharpness(a, w->beside[i], errors->variance)) / (2 * ALONG);
        slope /= 1 + slope * slope * v;
        if (!isfinite(slope)) continue;
        errors->loglik += slope * (own[PL_OWN_FORM * n] - a->form[i] + slope * v / 2);
        own[PL_OWN_LIFE * n] += own[PL_OWN_K * n] * slope * v;
        own[PL_OWN_FORM * n] += slope * v;
    }
    return status;
}

static pl_status reduce(work *w, int search, pl_errors *errors, double *reduced, double *residual) {
    const pl_linearisation *a = w->about;
    pl_status status = fill_table(w, a->log_life, a->form, a->fits_form);
    if (status) return status;
    if (!isfinite(pl_k->sum((size_t)w->s->first[w->s->contacts] * w->regressions.columns, w->table, NULL)))
        return PL_NOT_CONVERGED;
    w->regressions.least = pow(LEAST_NOISE * median_rise(w), 2);
    if (search) status = pl_find_wandering(&w->regressions, errors);
    if (!status) status = pl_contact_sums(&w->regressions, errors, w->swept);
    if (status) return status;
    solve(w, errors->variance, reduced, residual);
    return a->fits_form && a->spread > 0 ? tilt(w, errors, reduced) : PL_OK;
}

pl_status pl_reduce(const pl_path *path, const pl_series *series, const pl_linearisation *about, int search,
                    pl_errors *errors, double *reduced, double *residual) {
    size_t n = series->contacts, readings = (size_t)series->first[n];
    work w = {.path = path, .s = series, .about = about, .swept = malloc(2 * n * sizeof(pl_sums)),
              .table = malloc(((PL_MOST_COLUMNS + 3) * readings + 2 * n) * sizeof(double))};
    pl_status status = w.swept && w.table ? PL_OK : PL_NO_MEMORY;
    if (!status) {
        w.regressions = (pl_regressions){.contacts = n, .stride = 1, .first = series->first, .table = w.table};
        w.share = w.table + PL_MOST_COLUMNS * readings, w.by_life = w.share + readings, w.by_form = w.by_life + readings;
        w.log_life = w.by_form + readings, w.form = w.log_life + n, w.beside = w.swept + n;
        status = reduce(&w, search, errors, reduced, residual);
    }
    free(w.swept), free(w.table);
    return status;
}
