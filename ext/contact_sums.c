#include "contact_sums.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/vecmath.h"

#define LOG_2PI 1.8378770664093454836
#define GAIN 2.0 /* in log-likelihood, for wandering to count: a test at about 5 % */
enum { M = PL_MOST_COLUMNS, ENOUGH = 4000 /* readings, to find the share and the memory */ };

/* The Kalman filter's step at a contact's nth reading, which is the same for all contacts. */
typedef struct {
    double gain, weight, log_determinant;
} step;

static void fill_steps(step *steps, size_t n, double share, double memory) {
    double state = memory < 1 ? share / (1 - memory * memory) : share, sum = 0;
    for (size_t t = 0; t < n; t++) {
        double variance = state + 1 - share;
        steps[t] = (step){state / variance, 1 / variance, sum += log(variance)};
        state = memory * memory * state * (1 - steps[t].gain) + share;
    }
}

/* One contact's sums, and the product of their pivots. A constant `m` keeps them in registers. */
PL_INLINE double sweep(const pl_regressions *r, const int m, const step *steps, double memory, size_t c, pl_sums out) {
    const double *row = r->table + (size_t)r->first[c] * m;
    double expected[M] = {0}, sums[M][M] = {{0}}, pivots = 1;
    for (int t = 0; t < r->first[c + 1] - r->first[c]; t++, row += m) {
        double news[M];
        for (int i = 0; i < m; i++) {
            news[i] = row[i] - expected[i];
            expected[i] = memory * (1 - steps[t].gain) * expected[i] + memory * steps[t].gain * row[i];
        }
        for (int i = 0; i < m; i++)
            for (int j = i; j < m; j++) sums[i][j] += steps[t].weight * news[i] * news[j];
    }
    if (r->vague) sums[m - 2][m - 2] += 1e-10 * (sums[m - 2][m - 2] + r->least);
    for (int j = 0; j < m - 1; j++) {
        pivots *= sums[j][j];
        for (int i = j + 1; i < m; i++)
            for (int k = i; k < m; k++) sums[i][k] -= sums[j][i] / sums[j][j] * sums[j][k];
    }
    memcpy(out, sums, sizeof(sums));
    return pivots;
}

typedef struct {
    size_t contacts, readings, freedom, longest;
} tally;

static tally tally_of(const pl_regressions *r) {
    tally n = {0};
    for (size_t c = 0; c < r->contacts; c += r->stride) {
        size_t count = (size_t)(r->first[c + 1] - r->first[c]);
        n.contacts++, n.readings += count;
        n.freedom += count < r->columns ? 0 : count - r->columns + 1;
        if (count > n.longest) n.longest = count;
    }
    return n;
}

pl_status pl_contact_sums(const pl_regressions *r, pl_errors *e, pl_sums *swept) {
    tally n = tally_of(r);
    step *steps = malloc((n.longest + 1) * sizeof(step));
    if (!steps) return PL_NO_MEMORY;
    fill_steps(steps, n.longest, e->share, e->memory);
    double squares = 0, of_errors = 0, of_sums = 0;
    for (size_t c = 0, last = r->columns - 1; c < r->contacts; c += r->stride) {
        pl_sums own, *sums = swept ? swept + c : &own;
        of_sums += log(r->columns == 4   ? sweep(r, 4, steps, e->memory, c, *sums)
                       : r->columns == 3 ? sweep(r, 3, steps, e->memory, c, *sums)
                                         : sweep(r, 2, steps, e->memory, c, *sums));
        squares += (*sums)[last][last] > 0 ? (*sums)[last][last] : 0;
        of_errors += steps[r->first[c + 1] - r->first[c] - 1].log_determinant;
    }
    free(steps);
    double left = (double)n.readings - (double)((r->columns - 1) * n.contacts);
    e->variance = fmax(squares / fmax((double)n.freedom, 1), r->least);
    e->innovation = sqrt(e->variance * exp(of_errors / (double)n.readings));
    e->loglik = -(left * (LOG_2PI + log(e->variance)) + squares / e->variance + of_errors + of_sums) / 2;
    if (isnan(e->loglik)) e->loglik = -INFINITY;
    return PL_OK;
}

typedef struct {
    double log_odds; /* of the share */
    pl_errors errors;
} candidate;

/* Takes this share in place of the `best` one, if it is likelier with the same memory. */
static pl_status try_share(const pl_regressions *r, double log_odds, candidate *best) {
    pl_errors e = {.share = 1 / (1 + exp(-log_odds)), .memory = best->errors.memory};
    pl_status status = pl_contact_sums(r, &e, NULL);
    if (e.loglik > best->errors.loglik) *best = (candidate){log_odds, e};
    return status;
}

pl_status pl_find_wandering(const pl_regressions *all, pl_errors *errors) {
    static const double MEMORIES[] = {0.3, 0.55, 0.75, 0.9, 1};
    pl_regressions some = *all;
    size_t stride = (size_t)all->first[all->contacts] / ENOUGH;
    if (stride > 1 && all->contacts >= 10 * stride) some.stride = stride;
    pl_errors none = {0}, brief = {.share = 0.02, .memory = 0.5}, lasting = {.share = 0.005, .memory = 1};
    *errors = none;
    pl_status status = pl_contact_sums(&some, &none, NULL);
    if (!status) status = pl_contact_sums(&some, &brief, NULL);
    if (!status) status = pl_contact_sums(&some, &lasting, NULL);
    tally n = tally_of(&some);
    if (n.freedom < 3 * n.contacts || none.variance <= some.least || fmax(brief.loglik, lasting.loglik) <= none.loglik)
        return status;
    double highest = none.loglik + GAIN;
    for (size_t k = 0; k < sizeof(MEMORIES) / sizeof(double); k++) {
        candidate best = {0, {.memory = MEMORIES[k], .loglik = -INFINITY}};
        for (int log_odds = -5; !status && log_odds <= 5; log_odds += 2) status = try_share(&some, log_odds, &best);
        for (double width = 2.0 / 3; !status && width > 0.1; width /= 3) {
            double centre = best.log_odds;
            status = try_share(&some, centre - width, &best);
            if (!status && best.log_odds == centre) status = try_share(&some, centre + width, &best);
        }
        if (best.errors.loglik > highest) *errors = best.errors, highest = best.errors.loglik;
    }
    return status;
}
