#include "level.h"

#include "special.h"

/* The mean is an integral over normal scores, by the trapezoid rule. */
enum { NODES = 41 };
#define SPACING 0.39
#define LATE 0.999 /* of the weak units */

static double probability(double score)
{
    return pl_normal_tails(fmax(-PL_FARTHEST_SCORE, fmin(PL_FARTHEST_SCORE, score))).below;
}

static double normal_density(double score) { return 0.3989422804014327 * exp(-0.5 * score * score); }

double pl_level_probability(const pl_target *target) { return probability(target->z); }

/* E Z or, for logarithms, log(E exp(scale Z)) / scale. */
static pl_status mean_level(const pl_law *law, const pl_data *d, double log_unit, const double *theta,
                            int derivatives, pl_jet *out)
{
    int n = pl_terms(d);
    pl_query queries[NODES];
    pl_jet z[NODES], scale;
    for (int i = 0; i < NODES; i++)
        queries[i] = (pl_query){probability(SPACING * (i - NODES / 2)), theta};
    pl_status status = pl_over_shapes(law, d, NULL, queries, NODES, derivatives, z, NULL);
    if (status)
        return status;
    jet_constant(n, log_unit / theta[0], &scale);
    scale.g[0] = -scale.v / theta[0], scale.h[0][0] = -2.0 * scale.g[0] / theta[0];
    jet_constant(n, 0.0, out);
    for (int i = 0; i < NODES; i++) {
        if (!isfinite(z[i].v) && (i < NODES / 8 || (i > NODES - NODES / 8 && z[NODES / 2].v < z[i].v)))
            continue; /* a ppf that fails far out; leaving out the top only lowers the mean */
        if (log_unit > 0.0) {
            jet_product(n, &z[i], &scale, &z[i]);
            jet_exp(n, 1.0, 1.0, &z[i], &z[i]);
        }
        jet_sum(n, 1.0, out, SPACING * normal_density(SPACING * (i - NODES / 2)), &z[i], out);
    }
    if (log_unit > 0.0) {
        jet_through(n, out, log(out->v), 1.0 / out->v, -1.0 / (out->v * out->v), out);
        jet_times_b(n, 1.0 / log_unit, theta[0], out, out);
    }
    return PL_OK;
}

pl_status pl_levels(const pl_law *law, const pl_data *d, const pl_target *target, const pl_query *queries,
                    size_t count, int derivatives, pl_jet *out)
{
    if (target->level == PL_AT_SCORE)
        return pl_over_shapes(law, d, NULL, queries, count, derivatives, out, NULL);
    pl_status status = PL_OK;
    for (size_t i = 0; i < count && !status; i++)
        status = mean_level(law, d, target->log_unit, queries[i].theta, derivatives, &out[i]);
    return status;
}

/* By the delta method on  b y - x . a = level. */
double pl_estimate_at_level(const pl_fit *fit, const pl_target *target, int for_z, double *standard_error)
{
    const pl_data *d = &fit->data;
    const pinlife_law *law = &fit->law->table;
    double b = fit->theta[0], a = 0.0, share = target->of_all ? exp(fit->theta[pl_share_term(d)]) : 1.0;
    double score = target->z, normal[PL_MAX_TERMS], log_p, log_density, first, second;
    pl_jet level;
    *standard_error = NAN;
    for (int j = 0; j <= d->features; j++)
        a += target->x[j] * fit->theta[1 + j];
    if (for_z) {
        double z = b * target->y - a, inside = PL_FARTHEST_SCORE - 2.0;
        if (law->logcdf(law->context, 1, &z, &log_p, &first, &second))
            return NAN;
        pl_tails tails = {share * exp(log_p), 1.0 - share * exp(log_p)};
        score = fmax(-inside, fmin(inside, pl_normal_score(tails)));
    }
    double p = probability(score) / share;
    pl_query query = {p < 1.0 ? p : LATE, fit->theta};
    if (pl_levels(fit->law, d, target, &query, 1, 1, &level) ||
        law->logpdf(law->context, 1, &level.v, &log_density, &first, &second))
        return NAN;
    double y = (a + level.v) / b, density = exp(log_density);
    for (int i = 0; i < pl_terms(d); i++)
        normal[i] = (i ? -target->x[i - 1] : y) - level.g[i];
    if (target->of_all)
        normal[pl_share_term(d)] = p / density;
    *standard_error = sqrt(pl_quadratic_form(fit, normal, normal)) * (for_z ? share * density / normal_density(score) : 1.0 / b);
    if (!(*standard_error > 0.0) || p >= 1.0)
        *standard_error = HUGE_VAL;
    return for_z ? score : y;
}
