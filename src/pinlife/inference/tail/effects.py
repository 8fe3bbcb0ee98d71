"""Connector and position effects: a two-way analysis of variance of the normal scores."""

from dataclasses import dataclass

import numpy as np

from pinlife._types import Codes, Floats
from pinlife.inference.tail.pooled import PooledFits
from pinlife.inference.tail.readings import Readings


class Layout:
    """Sums the normal scores by connector or by position, for every transformation at once.

    A reading below the threshold has the score of its rank, moved to meet the fitted ones.
    """

    def __init__(self, readings: Readings, codes: Codes) -> None:
        self.counts = np.bincount(codes).astype(np.float64)
        self.freedom = self.counts.size - 1
        lower, upper = codes[: readings.below], codes[readings.below :]
        depths = readings.scores[: readings.below] - readings.threshold_score
        self._depths = np.bincount(lower, depths, self.counts.size)
        self._below = np.bincount(lower, minlength=self.counts.size).astype(np.float64)
        order = np.argsort(upper, kind="stable")
        self._classes = readings.classes[order]
        self._fitted, self._starts = np.unique(upper[order], return_index=True)

    def squares(self, fits: PooledFits) -> Floats:
        """The sum of each level's squared total over its count."""
        depths, below, counts, start = self._depths, self._below, self.counts, fits.start
        lower = (depths**2 / counts).sum() + start * (
            2 * (depths * below / counts).sum() + start * (below**2 / counts).sum()
        )
        upper, own = self._upper(fits), self._fitted
        rest = depths[own] + start[:, None] * below[own]
        return np.asarray(lower + (upper * (upper + 2 * rest)) @ (1 / counts[own]))

    def means(self, fits: PooledFits, weights: Floats) -> Floats:
        """Each level's mean score less that of all, averaged over the transformations."""
        totals = self._depths + (weights @ fits.start) * self._below
        totals[self._fitted] += weights @ self._upper(fits)
        return np.asarray(totals / self.counts - totals.sum() / self.counts.sum())

    def _upper(self, fits: PooledFits) -> Floats:
        return np.add.reduceat(fits.scores[:, self._classes], self._starts, axis=1)


@dataclass(frozen=True, eq=False)
class Squares:
    """Shares of the total sum of squares, for each transformation."""

    connectors: Floats
    positions: Floats
    residual: Floats


def squares(readings: Readings, fits: PooledFits, connectors: Layout, positions: Layout) -> Squares:
    """A layout with one level, or with one reading at each, shows no effect and gets no share."""
    size, below, start = readings.values.size, readings.below, fits.start
    depths = readings.scores[:below] - readings.threshold_score
    total = fits.scores @ readings.counts + depths.sum() + below * start
    mean_square = total**2 / size
    whole = fits.scores**2 @ readings.counts + depths @ depths - mean_square
    whole += start * (2 * depths.sum() + below * start)
    between, across = (
        np.maximum(layout.squares(fits) - mean_square, 0.0) / whole
        if shows_effect(layout)
        else np.zeros(start.size)
        for layout in (connectors, positions)
    )
    # With missing cells the two overlap. The connectors keep the overlap, which is the safe side.
    least = 1e-3 * (1 - between) + 1e-9
    residual = np.maximum(1 - between - across, least)
    return Squares(between, np.maximum(1 - between - residual, 0.0), residual)


def shows_effect(layout: Layout) -> bool:
    return bool(0 < layout.freedom < 0.75 * layout.counts.sum())
