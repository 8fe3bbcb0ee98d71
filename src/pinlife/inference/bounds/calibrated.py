"""Likelihood-ratio bounds whose critical value comes from a parametric bootstrap.

The statistic is the signed root of the likelihood ratio. Its distribution depends on which quantile
is asked for. It is simulated at fixed quantiles (the nodes) and interpolated between them, so
bounds on quantiles and on probabilities rest on the same critical values, and are inverses of each
other. A critical value is never taken smaller than the normal one.
"""

from collections.abc import Callable

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Method, normal_level, normal_score
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.numerics.runner import Runner

_NODES = np.arange(-28, 29) / 4  # normal scores of the quantile's probability
_SCORES = np.arange(-400, 401) / 50  # at which a node's critical values are kept
_EDGES = np.arange(-2560, 2561) / 128  # roots go into a histogram, so draws cost no memory


class RootHistogram:
    """Simulated signed roots, one column for each quantile or parameter."""

    def __init__(self, columns: int) -> None:
        self.counts = np.zeros((columns, len(_EDGES) - 1), np.int64)

    def add(self, roots: Floats) -> None:
        rows, columns = np.nonzero(~np.isnan(roots))
        bins = (roots[rows, columns] - _EDGES[0]) / (_EDGES[1] - _EDGES[0])
        np.add.at(self.counts, (columns, np.clip(bins, 0, len(_EDGES) - 2).astype(np.intp)), 1)

    def critical_values(self, draws: int) -> list[Floats]:
        """Each column's quantiles at _SCORES.

        Beyond the outermost ten draws, they go on in parallel with the normal quantiles.
        """
        tables = []
        for counts in self.counts:
            total = counts.sum()
            if total < 0.9 * draws:
                raise FitError("Too many simulated fits failed to converge for a calibrated bound.")
            farthest = -float(normal_score(10 / total))
            inside = np.clip(_SCORES, -farthest, farthest)
            wanted, passed = normal_level(inside) * total, np.cumsum(counts)
            bins = np.searchsorted(passed, wanted)
            short = (passed[bins] - wanted) / counts[bins] * (_EDGES[1] - _EDGES[0])
            tables.append(_EDGES[bins + 1] - short + (_SCORES - inside))
        return tables


def critical_value(table: Floats, score: float) -> float:
    """The simulated critical value, or the normal one if that is larger in size.

    For a quantile near the share that failed in the test, the simulated value is far too small.
    """
    simulated = float(np.interp(score, _SCORES, table))
    return max(simulated, score) if score > 0 else min(simulated, score)


def calibrated_score(table: Floats, root: float) -> float:
    """The inverse of `critical_value`."""
    return float(np.clip(np.interp(root, table, _SCORES), min(root, 0.0), max(root, 0.0)))


class Calibrated:
    """A `Method`: the profile likelihood's limits, at simulated critical values."""

    def __init__(
        self,
        profile: Method,
        bootstrap: ParametricBootstrap,
        into_frame: Callable[[Floats], Floats],
        draws: int,
    ) -> None:
        self._profile, self._bootstrap = profile, bootstrap
        self._into_frame, self._draws = into_frame, draws
        self._nodes = bootstrap.distribution._at("ppf", normal_level(_NODES))
        self._tables: dict[tuple[bytes, float], Floats] = {}

    def _tables_at(self, x: Floats, z: Floats, runner: Runner) -> list[Floats]:
        below = above = z
        if x.any() and z.any():  # else it is a parameter, with this one z
            z = np.clip(z, self._nodes[0], self._nodes[-1])
            below = self._nodes[np.searchsorted(self._nodes, z, "right") - 1]
            above = self._nodes[np.searchsorted(self._nodes, z, "left")]
        key = x.tobytes()
        missing = sorted({at for at in (*below, *above) if (key, at) not in self._tables})
        if missing:
            histogram = RootHistogram(len(missing))
            for rows in self._bootstrap.refits(
                self._draws, self._into_frame(x), np.array(missing), runner
            ):
                histogram.add(rows[:, -len(missing) :])
            for at, table in zip(missing, histogram.critical_values(self._draws), strict=True):
                self._tables[key, at] = table
        weights = (z - below) / np.where(above > below, above - below, 1.0)
        return [
            (1 - weight) * self._tables[key, low] + weight * self._tables[key, high]
            for low, high, weight in zip(below, above, weights, strict=True)
        ]

    def _critical(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        tables = self._tables_at(x, z, runner)
        return np.array([critical_value(t, s) for t, s in zip(tables, scores, strict=True)])

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        return self._profile.y_limit(x, z, self._critical(x, z, scores, runner), runner)

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        limits = self._profile.z_limit(x, y, scores, runner)
        finite = np.isfinite(limits)
        start, y, scores = limits[finite], y[finite], scores[finite]

        def excess(z: Floats) -> Floats:
            """How far z lies above the limit that its own critical value gives."""
            return z - self._profile.z_limit(x, y, -self._critical(x, z, -scores, runner), runner)

        if finite.any():
            step = np.minimum(1.2 * np.abs(excess(start)), 1 + np.abs(start)) + 1e-6
            limits[finite] = solve_increasing(excess, start, step, 1e-7)
        return limits

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        at = np.array([z])
        (table,) = self._tables_at(x, at, runner)
        return calibrated_score(table, self._profile.score(x, y, z, runner))
