"""The censored normal fit of all contacts pooled, under many transformations at once."""

from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import log_normal_level
from pinlife.inference.tail.readings import SplitReadings
from pinlife.inference.tail.transform import to_normal

_FAR = 1e3  # a normal score that stands for infinity
_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True, eq=False)
class PooledFits:
    """A contact's normal score is `rate * t + start`. Each array has a row for a transformation.

    The log-likelihood is concave and nearly quadratic in those two, so their posterior is taken as
    normal, and `log_evidence` is Laplace's integral over them, flat in `start` and `log(rate)`.
    """

    rate: Floats
    start: Floats
    covariance: Floats  # the rate's variance, the covariance, and the start's variance
    log_evidence: Floats
    scores: Floats  # the expected normal score of each class of readings


def fit_pooled(readings: SplitReadings, bend: Floats, skew: Floats) -> PooledFits:
    """Newton's method, from a line through the normal probability plot."""
    exact, counts = readings.lower == readings.upper, readings.counts
    t, slope = to_normal(readings.lower, bend[:, None], skew[:, None])
    top = to_normal(readings.upper[~exact], bend[:, None], skew[:, None])[0]
    top[:, np.isinf(readings.upper[~exact])] = np.inf
    # The readings below the threshold are one more interval.
    low = np.column_stack([np.full(bend.size, -np.inf), t[:, ~exact]])
    high = np.column_stack([np.zeros(bend.size), top])
    weights, exact_counts = np.r_[readings.below, counts[~exact]], counts * exact
    size, first, second = exact_counts.sum(), t @ exact_counts, (t * t) @ exact_counts

    start = np.full(bend.size, readings.threshold_score)
    rises = np.bincount(readings.classes, readings.scores[readings.below :] - start[0])
    middle = t.copy()
    middle[:, ~exact] = np.where(np.isinf(top), low[:, 1:], (low[:, 1:] + top) / 2)
    rate = (middle @ rises) / ((middle * middle) @ counts)
    low_t, high_t = np.where(np.isinf(low), 0.0, low), np.where(np.isinf(high), 0.0, high)
    for _ in range(60):
        a = np.maximum(rate[:, None] * low + start[:, None], -_FAR)
        b = rate[:, None] * high_t + start[:, None]
        b = np.where(np.isinf(high), np.maximum(a, 0.0) + _FAR, b)
        log_mass, at_a, at_b = _interval(a, b)
        by_start, by_rate = at_b - at_a, at_b * high_t - at_a * low_t
        bend_a, bend_b = a * at_a, b * at_b
        g_start = by_start @ weights - rate * first - size * start
        g_rate = by_rate @ weights + size / rate - rate * second - start * first
        i_start = (by_start**2 + bend_b - bend_a) @ weights + size
        i_both = (by_start * by_rate + bend_b * high_t - bend_a * low_t) @ weights + first
        i_rate = (by_rate**2 + bend_b * high_t**2 - bend_a * low_t**2) @ weights
        i_rate += size / rate**2 + second
        determinant = i_rate * i_start - i_both**2
        step_rate = (i_start * g_rate - i_both * g_start) / determinant
        step_start = (i_rate * g_start - i_both * g_rate) / determinant
        if (step_rate * g_rate + step_start * g_start).max() < 1e-7:
            break
        damping = 1 / np.maximum(1.0, -2 * step_rate / rate)  # the rate stays positive
        rate, start = rate + damping * step_rate, start + damping * step_start
    else:
        raise FitError("The fit of the tail of all contacts did not converge.")

    squares = rate**2 * second + 2 * rate * start * first + size * start**2
    loglik = log_mass @ weights + size * np.log(rate) - squares / 2 - np.log(slope) @ exact_counts
    scores = rate[:, None] * t + start[:, None]
    scores[:, ~exact] = -by_start[:, 1:]
    return PooledFits(
        rate=rate,
        start=start,
        covariance=np.column_stack([i_start, -i_both, i_rate]) / determinant[:, None],
        log_evidence=loglik - np.log(determinant) / 2 - np.log(rate),
        scores=scores,
    )


def _interval(a: Floats, b: Floats) -> tuple[Floats, Floats, Floats]:
    """The log of the normal probability from a to b, and the density at each end over it."""
    mirrored = a + b > 0  # the lower tail keeps its digits
    near = log_normal_level(np.where(mirrored, -a, b))
    far = log_normal_level(np.where(mirrored, -b, a))
    log_mass = near + np.log(-np.expm1(far - near))
    scale = log_mass + _LOG_ROOT_TWO_PI
    return log_mass, np.exp(-a * a / 2 - scale), np.exp(-b * b / 2 - scale)
