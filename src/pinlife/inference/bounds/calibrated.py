"""Likelihood-ratio bounds whose critical value comes from a parametric bootstrap.

The statistic is the signed root of the likelihood ratio. Its distribution depends on which quantile
is asked for. It is simulated at fixed quantiles (the nodes) and interpolated between them, so
bounds on quantiles and on probabilities rest on the same critical values, and are inverses of each
other. A bound is never inside the one that the normal critical value gives.
"""

from collections.abc import Callable
from copy import copy
from typing import Self

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import Method, normal_level, normal_score
from pinlife.inference.bounds.compiled import AT_SCORE
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.numerics.runner import Runner

_NODES = np.arange(-28, 29) / 4  # normal scores of the quantile's probability
_SCORES = np.arange(-400, 401) / 50  # at which a node's critical values are kept
_EDGES = np.arange(-2560, 2561) / 128  # roots go into a histogram, so draws cost no memory
_BEYOND = 9.0  # a normal score past the last that the engine resolves
_CLEAR_BELOW = 8  # nodes below the share that failed, where critical values have levelled off


class RootHistogram:
    """Simulated signed roots, one column for each quantile or parameter."""

    def __init__(self, columns: int) -> None:
        self.counts = np.zeros((columns, len(_EDGES) - 1), np.int64)

    def add(self, roots: Floats) -> None:
        found = ~np.isnan(roots)
        bins = (roots[found] - _EDGES[0]) / (_EDGES[1] - _EDGES[0])
        places = np.clip(bins, 0, len(_EDGES) - 2).astype(np.intp)
        np.add.at(self.counts.ravel(), places + self.counts.shape[1] * np.nonzero(found)[1], 1)

    def suffices(self, column: int, draws: int) -> bool:
        """Whether nearly all of the simulated fits converged."""
        return bool(self.counts[column].sum() >= 0.9 * draws)

    def critical_values(self, column: int, draws: int) -> Floats:
        """A column's quantiles at _SCORES.

        Beyond the outermost ten draws, they go on in parallel with the normal quantiles.
        """
        if not self.suffices(column, draws):
            raise FitError("Too many simulated fits failed to converge for a calibrated bound.")
        counts = self.counts[column]
        total = counts.sum()
        farthest = -float(normal_score(10 / total))
        inside = np.clip(_SCORES, -farthest, farthest)
        wanted, passed = normal_level(inside) * total, np.cumsum(counts)
        bins = np.searchsorted(passed, wanted)
        short = (passed[bins] - wanted) / counts[bins] * (_EDGES[1] - _EDGES[0])
        return np.asarray(_EDGES[bins + 1] - short + (_SCORES - inside))


def critical_value(tables: Floats, score: float, lean: float) -> float:
    """The simulated critical value, or the normal one if that is more cautious.

    For a quantile near the share that failed in the test, the simulated value is far too small.
    `tables` are those for a lower and an upper bound. `lean` is as in `Request`.
    """
    if (lean or score) > 0:
        return max(float(np.interp(score, _SCORES, tables[1])), score)
    return min(float(np.interp(score, _SCORES, tables[0])), score)


def calibrated_score(tables: Floats, root: float, lean: float) -> float:
    """The inverse of `critical_value`."""
    if (lean or root) > 0:
        score = min(float(np.interp(root, tables[1], _SCORES)), root)
        return score if lean else max(score, 0.0)
    score = max(float(np.interp(root, tables[0], _SCORES)), root)
    return score if lean else min(score, 0.0)


def _stand_ins(nodes: Floats, share: float) -> dict[float, float]:
    """For each node from half the `share` that failed to just above it, a node well below.

    With very few failures, many repeats have too few to be analysed. Near that share, they are the
    very repeats that would set a lower bound's critical value, which therefore collapses. If the
    truth lay at the bound, more units would be due to fail, and the quantile would lie well below
    their share. So the critical value of such a quantile applies.
    """
    first, last = np.searchsorted(_NODES, normal_score([share / 2, share]))
    return dict.fromkeys(nodes[first : last + 1].tolist(), nodes[max(last - _CLEAR_BELOW, 0)])


class Calibrated:
    """A `Method`: the profile likelihood's limits, at simulated critical values.

    `scant_share` is the share that failed, given only where that was very few units. With a
    `rival` truth, the more cautious of the two critical values applies.
    """

    def __init__(
        self,
        profile: Method,
        bootstrap: ParametricBootstrap,
        into_frame: Callable[[Floats], Floats],
        draws: int,
        scant_share: float | None = None,
        rival: ParametricBootstrap | None = None,
    ) -> None:
        self._profile = profile
        self._bootstraps = [bootstrap] if rival is None else [bootstrap, rival]
        self._into_frame, self._draws = into_frame, draws
        self._by_score = bootstrap.subject.level == AT_SCORE  # as z is, under fitted shapes
        self._nodes = (
            _NODES[::2]
            if self._by_score
            else bootstrap.distribution._at("ppf", normal_level(_NODES))
        )
        self._tables: dict[tuple[bytes, float], Floats] = {}
        self._stand_ins = _stand_ins(self._nodes, scant_share) if scant_share else {}
        self._expected: dict[bytes, set[float]] = {}
        self._lean = 0.0

    def leaning(self, lean: float) -> Self:
        """The method for a bound on one side. It shares this one's simulations."""
        twin = copy(self)
        twin._lean = lean
        return twin

    def expect(self, x: Floats, z: Floats) -> None:
        """Have the next simulation serve these quantiles too. Drawing and refitting the tests
        costs as much as three nodes, and a node's critical values do not depend on its company.
        """
        self._expected.setdefault(x.tobytes(), set()).update(self._around(x, z)[-1])

    def _around(
        self, x: Floats, z: Floats
    ) -> tuple[Floats, Floats, Floats, dict[float, float], set[float]]:
        """z within the nodes, those below and above it, their stand-ins, and all that it needs."""
        below = above = z
        stand_ins = {}
        if self._by_score or (x.any() and z.any()):  # else it is a parameter, with this one z
            z = np.clip(z, self._nodes[0], self._nodes[-1])
            below = self._nodes[np.searchsorted(self._nodes, z, "right") - 1]
            above = self._nodes[np.searchsorted(self._nodes, z, "left")]
            stand_ins = self._stand_ins
        needed = {node for at in (*below, *above) for node in (at, stand_ins.get(at, at))}
        return z, below, above, stand_ins, needed

    def _tables_at(self, x: Floats, z: Floats, runner: Runner) -> list[Floats]:
        """At each z, a row of critical values for a lower bound and one for an upper bound."""
        z, below, above, stand_ins, needed = self._around(x, z)
        key = x.tobytes()
        if any((key, at) not in self._tables for at in needed):
            wanted = needed | self._expected.pop(key, set())
            missing = sorted(at for at in wanted if (key, at) not in self._tables)
            histograms = [RootHistogram(len(missing)) for _ in self._bootstraps]
            for histogram, bootstrap in zip(histograms, self._bootstraps, strict=True):
                for rows in bootstrap.refits(
                    self._draws, self._into_frame(x), np.array(missing), runner
                ):
                    histogram.add(rows[:, -len(missing) :])
            for column, at in enumerate(missing):
                if at in needed or all(one.suffices(column, self._draws) for one in histograms):
                    each = [one.critical_values(column, self._draws) for one in histograms]
                    self._tables[key, at] = np.array([np.min(each, axis=0), np.max(each, axis=0)])

        def both(at: float) -> Floats:
            lower, upper = self._tables[key, at]
            return np.array([np.minimum(lower, self._tables[key, stand_ins.get(at, at)][0]), upper])

        weights = (z - below) / np.where(above > below, above - below, 1.0)
        return [
            (1 - weight) * both(low) + weight * both(high)
            for low, high, weight in zip(below, above, weights, strict=True)
        ]

    def critical(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        pairs = zip(self._tables_at(x, z, runner), scores, strict=True)
        return np.array([critical_value(tables, score, self._lean) for tables, score in pairs])

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        return self._profile.y_limit(x, z, self.critical(x, z, scores, runner), runner)

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        limits = self._profile.z_limit(x, y, scores, runner)
        if (
            self._by_score
        ):  # below a threshold, a wider critical value may reach a probability again
            limits = np.where(limits * scores < 0, limits.clip(_NODES[0], _NODES[-1]), limits)
        finite = np.isfinite(limits)
        start, y, scores = limits[finite], y[finite], scores[finite]

        def excess(z: Floats) -> Floats:
            """How far z lies above the limit that its own critical value gives."""
            limit = self._profile.z_limit(x, y, -self.critical(x, z, -scores, runner), runner)
            return z - (limit.clip(-_BEYOND, _BEYOND) if self._by_score else limit)

        if finite.any():
            step = np.minimum(1.2 * np.abs(excess(start)), 1 + np.abs(start)) + 1e-6
            limits[finite] = solve_increasing(excess, start, step, 1e-4 if self._by_score else 1e-7)
        return limits

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        at = np.array([z])
        (tables,) = self._tables_at(x, at, runner)
        return calibrated_score(tables, self._profile.score(x, y, z, runner), self._lean)
