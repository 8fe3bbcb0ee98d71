"""Likelihood bounds on what is not linear in the engine's parameters, for a law with fitted shapes.

The engine gives the limit at given shapes, for what is left of the critical value once those shapes
have had their share of it. The bound is the outermost of these limits.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from pinlife import _core
from pinlife._errors import FitError, PluginError
from pinlife._types import Floats
from pinlife.inference.bounds.compiled import PROFILE, Compiled, Subject
from pinlife.inference.estimation.shape_estimate import ShapeEstimate
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.model import tail
from pinlife.inference.numerics.runner import Runner
from pinlife.plugin import Distribution

_FARTHEST = 12.0  # from the estimate, on the line that a shape is mapped onto
_OUTSIDE = 1e300

_Limit = Callable[[Distribution, Compiled, float, Floats], float]


class OverShapes:
    """A `Method`. For bounds on a shape, x has further entries, with a 1 for that shape."""

    def __init__(self, solution: Solution, estimate: ShapeEstimate, subject: Subject) -> None:
        self._solution, self._estimate, self._subject = solution, estimate, subject
        self._centre = estimate.point[estimate.terms :]
        self._fits: dict[bytes, tuple[Distribution, _core.Problem]] = {}

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        picked = x[self._estimate.terms - 1 :]

        def limit(
            at: float, law: Distribution, method: Compiled, score: float, shapes: Floats
        ) -> float:
            if picked.any():
                far = np.abs(shapes - self._centre) @ picked > _FARTHEST - 1
                return float(np.copysign(np.inf, score) if far else shapes @ picked)
            return float(method.y_limit(x, self._z_under(law, x, at), np.array([score]), runner)[0])

        pairs = zip(z, scores, strict=True)
        return np.array([self._outermost(partial(limit, at), score) for at, score in pairs])

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        def limit(at: float, law: Distribution, method: Compiled, score: float, _: Floats) -> float:
            z = method.z_limit(x, np.array([at]), np.array([score]), runner)
            return float(self._solution.distribution._at("ppf", tail(law, "logcdf", z))[0])

        pairs = zip(y, scores, strict=True)
        return np.array([self._outermost(partial(limit, at), score) for at, score in pairs])

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        def root(shapes: Floats) -> float:
            law, method, deviance = self._at(shapes)
            own = method.score(x, y, float(self._z_under(law, x, z)[0]), runner)
            return float(np.copysign(np.sqrt(deviance + own**2), own))

        return float(np.copysign(self._least(lambda shapes: abs(root(shapes))), root(self._centre)))

    def _z_under(self, law: Distribution, x: Floats, z: float) -> Floats:
        """The z of the same quantile under other shapes. That of a parameter stays."""
        at = np.array([z])
        if not (self._subject.of_all or (z and x.any())):
            return at
        return law._at("ppf", tail(self._solution.distribution, "logcdf", at))

    def _at(self, shapes: Floats) -> tuple[Distribution, Compiled, float]:
        """The law and the engine's method at these shapes, and twice the log-likelihood lost."""
        if (key := shapes.tobytes()) not in self._fits:
            law = self._estimate.search.family.frozen(shapes)
            self._fits[key] = law, self._solution.under(law)
        law, problem = self._fits[key]
        lost = np.inf if problem.status else max(self._solution.problem.loglik - problem.loglik, 0)
        return law, Compiled(problem, PROFILE, self._subject), 2 * lost

    def _outermost(self, limit: _Limit, score: float) -> float:
        sign = 1.0 if score > 0 else -1.0

        def inwards(shapes: Floats) -> float:
            law, method, deviance = self._at(shapes)
            if deviance > score**2 + 1e-9:
                return _OUTSIDE
            return -sign * limit(law, method, sign * np.sqrt(max(score**2 - deviance, 0)), shapes)

        return -sign * self._least(inwards)

    def _least(self, f: Callable[[Floats], float]) -> float:
        from scipy.optimize import minimize

        def guarded(shapes: Floats) -> float:
            try:
                inside = np.abs(shapes - self._centre).max() < _FARTHEST
                return float(np.clip(f(shapes), -_OUTSIDE, _OUTSIDE)) if inside else _OUTSIDE
            except (FitError, PluginError):  # shapes at which the law fits nothing
                return _OUTSIDE

        found = f(self._centre)
        if found > -_OUTSIDE:
            simplex = self._centre + 0.25 * np.eye(len(self._centre) + 1)[:, 1:]
            options = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": np.inf}
            found = minimize(guarded, self._centre, method="Nelder-Mead", options=options).fun
        return float(found if abs(found) < _OUTSIDE else np.copysign(np.inf, found))
