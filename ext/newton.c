#include "newton.h"

#include <math.h>
#include <string.h>

#include "reduced.h"
#include "shapes.h"
#include "statement.h"

enum { MAX_PASSES = 500, MAX_HALVINGS = 50, MAX_RETREATS = 120, MAX_IDLE = 6 };

/* A rough search, as in a simulation, follows a ridge for no more passes than this. */
enum { ROUGH_PASSES = 80 };
#define ROUGH 1e-4

/* With shapes a pass costs more, and a search that is long is on its way to an edge. */
enum { SHAPED_PASSES = 150, SHAPED_HALVINGS = 14, ROUGH_SHAPED_PASSES = 30 };
enum { SHAPED_RETREATS = 40, MAX_CORRECTIONS = 2 };
#define UNDETERMINED 400.0 /* the variance of a shape, on its line */
#define FIRST_NUDGE 1e-4

/* A law with straight flanks, such as Laplace's, can have a level top. A curvature below this, for
 * each exact value, is the noise of a Python law's differences. */
#define LEVEL 1e-6
#define KINK 2e-4 /* a little over the span of a Python law's differences */

/* With only left- and right-censored values, the likelihood goes on smoothly through b = 0. */
static int needs_positive_b(const pl_data *d)
{
    return pl_rows(d, PL_EXACT) || pl_rows(d, PL_INTERVAL) || pl_bent(d);
}

/* Factors a system that has neither curvature nor slope in some direction of the location; else zero.
 * Exact values keep such a plateau from going on for ever, so it is a maximum. A saddle is not. */
static int factor_level(const pl_newton *s, reduced *r)
{
    double step[PL_MAX_TERMS];
    if (factor_with(s, -LEVEL, r) || !factor_with(s, 4.0 * LEVEL, r))
        return 0;
    memcpy(step, r->gradient, (size_t)r->n * sizeof *step);
    substitute(r->n, r->a, step);
    for (int j = 0; j < r->n; j++)
        if (r->index[j] && !(fabs(step[j]) < 0.1))
            return 0;
    return 1;
}

static inline int factor_system(const pl_newton *s, reduced *r)
{
    return s->terms == s->linear_terms ? factor(r->n, r->a, r->least)
                                       : factor_softly(r->n, r->a, r->least, rows_before_shapes(s, r));
}

/* Sets the step, and returns whether it is a true Newton step and not a damped one. */
static int find_step(pl_newton *s, int foreign)
{
    reduced r;
    double ridge = 0.0;
    memset(s->step, 0, sizeof s->step);
    int factored = s->on_level = foreign && !s->point.data->shapes && factor_level(s, &r);
    while (!factored && (reduce(s, ridge, &r), !(factored = factor_system(s, &r)))) {
        ridge = ridge > 0.0 ? 10.0 * ridge : 1e-3;
        if (ridge > 1e12)
            return 0;
    }
    if (s->terms == s->linear_terms)
        substitute(r.n, r.a, r.gradient);
    else
        substitute_softly(r.n, r.a, r.gradient, rows_before_shapes(s, &r));
    for (int j = 0; j < r.n; j++) {
        s->step[r.index[j]] = r.gradient[j];
        if (s->pivot >= 0)
            s->step[s->pivot] -= r.ratio[j] * r.gradient[j];
    }
    return ridge == 0.0 && factored > 0;
}

static void keep_in_range(pl_newton *s)
{
    int k = pl_share_term(s->point.data);
    if (s->point.data->extras && s->point.theta[k] > -1e-12)
        s->point.theta[k] = 0.0;
}

static void take_step(pl_newton *s)
{
    for (int i = 0; i < PL_MAX_TERMS; i++)
        s->point.theta[i] = s->base[i] + s->step[i];
    keep_in_range(s);
}

static void scale_step(pl_newton *s, double by)
{
    for (int i = 0; i < PL_MAX_TERMS; i++)
        s->step[i] *= by;
}

/* The free parameter, from `first` on, that weighs most in the constraint; -1 if none does. */
static int heaviest(const pl_newton *s, int first)
{
    int best = -1;
    for (int i = first; i < terms(s); i++)
        if (is_free(s, i) && fabs(s->normal[i]) > (best < 0 ? 0.0 : fabs(s->normal[best])))
            best = i;
    return best;
}

/* Under a curved constraint, the step is that of the Lagrangian. */
static int find_curved_step(pl_newton *s, int foreign)
{
    if (!s->curved)
        return find_step(s, foreign);
    pl_matrix plain;
    double multiplier = s->point.gradient[s->pivot] / s->normal[s->pivot];
    memcpy(plain, s->point.information, sizeof plain);
    for (int i = 0; i < terms(s); i++)
        for (int j = 0; j <= i; j++)
            s->point.information[i][j] += multiplier * s->curvature[i][j];
    int regular = find_step(s, foreign);
    memcpy(s->point.information, plain, sizeof plain);
    return regular;
}

/* Holds the extra parameter if it lies at its edge and the free step would cross that. */
static int find_allowed_step(pl_newton *s, int foreign)
{
    int k = pl_share_term(s->point.data);
    if (s->on_edge)
        s->held &= ~(1u << k), s->on_edge = 0;
    int regular = find_curved_step(s, foreign);
    if (!s->point.data->extras || !is_free(s, k) || s->point.theta[k] < 0.0 || s->step[k] < 0.0)
        return regular;
    s->held |= 1u << k, s->on_edge = 1;
    if (s->pivot == k && (s->pivot = heaviest(s, 1)) < 0)
        return s->pivot = k, 0; /* nothing else moves the statement: the step stays, and goes nowhere */
    return find_curved_step(s, foreign);
}

static double shortfall(const pl_newton *s)
{
    double gap = s->level;
    for (int i = 0; i < terms(s); i++)
        gap -= s->normal[i] * s->point.theta[i];
    return gap;
}

/* Meets the constraint by moving the location where that is possible, which keeps b positive. */
static void meet_constraint(pl_newton *s)
{
    if (s->pivot < 0 || s->curved)
        return;
    int i = heaviest(s, 1) < 0 ? s->pivot : heaviest(s, 1);
    s->point.theta[i] = 0.0;
    s->point.theta[i] = shortfall(s) / s->normal[i];
}

/* The same for a law whose support has an end. The data are drawn in around their middle, which
 * lies inside it, and the shapes are made milder. */
static void retreat_into_support(pl_newton *s)
{
    double *theta = s->point.theta;
    int first = pl_first_shape(s->point.data), widens = is_free(s, 0) && s->pivot != 0;
    if (!s->curved && s->pivot == 0)
        widens = is_free(s, 0) && heaviest(s, 1) > 0;
    for (int i = 0; i < pl_share_term(s->point.data) && widens; i++)
        theta[i] *= is_free(s, i) && (i != 1 || s->passes % 4 == 0) ? 0.5 : 1.0;
    if (!widens && !s->curved && is_free(s, 1))
        theta[1] += (s->passes % 2 ? 1.0 : -1.0) * pow(1.5, s->passes);
    for (int i = first; i < terms(s) && (!widens || s->passes > 4); i++)
        theta[i] *= is_free(s, i) ? 0.7 : 1.0;
    meet_constraint(s);
}

/* The start was hopeless. Widen the law, or with the scale held, move it further each way in turn. */
static void retreat(pl_newton *s)
{
    double *theta = s->point.theta;
    if (is_free(s, 0) && (s->pivot < 0 || heaviest(s, 1) > 0)) {
        for (int i = 0; i < pl_first_shape(s->point.data); i++)
            theta[i] *= is_free(s, i) ? 0.5 : 1.0;
    } else {
        int i = is_free(s, 1) ? 1 : 2;
        theta[i] += (s->passes % 2 ? 1.0 : -1.0) * pow(1.5, s->passes);
    }
    meet_constraint(s);
}

static int usable(const pl_newton *s)
{
    double probe = s->point.value;
    for (int i = 0; i < terms(s); i++)
        probe += s->point.information[i][i];
    return isfinite(probe);
}

/* Ends a search at its best point, with a value that is good for a profile but no estimate. */
static void give_up(pl_newton *s)
{
    s->status = s->started && (pl_bent(s->point.data) || s->curved) ? PL_NO_MAXIMUM : PL_NOT_CONVERGED;
    if (s->status == PL_NO_MAXIMUM) {
        memcpy(s->point.theta, s->base, sizeof s->base);
        s->point.value = s->base_value;
    }
}

static void finish(pl_newton *s, double gain)
{
    take_step(s);
    s->point.value += 0.5 * gain;
    s->status = PL_OK;
    if (s->point.theta[0] > 0.0 || !is_free(s, 0))
        return;
    if (s->pivot < 0) {
        s->status = PL_NO_TREND;
        return;
    }
    /* The peak lies at a negative scale, so the best that is allowed lies at b = 0. */
    s->point.theta[0] = 0.0;
    s->held |= PL_HOLD_SCALE;
    s->pivot = heaviest(s, 0);
    meet_constraint(s);
    s->started = 0;
    s->status = PL_RUNNING;
}

static int is_rough(const pl_newton *s) { return s->tolerance > 2.0 * ROUGH; }

/* Holds the shapes that would still move far for next to no gain. Returns whether there are any. */
static int hold_open_shapes(pl_newton *s, double gain, int regular)
{
    unsigned before = s->open;
    for (int i = pl_first_shape(s->point.data); i < terms(s); i++) {
        double step = fabs(s->step[i]);
        int level = is_rough(s) ? gain < 3e-3 && step >= 0.2
                                : gain < (s->tolerance < 1e-6 ? 1e-10 : 1e-7) && (step > 1e-4 || !regular) &&
                                      step * step >= UNDETERMINED * gain;
        int at_end = fabs(s->point.theta[i]) > PL_END_OF_LINE && s->step[i] * s->point.theta[i] > 0.0 &&
                     gain < 1e-3;
        if (is_free(s, i) && i != s->pivot && (level || at_end))
            s->open |= 1u << i;
    }
    s->held |= s->open;
    return s->open != before;
}

/* A simulated fit needs only its height, and the next step predicts what is left of that. */
static int roughly_there(const pl_newton *s, double gain)
{
    int there = is_rough(s) && gain < 0.02;
    for (int i = pl_first_shape(s->point.data); i < terms(s); i++)
        there &= fabs(s->step[i]) < 0.2;
    return there;
}

/* The ridge along which shapes move is curved, and a straight step falls off it. This climbs back
 * at the new shapes, if that promises to get above where the step began. */
static int correct(pl_newton *s)
{
    const pl_data *d = s->point.data;
    unsigned held = s->held;
    if (!(pl_shape_bits(d) & ~held) || s->pivot >= pl_first_shape(d) || s->corrections++ >= MAX_CORRECTIONS)
        return 0;
    double step[PL_MAX_TERMS], gain = 0.0;
    memcpy(step, s->step, sizeof step);
    s->held |= pl_shape_bits(d);
    int promising = find_curved_step(s, 0) && s->step[0] > -0.9 * s->point.theta[0];
    for (int i = 0; i < terms(s); i++)
        gain += s->step[i] * s->point.gradient[i];
    promising &= s->point.value + 0.6 * gain > s->base_value;
    for (int i = 0; i < terms(s) && promising; i++)
        s->point.theta[i] += s->step[i];
    keep_in_range(s);
    memcpy(s->step, step, sizeof step);
    s->held = held;
    return promising;
}

static void step_from_here(pl_newton *s, int foreign)
{
    const pl_point *p = &s->point;
    int bent = pl_bent(p->data) || s->curved, positive = needs_positive_b(p->data) || bent, small = 1;
    int regular = bent ? find_allowed_step(s, foreign) : find_step(s, foreign);
    double gain = 0.0, longest = 0.0, reach = 0.0;
    memcpy(s->base, p->theta, sizeof s->base);
    s->base_value = p->value;
    /* The step decides, not the gain: on a plateau without a maximum the gain vanishes too. */
    for (int i = 0; i < terms(s); i++) {
        double size = fabs(s->step[i]), unit = fabs(p->theta[i]) + (i > 0 || !positive);
        small &= size <= s->tolerance * unit;
        gain += s->step[i] * p->gradient[i];
        longest = larger(longest, size);
        reach = larger(reach, 4.0 * unit);
    }
    if (p->data->shapes) {
        if (p->value > s->enough) {
            give_up(s);
            return;
        }
        if (regular && roughly_there(s, gain)) {
            finish(s, gain);
            return;
        }
        if (hold_open_shapes(s, gain, regular)) {
            step_from_here(s, foreign);
            return;
        }
        s->corrections = 0;
    }
    /* Far from the frame's origin, a step that is small beside theta may still be large in z. */
    if (small && gain <= s->tolerance * (p->data->total + fabs(p->value))) {
        if (regular)
            finish(s, gain);
        else if (longest > 0.0)
            give_up(s);
        else
            s->status = PL_NOT_CONVERGED;
        return;
    }
    s->idle = bent && gain < (p->data->shapes ? 1e-4 : 0.01) * s->tolerance ? s->idle + 1 : 0;
    if (s->idle > MAX_IDLE) {
        if (p->data->shapes && regular) /* the steps are the noise of the differences */
            finish(s, gain);
        else
            give_up(s);
        return;
    }
    /* High on the wall of exp(z), a Newton step gains only one unit of z. Lengthen those. */
    s->stretch = gain > 20.0 * p->data->total && !s->halvings && !(pl_shape_bits(p->data) & ~s->held) ? 2.0 * s->stretch : 0.5;
    double by = larger(s->stretch, 1.0);
    if (by * longest > reach)
        by = reach / longest;
    if (positive && by * s->step[0] < -0.9 * p->theta[0])
        by = -0.9 * p->theta[0] / s->step[0];
    int last = pl_share_term(p->data);
    if (p->data->extras && s->step[last] > 0.0 && p->theta[last] + by * s->step[last] > 0.0)
        by = -p->theta[last] / s->step[last];
    if (by != 1.0)
        scale_step(s, by);
    s->halvings = 0;
    take_step(s);
}

/* Numerical derivatives round a law's kink off, so their root may lie a little below the peak. */
static int beside_a_kink(const pl_newton *s)
{
    int tiny = !s->halvings && s->point.value >= s->base_value - KINK;
    for (int i = 0; i < terms(s); i++)
        tiny &= fabs(s->step[i]) <= KINK * (fabs(s->base[i]) + 1.0);
    return tiny;
}

static void advance(pl_newton *s, const pl_law *law)
{
    int foreign = law->family == PL_FOREIGN, shaped = s->point.data->shapes;
    const pl_point *p = &s->point;
    double total = p->data->total;
    /* Between two kinks that lie closer than its differences reach, a search swings for ever. */
    if (foreign && s->passes == MAX_PASSES / 2)
        s->tolerance = larger(s->tolerance, KINK);
    int rough = s->started && is_rough(s) && pl_bent(p->data);
    int most = shaped && pl_shape_bits(p->data) & ~s->held ? (rough ? ROUGH_SHAPED_PASSES : SHAPED_PASSES)
                                                           : (rough ? ROUGH_PASSES : MAX_PASSES);
    if (++s->passes > most) {
        give_up(s);
    } else if (!s->started) {
        int improving = is_free(s, 0) && p->value < -20.0 * total && p->value > s->base_value;
        if (usable(s) && !improving) {
            s->started = 1;
            step_from_here(s, foreign);
        } else if (s->passes > (shaped ? SHAPED_RETREATS : MAX_RETREATS)) {
            s->status = PL_NOT_CONVERGED;
        } else {
            s->base_value = usable(s) ? p->value : -HUGE_VAL;
            if (shaped || law->threshold)
                retreat_into_support(s);
            else
                retreat(s);
        }
    } else if (usable(s) && (p->value >= s->base_value - 1e-11 * (total + fabs(s->base_value)) ||
                             beside_a_kink(s))) {
        step_from_here(s, foreign);
    } else if (shaped && usable(s) && correct(s)) {
        return;
    } else if (++s->halvings > (shaped ? SHAPED_HALVINGS : MAX_HALVINGS)) {
        give_up(s);
    } else {
        s->corrections = 0;
        scale_step(s, shaped && s->halvings > 2 ? 0.125 : 0.5);
        take_step(s);
    }
}

void pl_newton_start(pl_newton *s, const pl_data *data, const double *theta, unsigned held,
                     double tolerance)
{
    memmove(s->point.theta, theta, sizeof s->point.theta);
    s->point.data = data;
    s->terms = pl_terms(data), s->linear_terms = pl_first_shape(data);
    s->status = PL_RUNNING;
    s->held = held;
    s->tolerance = tolerance;
    s->pivot = -1;
    s->base_value = -HUGE_VAL;
    s->stretch = 0.5;
    s->passes = s->halvings = s->started = s->on_level = s->on_edge = s->idle = s->curved = 0;
    s->open = 0, s->enough = HUGE_VAL;
    for (int j = 0; j < data->shapes; j++)
        s->point.nudge[j] = pl_shape_bits(data) & ~held ? FIRST_NUDGE : 0.0;
}

void pl_newton_constrain(pl_newton *s, const pl_target *target, const double *estimate, pl_matrix covariance)
{
    double *theta = s->point.theta, direction[PL_MAX_TERMS] = {0}, variance = 0.0;
    int k = pl_of_extra(s->point.data, target);
    if (k) {
        s->held |= 1u << k;
        s->side = target->y - estimate[k];
        theta[k] = k < pl_first_shape(s->point.data) ? target->y : fmax(-PL_END_OF_LINE, fmin(PL_END_OF_LINE, target->y));
        keep_in_range(s);
        return;
    }
    s->level = target->z, s->side = -target->z;
    for (int i = 0; i < terms(s); i++) {
        s->normal[i] = i ? -target->x[i - 1] : target->y;
        s->side += s->normal[i] * estimate[i];
    }
    s->pivot = heaviest(s, 0);
    if ((s->curved = target->of_all || target->profile || target->level)) {
        s->target = *target, s->estimate = estimate;
        memset(s->curvature, 0, sizeof s->curvature);
    }
    if (target->of_all || target->level)
        return;
    for (int i = 0; i < terms(s); i++) {
        for (int j = 0; j < terms(s); j++)
            direction[i] += covariance[i][j] * s->normal[j];
        variance += direction[i] * s->normal[i];
    }
    double by = variance > 0.0 ? shortfall(s) / variance : 0.0;
    if (by * direction[0] < -0.7 * theta[0])
        by = -0.7 * theta[0] / direction[0];
    for (int i = pl_first_shape(s->point.data); i < terms(s); i++)
        if (fabs(by * direction[i]) > 1.0)
            by = copysign(1.0 / direction[i], by);
    for (int i = 0; i < terms(s); i++)
        theta[i] += by * direction[i];
    keep_in_range(s);
    meet_constraint(s);
}

pl_status pl_maximise(pl_work *work, pl_newton *searches, size_t count)
{
    for (size_t first = 0; first < count; first += PL_BATCH) {
        pl_point *active[PL_BATCH];
        size_t n = 0;
        for (size_t i = first; i < count && i < first + PL_BATCH; i++)
            if (searches[i].status == PL_RUNNING)
                active[n++] = &searches[i].point;
        while (n) {
            pl_status status = ((pl_newton *)active[0])->curved ? pl_impose(work, active, n) : PL_OK;
            if (status || (status = pl_evaluate(work, active, n)))
                return status;
            size_t kept = 0;
            for (size_t i = 0; i < n; i++) {
                pl_newton *s = (pl_newton *)active[i]; /* the point is its first member */
                advance(s, work->law);
                if (s->status == PL_RUNNING)
                    active[kept++] = active[i];
            }
            n = kept;
        }
    }
    return PL_OK;
}

void pl_covariance(const pl_newton *s, pl_matrix out)
{
    reduced r;
    memset(out, 0, sizeof(pl_matrix));
    if (!factor_with(s, s->on_level, &r))
        return;
    for (int i = 0; i < r.n; i++) {
        double column[PL_MAX_TERMS] = {0};
        column[i] = 1.0;
        substitute(r.n, r.a, column);
        for (int j = 0; j < r.n; j++)
            out[r.index[i]][r.index[j]] = column[j];
    }
}
