#include "exposure.h"

enum { MAX_ITERATIONS = 60 };

static double fitted_part(const pl_step *step, int n, const double *theta)
{
    double a = 0.0;
    for (int i = 1; i < n; i++)
        a += theta[i] * step->x[i - 1];
    return a;
}

static double location(const pl_steps *steps, size_t k, int n, const double *theta)
{
    return steps->step[k].origin + steps->unit * fitted_part(&steps->step[k], n, theta) / theta[0];
}

static void location_jet(const pl_steps *steps, size_t k, int n, const double *theta, pl_jet *out)
{
    const pl_step *step = &steps->step[k];
    double inverse = 1.0 / theta[0], scale = steps->unit * inverse;
    double fitted = scale * fitted_part(step, n, theta);
    jet_constant(n, step->origin + fitted, out);
    out->g[0] = -fitted * inverse;
    out->h[0][0] = 2.0 * fitted * inverse * inverse;
    for (int i = 1; i < n; i++) {
        out->g[i] = scale * step->x[i - 1];
        out->h[i][0] = -out->g[i] * inverse;
    }
}

/* The time spent in step k, by a time that lies in step `last`. */
static double spent(const pl_steps *steps, size_t k, size_t last, double time)
{
    return (k == last ? time : steps->step[k].end) - pl_step_start(steps, k);
}

/* The rule of cumulative exposure, in logarithms: the share used so far is carried over, and more is added. */
static double after_step(double log_used, double power, double log_more)
{
    double carried = log_used > -HUGE_VAL ? power * log_used : log_used;
    double larger = carried > log_more ? carried : log_more;
    return isfinite(larger) ? larger + log1p(exp(-fabs(carried - log_more))) : larger;
}

void pl_log_used(size_t steps, size_t schedules, const double *power, const double *log_more, double *log_used)
{
    for (size_t i = 0; i < steps * schedules; i++)
        log_used[i] = after_step(i < schedules ? -HUGE_VAL : log_used[i - schedules], power[i], log_more[i]);
}

/* Newton's method on the logarithm of the share used, which is convex and almost straight. */
static double solve_shift(const pl_steps *steps, const double *locations, double time)
{
    size_t last = pl_step_at(steps, time);
    double shift = -HUGE_VAL, change = HUGE_VAL;
    for (size_t k = 0; k <= last; k++) /* from here on no step uses more than a whole life */
        shift = fmax(shift, log(spent(steps, k, last, time)) - locations[k]);
    for (int i = 0; i < MAX_ITERATIONS && isfinite(shift) && last && fabs(change) > 1e-7; i++) {
        double log_used = -HUGE_VAL, fall = 0.0; /* -d log(used) / d shift */
        for (size_t k = 0; k <= last; k++) {
            double log_more = log(spent(steps, k, last, time)) - locations[k] - shift;
            log_used = after_step(log_used, steps->step[k].power, log_more);
            double fresh = log_used > -HUGE_VAL ? exp(log_more - log_used) : 1.0;
            fall = steps->step[k].power * (1.0 - fresh) * fall + fresh;
        }
        shift += change = log_used / fall;
    }
    return shift;
}

void pl_exposure_z(const pl_steps *steps, int n, const double *theta, size_t count, const double *time,
                   double *z, double *scratch)
{
    double b = theta[0] / steps->unit, *locations = scratch;
    for (size_t k = 0; k < steps->count; k++)
        locations[k] = location(steps, k, n, theta);
    if (!steps->linear) {
        for (size_t i = 0; i < count; i++)
            z[i] = b * solve_shift(steps, locations, time[i]);
        return;
    }
    /* In lives at the first step's stress: what is used before each step, and the rate within it. */
    double first = locations[0], *rates = scratch, *before = scratch + steps->count;
    for (size_t k = 0; k < steps->count; k++) {
        rates[k] = k ? exp(first - locations[k]) : 1.0;
        before[k] = k ? before[k - 1] + rates[k - 1] * spent(steps, k - 1, k, 0.0) : 0.0;
    }
    for (size_t i = 0; i < count; i++) {
        size_t k = pl_step_at(steps, time[i]);
        z[i] = before[k] + rates[k] * (time[i] - pl_step_start(steps, k));
    }
    pl_k->log(count, z);
    pl_k->rescale(count, z, first, b);
}

double pl_exposure_time(const pl_steps *steps, double z)
{
    double used = 0.0;
    for (size_t k = 0;; k++) {
        const pl_step *step = &steps->step[k];
        double life = exp(step->origin + steps->unit * z), start = pl_step_start(steps, k);
        used = steps->linear || !k ? used : pow(used, step->power);
        double time = start + (1.0 - used) * life;
        if (time <= step->end || k + 1 == steps->count)
            return time;
        used += (step->end - start) / life;
    }
}

void pl_carried_times(const pl_steps *steps, int n, const double *theta, pl_jet *carried)
{
    pl_jet here, factor;
    jet_constant(n, 0.0, &carried[0]);
    location_jet(steps, 0, n, theta, &factor);
    for (size_t k = 1; k < steps->count; k++) {
        location_jet(steps, k, n, theta, &here);
        jet_sum(n, 1.0, &here, -1.0, &factor, &factor);
        jet_exp(n, 1.0, 1.0, &factor, &factor);
        jet_product(n, &carried[k - 1], &factor, &carried[k]);
        jet_sum(n, 1.0, &carried[k], spent(steps, k - 1, k, 0.0), &factor, &carried[k]);
        jet_through(n, &here, here.v, 1.0, 0.0, &factor);
    }
}

/* The share used by a time, minus its derivative in the shift, and the last step's log life. */
PL_INLINE void used_jets(const pl_steps *steps, int n, const double *theta, double time,
                         const pl_jet *shift, pl_jet *used, pl_jet *fall, pl_jet *log_life)
{
    size_t last = pl_step_at(steps, time);
    pl_jet more, factor;
    jet_constant(n, 0.0, used);
    jet_constant(n, 0.0, fall);
    for (size_t k = 0; k <= last; k++) {
        double power = steps->step[k].power;
        if (power != 1.0 && used->v > 1e-90) {
            double inverse = 1.0 / used->v, f = pow(used->v, power - 1.0), slope = (power - 1.0) * f * inverse;
            jet_through(n, used, f, slope, (power - 2.0) * slope * inverse, &factor);
            jet_product(n, used, &factor, used);
            jet_product(n, fall, &factor, fall);
        }
        location_jet(steps, k, n, theta, log_life);
        jet_sum(n, 1.0, log_life, 1.0, shift, log_life);
        jet_exp(n, spent(steps, k, last, time), -1.0, log_life, &more);
        jet_sum(n, 1.0, used, 1.0, &more, used);
        jet_sum(n, power, fall, 1.0, &more, fall);
    }
}

/* Each Newton step on jets makes one more order of the shift's derivatives exact. */
PL_INLINE void implicit_jets(const pl_steps *steps, int n, const double *theta, double time,
                             double value, pl_jet *z, pl_jet *log_rate)
{
    pl_jet shift, used, fall, log_life;
    jet_constant(n, value * steps->unit / theta[0], &shift);
    for (int order = 0; order < 2; order++) {
        used_jets(steps, n, theta, time, &shift, &used, &fall, &log_life);
        used.v -= 1.0;
        jet_sum(n, 1.0, &shift, 1.0 / fall.v, &used, &shift);
    }
    jet_times_b(n, 1.0 / steps->unit, theta[0], &shift, z);
    if (!log_rate)
        return;
    used_jets(steps, n, theta, time, &shift, &used, &fall, &log_life);
    jet_through(n, &fall, log(fall.v), 1.0 / fall.v, -1.0 / (fall.v * fall.v), &fall);
    jet_sum(n, -1.0, &log_life, -1.0, &fall, log_rate);
}

void pl_exposure_jets(const pl_steps *steps, int n, const double *theta, double time, double value,
                      pl_jet *z, pl_jet *log_rate)
{
    if (n == 3)
        implicit_jets(steps, 3, theta, time, value, z, log_rate);
    else
        implicit_jets(steps, n, theta, time, value, z, log_rate);
}
