/* The loops of kernels.h. The including file defines KERNELS, NAME and LANES. */
#include "kernels.h"
#include "laws.h"

#define R __restrict

/* A compiler may not reorder a sum, so the sums name their lanes. */
#if defined(__GNUC__)
typedef double lanes __attribute__((vector_size(8 * LANES)));
#else
#undef LANES
#define LANES 1
typedef double lanes;
#endif

PL_INLINE lanes load(const double *x)
{
    lanes v;
    memcpy(&v, x, sizeof v);
    return v;
}

PL_INLINE double across(lanes v)
{
    double x[LANES];
    memcpy(x, &v, sizeof v);
#if LANES == 8
    return ((x[0] + x[4]) + (x[1] + x[5])) + ((x[2] + x[6]) + (x[3] + x[7]));
#elif LANES == 4
    return (x[0] + x[2]) + (x[1] + x[3]);
#elif LANES == 2
    return x[0] + x[1];
#else
    return x[0];
#endif
}

#define TERM_LOOP(f)                                                                    \
    static int f##_loop(void *context, size_t n, const double *R z, double *R value,    \
                        double *R first, double *R second)                              \
    {                                                                                   \
        (void)context;                                                                  \
        for (size_t i = 0; i < n; i++) {                                                \
            term t = f(z[i]);                                                           \
            value[i] = t.value, first[i] = t.first, second[i] = t.second;               \
        }                                                                               \
        return 0;                                                                       \
    }

#define LAW_LOOPS(law)                                                                  \
    TERM_LOOP(law##_logpdf)                                                             \
    TERM_LOOP(law##_logsf)                                                              \
    TERM_LOOP(law##_logcdf)                                                             \
    static int law##_ppf_loop(void *context, size_t n, const double *R p, double *R z)  \
    {                                                                                   \
        (void)context;                                                                  \
        for (size_t i = 0; i < n; i++)                                                  \
            z[i] = law##_ppf(p[i]);                                                     \
        return 0;                                                                       \
    }

LAW_LOOPS(sev)
LAW_LOOPS(lev)
LAW_LOOPS(normal)
LAW_LOOPS(logistic)

/* Whether all lie between 1e-300 and 1e300. In bits, since a compiler vectorises that. */
PL_INLINE int all_regular(size_t n, const double *x)
{
    uint64_t outside = 0;
    for (size_t i = 0; i < n; i++)
        outside |= (to_bits(x[i]) - to_bits(1e-300)) | (to_bits(1e300) - to_bits(x[i]));
    return !(outside >> 63);
}

static void log_loop(size_t n, double *x)
{
    for (; n >= 256 && all_regular(256, x); n -= 256, x += 256)
        for (size_t i = 0; i < 256; i++)
            x[i] = vlog_regular(x[i], 0.0);
    for (size_t i = 0; i < n; i++)
        x[i] = vlog(x[i]);
}

static void exp_loop(size_t n, double *x)
{
    for (size_t i = 0; i < n; i++)
        x[i] = vexp(x[i]);
}

/* The Poisson sum, by Horner's rule. Beyond exp(6.5) nothing is left of a shape up to 100. */
static void gamma_above(size_t n, double *x, int shape)
{
    for (size_t m; (m = n < 16 ? n : 16); n -= m, x += m) {
        double at[16] = {0}, total[16];
        for (size_t i = 0; i < m; i++)
            at[i] = vexp(x[i] > 6.5 ? 6.5 : x[i]);
        for (size_t i = 0; i < 16; i++)
            total[i] = 1.0;
        for (int k = shape - 1; k > 0; k--)
            for (size_t i = 0; i < 16; i++)
                total[i] = 1.0 + total[i] * (at[i] * (1.0 / k));
        for (size_t i = 0; i < m; i++)
            x[i] = total[i] * vexp(-at[i]);
    }
}

static void hazard_to_probability(size_t n, double *x)
{
    for (size_t i = 0; i < n; i++)
        x[i] = -vexpm1(-x[i]);
}

static void affine(size_t n, const double *R x, double a, double b, double *R out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = a * x[i] + b;
}

static void rescale(size_t n, double *x, double centre, double a)
{
    for (size_t i = 0; i < n; i++)
        x[i] = a * (x[i] - centre);
}

static void add_multiple(size_t n, const double *R x, double a, double *R out)
{
    for (size_t i = 0; i < n; i++)
        out[i] += a * x[i];
}

static void multiply(size_t n, const double *R x, double *R out)
{
    for (size_t i = 0; i < n; i++)
        out[i] *= x[i];
}

static double sum(size_t n, const double *x, const double *w)
{
    lanes s = {0};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        s += w ? load(w + i) * load(x + i) : load(x + i);
    double total = across(s);
    for (; i < n; i++)
        total += w ? w[i] * x[i] : x[i];
    return total;
}

static double squares(size_t n, const double *x, double centre)
{
    lanes s = {0};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        s += (load(x + i) - centre) * (load(x + i) - centre);
    double total = across(s);
    for (; i < n; i++)
        total += (x[i] - centre) * (x[i] - centre);
    return total;
}

static double sum_exp(size_t n, const double *x, const double *w, double a, double b)
{
    double total = 0.0, block[128];
    for (size_t i = 0; i < n; i += 128) {
        size_t m = n - i < 128 ? n - i : 128;
        for (size_t j = 0; j < m; j++)
            block[j] = vexp(a * x[i + j] + b);
        total += sum(m, block, w ? w + i : NULL);
    }
    return total;
}

static void moments(size_t n, const double *R value, const double *R first,
                    const double *R second, const double *R y, double *R out)
{
    lanes s0 = {0}, s1 = {0}, s2 = {0}, s3 = {0}, s4 = {0}, s5 = {0};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        lanes g = load(first + i), h = load(second + i), v = load(y + i), hv = h * v;
        s0 += load(value + i), s1 += g, s2 += g * v, s3 += h, s4 += hv, s5 += hv * v;
    }
    double t0 = across(s0), t1 = across(s1), t2 = across(s2);
    double t3 = across(s3), t4 = across(s4), t5 = across(s5);
    for (; i < n; i++) {
        double g = first[i], h = second[i], v = y[i], hv = h * v;
        t0 += value[i], t1 += g, t2 += g * v, t3 += h, t4 += hv, t5 += hv * v;
    }
    out[0] = t0, out[1] = t1, out[2] = t2, out[3] = t3, out[4] = t4, out[5] = t5;
}

static void cross_moments(size_t n, const double *R first, const double *R second,
                          const double *R x, const double *R y, double *R out)
{
    lanes s0 = {0}, s1 = {0}, s2 = {0}, s3 = {0};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        lanes v = load(x + i), hv = load(second + i) * v;
        s0 += load(first + i) * v, s1 += hv, s2 += hv * load(y + i), s3 += hv * v;
    }
    double t0 = across(s0), t1 = across(s1), t2 = across(s2), t3 = across(s3);
    for (; i < n; i++) {
        double hv = second[i] * x[i];
        t0 += first[i] * x[i], t1 += hv, t2 += hv * y[i], t3 += hv * x[i];
    }
    out[0] = t0, out[1] = t1, out[2] = t2, out[3] = t3;
}

#define LAW(law) \
    {PINLIFE_LAW_VERSION, NULL, law##_logpdf_loop, law##_logsf_loop, law##_logcdf_loop, law##_ppf_loop}

const pl_kernels KERNELS = {
    NAME,     {LAW(sev), LAW(lev), LAW(normal), LAW(logistic)},
    log_loop, exp_loop,
    gamma_above, hazard_to_probability,
    affine,   rescale,
    add_multiple, multiply,
    sum,      squares,
    sum_exp,  moments,
    cross_moments,
};
