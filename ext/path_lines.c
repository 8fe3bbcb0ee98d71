#include "path_lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 16384, GRID = 13, MOST_STEPS = 60 };
#define GOLDEN 0.3819660112501051
#define SETTLED 1e-7 /* a step to the vertex of a parabola that is taken without another look */
#define NEAR 1e-3    /* how close together that parabola's points must lie */

static pl_line line_of(pl_line_kind kind, size_t n, const double *shape, const double *value) {
    double mean = 0, centre = 0, spread = 0, product = 0, squares = 0;
    if (kind != PL_FROM_ZERO) {
        for (size_t t = 0; t < n; t++) mean += shape[t], centre += value[t];
        mean /= (double)n, centre /= (double)n;
    }
    for (size_t t = 0; kind != PL_ON_LOGS && t < n; t++) {
        spread += (shape[t] - mean) * (shape[t] - mean);
        product += (shape[t] - mean) * (value[t] - centre);
    }
    double slope = kind == PL_ON_LOGS ? 1 : product / spread;
    for (size_t t = 0; t < n; t++) {
        double residual = value[t] - centre - slope * (shape[t] - mean);
        squares += residual * residual;
    }
    if (kind == PL_ON_LOGS) return (pl_line){0, exp(centre - mean), squares, isfinite(mean) ? (double)n : NAN};
    return (pl_line){centre - slope * mean, slope, n ? squares : NAN, spread};
}

/* Contacts mostly share their times. Those in a row that also share an exponent share the shapes. */
pl_status pl_lines(const pl_path *path, const pl_series *s, pl_line_kind kind, size_t count,
                   const int *contact, const double *exponent, pl_line *lines) {
    size_t room = BLOCK;
    for (size_t j = 0; j < count; j++)
        if (pl_readings_of(s, contact[j]) > room) room = pl_readings_of(s, contact[j]);
    double *times = malloc(3 * room * sizeof(double));
    size_t *offset = malloc((count + 1) * sizeof(size_t));
    pl_status status = times && offset ? PL_OK : PL_NO_MEMORY;
    for (size_t begin = 0, end = 0; !status && begin < count; begin = end) {
        double *exponents = times + room, *shapes = exponents + room;
        size_t used = 0, last = 0;
        for (; end < count; end++) {
            size_t n = pl_readings_of(s, contact[end]);
            const double *time = s->time + s->first[contact[end]];
            int shared = n <= used - last &&
                         (!n || (exponent[end] == exponents[last] && !memcmp(time, times + last, n * sizeof(double))));
            if (!shared) {
                if (used + n > room) break;
                last = used;
                for (size_t t = 0; t < n; t++) times[used] = time[t], exponents[used++] = exponent[end];
            }
            offset[end] = last;
        }
        if (used && path->shape(path->context, used, times, exponents, shapes)) status = PL_LAW_FAILED;
        if (!status && kind == PL_ON_LOGS) pl_k->log(used, shapes);
        for (size_t j = begin; !status && j < end; j++)
            lines[j] = line_of(kind, pl_readings_of(s, contact[j]), shapes + offset[j], s->value + s->first[contact[j]]);
    }
    free(times), free(offset);
    return status;
}

/* x is the best place so far, w the next best and v the third. The least lies from `low` to `high`. */
typedef struct {
    double low, high, x, w, v, fx, fw, fv, step, old_step, trial, squares;
    int open;
} brent;

static brent from_grid(const double *squares) {
    int best = 0;
    for (int g = 1; g < GRID; g++)
        if (squares[g] < squares[best]) best = g;
    int below = best ? best - 1 : 0, above = best < GRID - 1 ? best + 1 : best;
    int w = squares[below] < squares[above] ? below : above, v = below + above - w;
    double h = 1.0 / (GRID - 1);
    return (brent){below * h, above * h, best * h, w * h, v * h, squares[best], squares[w], squares[v],
                   1, 1, 0, 0, squares[v] > squares[best]};
}

/* Sets the next trial, or closes the search. */
static void propose(brent *b) {
    double wider = b->high - b->x > b->x - b->low ? b->high - b->x : b->low - b->x;
    double to_w = (b->fw - b->fx) / (b->w - b->x), to_v = (b->fv - b->fx) / (b->v - b->x);
    double bend = (to_w - to_v) / (b->w - b->v), step = (b->w - b->x) / 2 - to_w / (2 * bend);
    int sound = bend > 0 && fabs(step) < fabs(b->old_step) / 2 && b->x + step > b->low && b->x + step < b->high;
    if (b->x == b->low || b->x == b->high) step = copysign(10 * SETTLED, wider); /* at an end: does it fall? */
    else if (!sound) step = GOLDEN * wider, b->step = wider;
    else if (fabs(step) < SETTLED) {
        if (fmax(fabs(b->w - b->x), fabs(b->v - b->x)) < NEAR) b->x += step, b->open = 0;
        step = copysign(fmin(NEAR / 100, fabs(wider) / 2), wider);
    }
    if (b->high - b->low <= 11 * SETTLED && (b->x == b->low || b->x == b->high || b->high - b->low < SETTLED / 100))
        b->open = 0;
    b->old_step = b->step, b->step = b->x == b->low || b->x == b->high ? 1 : step, b->trial = b->x + step;
}

static void learn(brent *b) {
    double u = b->trial, f = b->squares;
    if (f < b->fx) {
        *(u > b->x ? &b->low : &b->high) = b->x;
        if (b->w != b->x) b->v = b->w, b->fv = b->fw;
        b->w = b->x, b->fw = b->fx, b->x = u, b->fx = f;
        return;
    }
    *(u > b->x ? &b->high : &b->low) = u;
    if (f <= b->fw) b->v = b->w, b->fv = b->fw, b->w = u, b->fw = f;
    else if (f <= b->fv) b->v = u, b->fv = f;
}

static double exponent_at(const pl_exponent_range *r, size_t i, double place) {
    return r->geometric ? r->low[i] * pow(r->high[i] / r->low[i], place) : r->low[i] + (r->high[i] - r->low[i]) * place;
}

/* A contact with too few readings for a line says nothing. A shape without a value rules the place out. */
static double misfit(const pl_line *line) {
    return !isfinite(line->spread) ? INFINITY : isnan(line->squares) ? 0 : line->squares;
}

typedef struct {
    const pl_path *path;
    const pl_series *series;
    pl_line_kind kind;
    const pl_exponent_range *range;
    brent *pools;
    double *on_grid, *exponent; /* GRID for each pool; and one for each line */
    int *contact;
    pl_line *lines;
} work;

static pl_status search_grid(const work *w) {
    const pl_exponent_range *r = w->range;
    size_t count = 0;
    for (int g = 0; g < GRID; g++)
        for (size_t i = 0, last = 0, begin = count; i < w->series->contacts; i++) {
            if (!pl_readings_of(w->series, i)) continue;
            int alike = count > begin && r->low[i] == r->low[last] && r->high[i] == r->high[last];
            w->exponent[count] = alike ? w->exponent[count - 1] : exponent_at(r, i, g / (GRID - 1.0));
            w->contact[count++] = (int)(last = i);
        }
    pl_status status = pl_lines(w->path, w->series, w->kind, count, w->contact, w->exponent, w->lines);
    for (size_t j = 0; !status && j < count; j++)
        w->on_grid[r->pool[w->contact[j]] * (size_t)GRID + j / (count / GRID)] += misfit(w->lines + j);
    for (size_t p = 0; p < r->pools; p++) w->pools[p] = from_grid(w->on_grid + p * GRID);
    return status;
}

static pl_status refine(const work *w) {
    const pl_exponent_range *r = w->range;
    for (int step = 0; step < MOST_STEPS; step++) {
        size_t count = 0;
        for (brent *b = w->pools; b < w->pools + r->pools; b++)
            if (b->open) propose(b), b->squares = 0;
        for (size_t i = 0; i < w->series->contacts; i++)
            if (w->pools[r->pool[i]].open && pl_readings_of(w->series, i))
                w->contact[count] = (int)i, w->exponent[count++] = exponent_at(r, i, w->pools[r->pool[i]].trial);
        if (!count) break;
        pl_status status = pl_lines(w->path, w->series, w->kind, count, w->contact, w->exponent, w->lines);
        if (status) return status;
        for (size_t j = 0; j < count; j++) w->pools[r->pool[w->contact[j]]].squares += misfit(w->lines + j);
        for (brent *b = w->pools; b < w->pools + r->pools; b++)
            if (b->open) learn(b);
    }
    return PL_OK;
}

pl_status pl_best_places(const pl_path *path, const pl_series *series, pl_line_kind kind,
                         const pl_exponent_range *range, double *place) {
    size_t lines = GRID * series->contacts + 1, pools = range->pools + 1;
    work w = {path, series, kind, range, malloc(pools * sizeof(brent)), calloc(GRID * pools, sizeof(double)),
              malloc(lines * sizeof(double)), malloc(lines * sizeof(int)), malloc(lines * sizeof(pl_line))};
    pl_status status = w.pools && w.on_grid && w.exponent && w.contact && w.lines ? search_grid(&w) : PL_NO_MEMORY;
    if (!status) status = refine(&w);
    for (size_t p = 0; !status && p < range->pools; p++) place[p] = w.pools[p].x;
    free(w.pools), free(w.on_grid), free(w.exponent), free(w.contact), free(w.lines);
    return status;
}
