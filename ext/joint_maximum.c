#include "joint_maximum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STEP 1e-5        /* of the gradient's differences, in a parameter's unit */
#define LEAST_BEND 1e-4  /* of the likelihood in any direction */
#define QUADRATURE 0.05  /* a gain below this that cannot be had is the error of the quadrature */
enum { MOST_STEPS = 100, HALVINGS = 12, SWEEPS = 30 };

typedef struct {
    const pl_law *law;
    const pl_contacts *c;
    const pl_joint_search *s;
    size_t size, n;                 /* of theta, and of its fitted part */
    double *rows, *slopes, *values; /* at theta, and then a step aside in each fitted parameter */
    double *unit, *step;
    double *bends, *axes; /* n by n: the curvature, made diagonal; and its eigenvectors, as columns */
} work;

/* Jacobi's rotations. They leave the eigenvalues on the diagonal of `a`. */
static void diagonalise(size_t n, double *a, double *axes) {
    for (size_t i = 0; i < n * n; i++) axes[i] = i % (n + 1) == 0;
    for (int sweep = 0, turned = 1; turned && sweep < SWEEPS; sweep++) {
        turned = 0;
        for (size_t p = 0; p < n; p++)
            for (size_t q = p + 1; q < n; q++) {
                double off = a[p * n + q], pp = a[p * n + p], qq = a[q * n + q];
                if (off * off <= 1e-20 * fabs(pp * qq) + 1e-30) continue;
                double gap = (qq - pp) / (2 * off), t = copysign(1, gap) / (fabs(gap) + sqrt(gap * gap + 1));
                double c = 1 / sqrt(t * t + 1), s = t * c;
                for (size_t k = 0; k < n; k++) {
                    double x = a[k * n + p], y = a[k * n + q], u = axes[k * n + p], v = axes[k * n + q];
                    a[k * n + p] = c * x - s * y, a[k * n + q] = s * x + c * y;
                    axes[k * n + p] = c * u - s * v, axes[k * n + q] = s * u + c * v;
                }
                for (size_t k = 0; k < n; k++) a[p * n + k] = a[k * n + p], a[q * n + k] = a[k * n + q];
                a[p * n + p] = pp - t * off, a[q * n + q] = qq + t * off, a[p * n + q] = a[q * n + p] = 0;
                turned = 1;
            }
    }
}

/* A natural size for each fitted parameter. */
static void set_units(const work *w, const double *theta) {
    double spread = w->law->spread * exp(theta[w->c->terms + PL_LOG_SCALE]), form = w->s->form_unit;
    double scale = sqrt(spread * spread + w->s->blur);
    const double extra[PL_JOINT_EXTRA] = {1, scale, form, form, form / scale, form};
    for (size_t j = 0; j < w->n; j++)
        w->unit[j] = (size_t)w->s->fitted[j] < w->c->terms ? scale : extra[w->s->fitted[j] - w->c->terms];
}

/* Newton's step in those units, and the gain that it promises: not finite where there is none. The
 * curvature comes from differences of the analytic gradient, and is made positive. */
static pl_status newton_step(const work *w, const double *theta, double *gain) {
    size_t n = w->n, size = w->size;
    const int *fitted = w->s->fitted;
    set_units(w, theta);
    for (size_t j = 0; j <= n; j++) memcpy(w->rows + j * size, theta, size * sizeof(double));
    for (size_t j = 0; j < n; j++) w->rows[(j + 1) * size + fitted[j]] += STEP * w->unit[j];
    pl_status status = pl_joint_loglik(w->law, w->c, w->s->blur, n + 1, w->rows, w->values, w->slopes);
    if (status) return status;
    memset(w->bends, 0, n * n * sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double half = (w->slopes[fitted[j]] - w->slopes[(i + 1) * size + fitted[j]]) * w->unit[j] / (2 * STEP);
            w->bends[i * n + j] += half, w->bends[j * n + i] += half;
        }
    *gain = NAN;
    if (!isfinite(w->values[0] + pl_k->sum(n * n, w->bends, NULL))) return PL_OK;
    diagonalise(n, w->bends, w->axes);
    memset(w->step, 0, n * sizeof(double));
    *gain = 0;
    for (size_t k = 0; k < n; k++) {
        double along = 0, bend = w->bends[k * n + k] = fmax(fabs(w->bends[k * n + k]), LEAST_BEND);
        for (size_t j = 0; j < n; j++) along += w->slopes[fitted[j]] * w->unit[j] * w->axes[j * n + k];
        for (size_t j = 0; j < n; j++) w->step[j] += w->axes[j * n + k] * along / bend;
        *gain += along * along / bend;
    }
    return PL_OK;
}

/* Takes as much of the step as raises the value. Returns PL_RUNNING if it has moved. */
static pl_status uphill(const work *w, double *theta) {
    double longest = 2, value, *trial = w->rows;
    for (size_t j = 0; j < w->n; j++) longest = fmax(longest, fabs(w->step[j]));
    for (int halving = 0; halving < HALVINGS; halving++) {
        for (size_t j = 0; j < w->n; j++)
            trial[w->s->fitted[j]] = theta[w->s->fitted[j]] + ldexp(w->step[j] * w->unit[j] * 2 / longest, -halving);
        pl_status status = pl_joint_loglik(w->law, w->c, w->s->blur, 1, trial, &value, NULL);
        if (status) return status;
        if (value > w->values[0]) {
            memcpy(theta, trial, w->size * sizeof(double));
            return PL_RUNNING;
        }
    }
    return PL_OK;
}

static void finish(const work *w, double *theta, double *information) {
    size_t n = w->n;
    for (size_t j = 0; j < n; j++) { /* the sign of a deviation means nothing */
        int at = w->s->fitted[j], extra = at - (int)w->c->terms;
        if ((extra == PL_CONNECTOR_SD || extra == PL_SCATTER) && theta[at] < 0) theta[at] *= -1, w->unit[j] *= -1;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double sum = 0;
            for (size_t k = 0; k < n; k++) sum += w->axes[i * n + k] * w->axes[j * n + k] * w->bends[k * n + k];
            information[i * n + j] = sum / (w->unit[i] * w->unit[j]);
        }
}

static pl_status climb(const work *w, double *theta, double *loglik, double *information) {
    double *extra = theta + w->c->terms, gain = NAN;
    pl_status status = PL_RUNNING;
    /* At zero the scatter's gradient vanishes, maximum or not. */
    if (w->c->exponent) extra[PL_SCATTER] = fmax(fabs(extra[PL_SCATTER]), w->s->form_unit / 5);
    for (int step = 0; status == PL_RUNNING && step < MOST_STEPS; step++) {
        status = newton_step(w, theta, &gain);
        if (!status && gain > w->s->tolerance) status = uphill(w, theta);
    }
    if (status == PL_RUNNING || (!status && !(gain <= QUADRATURE))) return PL_NOT_CONVERGED;
    if (status) return status;
    finish(w, theta, information);
    return pl_joint_loglik(w->law, w->c, 0, 1, theta, loglik, NULL);
}

pl_status pl_joint_maximise(const pl_law *law, const pl_contacts *contacts, const pl_joint_search *search,
                            double *theta, double *loglik, double *information) {
    size_t n = search->count, size = contacts->terms + PL_JOINT_EXTRA;
    work w = {.law = law, .c = contacts, .s = search, .size = size, .n = n,
              .rows = malloc(((n + 1) * (2 * size + 1) + 2 * n * (n + 1)) * sizeof(double))};
    if (!w.rows) return PL_NO_MEMORY;
    w.slopes = w.rows + (n + 1) * size, w.values = w.slopes + (n + 1) * size, w.unit = w.values + n + 1;
    w.step = w.unit + n, w.bends = w.step + n, w.axes = w.bends + n * n;
    pl_status status = climb(&w, theta, loglik, information);
    free(w.rows);
    return status;
}
