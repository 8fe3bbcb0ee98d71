/* Simulated tests under a censoring plan. The truth is location 0 and scale 1, so values are z.
 * With steps of stress they are then turned into times. */
#ifndef PL_DRAW_H
#define PL_DRAW_H

#include "likelihood.h"

#include <stdint.h>

/* Units that share a stress, an entry and a stop time. All doubles, so that NumPy can lay them out. */
typedef struct {
    double units;
    double stop, stop_hazard; /* the z at which the rest are censored, and -log S there; may be infinite */
    double level;             /* cohorts of one level follow one another */
    double stop_after;        /* the level stops at this failure; 0: never */
    double first_cell, cells; /* its inspection schedule; no cells: failures are seen as they come */
    double x[PL_MAX_FEATURES];
    double entry, entry_hazard; /* the z that they are known to have survived, or -inf; and -log S there */
} pl_cohort;

/* The time up to an inspection, from the one before. */
typedef struct {
    double end;
    double share; /* of the failures in it, those that are only found at its end */
} pl_cell;

typedef struct {
    const pl_cohort *cohorts;
    const pl_cell *cells;
    size_t count;
    int features;
    double weak_share;     /* 0: every unit can fail, and no share is fitted. Hazards are of all units */
    const pl_steps *steps; /* or null */
} pl_plan;

typedef struct {
    double y, width, w;
    const double *x;
    int kind;
} pl_drawn;

enum { PL_POOL = 256 };

typedef struct {
    const pl_law *law;
    const pl_plan *plan;
    uint64_t state;
    double pool[PL_POOL]; /* logarithms of uniform numbers */
    size_t pooled;
    size_t capacity; /* rows of one sample */
    size_t batch;
    size_t *failed;  /* by sample and cohort */
    double *hazards, *p, *z, *sorted, *storage;
    pl_drawn *rows;
} pl_drawer;

/* Chunks with different numbers draw independent streams from one seed. */
pl_status pl_drawer_open(pl_drawer *d, const pl_law *law, const pl_plan *plan, uint64_t seed, uint64_t chunk);
void pl_drawer_close(pl_drawer *d);

/* Draws up to d->batch samples, which stay valid until the next call. */
pl_status pl_draw(pl_drawer *d, size_t count, pl_data *samples);

#endif
