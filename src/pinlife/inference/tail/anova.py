"""A two-way analysis of variance of the normal scores, under many transformations at once.

A fitted reading has the score that the pooled fit gives it. A reading below the threshold has the
threshold's score plus `slope` times its depth, which is the normal score of its rank less that of
the threshold. The slope is free, so each sum of squares is a quadratic in it.
"""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.tail.pooled import PooledFits
from pinlife.inference.tail.readings import SplitReadings


class Factor:
    """The connectors, or the positions. `freedom` is 0 if the data cannot show their effect."""

    def __init__(self, readings: SplitReadings, codes: Codes) -> None:
        self.counts = np.bincount(codes).astype(np.float64)
        self.freedom = self.counts.size - 1 if self.counts.size <= 0.75 * codes.size else 0
        lower, upper = codes[: readings.below], codes[readings.below :]
        self._depths = np.bincount(lower, readings.depths, self.counts.size)
        self._below = np.bincount(lower, minlength=self.counts.size).astype(np.float64)
        order = np.argsort(upper, kind="stable")
        self._classes = readings.classes[order]
        self._fitted, self._starts = np.unique(upper[order], return_index=True)

    def squares(self, fits: PooledFits) -> Floats:
        """The sum of each level's squared total over its count, as a quadratic."""
        depths, below, start, own = self._depths, self._below, fits.start, self._fitted
        upper, inverse = self._upper(fits), 1 / self.counts
        constant = (upper * (upper + 2 * start[:, None] * below[own])) @ inverse[own]
        return _quadratic(
            constant + start**2 * (below**2 @ inverse),
            upper @ (depths * inverse)[own] + start * ((below * depths) @ inverse),
            depths**2 @ inverse,
        )

    def means(self, fits: PooledFits, weights: Floats, slopes: Floats) -> Floats:
        """Each level's mean score less that of all, summed over the nodes with these weights."""
        each = weights.sum(axis=1)
        totals = (weights * slopes).sum() * self._depths + (each @ fits.start) * self._below
        totals[self._fitted] += each @ self._upper(fits)
        return np.asarray(totals / self.counts - totals.sum() / self.counts.sum())

    def contrast(self, fits: PooledFits, weights: Floats, slopes: Floats) -> Floats:
        """The same means at each node, summed over the levels with these weights."""
        each = weights / self.counts - weights.sum() / self.counts.sum()
        fixed = self._upper(fits) @ each[self._fitted] + fits.start * (self._below @ each)
        return np.asarray(fixed[:, None] + slopes * (self._depths @ each))

    def _upper(self, fits: PooledFits) -> Floats:
        return np.add.reduceat(fits.scores[:, self._classes], self._starts, axis=1)


@dataclass(frozen=True, eq=False)
class Squares:
    """Sums of squares, each a quadratic in the slope: see `at_slope`."""

    total: Floats
    connectors: Floats
    positions: Floats


def sums_of_squares(
    readings: SplitReadings, fits: PooledFits, connectors: Factor, positions: Factor
) -> Squares:
    size, below, start, depths = readings.values.size, readings.below, fits.start, readings.depths
    fixed, depth = fits.scores @ readings.counts + below * start, depths.sum()
    of_mean = _quadratic(fixed**2, fixed * depth, depth**2) / size
    raw = _quadratic(
        fits.scores**2 @ readings.counts + below * start**2, start * depth, depths @ depths
    )
    between, across = (
        factor.squares(fits) - of_mean if factor.freedom else np.zeros_like(raw)
        for factor in (connectors, positions)
    )
    return Squares(raw - of_mean, between, across)


def at_slope(quadratic: Floats, slope: Floats) -> Floats:
    return np.asarray(quadratic[0] + slope * (2 * quadratic[1] + slope * quadratic[2]))


def likeliest_slope(quadratic: Floats, share_below: float) -> Floats:
    """It maximises `below log(slope) - size / 2 log(sum of squares)`."""
    constant, linear, square = quadratic
    a, b = (1 - share_below) * square, (1 - 2 * share_below) * linear
    return np.asarray((np.sqrt(b * b + 4 * a * share_below * constant) - b) / (2 * a))


def _quadratic(constant: Floats, half_linear: Floats, square: Floats | float) -> Floats:
    """The axes run over the three coefficients, the transformations and the connector effects."""
    return np.stack([constant, half_linear, np.full(constant.size, square)])[:, :, None]
