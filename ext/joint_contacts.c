#include "joint_contacts.h"

#include <math.h>

#define LEAST_VARIANCE 1e-8

static double clamp(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

double pl_approach_expected(const pl_contacts *c, const double *theta, const pl_approach *to, double *life,
                            double *exponent) {
    const double *extra = theta + c->terms;
    double scale2 = exp(2 * extra[PL_LOG_SCALE]), slope = extra[PL_SLOPE];
    double scatter2 = extra[PL_SCATTER] * extra[PL_SCATTER], squares = 0;
    for (size_t i = 0; i < c->smooth; i++) {
        /* In w = life - k * exponent, and the exponent f, a contact's two errors are independent. */
        double off_w = c->life[i] - pl_location_of(c, i, theta), by_w = c->life[i] - life[i], s2 = c->s2[i];
        if (c->exponent) {
            double k = c->k[i], a = 1 - k * slope, own = c->exponent[i];
            double ww = scale2 * a * a + k * k * scatter2 + s2, ff = slope * slope * scale2 + scatter2 + c->v[i];
            double wf = slope * scale2 * a - k * scatter2, determinant = ww * ff - wf * wf;
            double off_f = own - extra[PL_MEAN] - extra[PL_TREND] * c->level[i];
            off_w -= k * off_f;
            double by_f = clamp(own - c->v[i] * (ww * off_f - wf * off_w) / determinant, to->low, to->high) - exponent[i];
            by_w -= k * (own - exponent[i]) + s2 * (ff * off_w - wf * off_f) / determinant;
            squares += by_f * by_f / (c->v[i] + LEAST_VARIANCE);
            by_f *= to->damping / fmax(1, fmax(fabs(k * by_f), 2 * fabs(by_f) / (1 + fabs(exponent[i]))));
            exponent[i] += by_f, life[i] += k * by_f;
        } else {
            by_w -= off_w * s2 / (s2 + scale2);
        }
        squares += by_w * by_w / (s2 + LEAST_VARIANCE);
        life[i] += to->damping * clamp(by_w, -1, 1);
    }
    return sqrt(squares / (double)c->smooth);
}
