/* A degradation path, r0 + alpha * shape(time, exponent), as the engine sees it.
 *
 * The shape is a plugin's, and a call to it is dear. So each step of a search asks for all contacts
 * at once. Every function here returns PL_LAW_FAILED if that call fails.
 */
#ifndef PL_PATH_H
#define PL_PATH_H

#include "likelihood.h"

/* What a contact's `form` is: its exponent, its rate times its life, or log(1 + that). */
typedef enum { PL_EXPONENT, PL_RATE_TIMES_LIFE, PL_LOG_RATE_TIMES_LIFE } pl_form;

typedef int (*pl_path_shape)(void *context, size_t n, const double *time, const double *exponent, double *out);

typedef struct {
    pl_path_shape shape;
    void *context;
    pl_form form;
} pl_path;

/* The readings of contact i are first[i] to first[i + 1]. */
typedef struct {
    size_t contacts;
    const int *first;
    const double *time, *value;
} pl_series;

static inline size_t pl_readings_of(const pl_series *s, size_t i) { return (size_t)(s->first[i + 1] - s->first[i]); }

/* When each path has its `shape`, within a factor of `farthest` of its `duration`. Infinite if never. */
pl_status pl_times_to(const pl_path *path, size_t n, const double *shape, const double *exponent,
                      const double *duration, double farthest, double *time);

/* The log life of each path that goes the `share` of its way from `since` to `until`. */
pl_status pl_log_lives(const pl_path *path, size_t n, const double *since, const double *until,
                       const double *share, const double *form, double tolerance, double *log_life);

/* By reading, the share of the way to the limit, and its derivatives in the log life and the form.
 * Either of those may be null. */
pl_status pl_shares(const pl_path *path, const pl_series *series, const double *log_life,
                    const double *form, double *share, double *by_life, double *by_form);

#endif
