#include "cumulative.h"

#include <math.h>
#include <stdlib.h>

#define TOLERANCE 1e-8   /* a panel's last coefficients, beside the whole mass */
#define NEGLIGIBLE 1e-16 /* what may lie beyond the ends */
#define FARTHEST 45.0

enum { MAX_PANELS = 600, AT_ONCE = PL_MOST_NODES / PL_NODES };

static double cosines[PL_NODES][PL_NODES]; /* [node][degree] */

void pl_cumulative_setup(void)
{
    for (int j = 0; j < PL_NODES; j++)
        for (int k = 0; k < PL_NODES; k++)
            cosines[j][k] = cos(3.141592653589793 * k * (j + 0.5) / PL_NODES);
}

/* Clenshaw's sum of the integral from the panel's start, for x in [-1, 1]. */
static double integral_to(const pl_panel *p, double x)
{
    double b1 = 0.0, b2 = 0.0;
    for (int k = PL_NODES; k > 0; k--) {
        double b0 = 2.0 * x * b1 - b2 + p->integral[k];
        b2 = b1, b1 = b0;
    }
    return x * b1 - b2 + p->integral[0];
}

/* Until the table is complete, `before` and `after` hold the density near the panel's two ends. */
static void fit_panel(pl_panel *p, const double *log_density, const double *stretch)
{
    double c[PL_NODES + 2] = {0}, half = 0.5 * (p->to - p->from), peak = -1e300;
    for (int j = 0; j < PL_NODES; j++)
        peak = log_density[j] > peak ? log_density[j] : peak;
    for (int j = 0; j < PL_NODES; j++) {
        double f = log_density[j] > -1e300 ? exp(log_density[j] - peak) * stretch[j] : 0.0;
        for (int k = 0; k < PL_NODES; k++)
            c[k] += f * cosines[j][k];
        if (j == 0)
            p->after = f;
        p->before = f;
    }
    p->log_unit = peak;
    p->integral[0] = 0.0;
    for (int k = 1; k <= PL_NODES; k++) {
        p->integral[k] = half * (c[k - 1] - c[k + 1]) / (k * PL_NODES);
        p->integral[0] += k % 2 ? p->integral[k] : -p->integral[k];
    }
    p->mass = fmax(integral_to(p, 1.0), 0.0);
    p->error = half * (fabs(c[PL_NODES - 1]) + fabs(c[PL_NODES - 2])) / (PL_NODES * PL_NODES);
}

static pl_status fit_panels(pl_cumulative *c, pl_log_density f, void *context, const size_t *which, size_t n)
{
    double u[PL_MOST_NODES] = {0}, stretch[PL_MOST_NODES], log_density[PL_MOST_NODES];
    for (size_t i = 0; i < n; i++) {
        const pl_panel *p = &c->panels[which[i]];
        for (int j = 0; j < PL_NODES; j++) {
            double e = exp(0.5 * (p->from + p->to + (p->to - p->from) * cosines[j][1]));
            u[i * PL_NODES + j] = c->centre + c->width * 0.5 * (e - 1.0 / e);
            stretch[i * PL_NODES + j] = c->width * 0.5 * (e + 1.0 / e);
        }
    }
    pl_status status = f(context, n * PL_NODES, u, log_density);
    for (size_t i = 0; i < n && !status; i++)
        fit_panel(&c->panels[which[i]], log_density + i * PL_NODES, stretch + i * PL_NODES);
    return status;
}

static double log_total(const pl_cumulative *c)
{
    double peak = -1e300, total = 0.0;
    for (size_t i = 0; i < c->count; i++)
        peak = fmax(peak, c->panels[i].log_unit);
    for (size_t i = 0; i < c->count; i++)
        total += c->panels[i].mass * exp(c->panels[i].log_unit - peak);
    return peak + log(total);
}

static size_t add_panel(pl_cumulative *c, double from, double to)
{
    c->panels[c->count].from = from;
    c->panels[c->count].to = to;
    return c->count++;
}

/* Splits rough panels and extends ends that still carry mass. Lists the panels to fit next. */
static size_t refine(pl_cumulative *c, double *ends, size_t *which)
{
    size_t n = 0, count = c->count;
    for (size_t i = 0; i < count && n + 4 <= AT_ONCE && c->count + 3 <= MAX_PANELS; i++) {
        pl_panel *p = &c->panels[i];
        double unit = exp(p->log_unit - c->log_mass), middle = 0.5 * (p->from + p->to);
        if (p->from == ends[0] && p->before * unit > NEGLIGIBLE && ends[0] > -FARTHEST)
            which[n++] = add_panel(c, ends[0] -= 1.0, p->from);
        if (p->to == ends[1] && p->after * unit > NEGLIGIBLE && ends[1] < FARTHEST)
            which[n++] = add_panel(c, p->to, ends[1] += 1.0);
        if (p->error * unit > TOLERANCE && p->to - p->from > 1e-9) {
            which[n++] = add_panel(c, middle, p->to);
            which[n++] = i;
            p->to = middle;
        }
    }
    return n;
}

static int by_start(const void *a, const void *b)
{
    double x = ((const pl_panel *)a)->from, y = ((const pl_panel *)b)->from;
    return (x > y) - (x < y);
}

static void normalise(pl_cumulative *c)
{
    double sum = 0.0;
    qsort(c->panels, c->count, sizeof(pl_panel), by_start);
    for (size_t i = 0; i < c->count; i++) {
        pl_panel *p = &c->panels[i];
        double unit = isfinite(c->log_mass) ? exp(p->log_unit - c->log_mass) : 0.0;
        for (int k = 0; k <= PL_NODES; k++)
            p->integral[k] *= unit;
        p->before = sum;
        sum += p->mass *= unit;
    }
    sum = 0.0;
    for (size_t i = c->count; i-- > 0; sum += c->panels[i].mass)
        c->panels[i].after = sum;
    pl_panel *fitted = realloc(c->panels, c->count * sizeof(pl_panel));
    c->panels = fitted ? fitted : c->panels;
}

pl_status pl_cumulative_build(pl_cumulative *c, pl_log_density f, void *context, double centre, double width)
{
    double ends[2] = {-3.0, 3.0};
    size_t which[AT_ONCE], n = 0;
    *c = (pl_cumulative){centre, width, 0.0, 0, malloc(MAX_PANELS * sizeof(pl_panel))};
    if (!c->panels)
        return PL_NO_MEMORY;
    for (double t = ends[0]; t < ends[1]; t++)
        which[n++] = add_panel(c, t, t + 1.0);
    while (n) {
        pl_status status = fit_panels(c, f, context, which, n);
        if (status) {
            pl_cumulative_free(c);
            return status;
        }
        c->log_mass = log_total(c);
        n = isfinite(c->log_mass) ? refine(c, ends, which) : 0;
    }
    normalise(c);
    return PL_OK;
}

pl_tails pl_cumulative_tails(const pl_cumulative *c, double u)
{
    double t = asinh((u - c->centre) / c->width);
    size_t low = 0, high = c->count - 1;
    if (t <= c->panels[low].from || t >= c->panels[high].to)
        return t > 0.0 ? (pl_tails){1.0, 0.0} : (pl_tails){0.0, 1.0};
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (t > c->panels[middle].to)
            low = middle + 1;
        else
            high = middle;
    }
    const pl_panel *p = &c->panels[low];
    double part = integral_to(p, (2.0 * t - p->from - p->to) / (p->to - p->from));
    part = fmin(fmax(part, 0.0), p->mass);
    return (pl_tails){p->before + part, p->after + (p->mass - part)};
}

void pl_cumulative_free(pl_cumulative *c)
{
    free(c->panels);
    c->panels = NULL;
}
