/* The vectorised loops. They are compiled once for each instruction set, and chosen at run time. */
#ifndef PL_KERNELS_H
#define PL_KERNELS_H

#include "pinlife_law.h"

typedef enum { PL_SEV, PL_LEV, PL_NORMAL, PL_LOGISTIC, PL_FOREIGN } pl_family;

typedef struct {
    const char *name;
    pinlife_law laws[PL_FOREIGN];
    /* x = log(x) */
    void (*log)(size_t n, double *x);
    /* x = exp(x) */
    void (*exp)(size_t n, double *x);
    /* x = P(a gamma variable of this whole shape > exp(x)), to an absolute error of 1e-15 or so */
    void (*gamma_above)(size_t n, double *x, int shape);
    /* x = 1 - exp(-x), for x >= 0 */
    void (*hazard_to_probability)(size_t n, double *x);
    /* out = a x + b */
    void (*affine)(size_t n, const double *x, double a, double b, double *out);
    /* x = a (x - centre) */
    void (*rescale)(size_t n, double *x, double centre, double a);
    /* out += a x */
    void (*add_multiple)(size_t n, const double *x, double a, double *out);
    /* out *= x */
    void (*multiply)(size_t n, const double *x, double *out);
    /* sum of w x, where a null w stands for ones */
    double (*sum)(size_t n, const double *x, const double *w);
    /* sum of (x - centre)^2 */
    double (*squares)(size_t n, const double *x, double centre);
    /* sum of w exp(a x + b), where a null w stands for ones */
    double (*sum_exp)(size_t n, const double *x, const double *w, double a, double b);
    /* the sums of value, first, first y, second, second y and second y^2 */
    void (*moments)(size_t n, const double *value, const double *first, const double *second,
                    const double *y, double *out);
    /* the sums of first x, second x, second x y and second x^2 */
    void (*cross_moments)(size_t n, const double *first, const double *second, const double *x,
                          const double *y, double *out);
} pl_kernels;

extern const pl_kernels *pl_k;

/* Take the widest set that the processor has, up to `ceiling` (null: any). -1 for an unknown name. */
int pl_select_kernels(const char *ceiling);

#endif
