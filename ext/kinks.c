#include "kinks.h"

#include <math.h>
#include <string.h>

#include "shapes.h"
#include "statement.h"

enum { GRID = 129, ZOOMS = 3, MAX_RESTARTS = 8, MOVES_PER_TERM = 150, MAX_WIDENINGS = 12 };
#define SETTLED 1e-9 /* in log-likelihood */
#define FIRST_EDGE 0.2

/* Zooms in on the sharpest bend of the log density. A smooth bend fades with each zoom and a pole
 * grows, but the jump in slope at a kink stays. */
pl_status pl_find_kink(const pl_law *law, const pl_point *p, int *found)
{
    const pl_shapes *s = &law->shapes;
    const double *line = p->theta + pl_first_shape(p->data);
    double levels[2] = {0.001, 0.999}, ends[2], shapes[GRID * PL_MAX_SHAPES];
    double z[GRID], f[GRID], first[GRID], second[GRID], jump = 0.0, before = 0.0;
    *found = 0;
    if (law->threshold || !p->data->shapes)
        return PL_OK;
    pl_fill_shapes(s, line, 2, 0, 2, shapes);
    if (s->table.ppf(s->table.context, 2, levels, shapes, ends))
        return PL_LAW_FAILED;
    double from = ends[0], width = ends[1] - ends[0], step = width / (GRID - 1);
    if (!(isfinite(width) && width > 0.0))
        return PL_OK;
    pl_fill_shapes(s, line, GRID, 0, GRID, shapes);
    for (int zoom = 0; zoom < ZOOMS; zoom++, step *= 2.0 / (GRID - 1)) {
        for (int i = 0; i < GRID; i++)
            z[i] = from + i * step;
        if (s->table.logpdf(s->table.context, GRID, z, shapes, f, first, second))
            return PL_LAW_FAILED;
        before = jump, jump = 0.0;
        for (int i = 1; i < GRID - 1; i++) {
            double bend = fabs(f[i - 1] - 2.0 * f[i] + f[i + 1]) * width / step;
            if (bend > jump)
                jump = bend, from = z[i - 1];
        }
    }
    *found = jump > 1e-2 && jump < 1e3 && jump > before / 8.0 && jump < before * 8.0;
    return PL_OK;
}

/* The likelihood as a function of the n parameters that are neither held nor set by the constraint. */
typedef struct {
    pl_work *work;
    const pl_newton *search;
    int n, index[PL_MAX_TERMS];
    pl_status status;
} surface;

typedef struct {
    double theta[PL_MAX_TERMS], value;
} vertex;

static surface surface_of(pl_work *work, const pl_newton *s)
{
    surface f = {.work = work, .search = s, .status = PL_OK};
    for (int i = 0; i < s->terms; i++)
        if (!((s->held & ~s->open) >> i & 1) && i != s->pivot)
            f.index[f.n++] = i;
    return f;
}

/* Moves a vertex onto the constraint, and sets its value: minus infinity where it is not allowed. */
static void evaluate(surface *f, vertex *v)
{
    pl_newton s = *f->search;
    pl_point *p = &s.point;
    v->value = -HUGE_VAL;
    memcpy(p->theta, v->theta, sizeof v->theta);
    for (int i = s.linear_terms; i < s.terms; i++)
        if (fabs(p->theta[i]) > fmax(PL_END_OF_LINE, fabs(f->search->point.theta[i])))
            return;
    if (f->status || (s.curved && (f->status = pl_impose(f->work, &p, 1))))
        return;
    if (!s.curved && s.pivot >= 0) {
        double gap = s.level;
        for (int i = 0; i < s.terms; i++)
            gap -= s.normal[i] * p->theta[i];
        p->theta[s.pivot] += gap / s.normal[s.pivot];
    }
    if (!(p->theta[0] > 0.0) || (p->data->extras && p->theta[pl_share_term(p->data)] > 0.0))
        return;
    if (!(f->status = pl_evaluate_in_place(f->work, &p, 1)) && isfinite(p->value))
        v->value = p->value, memcpy(v->theta, p->theta, sizeof v->theta);
}

static vertex between(surface *f, const vertex *from, const vertex *to, double share)
{
    vertex v = *from;
    for (int j = 0; j < f->n; j++)
        v.theta[f->index[j]] += share * (to->theta[f->index[j]] - from->theta[f->index[j]]);
    evaluate(f, &v);
    return v;
}

static void sort_downwards(vertex *v, int count)
{
    for (int i = 1; i < count; i++)
        for (int j = i; j && v[j].value > v[j - 1].value; j--) {
            vertex higher = v[j];
            v[j] = v[j - 1], v[j - 1] = higher;
        }
}

/* The simplex method of Nelder and Mead, from one vertex. */
static vertex climb(surface *f, const vertex *start, double edge)
{
    int n = f->n;
    vertex v[PL_MAX_TERMS + 1];
    v[n] = *start;
    for (int j = 0; j < n; j++) {
        int i = f->index[j];
        v[j] = *start;
        v[j].theta[i] += edge * (i ? 1.0 : start->theta[0]);
        evaluate(f, &v[j]);
    }
    sort_downwards(v, n + 1);
    for (int move = 0; move < MOVES_PER_TERM * n && !f->status && v[0].value - v[n].value > SETTLED; move++) {
        vertex centre = v[0];
        for (int j = 0; j < n; j++)
            for (int k = 1; k < n; k++)
                centre.theta[f->index[j]] += (v[k].theta[f->index[j]] - v[0].theta[f->index[j]]) / n;
        vertex next = between(f, &centre, &v[n], -1.0);
        if (next.value > v[0].value) {
            vertex further = between(f, &centre, &v[n], -2.0);
            v[n] = further.value > next.value ? further : next;
        } else if (next.value > v[n - 1].value) {
            v[n] = next;
        } else {
            vertex nearer = between(f, &centre, &v[n], next.value > v[n].value ? -0.5 : 0.5);
            if (nearer.value > fmax(next.value, v[n].value))
                v[n] = nearer;
            else
                for (int k = 1; k <= n; k++)
                    v[k] = between(f, &v[0], &v[k], 0.5);
        }
        sort_downwards(v, n + 1);
    }
    return v[0];
}

/* A simplex can collapse on a crease, so it starts afresh until that gains nothing. Returns whether it did. */
static int settle(surface *f, vertex *top)
{
    memcpy(top->theta, f->search->point.theta, sizeof top->theta);
    evaluate(f, top);
    for (int k = 0; k < MAX_RESTARTS && isfinite(top->value); k++) {
        double before = top->value;
        *top = climb(f, top, k % 2 ? -FIRST_EDGE : FIRST_EDGE);
        if (k && top->value - before < 100.0 * SETTLED)
            return 1;
    }
    return 0;
}

static void move_search(pl_newton *s, const vertex *to)
{
    memcpy(s->point.theta, to->theta, sizeof to->theta);
    s->point.value = to->value;
}

pl_status pl_finish_profile_at_kink(pl_work *work, pl_newton *s)
{
    int kinked;
    if (s->status == PL_OK || !s->started || s->point.value > s->enough)
        return PL_OK;
    pl_status status = pl_find_kink(work->law, &s->point, &kinked);
    if (status || !kinked)
        return status;
    surface f = surface_of(work, s);
    vertex top;
    settle(&f, &top);
    if (top.value >= s->point.value)
        move_search(s, &top), s->status = PL_NO_MAXIMUM;
    return f.status;
}

/* The second difference along a move of parameters i and j. */
static double fall(surface *f, const vertex *top, int i, double by_i, int j, double by_j)
{
    vertex up = *top, down = *top;
    up.theta[i] += by_i, up.theta[j] += by_j;
    down.theta[i] -= by_i, down.theta[j] -= by_j;
    evaluate(f, &up), evaluate(f, &down);
    return 2.0 * top->value - up.value - down.value;
}

/* Returns whether the likelihood falls in every direction. */
static int measure_information(surface *f, const vertex *top, pl_newton *s)
{
    double span[PL_MAX_TERMS], falls[PL_MAX_TERMS];
    pl_matrix covariance;
    for (int a = 0; a < f->n; a++) {
        int i = f->index[a];
        span[a] = 1.0 / sqrt(s->point.data->total);
        for (int k = 0; (falls[a] = fall(f, top, i, span[a], i, 0.0)), k < MAX_WIDENINGS; k++) {
            if (falls[a] > 2.0 && falls[a] < 6.0)
                break;
            span[a] *= falls[a] > 0.0 ? fmax(0.5, fmin(2.0, sqrt(4.0 / falls[a]))) : 2.0;
        }
        if (!(isfinite(falls[a]) && falls[a] > 0.0))
            return 0;
        s->point.information[i][i] = falls[a] / (span[a] * span[a]);
        for (int b = 0; b < a; b++) {
            int j = f->index[b];
            double across = fall(f, top, i, span[a], j, span[b]) - fall(f, top, i, span[a], j, -span[b]);
            s->point.information[i][j] = isfinite(across) ? across / (4.0 * span[a] * span[b]) : 0.0;
        }
    }
    /* Over such spans the likelihood is not quadratic, and a correlation may come out beyond 1. */
    for (int k = 0; k < 100; k++) {
        pl_covariance(s, covariance);
        if (covariance[f->index[0]][f->index[0]] > 0.0)
            return 1;
        for (int a = 0; a < f->n; a++)
            for (int b = 0; b < a; b++)
                s->point.information[f->index[a]][f->index[b]] *= 0.95;
    }
    return 0;
}

pl_status pl_finish_fit_at_kink(pl_work *work, pl_newton *s)
{
    int kinked;
    pl_newton finished = *s;
    finished.held &= ~s->open, finished.open = 0;
    surface f = surface_of(work, &finished);
    vertex top;
    if (!settle(&f, &top))
        return f.status;
    /* A shape that ran towards the end of its range has reached no peak. */
    for (int i = s->linear_terms; i < s->terms; i++)
        if (fabs(top.theta[i]) > 0.5 * PL_END_OF_LINE)
            return f.status;
    move_search(&finished, &top);
    if ((f.status = f.status ? f.status : pl_find_kink(work->law, &finished.point, &kinked)) || !kinked)
        return f.status; /* at these shapes the law is smooth, and Newton's method does better */
    finished.status = PL_OK;
    if (measure_information(&f, &top, &finished))
        *s = finished;
    return f.status;
}
