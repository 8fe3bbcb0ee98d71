/* Laws with shape parameters.
 *
 * A fitted shape is mapped onto the whole real line, and ends theta. Derivatives in the shapes are
 * central differences, over a stencil of points that share one call of the law.
 */
#ifndef PL_SHAPES_H
#define PL_SHAPES_H

#include "jet.h"

/* A shape this far along its line is at the end of its range. */
#define PL_END_OF_LINE 30.0

double pl_shape_from_line(const pl_shapes *shapes, int j, double u);
double pl_shape_to_line(const pl_shapes *shapes, int j, double value);

/* Makes law->table the law at law->shapes.value. The law must then stay where it is. */
void pl_tabulate_at_values(pl_law *law);

/* Writes the shapes for `length` of a call's n values, from `at` on. `line` has the fitted ones. */
void pl_fill_shapes(const pl_shapes *shapes, const double *line, size_t n, size_t at, size_t length, double *out);

/* pl_evaluate, for points with fitted shapes. */
pl_status pl_evaluate_with_shapes(pl_work *work, pl_point *const *points, size_t count);

/* A z or a probability, and the theta whose shapes apply to it. */
typedef struct {
    double at;
    const double *theta;
} pl_query;

/* A term of the law, or with a null `term` its quantile, as a function of the shapes. `slope` may be
 * null. It gets the term's derivative in z likewise, with the second derivative in h[0][0].
 * Without `derivatives`, those in the shapes are left at zero. */
pl_status pl_over_shapes(const pl_law *law, const pl_data *d, pinlife_shaped_terms term, const pl_query *queries,
                         size_t count, int derivatives, pl_jet *value, pl_jet *slope);

#endif
