/* The one likelihood of the model  Y = location(features) + scale * Z.
 *
 * Its parameters are theta = (b, a0, a1, ...) with z = b y - a0 - a1 x1 - ..., so b is 1 / scale.
 * In these, the log-likelihood of a log-concave law is concave.
 *
 * Three things bend it. A unit that entered late has a second row, whose log S is subtracted. With
 * steps of stress, z is a non-linear function of theta (exposure.h). And the law can have extra
 * parameters, which follow the coefficients in theta: the logarithm of a weak share, at most 0, and
 * then any fitted shapes (shapes.h).
 */
#ifndef PL_LIKELIHOOD_H
#define PL_LIKELIHOOD_H

#include "kernels/kernels.h"

enum { PL_MAX_FEATURES = 6, PL_MAX_TERMS = PL_MAX_FEATURES + 2, PL_MAX_SHAPES = 16 };
enum { PL_EXACT, PL_RIGHT, PL_LEFT, PL_INTERVAL, PL_KINDS, PL_ENTRY = PL_KINDS };

typedef enum {
    PL_OK,
    PL_RUNNING,
    PL_LAW_FAILED,
    PL_NO_MEMORY,
    PL_NOT_POSITIVE,
    PL_NO_FAILURES,
    PL_ALL_LEFT,
    PL_NO_SPREAD,
    PL_COLLINEAR,
    PL_NO_TREND,
    PL_NOT_CONVERGED,
    PL_NO_MAXIMUM /* the value is as high as the likelihood gets, but no point attains it */
} pl_status;

typedef struct {
    pinlife_shaped_law table;
    int count, fitted;
    double value[PL_MAX_SHAPES];
    int index[PL_MAX_FEATURES]; /* this and the range are those of the fitted shapes */
    double low[PL_MAX_FEATURES], high[PL_MAX_FEATURES];
    const double *starts; /* on their lines, one start after another */
    size_t start_count;
} pl_shapes;

typedef struct {
    pinlife_law table; /* with shapes, at their `value` */
    pl_shapes shapes;
    int threshold; /* Z is positive */
    pl_family family;
    size_t block;          /* values per call: small to stay in cache, large for a Python law */
    double centre, spread; /* rough mean and standard deviation of Z, for starting values */
} pl_law;

/* One step of stress. Its location is origin + unit * (x . a) / b. All doubles, for NumPy. */
typedef struct {
    double end;   /* the time at which the next step begins */
    double power; /* on the share of life used before it; 1 where ageing is linear in time */
    double origin;
    double x[PL_MAX_TERMS - 1]; /* the intercept's entry, then the features */
} pl_step;

typedef struct {
    pl_step *step;
    size_t count;
    double unit;
    int linear; /* whether every power is 1 */
} pl_steps;

/* Rows are sorted by kind: those of kind k are start[k] to start[k + 1]. The entries follow. */
typedef struct {
    size_t start[PL_KINDS + 1];
    size_t stride; /* feature j of row i is x[j * stride + i] */
    int features;
    double *y;     /* an interval's lower end */
    double *width; /* of the intervals alone */
    double *w;     /* counts, or null for ones */
    double *x;
    double exact, total; /* summed counts */
    size_t entries;
    int extras;            /* 1 for a weak share */
    int shapes;            /* how many are fitted */
    const pl_steps *steps; /* null: constant stress. Else y and width are times */
} pl_data;

typedef struct {
    const pl_data *data;
    double theta[PL_MAX_TERMS];
    double value;
    double gradient[PL_MAX_TERMS];
    double information[PL_MAX_TERMS][PL_MAX_TERMS]; /* minus the Hessian; lower triangle */
    double nudge[PL_MAX_FEATURES]; /* for differences in each shape; a first of 0 asks for none */
} pl_point;

typedef struct {
    pl_point *point;
    size_t row, length;
} pl_segment;

/* One thread's scratch space. */
typedef struct {
    const pl_law *law;
    double *buffer;
    pl_segment *segments; /* whose z the law is being called on */
    size_t ends;          /* values of z for each of their rows */
    void *step_space;     /* a jet for each step */
    size_t step_room;
    pl_point *stencil; /* neighbours in the shapes */
    size_t stencil_room;
    size_t unpolled;      /* values evaluated since pl_interrupted was last asked */
} pl_work;

/* Set once, by the wrapper. Non-zero stops the engine as a failed law does. */
typedef int (*pl_hook)(void);
extern pl_hook pl_interrupted;

/* Counts work in values, and asks the hook only now and then: it has to take the GIL. */
static inline int pl_poll(pl_work *work, size_t values)
{
    if ((work->unpolled += values) < (size_t)1 << 23)
        return 0;
    work->unpolled = 0;
    return pl_interrupted();
}

pl_status pl_work_open(pl_work *work, const pl_law *law);
void pl_work_close(pl_work *work);
pl_status pl_work_reserve(pl_work *work, const pl_steps *steps);

/* Evaluates many points in one pass. Small samples share a call of the law, which fills the
 * vector lanes and spares a Python law its overhead. A point's result does not depend on the rest. */
pl_status pl_evaluate(pl_work *work, pl_point *const *points, size_t count);

/* The same, without derivatives in the shapes. */
pl_status pl_evaluate_in_place(pl_work *work, pl_point *const *points, size_t count);

static inline double pl_information(const pl_point *p, int i, int j)
{
    return i > j ? p->information[i][j] : p->information[j][i];
}

static inline int pl_share_term(const pl_data *data) { return 2 + data->features; }
static inline int pl_first_shape(const pl_data *data) { return pl_share_term(data) + data->extras; }
static inline int pl_terms(const pl_data *data) { return pl_first_shape(data) + data->shapes; }
static inline unsigned pl_shape_bits(const pl_data *data) { return ((1u << data->shapes) - 1) << pl_first_shape(data); }

/* Whether the likelihood may have several peaks or none, even under a log-concave law. */
static inline int pl_bent(const pl_data *data) { return data->entries || data->extras || data->steps || data->shapes; }

static inline size_t pl_rows(const pl_data *data, int kind)
{
    return kind == PL_ENTRY ? data->entries : data->start[kind + 1] - data->start[kind];
}

#endif
