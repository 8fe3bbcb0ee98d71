"""Wald and likelihood bounds that allow for fitted shapes.

A quantile is asked for by its z under the fitted distribution. Since z moves with the shapes, it is
turned into its probability here. A request with z = 0, or with x = 0, is about a parameter instead.
A "root" is the signed root of the likelihood ratio.
"""

from collections.abc import Callable

import numpy as np

from pinlife._errors import FitError
from pinlife._types import Floats
from pinlife.inference.bounds.base import normal_level, normal_score, reached
from pinlife.inference.estimation.shape_estimate import ShapeEstimate
from pinlife.inference.estimation.shape_search import Constraints, Rows
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.model import tail
from pinlife.inference.numerics.roots import solve_increasing
from pinlife.inference.numerics.runner import Runner
from pinlife.plugin import Distribution

_FARTHEST_Y = 14.0  # in asinh of standard errors
_FARTHEST_SCORE = 8.0  # of a probability; beyond it, 1 - p has lost its digits


def quantile_levels(law: Distribution, x: Floats, z: Floats, terms: int) -> Floats:
    """The probability of each z that names a quantile, and NaN for a parameter."""
    is_quantile = (z != 0) & x[: terms - 1].any()
    return np.where(is_quantile, np.minimum(tail(law, "logcdf", z), 1 - 2.0**-53), np.nan)


class ShapeBounds:
    """A `Method`. For bounds on a shape, x has further entries, with a 1 for that shape."""

    def __init__(self, solution: Solution, estimate: ShapeEstimate, *, wald: bool) -> None:
        self._problem, self._law = solution.problem, solution.distribution
        self._estimate, self._wald = estimate, wald

    def into_frame(self, x: Floats) -> tuple[Floats, float, float]:
        """x in the engine's centred and scaled coordinates, with the origin and unit of y."""
        terms = self._estimate.terms
        framed, origin = self._problem.into_frame(x[: terms - 1])
        framed = np.append(framed, np.zeros(len(self._estimate.point) - terms))
        framed[terms - 1 : len(x)] = x[terms - 1 :]
        return framed, origin, 1.0 if x[terms - 1 :].any() else self._problem.unit

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        x, origin, unit = self.into_frame(x)
        p = quantile_levels(self._law, x, z, self._estimate.terms)
        centre, error = self._centre_and_error(x, z, p)
        stride = error if self._wald else np.minimum(error, 1 + np.abs(centre))

        def y_at(t: Floats, rows: Rows | slice = slice(None)) -> Floats:
            middle, unit = centre[rows], stride[rows]
            return middle + unit * np.sinh(t) if x.any() else middle * np.exp(t * unit / middle)

        def roots(t: Floats, rows: Rows) -> Floats:
            return self._roots(x, y_at(t, rows), z[rows], p[rows])

        t = np.arcsinh(scores) if x.any() else scores
        return origin + unit * y_at(t if self._wald else _solve(roots, t, scores, _FARTHEST_Y))

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        return self.z_limit_with(x, y, scores, None)

    def z_limit_with(
        self,
        x: Floats,
        y: Floats,
        scores: Floats,
        critical: Callable[[Floats, Rows], Floats] | None,
    ) -> Floats:
        """As `z_limit`, then refined with `critical(z, rows)` in place of those rows' scores."""
        x, origin, unit = self.into_frame(x)
        y, theta = (y - origin) / unit, self._estimate.point
        fitted = tail(self._law, "logcdf", theta[0] * y - x @ theta[1:])

        def roots(w: Floats, rows: Rows) -> Floats:
            p = normal_level(w)
            return -self._roots(x, y[rows], self._law._at("ppf", p), p)

        w = _solve(roots, np.clip(normal_score(fitted), -5, 5), scores, _FARTHEST_SCORE)
        inside = np.flatnonzero(np.isfinite(w))
        if critical and inside.size:

            def surplus(w: Floats, rows: Rows) -> Floats:
                z = self._law._at("ppf", normal_level(w))
                return roots(w, inside[rows]) - critical(z, inside[rows])

            w[inside] = _solve(surplus, w[inside], np.zeros(inside.size), _FARTHEST_SCORE, 0.06)
        w = np.where(w * scores < 0, np.clip(w, -_FARTHEST_SCORE, _FARTHEST_SCORE), w)
        return np.where(
            np.isinf(w), w, self._law._at("ppf", normal_level(np.where(np.isinf(w), 0, w)))
        )

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        x, origin, unit = self.into_frame(x)
        at = np.array([z])
        p = quantile_levels(self._law, x, at, self._estimate.terms)
        return float(self._roots(x, np.array([(y - origin) / unit]), at, p)[0])

    def _centre_and_error(self, x: Floats, z: Floats, p: Floats) -> tuple[Floats, Floats]:
        """The estimate of y, and its standard error by the delta method."""
        estimate = self._estimate
        terms, point = estimate.terms, estimate.point
        slope = 1.0 if x[terms - 1 :].any() else point[0]
        centre = (x @ point[1:] + z) / slope
        constraints = Constraints.of(x, centre, z, p, terms)
        gradient = constraints.normal.copy()
        for j in range(terms, len(point)):
            ends = [np.tile(point + h * np.eye(len(point))[j], (len(z), 1)) for h in (1e-4, -1e-4)]
            up, down = (constraints.excess(estimate.search.family, end) for end in ends)
            gradient[:, j] = (up - down) / 2e-4
        return centre, np.sqrt(((gradient @ estimate.covariance) * gradient).sum(axis=1)) / slope

    def _roots(self, x: Floats, y: Floats, z: Floats, p: Floats) -> Floats:
        """The signed root at each y. Infinite where no parameters with that y fit the data."""
        estimate = self._estimate
        centre, error = self._centre_and_error(x, z, p)
        if self._wald:
            return (y - centre) / error
        starts = np.vstack([estimate.point, estimate.restarts])
        rows = np.repeat(np.arange(len(y)), len(starts))
        constraints = Constraints.of(x, y, z, p, estimate.terms)[rows]
        peaks = estimate.search.run(
            0 * rows, np.tile(starts, (len(y), 1)), constraints, len(starts)
        )
        values = peaks.values.reshape(len(y), -1).max(axis=1)
        roots = np.sqrt(2 * np.maximum(estimate.value - values, 0))
        return np.copysign(np.where(np.isfinite(values), roots, np.inf), y - centre)


def _solve(
    roots: Callable[[Floats, Rows], Floats],
    start: Floats,
    scores: Floats,
    farthest: float,
    step: float = 0.5,
) -> Floats:
    """Where rising roots equal the scores. Each costs a search, so none is repeated."""
    last, gaps = np.full(len(start), np.nan), np.zeros(len(start))

    def gap(t: Floats) -> Floats:
        t = np.clip(t, -farthest, farthest)
        rows = np.flatnonzero(t != last)
        if rows.size:
            last[rows], gaps[rows] = t[rows], roots(t[rows], rows) - scores[rows]
        return np.where(np.abs(gaps) < 1e-6, 0.0, gaps)

    found = solve_increasing(gap, start, step, 1e-7)
    if (np.isfinite(found) & (np.abs(gap(found)) > 1e-2)).any():
        raise FitError("The profile likelihood jumps where the bound would lie, so none is given.")
    return reached(found)
