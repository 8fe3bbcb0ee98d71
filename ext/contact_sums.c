#include "contact_sums.h"

#include <math.h>
#include <stdlib.h>

enum { M = PL_MOST_COLUMNS };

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

int pl_contact_sums(const pl_readings *r, double share, double memory, double *swept,
                    double totals[3]) {
    step *steps = malloc(r->longest * sizeof(step));
    if (!steps) return 1;
    fill_steps(steps, r->longest, share, memory);
    const double *row = r->table;
    size_t m = r->columns, last = m - 1;
    totals[0] = totals[1] = totals[2] = 0;
    for (size_t c = 0; c < r->contacts; c++) {
        double expected[M] = {0}, sums[M][M] = {{0}}, pivots = 1;
        for (int t = 0; t < r->count[c]; t++, row += m) {
            double news[M];
            for (size_t i = 0; i < M; i++) {
                news[i] = (i < m ? row[i] : 0) - expected[i];
                expected[i] = memory * (expected[i] + steps[t].gain * news[i]);
            }
            for (size_t i = 0; i < M; i++)
                for (size_t j = 0; j < M; j++) sums[i][j] += steps[t].weight * news[i] * news[j];
        }
        if (r->ridge > 0) sums[last - 1][last - 1] += 1e-10 * (sums[last - 1][last - 1] + r->ridge);
        for (size_t j = 0; j < last; j++) {
            pivots *= sums[j][j];
            for (size_t i = j + 1; i < m; i++)
                for (size_t k = i; k < m; k++) sums[i][k] -= sums[j][i] / sums[j][j] * sums[j][k];
        }
        totals[0] += fmax(sums[last][last], 0);
        totals[1] += steps[r->count[c] - 1].log_determinant;
        totals[2] += log(pivots);
        for (size_t i = 0; swept && i < m; i++)
            for (size_t j = 0; j < m; j++) *swept++ = j < i ? 0 : sums[i][j];
    }
    free(steps);
    return 0;
}
