#include "draw.h"

#include "exposure.h"
#include "newton.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond this cumulative hazard a probability has too few digits left. Late entry gets there. */
#define DEEP 20.0

/* SplitMix64 (Steele, Lea and Flood 2014) */
static uint64_t mix(uint64_t u)
{
    u = (u ^ u >> 30) * 0xbf58476d1ce4e5b9ULL;
    u = (u ^ u >> 27) * 0x94d049bb133111ebULL;
    return u ^ u >> 31;
}

static double uniform(pl_drawer *d)
{
    return ((double)(int64_t)(mix(d->state += 0x9e3779b97f4a7c15ULL) >> 12) + 0.5) * DBL_EPSILON;
}

static double exponential(pl_drawer *d)
{
    if (!d->pooled) {
        for (size_t i = 0; i < PL_POOL; i++)
            d->pool[i] = uniform(d);
        pl_k->log(d->pooled = PL_POOL, d->pool);
    }
    return -d->pool[--d->pooled];
}

/* The most failures to make room for. Twelve standard deviations are never reached. */
static size_t most_failures(const pl_cohort *c)
{
    double mean = -c->units * expm1(c->entry_hazard - c->stop_hazard);
    double most = fmin(c->units, ceil(mean + 12.0 * sqrt(mean) + 30.0));
    return (size_t)(c->stop_after > 0.0 ? fmin(most, c->stop_after) : most);
}

pl_status pl_drawer_open(pl_drawer *d, const pl_law *law, const pl_plan *plan, uint64_t seed, uint64_t chunk)
{
    *d = (pl_drawer){.law = law, .plan = plan, .state = mix(mix(seed + 1) + chunk)};
    for (size_t i = 0; i < plan->count; i++)
        d->capacity += most_failures(&plan->cohorts[i]) + 1 + (isfinite(plan->cohorts[i].entry) ? 1 : 0);
    d->batch = 4 * law->block / d->capacity;
    d->batch = d->batch < 1 ? 1 : d->batch > PL_BATCH ? PL_BATCH : d->batch;
    size_t rows = d->batch * d->capacity + 8;
    d->failed = malloc(d->batch * plan->count * sizeof(size_t));
    d->hazards = malloc(rows * sizeof(double));
    d->p = malloc(rows * sizeof(double));
    d->z = malloc(rows * sizeof(double));
    d->sorted = malloc(d->capacity * sizeof(double));
    d->storage = malloc(rows * (size_t)(3 + plan->features) * sizeof(double));
    d->rows = malloc(d->capacity * sizeof(pl_drawn));
    return d->failed && d->hazards && d->p && d->z && d->sorted && d->storage && d->rows ? PL_OK : PL_NO_MEMORY;
}

void pl_drawer_close(pl_drawer *d)
{
    free(d->failed), free(d->hazards), free(d->p), free(d->z), free(d->sorted), free(d->storage), free(d->rows);
}

/* Cumulative hazards of a cohort's failures, in order (Renyi), so survivors cost nothing. */
static size_t draw_hazards(pl_drawer *d, const pl_cohort *c, size_t most, double *out)
{
    double hazard = c->entry_hazard, left = c->units;
    size_t n = 0;
    while (n < most && (hazard += exponential(d) / left--) <= c->stop_hazard)
        out[n++] = hazard;
    return n;
}

/* Refines the z of deep hazards, by Newton's method on log(-log S). `storage` is free for now. */
static pl_status refine_deep(pl_drawer *d, size_t n)
{
    const pinlife_law *law = &d->law->table;
    double *value = d->storage, *first = value + n, longest = 1.0;
    for (int pass = 0; pass < 50 && longest > 1e-7; pass++) {
        if (law->logsf(law->context, n, d->z, value, first, first + n))
            return PL_LAW_FAILED;
        longest = 0.0;
        for (size_t i = 0; i < n; i++) {
            double step = d->hazards[i] > DEEP ? log(-d->hazards[i] / value[i]) * value[i] / first[i] : 0.0;
            if (isfinite(step))
                d->z[i] += step, longest = fmax(longest, fabs(step));
        }
    }
    return PL_OK;
}

/* The z at which all units together have each of n cumulative hazards. */
static pl_status hazards_to_z(pl_drawer *d, size_t n)
{
    double share = d->plan->weak_share;
    int deep = 0, late = 0;
    for (size_t i = 0; i < n; i++) /* keeps the probability below 1 */
        d->p[i] = d->hazards[i] < 36.0 ? d->hazards[i] : 36.0;
    pl_k->hazard_to_probability(n, d->p);
    for (size_t i = 0; i < n && share > 0.0; i++)
        d->p[i] = fmin(d->p[i] / share, 1.0 - DBL_EPSILON);
    if (n && d->law->table.ppf(d->law->table.context, n, d->p, d->z))
        return PL_LAW_FAILED;
    for (size_t k = 0; k < d->plan->count; k++)
        late |= d->plan->cohorts[k].entry_hazard > 0.0;
    for (size_t i = 0; i < n && late && (share == 0.0 || share == 1.0); i++)
        deep |= d->hazards[i] > DEEP;
    return deep ? refine_deep(d, n) : PL_OK;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The z of the failure at which the level that starts with cohort `first` stops. */
static double level_stop(pl_drawer *d, size_t first, const size_t *failed, const double *z)
{
    const pl_cohort *cohorts = d->plan->cohorts;
    size_t wanted = (size_t)cohorts[first].stop_after, n = 0;
    for (size_t i = first; wanted && i < d->plan->count && cohorts[i].level == cohorts[first].level; i++)
        n += failed[i];
    if (!wanted || n < wanted)
        return HUGE_VAL;
    if (n == failed[first])
        return z[wanted - 1];
    memcpy(d->sorted, z, n * sizeof *z);
    qsort(d->sorted, n, sizeof *z, ascending);
    return d->sorted[wanted - 1];
}

/* What the lab would have written down for one cohort. Returns the number of rows. */
static size_t observe(pl_drawer *d, const pl_cohort *c, const double *z, size_t failed, double stop, pl_drawn *rows)
{
    const pl_cell *cells = d->plan->cells + (size_t)c->first_cell;
    size_t n = 0, seen = 0, cell = 0, count = (size_t)c->cells;
    pl_drawn *found = NULL; /* the row of the present cell */
    for (; seen < failed && z[seen] <= stop; seen++) {
        for (; cell < count && z[seen] > cells[cell].end; cell++)
            found = NULL;
        if (cell == count || (cells[cell].share < 1.0 && uniform(d) >= cells[cell].share)) {
            rows[n++] = (pl_drawn){z[seen], 0.0, 1.0, c->x, PL_EXACT};
        } else if (found) {
            found->w++;
        } else {
            double after = fmax(cell ? cells[cell - 1].end : -HUGE_VAL, c->entry);
            int left = !cell && !isfinite(c->entry);
            double start = left ? cells[0].end : after;
            found = &rows[n++];
            *found = (pl_drawn){start, cells[cell].end - start, 1.0, c->x, left ? PL_LEFT : PL_INTERVAL};
        }
    }
    if ((double)seen < c->units)
        rows[n++] = (pl_drawn){stop, 0.0, c->units - (double)seen, c->x, PL_RIGHT};
    if (isfinite(c->entry))
        rows[n++] = (pl_drawn){c->entry, 0.0, c->units, c->x, PL_ENTRY};
    return n;
}

/* Turns z into times. A row's features become those of the step in which it ends. */
static void to_times(const pl_steps *steps, pl_drawn *rows, size_t n)
{
    for (pl_drawn *row = rows; row < rows + n; row++) {
        double time = pl_exposure_time(steps, row->y);
        double end = row->kind == PL_INTERVAL ? pl_exposure_time(steps, row->y + row->width) : time;
        row->y = time, row->width = end - time;
        row->x = steps->step[pl_step_at(steps, end * (1.0 - 1e-13))].x + 1;
    }
}

static void pack(const pl_drawn *rows, size_t n, const pl_plan *plan, double *storage, pl_data *out)
{
    size_t next[PL_ENTRY + 2] = {0};
    int features = plan->features;
    *out = (pl_data){.stride = n, .features = features, .y = storage, .w = storage + n,
                     .width = storage + 2 * n, .x = storage + 3 * n,
                     .extras = plan->weak_share > 0.0, .steps = plan->steps};
    for (size_t i = 0; i < n; i++)
        if (rows[i].kind != PL_EXACT)
            next[rows[i].kind + 1]++;
    out->entries = next[PL_ENTRY + 1];
    next[PL_RIGHT] = n - next[2] - next[3] - next[4] - out->entries;
    for (int kind = 1; kind <= PL_KINDS; kind++)
        out->start[kind] = next[kind] += next[kind - 1];
    size_t exact = 0;
    for (size_t i = 0; i < n; i++) {
        size_t to = rows[i].kind == PL_EXACT ? exact++ : next[rows[i].kind]++;
        out->y[to] = rows[i].y;
        out->w[to] = rows[i].w;
        if (rows[i].kind == PL_INTERVAL)
            out->width[to - out->start[PL_INTERVAL]] = rows[i].width;
        for (int j = 0; j < features; j++)
            out->x[j * n + to] = rows[i].x[j];
    }
    out->exact = (double)exact;
    out->total = pl_k->sum(n - out->entries, out->w, NULL);
    if (out->total + pl_k->sum(out->entries, out->w + n - out->entries, NULL) == (double)n)
        out->w = NULL;
}

pl_status pl_draw(pl_drawer *d, size_t count, pl_data *samples)
{
    const pl_plan *plan = d->plan;
    size_t n = 0;
    for (size_t k = 0; k < plan->count; k++) /* `sorted` is free until level_stop */
        d->sorted[k] = (double)most_failures(&plan->cohorts[k]);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < plan->count; k++)
            n += d->failed[i * plan->count + k] = draw_hazards(d, &plan->cohorts[k], (size_t)d->sorted[k], d->hazards + n);
    if (hazards_to_z(d, n))
        return PL_LAW_FAILED;
    const double *z = d->z;
    double *storage = d->storage;
    for (size_t i = 0; i < count; i++) {
        const size_t *failed = d->failed + i * plan->count;
        size_t rows = 0;
        double stop = HUGE_VAL;
        for (size_t k = 0; k < plan->count; z += failed[k++]) {
            const pl_cohort *c = &plan->cohorts[k];
            if (k == 0 || c->level != c[-1].level)
                stop = level_stop(d, k, failed, z);
            rows += observe(d, c, z, failed[k], stop < c->stop ? stop : c->stop, d->rows + rows);
        }
        if (plan->steps)
            to_times(plan->steps, d->rows, rows);
        pack(d->rows, rows, plan, storage, &samples[i]);
        samples[i].shapes = d->law->shapes.fitted;
        storage += rows * (size_t)(3 + plan->features);
    }
    return PL_OK;
}
