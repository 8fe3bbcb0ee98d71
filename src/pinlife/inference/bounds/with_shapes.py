"""What fitted shapes add to a method of bounds."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pinlife._errors import FitError, PinlifeWarning
from pinlife._types import Floats
from pinlife.inference.bounds.base import Method, normal_level, normal_score
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.models.model import tail
from pinlife.inference.numerics.runner import Runner
from pinlife.plugin import Distribution

_FARTHEST = 8.0  # PL_FARTHEST_SCORE in ext/level.h


def score_of(law: Distribution, z: Floats) -> Floats:
    """The normal score of the probability below each z."""
    return np.clip(normal_score(tail(law, "logcdf", z)), -_FARTHEST, _FARTHEST)


@dataclass(frozen=True)
class WithShapes:
    """A `Method` around the engine's, for a fit with shapes.

    Callers name a quantile by its z under the fitted shapes. That z moves with the shapes, so with
    `quantiles` the engine gets the normal score of its probability. A limit that cannot be found
    is unlimited, and the solution keeps the reason. `lean` is as in `Request`.
    """

    inner: Method
    solution: Solution
    quantiles: bool
    lean: float

    def y_limit(self, x: Floats, z: Floats, scores: Floats, runner: Runner) -> Floats:
        far = np.copysign(np.inf, self.lean or scores) + 0 * scores
        found = self._or(far, lambda: self.inner.y_limit(x, self._named(z), scores, runner))
        asked = self.quantiles and self.lean and not self.solution.design.weak_share
        if asked and found is not far and (found == far).any():
            self.solution.doubt(
                f"The data do not limit a quantile of {self.solution.family.name}: with its shapes "
                "fitted, far more extreme values fit about as well. Fix a shape, or test more."
            )
        return found

    def z_limit(self, x: Floats, y: Floats, scores: Floats, runner: Runner) -> Floats:
        far = np.copysign(np.inf, -self.lean or scores) + 0 * scores
        found = self._or(far, lambda: self.inner.z_limit(x, y, scores, runner))
        if not self.quantiles:
            return found
        # No data show a probability to be exactly 0 or 1, not even beyond an estimated threshold.
        z = self.solution.distribution._at("ppf", normal_level(found.clip(-_FARTHEST, _FARTHEST)))
        return np.where(np.sign(far) * found > _FARTHEST, far, z)

    def score(self, x: Floats, y: float, z: float, runner: Runner) -> float:
        at, none = float(self._named(np.array(z))), np.array(-self.lean * _FARTHEST)
        return float(self._or(none, lambda: np.array(self.inner.score(x, y, at, runner))))

    def _named(self, z: Floats) -> Floats:
        return score_of(self.solution.distribution, z) if self.quantiles else z

    def _or(self, unlimited: Floats, search: Callable[[], Floats]) -> Floats:
        try:
            return search()
        except FitError as error:
            reason = f"A bound under {self.solution.family.name} is left unlimited. {error}"
            if self.solution.doubt(reason):
                warnings.warn(reason, PinlifeWarning, stacklevel=2)
            return unlimited
