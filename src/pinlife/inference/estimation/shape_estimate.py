"""The fitted shapes of a distribution, and the doubts about them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pinlife import _core
from pinlife._types import Floats
from pinlife.plugin import Distribution
from pinlife.plugin._fitted_shapes import FittedShapes

_UNDETERMINED = 400.0  # a variance, on the line that the shape is mapped onto
_OFF_THE_PLATEAU = 3.0  # on that line
_FAR_FROM_THE_EDGE = 1.0  # on that line: for Weibull, a beta of 3.7
_RIVAL_PEAK = 10.0  # in log-likelihood


@dataclass(frozen=True)
class ShapeEstimate:
    """`line` has the free shapes as the engine has them, each mapped onto the whole real line."""

    fitted: FittedShapes
    line: Floats
    undetermined: tuple[bool, ...]

    @classmethod
    def of(cls, fitted: FittedShapes, problem: _core.Problem) -> Self:
        line, variances = zip(*problem.shapes(), strict=True)
        return cls(fitted, np.array(line), tuple(not 0 < v < _UNDETERMINED for v in variances))

    @classmethod
    def assumed(cls, family: Distribution, values: tuple[float, ...]) -> Self | None:
        """Known shapes, for simulated tests that will fit them. None outside the range searched."""
        fitted = FittedShapes.of(family, {})
        pairs = list(zip(fitted.free, values, strict=True))
        if not all(shape.low < value < shape.high for shape, value in pairs):
            return None
        return cls(fitted, np.array([s._to_line(v) for s, v in pairs]), (False,) * len(pairs))

    def __reduce__(self) -> tuple[object, ...]:
        return ShapeEstimate, (self.fitted, self.line, self.undetermined)

    @cached_property
    def law(self) -> _core.Law:
        """For simulated tests: they are drawn at the estimate, and their fits start there."""
        nearer = np.clip(self.line, -_OFF_THE_PLATEAU, _OFF_THE_PLATEAU)
        return self.fitted.law_at(self.line, np.where(self.undetermined, nearer, self.line)[None])

    def far_from_the_edge(self) -> Self | None:
        """For a threshold, a shape well away from those at which the density is unbounded.

        A threshold that is estimated too high comes with a shape too near that edge, where the
        critical values of low quantiles are smallest: just when the bound needs a large one.
        None if the law has no such edge, or the estimate is that far from it.
        """
        shape = self.fitted.free[0]
        declared = next(one for one in self.fitted.family.shapes if one.name == shape.name)
        away = (shape.low > declared.low) - (shape.high < declared.high)
        if not away or away * self.line[0] > _FAR_FROM_THE_EDGE:
            return None
        return replace(self, line=np.array([away * _FAR_FROM_THE_EDGE]), undetermined=(False,))

    def warnings(self, problem: _core.Problem) -> list[str]:
        name, (rises_above, lead), found = self.fitted.family.name, problem.peaks(), []
        if rises_above:
            found.append(
                f"The likelihood of {name} rises above this estimate and seems unbounded, or "
                "highest at the end of a shape's range. The estimate is its highest local peak, "
                "and the bounds may not hold."
            )
        if lead < _RIVAL_PEAK:
            found.append(
                f"The likelihood of {name} has several peaks. The estimate is the highest that was "
                f"found, by {lead:.3g} in log-likelihood."
            )
        return found + [
            f"The data do not determine the shape {shape.name} of {name}: the likelihood is "
            "level there, or highest at the end of its range."
            for shape, undetermined in zip(self.fitted.free, self.undetermined, strict=True)
            if undetermined
        ]


def why_no_shapes(family: Distribution, *, location_given: bool) -> str:
    if family.threshold and not location_given:
        return (
            f"No estimate exists: the likelihood of {family.name} has no inner maximum. It keeps "
            "rising as the threshold nears the first failure, where it is unbounded, or as the "
            f"threshold falls without end. Fix {family.parameters[0].name}, or choose a "
            "distribution without one."
        )
    return (
        "No estimate exists, or none was reached: no search came to rest at a peak of the "
        f"likelihood of {family.name}. It may be unbounded at an edge of the support, or highest "
        "at the end of a shape's range. Fix a shape, or choose another distribution."
    )
