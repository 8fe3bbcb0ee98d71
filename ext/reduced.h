/* The linear system of a Newton step. Only newton.c includes it, so that all is inlined there. */
#include <math.h>

#include "newton.h"

/* A pivot this small, beside its peers, is rounding noise: the likelihood is flat that way. */
#define FLAT 1e-13

static int terms(const pl_newton *s) { return s->terms; }
static int is_free(const pl_newton *s, int i) { return !(s->held >> i & 1); }
static double larger(double a, double b) { return a > b ? a : b; }

/* LDL' in place, with the inverse of D on the diagonal. From row `soft` on, a pivot that is not
 * positive is reflected, and the result is -1. Else it is zero unless the matrix is positive definite. */
static inline int factor_softly(int n, pl_matrix a, const double *least, int soft)
{
    int result = 1;
    for (int i = 0; i < n; i++) {
        double scaled[PL_MAX_TERMS];
        for (int j = 0; j < i; j++) {
            scaled[j] = a[i][j];
            for (int k = 0; k < j; k++)
                scaled[j] -= scaled[k] * a[j][k];
            a[i][j] = scaled[j] * a[j][j];
            a[i][i] -= scaled[j] * a[i][j];
        }
        if (i >= soft && a[i][i] <= FLAT)
            a[i][i] = larger(-a[i][i], FLAT), result = -1;
        else if (!(a[i][i] > (i < soft ? least[i] : 0.0)))
            return 0;
        a[i][i] = 1.0 / a[i][i];
    }
    return result;
}

static int factor(int n, pl_matrix a, const double *least) { return factor_softly(n, a, least, n); }

/* Solves the factored system. From row `soft` on, a pivot is raised until its step is at most 1. */
static inline void substitute_softly(int n, pl_matrix a, double *x, int soft)
{
    for (int i = 1; i < n; i++)
        for (int k = 0; k < i; k++)
            x[i] -= a[i][k] * x[k];
    for (int i = n - 1; i >= 0; i--) {
        x[i] *= a[i][i];
        if (i >= soft && fabs(x[i]) > 1.0)
            x[i] = copysign(1.0, x[i]);
        for (int k = i + 1; k < n; k++)
            x[i] -= a[k][i] * x[k];
    }
}

static void substitute(int n, pl_matrix a, double *x) { substitute_softly(n, a, x, n); }

/* The Newton system in the parameters that can move, with the constraint's pivot eliminated. */
typedef struct {
    int n, index[PL_MAX_TERMS];
    double ratio[PL_MAX_TERMS], gradient[PL_MAX_TERMS], least[PL_MAX_TERMS];
    pl_matrix a;
} reduced;

static void reduce(const pl_newton *s, double ridge, reduced *r)
{
    const pl_point *p = &s->point;
    int k = s->pivot, n = 0;
    double largest = 0.0;
    for (int i = 0; i < terms(s); i++) {
        if (!is_free(s, i) || i == k)
            continue;
        r->index[n] = i;
        r->gradient[n] = p->gradient[i];
        for (int j = 0; j <= n; j++)
            r->a[n][j] = p->information[i][r->index[j]];
        if (k >= 0) {
            double ratio = r->ratio[n] = s->normal[i] / s->normal[k];
            r->gradient[n] -= ratio * p->gradient[k];
            for (int j = 0; j <= n; j++)
                r->a[n][j] += ratio * (r->ratio[j] * p->information[k][k] - pl_information(p, k, r->index[j])) -
                              r->ratio[j] * pl_information(p, k, i);
        }
        if (ridge > 0.0)
            r->a[n][n] += ridge * (fabs(r->a[n][n]) + fabs(r->gradient[n]) + 1e-10);
        if (i > 0 && i < s->linear_terms)
            largest = larger(largest, r->a[n][n]);
        n++;
    }
    r->n = n;
    for (int j = 0; j < n; j++)
        r->least[j] = FLAT * (r->index[j] ? largest : fabs(r->a[j][j]));
}

/* Factors the system after adding to the location's curvature, in units of the exact values. */
static int factor_with(const pl_newton *s, double added, reduced *r)
{
    reduce(s, 0.0, r);
    for (int j = 0; j < r->n; j++)
        r->a[j][j] += r->index[j] ? added * s->point.data->exact : 0.0;
    return factor(r->n, r->a, r->least);
}

/* How many of the system's rows come before the shapes. */
static int rows_before_shapes(const pl_newton *s, const reduced *r)
{
    int n = r->n;
    while (n && r->index[n - 1] >= s->linear_terms)
        n--;
    return n;
}
