"""Calibrated bounds for a law with fitted shapes: every simulated test has its shapes refitted."""

from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.inference.bounds.calibrated import Calibrated
from pinlife.inference.bounds.parametric_bootstrap import ParametricBootstrap
from pinlife.inference.bounds.shape_likelihood import ShapeBounds, quantile_levels
from pinlife.inference.estimation.shape_estimate import ShapeEstimate
from pinlife.inference.estimation.shape_search import Constraints, Family, Peaks, Rows, ShapeSearch
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.numerics.runner import Runner

# On the log-likelihood. The search adds the gain that one more Newton step predicts, so the error
# that remains is far below the width of the histogram's bins.
_TOLERANCE = 2e-3
_MOST_STEPS = 40


class ShapeCalibrated(Calibrated):
    def __init__(self, solution: Solution, estimate: ShapeEstimate, draws: int) -> None:
        shaped = self._shaped = ShapeBounds(solution, estimate, wald=False)
        bootstrap = _ShapeBootstrap.around(solution, estimate)
        super().__init__(shaped, bootstrap, lambda x: shaped.into_frame(x)[0], draws)

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        """Finds the limit and its critical value in one search, as each profile is costly."""
        return self._shaped.z_limit_with(
            x, y, scores, lambda z, rows: -self._critical(x, z, -scores[rows], runner)
        )


@dataclass(frozen=True)
class _ShapeBootstrap(ParametricBootstrap):
    """The bootstrap with the shapes refitted. `truth` is the point that it draws from."""

    family: Family
    truth: Floats
    start: Floats  # the truth, unless that lies on a plateau from which no search would move

    @classmethod
    def around(cls, solution: Solution, estimate: ShapeEstimate) -> "_ShapeBootstrap":
        shapes, theta = estimate.point[estimate.terms :], np.eye(estimate.terms)[0]
        start = np.where(estimate.undetermined, np.clip(shapes, -3, 3), shapes)
        return cls(
            **vars(ParametricBootstrap.of(solution)),
            family=estimate.search.family,
            truth=np.append(theta, shapes),
            start=np.append(theta, start),
        )

    def targets(self, x: Floats, z: Floats) -> Floats:
        return np.column_stack([z, np.tile(x, (len(z), 1))])

    def chunk(self, targets: Floats, seed: int, size: int, number: int) -> Floats:
        samples = _core.Drawn(self.distribution._law(), *self.plan, seed, number)
        search, found = ShapeSearch(samples, self.family, self.held, _TOLERANCE, _MOST_STEPS), []
        while size:
            usable = samples.draw(size)
            size -= len(usable)
            which = np.flatnonzero(usable)
            peaks = search.run(which, np.tile(self.start, (len(which), 1)))
            which, peaks = which[peaks.converged], Peaks._make(p[peaks.converged] for p in peaks)
            found.append(np.column_stack([self._roots(search, which, peaks, t) for t in targets]))
        return np.concatenate(found)

    def _roots(self, search: ShapeSearch, which: Rows, peaks: Peaks, target: Floats) -> Floats:
        terms, x, z = self.features + 2, target[1:], np.full(len(which), target[0])
        p = quantile_levels(self.distribution, x, z, terms)
        constraints = Constraints.of(x, z + x @ self.truth[1:], z, p, terms)
        constrained = search.run(which, np.tile(self.start, (len(which), 1)), constraints)
        roots = np.sqrt(2 * np.maximum(peaks.values - constrained.values, 0))
        signed = np.copysign(roots, constraints.excess(self.family, peaks.points))
        return np.where(np.isfinite(roots), signed, np.nan)
