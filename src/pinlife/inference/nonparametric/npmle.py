"""Turnbull's non-parametric maximum-likelihood estimate, for interval-censored values.

The unknowns are the cumulative shares `total[0] = 0, ..., total[m] = 1` over Turnbull's (1976)
innermost intervals. A row's probability is `total[stop] - total[first]`, so a step costs O(rows).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pinlife._errors import FitError
from pinlife._types import Floats

_TOLERANCE = 1e-8
_MOST_STEPS = 5000


@dataclass(frozen=True)
class Cover:
    """The innermost intervals, and the run `first:stop` of them that each row covers."""

    left: Floats
    right: Floats
    first: NDArray[np.intp]
    stop: NDArray[np.intp]
    counts: Floats

    def shares(self, total: Floats) -> Floats:
        return total[self.stop] - total[self.first]

    def gather(self, at_stop: Floats, at_first: Floats) -> Floats:
        size = len(self.left) + 1
        sums = np.bincount(self.stop, at_stop, size) + np.bincount(self.first, at_first, size)
        return np.asarray(sums, np.float64)


def cover(lower: Floats, upper: Floats, counts: Floats) -> Cover:
    """Rows are (lower, upper], or a point where the two are equal."""
    ends, rank = np.unique(np.concatenate([lower, upper]), return_inverse=True)
    # On this grid 2k is the k-th end, and 2k + 1 the open stretch after it.
    opens, closes = 2 * rank[: len(lower)] + (lower < upper), 2 * rank[len(lower) :]
    starts, stops = np.unique(opens), np.unique(closes)
    right = np.unique(stops[np.searchsorted(stops, starts)])
    left = starts[np.searchsorted(starts, right, "right") - 1]
    first, stop = np.searchsorted(left, opens), np.searchsorted(right, closes, "right")
    runs, run = np.unique(first * (len(left) + 1) + stop, return_inverse=True)
    first, stop = np.divmod(runs, len(left) + 1)
    summed = np.bincount(run, counts).astype(np.float64)
    return Cover(ends[left // 2], ends[right // 2], first, stop, summed)


def maximise(rows: Cover) -> Floats:
    """Wellner and Zhan's (1997) alternation of EM and convex-minorant steps.

    It stops on the Kuhn-Tucker condition (Gentleman and Geyer, 1994), as EM can stall far away.
    """
    n = rows.counts.sum()
    total = np.linspace(0.0, 1.0, len(rows.left) + 1)
    for _ in range(_MOST_STEPS):
        if len(total) > 2:
            total = _minorant_step(rows, total)
        weight = rows.counts / rows.shares(total)
        gradient = np.cumsum(rows.gather(-weight, weight))[:-1] / n
        if gradient.max() - 1 < _TOLERANCE + 8 * n * np.finfo(float).eps:
            return total
        total = np.concatenate([[0.0], np.cumsum(np.diff(total) * gradient)])
        total /= total[-1]
    raise FitError("Turnbull's estimate did not converge for these intervals.")


def variances(rows: Cover, total: Floats, wanted: NDArray[np.intp]) -> Floats:
    """The variances of the distinct cumulative shares `wanted`, from the observed information."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import splu

    distinct, step = np.unique(total, return_inverse=True)
    a, b, weight = step[rows.first], step[rows.stop], rows.counts / rows.shares(total) ** 2
    entries = np.concatenate([weight, weight, -weight, -weight])
    places = np.concatenate([a, b, a, b]), np.concatenate([a, b, b, a])
    information = coo_array((entries, places), (len(distinct),) * 2).tocsc()[1:-1, 1:-1]
    factors = splu(information, permc_spec="MMD_AT_PLUS_A")
    index = np.arange(1, len(distinct) - 1)
    return np.array([factors.solve(1.0 * (index == k))[k - 1] for k in wanted])


def _minorant_step(rows: Cover, total: Floats) -> Floats:
    from scipy.optimize import isotonic_regression

    shares = rows.shares(total)
    weight = rows.counts / shares
    slope, curvature = rows.gather(weight, -weight)[1:-1], rows.gather(*[weight / shares] * 2)[1:-1]
    inner = isotonic_regression(total[1:-1] + slope / curvature, weights=curvature).x
    trial = np.concatenate([[0.0], np.clip(inner, 0, 1), [1.0]])
    for _ in range(20):
        change = rows.shares(trial - total) / shares
        if change.min() > -0.999 and rows.counts @ np.log1p(change) >= 0:
            return trial
        trial = (trial + total) / 2
    return total
