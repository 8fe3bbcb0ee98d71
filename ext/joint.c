#include "joint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOG_ROOT_2PI 0.91893853320467274178
#define NEGLIGIBLE 40 /* in the logarithm of a weight */
enum { NODES = 5, MODE_STEPS = 30 };

/* Gauss-Hermite rules for the standard normal. Two nodes are exact where all is normal. */
static const double X5[] = {-2.8569700138728056, -1.3556261799742659, 0, 1.3556261799742659,
                            2.8569700138728056};
static const double W5[] = {0.011257411327720689, 0.22207592200561265, 0.53333333333333333,
                            0.22207592200561265, 0.011257411327720689};
static const double X2[] = {-1, 1}, W2[] = {0.5, 0.5};

/* The part of a contact's log-likelihood that a connector's effect changes, and the derivatives of
 * the whole in e (two), e's variance and the log scale. */
typedef struct {
    double value, first, second, by_variance, by_scale;
} term;

typedef struct {
    double effect, first, second, width, total, node[NODES], weight[NODES];
} connector;

typedef struct {
    const pl_law *law;
    const pl_contacts *c;
    size_t all;
    double scale;
    double *residual, *variance; /* e as the readings give it; for a censored contact, -location */
    double *precision, *reach;   /* by smooth contact: of e about its location, and of its nodes in z */
    double *top, *sum;           /* by smooth contact: its integrand's largest logarithm, and the rest */
    double *z, *f, *f1, *f2;
    term *terms; /* a row for each node of the connector effect */
    connector *connectors;
} work;

/* What a smooth contact's two estimates say about e, with the exponent integrated out. */
typedef struct {
    double delta, s, pull, a, y, q, n, per_n, misfit, e, variance;
} kernel;

static inline kernel kernel_of(const pl_contacts *c, size_t i, double r, const double *extra) {
    double slope = extra[PL_SLOPE], scatter2 = extra[PL_SCATTER] * extra[PL_SCATTER];
    kernel k;
    k.delta = c->exponent[i] - extra[PL_MEAN] - extra[PL_TREND] * c->level[i];
    k.s = c->v[i] + scatter2;
    k.pull = c->k[i] * c->v[i] / k.s;
    k.a = 1 - k.pull * slope;
    k.y = r - k.pull * k.delta;
    k.q = c->s2[i] + c->k[i] * k.pull * scatter2;
    k.n = k.a * k.a * k.s + slope * slope * k.q;
    k.misfit = slope * r - k.delta;
    k.per_n = 1 / k.n;
    k.e = (k.a * k.y * k.s + slope * k.delta * k.q) * k.per_n;
    k.variance = k.s * k.q * k.per_n;
    return k;
}

/* The chain rule through `kernel_of`. Adds to the exponent's gradient, and returns that in r. */
static double kernel_gradient(const pl_contacts *c, size_t i, double r, const double *extra,
                              const term *t, double *gradient) {
    kernel k = kernel_of(c, i, r, extra);
    double slope = extra[PL_SLOPE], scatter = extra[PL_SCATTER];
    double e = t->first * k.per_n, w = t->by_variance * k.per_n, misfit = -k.misfit * k.per_n;
    double n = (misfit * misfit - k.per_n) / 2 - e * k.e - w * k.variance;
    double a = (2 * k.a * n + e * k.y) * k.s, y = e * k.a * k.s;
    double q = slope * (slope * n + e * k.delta) + w * k.s;
    double pull = q * c->k[i] * scatter * scatter - a * slope - y * k.delta;
    double s = k.a * (k.a * n + e * k.y) + w * k.q - pull * k.pull / k.s;
    double delta = e * slope * k.q - misfit - y * k.pull;
    gradient[PL_MEAN] -= delta;
    gradient[PL_TREND] -= delta * c->level[i];
    gradient[PL_SLOPE] += (2 * slope * n + e * k.delta) * k.q + misfit * r - a * k.pull;
    gradient[PL_SCATTER] += 2 * scatter * (s + q * c->k[i] * k.pull);
    return y + misfit * slope;
}

static inline double less_effect(const work *w, size_t i, double sd) {
    return w->residual[i] - (sd ? sd * w->connectors[w->c->connector[i]].effect : 0);
}

static int call(const work *w, pinlife_terms function, size_t n) {
    return n && function(w->law->table.context, n, w->z, w->f, w->f1, w->f2);
}

static void normal_terms(const work *w, double sd, term *out) {
    double scale2 = w->scale * w->scale;
    for (size_t i = 0; i < w->c->smooth; i++) {
        double precision = w->precision[i], d = less_effect(w, i, sd);
        double pull = d * precision, by_variance = (pull * pull - precision) / 2;
        out[i] = (term){-d * pull / 2, -pull, -precision, by_variance, 2 * scale2 * by_variance};
    }
}

/* The law convolved with each contact's error. The nodes lie where they would for a normal law of
 * the same centre and spread, and the derivatives are those of the rule itself. */
static int convolved_terms(const work *w, double sd, term *out) {
    size_t n = w->c->smooth;
    double centre = w->law->centre, spread2 = w->law->spread * w->law->spread, per_spread2 = 1 / spread2;
    double unit = 1 / w->scale, scale2 = w->scale * w->scale;
    for (size_t i = 0; i < n; i++) {
        double middle = centre + spread2 * scale2 * w->precision[i] * (less_effect(w, i, sd) * unit - centre);
        for (int j = 0; j < NODES; j++) w->z[i * NODES + j] = middle + w->reach[i] * X5[j];
    }
    if (call(w, w->law->table.logpdf, n * NODES)) return 1;
    for (size_t i = 0; i < n; i++) {
        double *z = w->z + i * NODES, *f = w->f + i * NODES, top = -INFINITY;
        for (int j = 0; j < NODES; j++) {
            f[j] += (z[j] - centre) * (z[j] - centre) * per_spread2 / 2;
            top = f[j] > top ? f[j] : top;
        }
        for (int j = 0; j < NODES; j++) f[j] = f[j] - top > -NEGLIGIBLE ? f[j] - top : -2 * NEGLIGIBLE;
        w->top[i] = top;
    }
    pl_k->exp(n * NODES, w->f);
    for (size_t i = 0; i < n; i++) {
        const double *z = w->z + i * NODES, *f = w->f + i * NODES, *f1 = w->f1 + i * NODES, *f2 = w->f2 + i * NODES;
        double sum = 0, q1 = 0, q2 = 0, q1x = 0;
        for (int j = 0; j < NODES; j++) {
            if (f[j] < 1e-20) continue; /* its derivatives may not be finite */
            double weight = W5[j] * f[j], slope = f1[j] + (z[j] - centre) * per_spread2;
            sum += weight;
            q1 += weight * slope;
            q2 += weight * (f2[j] + per_spread2 + slope * slope);
            q1x += weight * slope * X5[j];
        }
        double per_sum = 1 / (w->sum[i] = sum);
        q1 *= per_sum, q2 *= per_sum, q1x *= per_sum;
        double v = w->variance[i] * unit * unit, precision = scale2 * w->precision[i];
        double share = spread2 * precision, at = less_effect(w, i, sd) * unit, d = at - centre;
        double first = share * q1 - d * precision;
        double by_v = precision * ((d * d * precision - 1) / 2 - share * d * q1) + q1x * share * share / (2 * w->reach[i]);
        out[i] = (term){w->top[i] - d * d * precision / 2, first * unit,
                        (share * share * (q2 - q1 * q1) - precision) * unit * unit, by_v * unit * unit,
                        -1 - first * at - 2 * v * by_v};
    }
    pl_k->log(n, w->sum);
    for (size_t i = 0; i < n; i++) out[i].value += w->sum[i];
    return 0;
}

/* log(S(lower) - S(upper)). */
static int censored_terms(const work *w, double sd, term *out) {
    const pl_contacts *c = w->c;
    for (size_t i = 0; i < c->censored; i++) {
        double shift = less_effect(w, c->smooth + i, sd);
        w->z[2 * i] = isfinite(c->lower[i]) ? (c->lower[i] + shift) / w->scale : w->law->centre;
        w->z[2 * i + 1] = isfinite(c->upper[i]) ? (c->upper[i] + shift) / w->scale : w->law->centre;
    }
    if (call(w, w->law->table.logsf, 2 * c->censored)) return 1;
    for (size_t i = 0; i < c->censored; i++) {
        double *z = w->z + 2 * i, *f = w->f + 2 * i, *f1 = w->f1 + 2 * i, *f2 = w->f2 + 2 * i;
        if (!isfinite(c->lower[i])) f[0] = f1[0] = f2[0] = 0;
        if (!isfinite(c->upper[i]) || f[1] - f[0] < -NEGLIGIBLE) f[1] = -INFINITY, f1[1] = f2[1] = 0;
        double inside = -expm1(f[1] - f[0]), a = 1 / inside, b = 1 - a;
        double first = a * f1[0] + b * f1[1], gap = f1[0] - f1[1];
        double second = a * f2[0] + b * f2[1] + a * b * gap * gap;
        out[i] = (term){f[0] + log(inside), first / w->scale, second / (w->scale * w->scale), 0,
                        -a * f1[0] * z[0] - b * f1[1] * z[1]};
    }
    return 0;
}

/* Every contact's term, given each connector's effect in units of `sd`. */
static int all_terms(const work *w, double sd, term *out) {
    if (w->law->family == PL_NORMAL) normal_terms(w, sd, out);
    else if (convolved_terms(w, sd, out)) return 1;
    return censored_terms(w, sd, out + w->c->smooth);
}

/* Each connector's likeliest effect and the width of its peak: as for a normal law without the
 * censored contacts, and from there by Newton's method. */
static int find_effects(const work *w, double sd, int all_normal) {
    const pl_contacts *c = w->c;
    connector *first = w->connectors, *end = first + c->connectors;
    double centre = w->law->family == PL_NORMAL ? 0 : w->law->centre * w->scale;
    for (connector *k = first; k < end; k++) k->first = 0, k->second = 1;
    for (size_t i = 0; i < c->smooth; i++) {
        first[c->connector[i]].first += sd * w->precision[i] * (w->residual[i] - centre);
        first[c->connector[i]].second += sd * sd * w->precision[i];
    }
    for (connector *k = first; k < end; k++) k->effect = k->first / k->second, k->width = 1 / sqrt(k->second);
    for (int step = 0; !all_normal && step < MODE_STEPS; step++) {
        if (all_terms(w, sd, w->terms)) return 1;
        for (connector *k = first; k < end; k++) k->first = -k->effect, k->second = 1;
        for (size_t i = 0; i < w->all; i++) {
            first[c->connector[i]].first -= sd * w->terms[i].first;
            first[c->connector[i]].second -= sd * sd * w->terms[i].second;
        }
        double farthest = 0, reach = 2 * w->scale / fabs(sd);
        for (connector *k = first; k < end; k++) {
            k->width = 1 / sqrt(fmax(k->second, 1));
            double move = fmax(-reach, fmin(reach, k->first * k->width * k->width));
            k->effect += move;
            farthest = fmax(farthest, fabs(move) / k->width);
        }
        if (farthest < 0.02) break;
    }
    return 0;
}

/* Integrates over the connector effects. Leaves each contact's expected derivatives in `terms`. */
static int integrate_effects(const work *w, double sd, double *loglik, double *by_sd) {
    const pl_contacts *c = w->c;
    int all_normal = w->law->family == PL_NORMAL && !c->censored, nodes = all_normal ? 2 : NODES;
    const double *x = all_normal ? X2 : X5, *weights = all_normal ? W2 : W5;
    connector *first = w->connectors, *end = first + c->connectors;
    if (find_effects(w, sd, all_normal)) return 1;
    for (connector *k = first; k < end; k++)
        for (int j = 0; j < nodes; j++) {
            k->node[j] = k->effect + k->width * x[j];
            k->weight[j] = (x[j] * x[j] - k->node[j] * k->node[j]) / 2;
        }
    for (int j = 0; j < nodes; j++) {
        term *row = w->terms + j * w->all;
        for (connector *k = first; k < end; k++) k->effect = k->node[j];
        if (all_terms(w, sd, row)) return 1;
        for (size_t i = 0; i < w->all; i++) first[c->connector[i]].weight[j] += row[i].value;
    }
    for (connector *k = first; k < end; k++) {
        double top = -INFINITY;
        for (int j = 0; j < nodes; j++) top = fmax(top, k->weight[j]);
        k->total = 0;
        for (int j = 0; j < nodes; j++) {
            k->weight[j] = k->weight[j] > top - NEGLIGIBLE ? weights[j] * exp(k->weight[j] - top) : 0;
            k->total += k->weight[j];
        }
        *loglik += top + log(k->total * k->width);
    }
    for (size_t i = 0; by_sd && i < w->all; i++) {
        const connector *k = first + c->connector[i];
        term mean = {0};
        for (int j = 0; j < nodes; j++) {
            if (!k->weight[j]) continue;
            const term *t = w->terms + j * w->all + i;
            double weight = k->weight[j] / k->total;
            mean.first += weight * t->first;
            mean.by_variance += weight * t->by_variance;
            mean.by_scale += weight * t->by_scale;
            *by_sd -= weight * t->first * k->node[j];
        }
        w->terms[i] = mean;
    }
    return 0;
}

/* Sets all that no connector effect changes, and returns that part of the log-likelihood. */
static double prepare(work *w, const double *theta) {
    const pl_contacts *c = w->c;
    const double *extra = theta + c->terms;
    int normal = w->law->family == PL_NORMAL;
    double spread = normal ? 1 : w->law->spread, misfits = 0;
    w->scale = exp(extra[PL_LOG_SCALE]);
    double among = w->scale * w->scale * spread * spread;
    for (size_t i = 0; i < w->all; i++) w->residual[i] = -pl_location_of(c, i, theta);
    for (size_t i = 0; i < c->smooth; i++) {
        w->residual[i] += c->life[i], w->variance[i] = c->s2[i], w->sum[i] = 1;
        if (c->exponent) {
            kernel k = kernel_of(c, i, w->residual[i], extra);
            w->residual[i] = k.e, w->variance[i] = k.variance, w->sum[i] = k.n;
            misfits += k.misfit * k.misfit * k.per_n;
        }
    }
    for (size_t i = 0; i < c->smooth; i++)
        w->precision[i] = 1 / (among + w->variance[i]), w->sum[i] *= among + w->variance[i];
    for (size_t i = 0; !normal && i < c->smooth; i++) w->reach[i] = spread * sqrt(w->precision[i] * w->variance[i]);
    pl_k->log(c->smooth, w->sum);
    double each = (normal ? -LOG_ROOT_2PI : log(spread)) - (c->exponent ? LOG_ROOT_2PI : 0);
    return (double)c->smooth * each - (pl_k->sum(c->smooth, w->sum, NULL) + misfits) / 2;
}

static int evaluate(work *w, double blur, const double *theta, double *loglik, double *gradient) {
    const pl_contacts *c = w->c;
    const double *extra = theta + c->terms;
    double sd = c->connector ? extra[PL_CONNECTOR_SD] : 0;
    double *by_extra = gradient ? gradient + c->terms : NULL;
    *loglik = prepare(w, theta);
    double ratio = blur / pow(w->scale * w->law->spread, 2);
    *loglik -= log1p(ratio);
    if (gradient) {
        memset(gradient, 0, (c->terms + PL_JOINT_EXTRA) * sizeof(double));
        by_extra[PL_LOG_SCALE] = 2 * ratio / (1 + ratio);
    }
    if (sd) {
        if (integrate_effects(w, sd, loglik, gradient ? by_extra + PL_CONNECTOR_SD : NULL)) return 1;
    } else {
        if (all_terms(w, 0, w->terms)) return 1;
        for (size_t i = 0; i < w->all; i++) *loglik += w->terms[i].value;
    }
    if (isnan(*loglik)) *loglik = -INFINITY;
    for (size_t i = 0; gradient && i < w->all; i++) {
        double slope = w->terms[i].first;
        if (c->exponent && i < c->smooth)
            slope = kernel_gradient(c, i, c->life[i] - pl_location_of(c, i, theta), extra,
                                    w->terms + i, by_extra);
        for (size_t j = 0; j < c->terms; j++) gradient[j] -= slope * c->x[i * c->terms + j];
        by_extra[PL_LOG_SCALE] += w->terms[i].by_scale;
    }
    return 0;
}

pl_status pl_joint_loglik(const pl_law *law, const pl_contacts *c, double blur, size_t count,
                          const double *theta, double *loglik, double *gradient) {
    size_t n = c->smooth + c->censored, size = c->terms + PL_JOINT_EXTRA;
    double *space = malloc((6 + 4 * NODES) * n * sizeof(double));
    work w = {.law = law, .c = c, .all = n, .terms = malloc(NODES * n * sizeof(term)),
              .connectors = calloc(c->connectors + 1, sizeof(connector))};
    pl_status status = space && w.terms && w.connectors ? PL_OK : PL_NO_MEMORY;
    if (status == PL_OK) {
        w.residual = space, w.variance = space + n, w.precision = space + 2 * n, w.reach = space + 3 * n;
        w.top = space + 4 * n, w.sum = space + 5 * n, w.z = space + 6 * n;
        w.f = w.z + NODES * n, w.f1 = w.f + NODES * n, w.f2 = w.f1 + NODES * n;
    }
    for (size_t row = 0; row < count && status == PL_OK; row++)
        if (evaluate(&w, blur, theta + row * size, loglik + row, gradient ? gradient + row * size : NULL))
            status = PL_LAW_FAILED;
    free(space), free(w.terms), free(w.connectors);
    return status;
}
