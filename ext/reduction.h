/* Reduces each contact's readings to estimates of its log life and form, with their errors.
 *
 * The path is linearised about the contact's likeliest life and form, as Lindstrom and Bates do. The
 * readings then enter through a few sums, from which the start is integrated out.
 */
#ifndef PL_REDUCTION_H
#define PL_REDUCTION_H

#include "contact_sums.h"
#include "path.h"

/* By contact. A reading is start + distance * share, where the distance is the limit, less the start
 * unless the limit is `on_change`. */
typedef struct {
    const double *limit, *start, *log_life, *form;
    int on_change, fits_start, fits_form;
    double spread; /* the variance of the log lives, or zero while it is not known */
} pl_linearisation;

/* The rows of the result. The error of the log life is k times that of the form, plus N(0, s2). The
 * form's variance is v. The start is that at the life and the form of the linearisation. */
enum { PL_OWN_LIFE, PL_OWN_S2, PL_OWN_FORM, PL_OWN_V, PL_OWN_K, PL_OWN_START, PL_OWN_ROWS };

/* `residual` goes by reading, about the contact's own best path. The errors keep their share and
 * memory unless `search` is set. Returns PL_NOT_CONVERGED if the path has no value at a reading. */
pl_status pl_reduce(const pl_path *path, const pl_series *series, const pl_linearisation *about, int search,
                    pl_errors *errors, double *reduced, double *residual);

#endif
