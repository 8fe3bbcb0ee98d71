/* Cumulative exposure (Nelson 1980): the z of a time under a stress that changes in steps.
 *
 * A unit whose log life at step k would be location_k + shift uses up the share time / life there,
 * and fails when the shares add up to 1. That fixes the shift, which is scale * z, for each time.
 * Where ageing is not linear in time, as by Larson and Miller, the share used so far is raised to a
 * power on entering a step. This is the same as carrying the equivalent time over.
 */
#ifndef PL_EXPOSURE_H
#define PL_EXPOSURE_H

#include "jet.h"

/* The step in which a time lies. The last one goes on for ever. */
static inline size_t pl_step_at(const pl_steps *steps, double time)
{
    size_t k = 0;
    while (k + 1 < steps->count && time > steps->step[k].end)
        k++;
    return k;
}

static inline double pl_step_start(const pl_steps *steps, size_t k) { return k ? steps->step[k - 1].end : 0.0; }

/* The logarithm of the share of life used after each step, for `schedules` side by side. Each array has
 * a row for each step and a column for each schedule. `log_more` is that of the step's time over its life. */
void pl_log_used(size_t steps, size_t schedules, const double *power, const double *log_more, double *log_used);

/* In these, n counts b and the coefficients. */

/* z at `count` times. `scratch` has room for two doubles for each step. */
void pl_exposure_z(const pl_steps *steps, int n, const double *theta, size_t count, const double *time,
                   double *z, double *scratch);

/* The time at which a unit with this z fails, where theta is (1, 0, ...). */
double pl_exposure_time(const pl_steps *steps, double z);

/* The jets of z, whose value is known, and of the logarithm of d(shift) / d(time). */
void pl_exposure_jets(const pl_steps *steps, int n, const double *theta, double time, double value,
                      pl_jet *z, pl_jet *log_rate);

/* For linear ageing: the time at each step's stress that equals all steps before it. */
void pl_carried_times(const pl_steps *steps, int n, const double *theta, pl_jet *carried);

/* As pl_exposure_jets, in closed form from the carried times. */
PL_INLINE void pl_linear_exposure_jets(const pl_steps *steps, int n, const double *theta,
                                       const pl_jet *carried, double time, double value, pl_jet *z,
                                       pl_jet *log_rate)
{
    size_t k = pl_step_at(steps, time);
    const pl_step *step = &steps->step[k];
    double inverse = 1.0 / (time - pl_step_start(steps, k) + carried[k].v), a = 0.0;
    for (int i = 1; i < n; i++)
        a += theta[i] * step->x[i - 1];
    /* log(equivalent time) - origin, whose value follows from that of z */
    jet_through(n, &carried[k], (value + a) * steps->unit / theta[0], inverse, -inverse * inverse, z);
    jet_through(n, z, -z->v - step->origin, -1.0, 0.0, log_rate);
    jet_times_b(n, 1.0 / steps->unit, theta[0], z, z);
    z->v = value;
    for (int i = 1; i < n; i++)
        z->g[i] -= step->x[i - 1];
}

#endif
