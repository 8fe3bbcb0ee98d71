#include "conditional.h"

#include "slice.h"

#include <math.h>
#include <stdlib.h>

/* On the gap between the Gauss and Kronrod sums, beside the smaller tail. The Kronrod sum, which
 * is the one used, is far better than that gap. */
#define TOLERANCE 2e-6
#define SMALLEST_TAIL 1e-11
#define QUICK_FROM 1e-5 /* the smallest tail beside which an absolute error of 1e-15 is nothing */
#define NEGLIGIBLE (-36.0) /* log weight beyond the ends */

enum { NODES = 15, MAX_DEPTH = 14, REACH = 10 };
enum { QUERY_COST = 20000 }; /* of one integral, in values of the likelihood */

/* Gauss-Kronrod 7-15 on [-1, 1], from the end inwards. */
static const double NODE[8] = {0.991455371120812639, 0.949107912342758525, 0.864864423359769073,
                               0.741531185599394440, 0.586087235467691130, 0.405845151377397167,
                               0.207784955007898468, 0.0};
static const double KRONROD[8] = {0.022935322010529225, 0.063092092629978553, 0.104790010322250184,
                                  0.140653259715525919, 0.169004726639267903, 0.190350578064785410,
                                  0.204432940075298892, 0.209482141084727828};
static const double GAUSS[8] = {0.0, 0.129484966168869693, 0.0, 0.279705391489276668,
                                0.0, 0.381830050505118945, 0.0, 0.417959183673469388};

/* A stretch of t, where log b = centre + width * sinh(t). Halves are built when a target needs
 * them and then kept, so an answer never depends on what was asked before. */
typedef struct span {
    double from, to, mass;
    pl_slice slices[NODES];
    double weight[NODES];
    struct span *halves[2];
} span;

struct pl_conditional {
    pl_slicer slicer;
    double centre, width, log_unit;
    int has_middle, has_spans;
    pl_slice middle;
    span *spans[2 * REACH];
    pl_cumulative scale;
};

typedef struct {
    pl_tails sum;
    double error_below, error_above;
} estimate;

static int rule_index(int j) { return j < 8 ? j : NODES - 1 - j; }

static void free_span(span *s)
{
    if (!s)
        return;
    for (int j = 0; j < NODES; j++)
        if (s->slices[j].table.panels)
            pl_cumulative_free(&s->slices[j].table);
    free_span(s->halves[0]);
    free_span(s->halves[1]);
    free(s);
}

static pl_status build_span(pl_conditional *c, double from, double to, span **out)
{
    if (*out)
        return PL_OK;
    span *s = malloc(sizeof(span));
    if (!s)
        return PL_NO_MEMORY;
    s->from = from, s->to = to, s->mass = 0.0;
    s->halves[0] = s->halves[1] = NULL;
    double half = 0.5 * (to - from), e[PL_SLICES] = {0}, log_b[NODES], density[PL_SLICES] = {0};
    for (int j = 0; j < NODES; j++)
        e[j] = from + half + half * (j < 8 ? -NODE[j] : NODE[rule_index(j)]);
    pl_k->exp(PL_SLICES, e);
    for (int j = 0; j < NODES; j++)
        log_b[j] = c->centre + c->width * 0.5 * (e[j] - 1.0 / e[j]);
    pl_status status = pl_slices_build(&c->slicer, NODES, log_b, s->slices);
    if (status) {
        free_span(s);
        return status;
    }
    for (int j = 0; j < NODES; j++)
        density[j] = s->slices[j].log_weight - c->log_unit;
    pl_k->exp(PL_SLICES, density);
    for (int j = 0; j < NODES; j++) {
        s->weight[j] = density[j] > 1e-300 ? density[j] * half * (e[j] + 1.0 / e[j]) : 0.0;
        s->mass += KRONROD[rule_index(j)] * s->weight[j];
    }
    *out = s;
    return PL_OK;
}

/* Unit spans outwards from the estimate, until the weight is gone. */
static pl_status build_spans(pl_conditional *c)
{
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < REACH; k++) {
            int from = side ? k : -k - 1;
            span **s = &c->spans[REACH + from];
            pl_status status = build_span(c, from, from + 1, s);
            if (status)
                return status;
            if (!((*s)->slices[side ? NODES - 1 : 0].log_weight - c->log_unit > NEGLIGIBLE))
                break;
        }
    c->has_spans = 1;
    return PL_OK;
}

static estimate apply_rule(const pl_conditional *c, const span *s, const pl_target *target, int quick)
{
    estimate e = {{0.0, 0.0}, 0.0, 0.0};
    pl_tails rough[NODES];
    quick = quick && pl_slices_rough_tails(&c->slicer, NODES, s->slices, target, rough);
    for (int j = 0; j < NODES; j++) {
        if (s->weight[j] < 1e-18)
            continue;
        pl_tails t = quick ? rough[j] : pl_slice_tails(&c->slicer, &s->slices[j], target);
        double kronrod = KRONROD[rule_index(j)] * s->weight[j];
        double gap = kronrod - GAUSS[rule_index(j)] * s->weight[j];
        e.sum.below += kronrod * t.below, e.error_below += gap * t.below;
        e.sum.above += kronrod * t.above, e.error_above += gap * t.above;
    }
    return e;
}

typedef struct {
    const pl_target *target;
    int quick;
    double allowed_below, allowed_above;
    pl_tails total;
} query;

static pl_status add_span(pl_conditional *c, span *s, estimate e, int depth, query *q)
{
    if (depth == MAX_DEPTH ||
        !(fabs(e.error_below) > q->allowed_below || fabs(e.error_above) > q->allowed_above)) {
        q->total.below += e.sum.below, q->total.above += e.sum.above;
        return PL_OK;
    }
    double cuts[3] = {s->from, 0.5 * (s->from + s->to), s->to};
    pl_status status = PL_OK;
    for (int h = 0; h < 2 && !status; h++)
        if (!(status = build_span(c, cuts[h], cuts[h + 1], &s->halves[h])))
            status = add_span(c, s->halves[h], apply_rule(c, s->halves[h], q->target, q->quick), depth + 1, q);
    return status;
}

static pl_status integrate(pl_conditional *c, const pl_target *target, int quick, pl_tails *out)
{
    estimate rough[2 * REACH];
    query q = {target, quick, 0.0, 0.0, {0.0, 0.0}};
    pl_tails first = {0.0, 0.0};
    pl_status status = c->has_spans ? PL_OK : build_spans(c);
    for (int i = 0; i < 2 * REACH && !status; i++)
        if (c->spans[i]) {
            rough[i] = apply_rule(c, c->spans[i], target, quick);
            first.below += rough[i].sum.below, first.above += rough[i].sum.above;
            q.allowed_below += TOLERANCE * (rough[i].sum.below + SMALLEST_TAIL * c->spans[i]->mass);
            q.allowed_above += TOLERANCE * (rough[i].sum.above + SMALLEST_TAIL * c->spans[i]->mass);
        }
    if (quick && !status && !(fmin(first.below, first.above) > QUICK_FROM * (first.below + first.above)))
        return integrate(c, target, 0, out);
    for (int i = 0; i < 2 * REACH && !status; i++)
        if (c->spans[i])
            status = add_span(c, c->spans[i], rough[i], 0, &q);
    *out = q.total;
    return status;
}

/* The statement z / b <= y. */
static pl_status scale_tails(pl_conditional *c, const pl_target *target, pl_tails *out)
{
    if (!(target->z / target->y > 0.0)) {
        *out = target->y >= target->z ? (pl_tails){1.0, 0.0} : (pl_tails){0.0, 1.0};
        return PL_OK;
    }
    if (!c->scale.panels) {
        pl_status status = pl_cumulative_build(&c->scale, pl_scale_density, &c->slicer, c->centre, c->width);
        if (status)
            return status;
    }
    pl_tails t = pl_cumulative_tails(&c->scale, log(target->z / target->y));
    *out = target->y > 0.0 ? (pl_tails){t.above, t.below} : t;
    return PL_OK;
}

static pl_status tails(pl_conditional *c, const pl_target *target, pl_tails *out)
{
    const pl_fit *fit = c->slicer.fit;
    if (pl_scale_only(fit, target))
        return scale_tails(c, target, out);
    if (!c->has_middle) {
        pl_status status = pl_slices_build(&c->slicer, 1, &c->centre, &c->middle);
        if (status)
            return status;
        c->log_unit = c->middle.log_weight;
        c->has_middle = 1;
    }
    if (!(fit->frame.held & PL_HOLD_SCALE))
        return integrate(c, target, c->slicer.reduction == PL_BY_GAMMA, out);
    *out = pl_slice_tails(&c->slicer, &c->middle, target);
    return PL_OK;
}

pl_status pl_conditional_score(pl_conditional *c, const pl_target *target, double *score)
{
    pl_tails t;
    if (pl_poll(&c->slicer.work, QUERY_COST))
        return PL_LAW_FAILED;
    pl_status status = tails(c, target, &t);
    if (!status)
        *score = pl_normal_score(t);
    return status;
}

pl_status pl_conditional_limit(pl_conditional *c, pl_limit *limit)
{
    while (!limit->done) {
        double score;
        pl_status status = pl_conditional_score(c, &limit->target, &score);
        if (status)
            return status;
        pl_limit_advance(limit, score, NAN);
    }
    return PL_OK;
}

pl_conditional *pl_conditional_new(const pl_fit *fit)
{
    pl_conditional *c = calloc(1, sizeof *c);
    if (!c)
        return NULL;
    c->centre = log(fit->theta[0]);
    c->width = 1.0 / sqrt(fit->data.exact);
    if (pl_slicer_open(&c->slicer, fit) == PL_OK)
        return c;
    pl_conditional_free(c);
    return NULL;
}

void pl_conditional_free(pl_conditional *c)
{
    if (!c)
        return;
    for (int i = 0; i < 2 * REACH; i++)
        free_span(c->spans[i]);
    pl_cumulative_free(&c->middle.table);
    pl_cumulative_free(&c->scale);
    pl_slicer_close(&c->slicer);
    free(c);
}
