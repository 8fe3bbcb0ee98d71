#include "frame.h"

#include <math.h>
#include <string.h>

/* A spread this small, beside the values themselves, is rounding and not measurement. */
#define ROUNDING 1e-13

size_t pl_storage(const pl_input *in)
{
    size_t rows = in->entry ? 2 * in->n : in->n;
    return rows * (size_t)(1 + in->features + !!in->counts + !!in->offset) + (in->upper ? in->n : 0);
}

static void count_kinds(const pl_input *in, size_t *start)
{
    size_t odd = 0, high = 0, both = 0;
    for (size_t first = 0; in->kind && first < in->n; first += 128) {
        unsigned char o = 0, h = 0, b = 0; /* byte-wide sums vectorise best */
        size_t end = in->n - first < 128 ? in->n : first + 128;
        for (size_t i = first; i < end; i++)
            o += in->kind[i] & 1, h += in->kind[i] >= PL_LEFT, b += in->kind[i] == PL_INTERVAL;
        odd += o, high += h, both += b;
    }
    start[PL_EXACT] = 0;
    start[PL_RIGHT] = in->n - high - (odd - both);
    start[PL_LEFT] = in->n - high;
    start[PL_INTERVAL] = in->n - both;
    start[PL_KINDS] = in->n;
}

static void sort_by_kind(const pl_input *in, const size_t *start, const double *from, double *to)
{
    if (start[PL_RIGHT] == in->n) {
        memcpy(to, from, in->n * sizeof *to);
    } else if (start[PL_LEFT] == in->n) {
        /* The common case, without a branch to mispredict. */
        const unsigned char *kind = in->kind;
        size_t i = 0, exact = 0, right = start[PL_RIGHT], n = in->n, all_exact = right;
        /* A value goes to both kinds' next places, and only its own moves on. */
        for (size_t room; (room = all_exact - exact < n - right ? all_exact - exact : n - right);)
            for (size_t end = i + room; i < end; i++) {
                size_t running = kind[i];
                to[exact] = to[right] = from[i];
                exact += 1 - running, right += running;
            }
        memcpy(to + (exact < all_exact ? exact : right), from + i, (n - i) * sizeof *to);
    } else {
        size_t next[PL_KINDS] = {start[0], start[1], start[2], start[3]};
        for (size_t i = 0; i < in->n; i++)
            to[next[in->kind[i]]++] = from[i];
    }
}

/* Sorts a column by kind, and appends `of_entries` for the rows that entered late. */
static void lay_out(const pl_input *in, const pl_data *d, const double *from, const double *of_entries, double *to)
{
    sort_by_kind(in, d->start, from, to);
    to += in->n;
    for (size_t i = 0, k = 0; k < d->entries; i++) {
        to[k] = of_entries[i];
        k += in->entry[i] > 0.0;
    }
}

int pl_share_a_point(const pl_data *d, int has_widths)
{
    double low = -HUGE_VAL, high = HUGE_VAL;
    for (int kind = 0; kind < PL_KINDS; kind++)
        for (size_t i = d->start[kind]; i < d->start[kind + 1]; i++) {
            double top = kind == PL_INTERVAL ? d->width[i - d->start[kind]] : d->y[i];
            if (kind == PL_INTERVAL && has_widths)
                top += d->y[i] + ROUNDING * (top + fabs(d->y[i]));
            if (kind != PL_LEFT && d->y[i] > low)
                low = d->y[i];
            if (kind != PL_RIGHT && top < high)
                high = top;
            if (low > high)
                return 0;
        }
    return 1;
}

static double root_mean_square(size_t n, const double *x, double centre)
{
    double squares = pl_k->squares(n, x, centre), largest = 0.0;
    if (squares > 1e-280 && squares < 1e280)
        return sqrt(squares / (double)n);
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, fabs(x[i] - centre));
    squares = 0.0;
    for (size_t i = 0; i < n && largest > 0.0; i++)
        squares += pow((x[i] - centre) / largest, 2);
    return largest * sqrt(squares / (double)n);
}

/* Takes column j into the frame, dividing by `spread` if given. Zero if nothing of it is left. */
static int orthogonalise(const pl_data *d, pl_frame *f, int j, double *column, double sum,
                         double spread, double least_size)
{
    size_t n = d->start[PL_KINDS], all = d->stride; /* the entries follow, but do not set the frame */
    double centre = f->held & PL_HOLD_INTERCEPT ? 0.0 : sum / (double)n;
    double size = fabs(centre) + least_size;
    f->centre[j] = centre;
    if (j > 0) {
        pl_k->rescale(all, column, centre, 1.0);
        centre = 0.0;
    }
    for (int k = 0; k < j; k++) {
        f->slope[j][k] = pl_k->sum(n, column, d->x + k * all) / (double)n;
        pl_k->add_multiple(all, d->x + k * all, -f->slope[j][k], column);
        size += 100.0 * fabs(f->slope[j][k]);
    }
    if (spread == 0.0) {
        spread = root_mean_square(n, column, centre);
        if (!(spread > ROUNDING * size && spread > 1e-305))
            return 0;
    }
    f->spread[j] = spread;
    pl_k->rescale(all, column, centre, 1.0 / spread);
    return 1;
}

/* Copies the input into storage. Until `to_widths`, `width` holds the intervals' upper ends. */
static void gather(const pl_input *in, double *storage, pl_data *d)
{
    size_t n = in->n;
    d->entries = 0;
    for (size_t i = 0; in->entry && i < n; i++)
        d->entries += in->entry[i] > 0.0;
    d->stride = n + d->entries;
    d->extras = in->weak_share;
    d->shapes = in->shapes;
    d->steps = in->steps;
    d->features = in->features;
    d->y = storage;
    d->x = storage + d->stride;
    d->w = d->width = NULL;
    for (int j = -1; j < in->features; j++, storage += d->stride)
        lay_out(in, d, j < 0 ? in->values : in->x + j * n, j < 0 ? in->entry : in->x + j * n, storage);
    if (in->counts) {
        lay_out(in, d, in->counts, in->counts, d->w = storage);
        storage += d->stride;
    }
    if (in->upper) {
        sort_by_kind(in, d->start, in->upper, storage);
        d->width = storage + d->start[PL_INTERVAL];
    }
    d->exact = d->w ? pl_k->sum(d->start[PL_RIGHT], d->w, NULL) : (double)d->start[PL_RIGHT];
    d->total = d->w ? pl_k->sum(n, d->w, NULL) : (double)n;
}

static void to_widths(const pl_data *d, int log_scale)
{
    const double *lower = d->y + d->start[PL_INTERVAL];
    for (size_t i = 0; i < pl_rows(d, PL_INTERVAL); i++) {
        double width = d->width[i] - lower[i];
        d->width[i] = log_scale ? log1p(width / lower[i]) : width;
    }
}

/* Takes logarithms if the model does, and sums each block while it is in the cache. */
static double to_y(size_t n, double *values, int log_scale)
{
    double sum = 0.0;
    for (size_t length; (length = n < 2048 ? n : 2048); n -= length, values += length) {
        if (log_scale)
            pl_k->log(length, values);
        sum += pl_k->sum(length, values, NULL);
    }
    return sum;
}

pl_status pl_prepare(const pl_input *in, double *storage, pl_data *d, pl_frame *f)
{
    size_t n = in->n;
    int p = in->features;
    count_kinds(in, d->start);
    gather(in, storage, d);
    f->features = p;
    f->held = (in->scale > 0.0 ? PL_HOLD_SCALE : 0) | (in->intercept ? 0 : PL_HOLD_INTERCEPT);
    int degenerate = !f->held && !p && !in->offset && pl_share_a_point(d, 0);
    to_widths(d, in->log_scale && !in->steps);

    size_t exact = d->start[PL_RIGHT];
    double exact_sum = to_y(exact, d->y, in->log_scale);
    double sum = exact_sum + to_y(n - exact, d->y + exact, in->log_scale);
    to_y(d->entries, d->y + n, in->log_scale);
    if (in->log_scale && !isfinite(sum))
        return PL_NOT_POSITIVE;
    if (pl_rows(d, PL_RIGHT) == n)
        return PL_NO_FAILURES;
    if (pl_rows(d, PL_LEFT) == n)
        return PL_ALL_LEFT;
    if (degenerate)
        return PL_NO_SPREAD;
    f->log_jacobian = !in->log_scale || in->steps ? 0.0 : d->w ? -pl_k->sum(exact, d->y, d->w) : -exact_sum;
    if (in->offset) {
        double *offset = storage + pl_storage(in) - d->stride;
        lay_out(in, d, in->offset, in->offset, offset);
        pl_k->add_multiple(d->stride, offset, -1.0, d->y);
        sum = pl_k->sum(n, d->y, NULL);
    }

    /* A row with a huge count pins the location, and Newton's system is singular far from it. */
    if (d->w && exact && !p)
        sum = (double)n * pl_k->sum(exact, d->y, d->w) / d->exact;
    for (int j = 0; j < p; j++)
        if (!orthogonalise(d, f, j, d->x + j * d->stride, pl_k->sum(n, d->x + j * d->stride, NULL), 0.0, 0.0))
            return PL_COLLINEAR;
    if (!orthogonalise(d, f, p, d->y, sum, in->steps && in->scale == 0.0 ? 1.0 : in->scale, in->log_scale))
        return PL_NO_SPREAD;
    if (in->steps) {
        lay_out(in, d, in->values, in->entry, d->y);
        pl_steps_into_frame(f, 0.0, in->steps);
    } else if (d->width) {
        pl_k->rescale(pl_rows(d, PL_INTERVAL), d->width, 0.0, 1.0 / pl_unit(f));
    }
    f->log_jacobian -= d->exact * log(pl_unit(f));
    return PL_OK;
}

void pl_steps_into_frame(const pl_frame *f, double origin, pl_steps *steps)
{
    steps->unit = pl_unit(f);
    for (size_t k = 0; k < steps->count; k++) {
        pl_step given = steps->step[k];
        steps->step[k].origin += pl_into_frame(f, given.x, steps->step[k].x) - origin;
    }
}

double pl_into_frame(const pl_frame *f, const double *x, double *out)
{
    for (int j = 0;; j++) {
        double explained = x[0] * f->centre[j];
        for (int k = 0; k < j; k++)
            explained += f->slope[j][k] * out[1 + k];
        if (j == f->features) {
            out[0] = f->held & PL_HOLD_INTERCEPT ? 0.0 : x[0];
            return explained;
        }
        out[1 + j] = (x[1 + j] - explained) / f->spread[j];
    }
}
