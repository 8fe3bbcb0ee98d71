#include "statement.h"

#include "exposure.h"
#include "level.h"

#include <stdlib.h>

enum { MAX_MOVES = 40, VALUES = 3 };

/* The z of the statement's y under theta, among the units that can fail. */
static void z_at(pl_work *work, const pl_target *target, int n, const double *theta, pl_jet *z)
{
    if (target->profile) {
        double whole_life = 1.0, value;
        pl_exposure_z(target->profile, n, theta, 1, &whole_life, &value, work->step_space);
        pl_exposure_jets(target->profile, n, theta, whole_life, value, z, NULL);
    } else {
        jet_constant(n, 0.0, z);
        for (int i = 1; i < n; i++)
            z->v -= theta[i] * target->x[i - 1], z->g[i] = -target->x[i - 1];
    }
    z->v += theta[0] * target->y;
    z->g[0] += target->y;
}

/* Moves the location until z is `stated`; the scale, if the location is given. Returns the parameter that it moved. */
static int move_location(pl_work *work, pl_newton *s, int n, double stated, pl_jet *z)
{
    int k = 1;
    for (int i = 2; i < n; i++)
        if (s->held >> k & 1 || fabs(z->g[i]) > fabs(z->g[k]))
            k = i;
    /* The intercept shifts every step alike, so it gets there in one move. */
    if (!(s->held & PL_HOLD_INTERCEPT))
        k = 1;
    else if (s->target.level && z->g[k] == 0.0)
        k = 0;
    for (int i = 0; !(fabs(z->v - stated) <= 1e-11 * (s->target.level ? 0.01 * fabs(stated) + 1e-4 : 1.0 + fabs(stated))) && i < MAX_MOVES; i++) {
        s->point.theta[k] -= (z->v - stated) / z->g[k];
        z_at(work, &s->target, n, s->point.theta, z);
    }
    return k;
}

/* Until the law has been called, the normal and the curvature are those of z. */
static void impose_on_location(pl_work *work, pl_newton *s, double stated, double *at)
{
    int n = 2 + s->point.data->features;
    double *theta = s->point.theta;
    pl_jet z;
    at[0] = at[1] = stated;
    if (!s->passes) {
        z_at(work, &s->target, n, s->estimate, &z);
        s->side = (at[1] = z.v) - stated;
    }
    z_at(work, &s->target, n, theta, &z);
    if (!s->target.of_all || theta[n] >= 0.0 || z.v < stated) {
        s->pivot = move_location(work, s, n, stated, &z);
        z.v = stated;
    }
    at[2] = z.v;
    memcpy(s->normal, z.g, (size_t)n * sizeof(double));
    for (int i = 0; i < n; i++)
        memcpy(s->curvature[i], z.h[i], (size_t)(i + 1) * sizeof(double));
}

/* log(share) + log G(z) = log G(stated z). It is solved for the share, which stays well conditioned
 * however near 1 G is. */
static void impose_on_share(pl_newton *s, const double *value, double first, double second)
{
    int n = s->pivot = 2 + s->point.data->features;
    if (!s->passes)
        s->side = s->estimate[n] < 0.0 ? s->estimate[n] + value[1] - value[0] : s->side;
    s->point.theta[n] = value[0] > value[2] ? 0.0 : value[0] - value[2];
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            s->curvature[i][j] = first * s->curvature[i][j] + second * s->normal[i] * s->normal[j];
    for (int i = 0; i < n; i++)
        s->normal[i] *= first;
    s->normal[n] = 1.0;
}

/* The side of each statement, from the probability or the level under the free maximum's shapes. */
static pl_status find_sides(const pl_law *law, pl_newton *const *s, size_t count, double (*at)[VALUES], pl_jet *jets)
{
    pl_query queries[PL_BATCH];
    const pl_data *d = s[0]->point.data;
    int of_all = s[0]->target.of_all;
    for (size_t i = 0; i < count; i++)
        queries[i] = (pl_query){of_all ? at[i][1] : pl_level_probability(&s[i]->target), s[i]->estimate};
    pl_status status = of_all ? pl_over_shapes(law, d, law->shapes.table.logcdf, queries, count, 0, jets, NULL)
                              : pl_levels(law, d, &s[0]->target, queries, count, 0, jets);
    for (size_t i = 0; i < count && !status; i++)
        s[i]->side = of_all ? s[i]->estimate[pl_share_term(d)] + jets[i].v - log(pl_level_probability(&s[i]->target))
                            : at[i][1] - jets[i].v;
    return status;
}

/* As impose_on_share, where G moves with the shapes too. */
static void impose_on_shaped_share(pl_newton *s, const pl_jet *log_g, const pl_jet *slope)
{
    const pl_data *d = s->point.data;
    double value[VALUES] = {log(pl_level_probability(&s->target)), 0.0, log_g->v}, side = s->side;
    for (int i = pl_first_shape(d); i < pl_terms(d); i++) {
        s->normal[i] = log_g->g[i];
        for (int j = 0; j <= i; j++)
            s->curvature[i][j] = j < pl_share_term(d) ? slope->g[i] * s->normal[j] : log_g->h[i][j];
    }
    impose_on_share(s, value, slope->v, slope->h[0][0]);
    s->side = side;
}

static void subtract_level(pl_newton *s, const pl_jet *level)
{
    int linear = pl_share_term(s->point.data);
    for (int i = 0; i < pl_terms(s->point.data); i++) {
        s->normal[i] = (i < linear ? s->normal[i] : 0.0) - level->g[i];
        for (int j = 0; j <= i; j++)
            s->curvature[i][j] = (i < linear ? s->curvature[i][j] : 0.0) - level->h[i][j];
    }
}

static pl_status impose_at_levels(pl_work *work, pl_newton *const *s, size_t count, pl_jet *jets)
{
    const pl_law *law = work->law;
    const pl_data *d = s[0]->point.data;
    int of_all = s[0]->target.of_all;
    pl_query queries[PL_BATCH];
    double at[PL_BATCH][VALUES];
    for (size_t i = 0; i < count; i++)
        queries[i] = (pl_query){pl_level_probability(&s[i]->target), s[i]->point.theta};
    pl_status status = pl_levels(law, d, &s[0]->target, queries, count, !of_all, jets);
    for (size_t i = 0; i < count && !status; i++) {
        double side = s[i]->side;
        impose_on_location(work, s[i], jets[i].v, at[i]);
        s[i]->side = side, queries[i].at = at[i][2];
        if (!of_all)
            subtract_level(s[i], &jets[i]);
    }
    if (!status && !s[0]->passes) /* searches that share a call began together */
        status = find_sides(law, s, count, at, jets);
    if (!status && of_all)
        status = pl_over_shapes(law, d, law->shapes.table.logcdf, queries, count, 1, jets, jets + count);
    for (size_t i = 0; i < count && of_all && !status; i++)
        impose_on_shaped_share(s[i], &jets[i], &jets[count + i]);
    return status;
}

pl_status pl_impose(pl_work *work, pl_point *const *searches, size_t count)
{
    const pinlife_law *law = &work->law->table;
    double z[VALUES * PL_BATCH], value[VALUES * PL_BATCH], first[VALUES * PL_BATCH], second[VALUES * PL_BATCH];
    const pl_newton *any = (pl_newton *)searches[0];
    if (any->target.profile && pl_work_reserve(work, any->target.profile))
        return PL_NO_MEMORY;
    if (any->target.level) {
        pl_newton *all[PL_BATCH];
        for (size_t i = 0; i < count; i++)
            all[i] = (pl_newton *)searches[i];
        pl_jet *jets = malloc(2 * count * sizeof(pl_jet));
        pl_status status = jets ? impose_at_levels(work, all, count, jets) : PL_NO_MEMORY;
        free(jets);
        return status;
    }
    for (size_t i = 0; i < count; i++)
        impose_on_location(work, (pl_newton *)searches[i], ((pl_newton *)searches[i])->target.z, z + VALUES * i);
    if (!any->target.of_all)
        return PL_OK;
    size_t n = VALUES * count;
    for (; n % 8; n++) /* whole vectors, so that no result depends on the other searches */
        z[n] = 0.0;
    if (law->logcdf(law->context, n, z, value, first, second))
        return PL_LAW_FAILED;
    for (size_t i = 0, at = 0; i < count; i++, at += VALUES)
        impose_on_share((pl_newton *)searches[i], value + at, first[at + 2], second[at + 2]);
    return PL_OK;
}

double pl_rescale_probability(const pl_law *law, double z, double factor, double slopes[2])
{
    const pinlife_law *table = &law->table;
    double value, unused, moved = z;
    slopes[0] = slopes[1] = NAN;
    if (table->logcdf(table->context, 1, &z, &value, &slopes[0], &unused))
        return NAN;
    double p = factor * exp(value);
    if (factor != 1.0 && p >= 1.0)
        return HUGE_VAL;
    if (factor != 1.0 && p > 0.0 && table->ppf(table->context, 1, &p, &moved))
        return NAN;
    return table->logcdf(table->context, 1, &moved, &value, &slopes[1], &unused) ? NAN : moved;
}
