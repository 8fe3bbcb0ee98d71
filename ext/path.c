#include "path.h"

#include <math.h>
#include <stdlib.h>

#define STEP 1e-6 /* of the differences that stand for first derivatives */
enum { MOST_STEPS = 200, TIMES = 3 };

static double exponent_of(const pl_path *path, double form, double life) {
    if (path->form == PL_EXPONENT) return form;
    return (path->form == PL_LOG_RATE_TIMES_LIFE ? expm1(form) : form) / life;
}

/* One search for the log time x at which a rising function crosses zero. Its root lies between
 * `low` and `high`, or is taken to lie at one of them. */
typedef struct {
    size_t index;
    double low, high, x, last_x, last_gap, old_gap;
    int low_tried, high_tried;
} root;

/* The secant method, which is exact for a power. It halves the range where that is slow or unsafe.
 * A gap that is not a number counts as below zero. Returns whether the search goes on. */
static int advance(root *r, double gap, double tolerance) {
    if (fabs(gap) <= tolerance) return 0;
    if (gap > 0) r->high = r->x, r->high_tried = 1;
    else r->low = r->x, r->low_tried = 1;
    double next = isnan(r->last_x) ? r->x - fmax(-4, fmin(4, gap))
                                   : r->x - gap * (r->x - r->last_x) / (gap - r->last_gap);
    if (!(next > r->low && next < r->high) || fabs(gap) > fabs(r->old_gap) / 2)
        next = !r->low_tried ? r->low : !r->high_tried ? r->high : (r->low + r->high) / 2;
    r->last_x = r->x, r->old_gap = r->last_gap, r->last_gap = gap, r->x = next;
    return r->high - r->low > tolerance;
}

static root root_from(size_t index, double x, double below, double above) {
    return (root){index, x - below, x + above, x, NAN, INFINITY, INFINITY, 0, 0};
}

typedef struct {
    root *roots;
    double *time, *exponent, *shape; /* TIMES entries for each root */
} search;

static pl_status search_open(search *s, size_t n) {
    s->roots = malloc((n + 1) * sizeof(root));
    s->time = malloc((3 * TIMES * n + 1) * sizeof(double));
    if (!s->roots || !s->time) return PL_NO_MEMORY;
    s->exponent = s->time + TIMES * n, s->shape = s->exponent + TIMES * n;
    return PL_OK;
}

static pl_status shapes(const pl_path *path, const search *s, size_t n) {
    return n && path->shape(path->context, n, s->time, s->exponent, s->shape) ? PL_LAW_FAILED : PL_OK;
}

pl_status pl_times_to(const pl_path *path, size_t n, const double *shape, const double *exponent,
                      const double *duration, double farthest, double *time) {
    search s;
    size_t open = 0;
    pl_status status = search_open(&s, n);
    for (size_t i = 0; !status && i < n; i++) s.time[i] = duration[i] * farthest, s.exponent[i] = exponent[i];
    if (!status) status = shapes(path, &s, n);
    for (size_t i = 0; !status && i < n; i++) {
        time[i] = s.shape[i] >= shape[i] ? duration[i] / farthest : INFINITY;
        if (time[i] > 0 && time[i] < INFINITY && shape[i] > 0)
            s.roots[open++] = root_from(i, log(duration[i]), log(farthest), log(farthest));
    }
    for (int step = 0; !status && open && step < MOST_STEPS; step++) {
        size_t kept = 0;
        for (size_t j = 0; j < open; j++) s.time[j] = exp(s.roots[j].x), s.exponent[j] = exponent[s.roots[j].index];
        status = shapes(path, &s, open);
        for (size_t j = 0; !status && j < open; j++) {
            root *r = s.roots + j;
            time[r->index] = s.time[j];
            if (advance(r, log(s.shape[j] / shape[r->index]), 2e-14)) s.roots[kept++] = *r;
        }
        open = kept;
    }
    free(s.roots), free(s.time);
    return status;
}

pl_status pl_log_lives(const pl_path *path, size_t n, const double *since, const double *until,
                       const double *share, const double *form, double tolerance, double *log_life) {
    search s;
    size_t open = n;
    pl_status status = search_open(&s, n);
    for (size_t i = 0; !status && i < n; i++) {
        s.roots[i] = root_from(i, log(until[i]), 4, 24);
        s.roots[i].x -= fmax(-20, fmin(2, log(share[i]))); /* as for a straight line */
    }
    for (int step = 0; !status && open && step < MOST_STEPS; step++) {
        size_t kept = 0;
        for (size_t j = 0; j < open; j++) {
            size_t i = s.roots[j].index;
            double *time = s.time + TIMES * j, *exponent = s.exponent + TIMES * j;
            time[0] = since[i], time[1] = until[i], time[2] = exp(s.roots[j].x);
            exponent[0] = exponent[1] = exponent[2] = exponent_of(path, form[i], time[2]);
        }
        status = shapes(path, &s, TIMES * open);
        for (size_t j = 0; !status && j < open; j++) {
            root *r = s.roots + j;
            const double *at = s.shape + TIMES * j;
            log_life[r->index] = r->x;
            if (advance(r, log(share[r->index] * at[2] / (at[1] - at[0])), tolerance)) s.roots[kept++] = *r;
        }
        open = kept;
    }
    free(s.roots), free(s.time);
    return status;
}

/* The path is asked for the readings' shapes, at each contact's exponent and at that of a form a step
 * aside, and then for three shapes at each life. A longer life moves the readings' shapes only through
 * a rate, so its effect on them is a multiple of the form's. */
pl_status pl_shares(const pl_path *path, const pl_series *series, const double *log_life,
                    const double *form, double *share, double *by_life, double *by_form) {
    enum { HERE, ASIDE, LONGER };
    size_t readings = (size_t)series->first[series->contacts];
    size_t aside = by_form || (by_life && path->form != PL_EXPONENT) ? readings : 0;
    size_t lives = readings + aside, n = lives + TIMES * series->contacts;
    search s = {.time = malloc((3 * n + 1) * sizeof(double))};
    if (!s.time) return PL_NO_MEMORY;
    s.exponent = s.time + n, s.shape = s.exponent + n;
    for (size_t i = 0; i < series->contacts; i++) {
        double *life = s.time + lives + TIMES * i, *exponent = s.exponent + lives + TIMES * i;
        life[HERE] = life[ASIDE] = exp(log_life[i]), life[LONGER] = life[HERE] * (1 + STEP);
        for (int at = HERE; at <= LONGER; at++) exponent[at] = exponent_of(path, form[i] + (aside && at == ASIDE) * STEP, life[at]);
        for (int r = series->first[i]; r < series->first[i + 1]; r++) {
            s.time[aside + r] = s.time[r] = series->time[r];
            s.exponent[aside + r] = exponent[ASIDE], s.exponent[r] = exponent[HERE];
        }
    }
    pl_status status = shapes(path, &s, n);
    for (size_t i = 0; !status && i < series->contacts; i++) {
        const double *whole = s.shape + lives + TIMES * i, *exponent = s.exponent + lives + TIMES * i;
        double unit = 1 / whole[HERE], unit_aside = 1 / whole[ASIDE], unit_longer = 1 / whole[LONGER];
        double multiple = aside ? (exponent[LONGER] - exponent[HERE]) / (exponent[ASIDE] - exponent[HERE]) : 0;
        for (int r = series->first[i]; r < series->first[i + 1]; r++) {
            double here = s.shape[r], there = s.shape[aside + r];
            share[r] = here * unit;
            if (by_life) by_life[r] = ((here + multiple * (there - here)) * unit_longer - share[r]) * (1 / STEP);
            if (by_form) by_form[r] = (there * unit_aside - share[r]) * (1 / STEP);
        }
    }
    free(s.time);
    return status;
}
