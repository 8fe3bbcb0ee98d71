"""Wald and likelihood bounds that allow for fitted shapes, and the simulation that calibrates them.

As everywhere, a quantile is named by its z under the fitted law. Here that stands for its
probability, since z itself moves with the shapes. z = 0, and any z with x = 0, names a parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from pinlife import _core
from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_level, normal_score, reached
from pinlife.inference.bounds.replay import Replay
from pinlife.inference.model import tail
from pinlife.inference.roots import solve_increasing
from pinlife.inference.shapes.estimate import ShapeEstimate
from pinlife.inference.shapes.search import Family, Rows, Search, Statements
from pinlife.inference.simulation import Runner
from pinlife.inference.solution import Solution
from pinlife.plugin import Distribution

_FARTHEST_Y = 14.0  # in asinh of standard errors
_FARTHEST_SCORE = 8.0  # of a probability; beyond it, 1 - p has lost its digits


def _probabilities(law: Distribution, x: Floats, z: Floats, terms: int) -> Floats:
    is_quantile = (z != 0) & x[: terms - 1].any()
    return np.where(is_quantile, np.minimum(tail(law, "logcdf", z), 1 - 2.0**-53), np.nan)


class ShapeBounds:
    """x may go on after the coefficients, with a 1 for the shape that y then stands for."""

    def __init__(self, solution: Solution, estimate: ShapeEstimate, *, wald: bool) -> None:
        self._problem, self._law = solution.problem, solution.distribution
        self._estimate, self._wald = estimate, wald

    def into_frame(self, x: Floats) -> tuple[Floats, float, float]:
        """x in the engine's frame, with the origin and the unit of y there."""
        terms = self._estimate.terms
        framed, origin = self._problem.into_frame(x[: terms - 1])
        framed = np.append(framed, np.zeros(len(self._estimate.point) - terms))
        framed[terms - 1 : len(x)] = x[terms - 1 :]
        return framed, origin, 1.0 if x[terms - 1 :].any() else self._problem.unit

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        x, origin, unit = self.into_frame(x)
        p = _probabilities(self._law, x, z, self._estimate.terms)
        centre, error = self._centre_and_error(x, z, p)
        stride = error if self._wald else np.minimum(error, 1 + np.abs(centre))

        def y_at(t: Floats) -> Floats:
            return centre + stride * np.sinh(t) if x.any() else centre * np.exp(t * stride / centre)

        def roots(t: Floats, rows: Rows) -> Floats:
            return self._roots(x, y_at(t)[rows], z[rows], p[rows])

        t = np.arcsinh(scores) if x.any() else scores
        return origin + unit * y_at(t if self._wald else _solve(roots, t, scores, _FARTHEST_Y))

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        x, origin, unit = self.into_frame(x)
        y, theta = (y - origin) / unit, self._estimate.point
        fitted = tail(self._law, "logcdf", theta[0] * y - x @ theta[1:])

        def roots(w: Floats, rows: Rows) -> Floats:
            p = normal_level(w[rows])
            return -self._roots(x, y[rows], self._law._at("ppf", p), p)

        w = _solve(roots, np.clip(normal_score(fitted), -5, 5), scores, _FARTHEST_SCORE)
        w = np.where(w * scores < 0, np.clip(w, -_FARTHEST_SCORE, _FARTHEST_SCORE), w)
        return np.where(
            np.isinf(w), w, self._law._at("ppf", normal_level(np.where(np.isinf(w), 0, w)))
        )

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        x, origin, unit = self.into_frame(x)
        at = np.array([z])
        p = _probabilities(self._law, x, at, self._estimate.terms)
        return float(self._roots(x, np.array([(y - origin) / unit]), at, p)[0])

    def _centre_and_error(self, x: Floats, z: Floats, p: Floats) -> tuple[Floats, Floats]:
        """The estimate of y, and its standard error by the delta method."""
        estimate = self._estimate
        terms, point = estimate.terms, estimate.point
        slope = 1.0 if x[terms - 1 :].any() else point[0]
        centre = (x @ point[1:] + z) / slope
        statements = Statements.of(x, centre, z, p, terms)
        gradient = statements.normal.copy()
        for j in range(terms, len(point)):
            ends = [np.tile(point + h * np.eye(len(point))[j], (len(z), 1)) for h in (1e-4, -1e-4)]
            up, down = (statements.excess(estimate.search.family, end) for end in ends)
            gradient[:, j] = (up - down) / 2e-4
        return centre, np.sqrt(((gradient @ estimate.covariance) * gradient).sum(axis=1)) / slope

    def _roots(self, x: Floats, y: Floats, z: Floats, p: Floats) -> Floats:
        """Infinite where the statement is ruled out, or no search under it came to rest."""
        estimate = self._estimate
        centre, error = self._centre_and_error(x, z, p)
        if self._wald:
            return (y - centre) / error
        starts = np.vstack([estimate.point, estimate.restarts])
        rows = np.repeat(np.arange(len(y)), len(starts))
        statements = Statements.of(x, y, z, p, estimate.terms)[rows]
        peaks = estimate.search.run(0 * rows, np.tile(starts, (len(y), 1)), statements)
        values = peaks.values.reshape(len(y), -1).max(axis=1)
        roots = np.sqrt(2 * np.maximum(estimate.value - values, 0))
        return np.copysign(np.where(np.isfinite(values), roots, np.inf), y - centre)


def _solve(
    roots: Callable[[Floats, Rows], Floats], start: Floats, scores: Floats, farthest: float
) -> Floats:
    """Where rising roots equal the scores. Each costs a search, so none is repeated."""
    last, gaps = np.full(len(start), np.nan), np.zeros(len(start))

    def gap(t: Floats) -> Floats:
        t = np.clip(t, -farthest, farthest)
        rows = np.flatnonzero(t != last)
        if rows.size:
            last[rows], gaps[rows] = t[rows], roots(t, rows) - scores[rows]
        return np.where(np.abs(gaps) < 1e-6, 0.0, gaps)

    found = solve_increasing(gap, start, 0.5, 1e-7)
    if (np.isfinite(found) & (np.abs(gap(found)) > 1e-2)).any():
        raise FitError("The profile likelihood jumps where the bound would lie, so none is given.")
    return reached(found)


@dataclass(frozen=True)
class ShapeReplay(Replay):
    family: Family
    truth: Floats
    start: Floats  # the truth, unless that lies on a plateau from which no search would move

    @classmethod
    def around(cls, solution: Solution, estimate: ShapeEstimate) -> "ShapeReplay":
        plain = Replay.of(solution)
        shapes = estimate.point[estimate.terms :]
        theta = np.eye(estimate.terms)[0]
        start = np.where(estimate.undetermined, np.clip(shapes, -3, 3), shapes)
        shared = (getattr(plain, field.name) for field in fields(plain))
        return cls(
            *shared, estimate.search.family, np.append(theta, shapes), np.append(theta, start)
        )  # type: ignore[call-arg]

    def targets(self, x: Floats, z: Floats) -> Floats:
        return np.column_stack([z, np.tile(x, (len(z), 1))])

    def chunk(self, targets: Floats, seed: int, size: int, number: int) -> Floats:
        plan = (self.cohorts, self.cells, self.features, self.held, self.least_failures)
        samples = _core.Drawn(self.distribution._law(), *plan, seed, number)
        search, found = Search(samples, self.family, self.held, 1e-5, 40), []
        while size:
            usable = samples.draw(size)
            size -= len(usable)
            which = np.flatnonzero(usable)
            peaks = search.run(which, np.tile(self.start, (len(which), 1)))
            which, points, values = (
                which[peaks.converged],
                peaks.points[peaks.converged],
                peaks.values[peaks.converged],
            )
            found.append(
                np.column_stack([self._roots(search, which, points, values, t) for t in targets])
            )
        return np.concatenate(found)

    def _roots(
        self, search: Search, which: Rows, points: Floats, values: Floats, target: Floats
    ) -> Floats:
        terms, x, z = self.features + 2, target[1:], np.full(len(which), target[0])
        p = _probabilities(self.distribution, x, z, terms)
        statements = Statements.of(x, z + x @ self.truth[1:], z, p, terms)
        bound = search.run(which, np.tile(self.start, (len(which), 1)), statements)
        roots = np.sqrt(2 * np.maximum(values - bound.values, 0))
        return np.where(
            np.isfinite(roots), np.copysign(roots, statements.excess(self.family, points)), np.nan
        )
