"""Rank regression and BLIE. With stress they go in two steps: each level, then a line."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife._floating import quietly
from pinlife._types import Floats
from pinlife.inference.estimation.order_statistics import blie_weights
from pinlife.inference.models.design import Design
from pinlife.inference.models.model import to_y
from pinlife.inference.models.sample import RIGHT, Sample
from pinlife.inference.models.stress_levels import Levels
from pinlife.inference.nonparametric.plotting_positions import POSITIONS, plotting_positions
from pinlife.plugin import Distribution


@dataclass(frozen=True)
class Estimator:
    name: str
    positions: str
    regress: str

    def __post_init__(self) -> None:
        choices = {
            "estimator": (self.name, ("mle", "rank", "blie")),
            "positions": (self.positions, tuple(POSITIONS)),
            "regress": (self.regress, ("quantile", "value")),
        }
        for what, (chosen, allowed) in choices.items():
            if chosen not in allowed:
                raise InputError(f"{what} must be one of {', '.join(allowed)}, not {chosen!r}.")
        if self.name != "rank" and (self.positions, self.regress) != ("benard", "quantile"):
            raise InputError('positions and regress apply only to estimator="rank".')


@dataclass(frozen=True)
class LevelRule:
    """Estimates one level from its ordered failures. Each row of `y` is a sample of its own."""

    units: int
    z: Floats  # the standard law's quantile at each failure's plotting position
    weights: tuple[Floats, Floats] | None  # BLIE's
    regress: str
    through_zero: bool

    def apply(self, y: Floats, scale: float | None) -> tuple[Floats, Floats]:
        if scale is not None:
            on_y, z = self.weights or (np.full(len(self.z), 1 / len(self.z)), self.z)
            return (y - scale * z) @ on_y, np.full(len(y), scale)
        centre = np.zeros(len(y)) if self.through_zero else y.mean(axis=1)
        y = y - centre[:, None]
        if self.weights:
            return centre + y @ self.weights[0], y @ self.weights[1]
        middle = 0.0 if self.through_zero else self.z.mean()
        z = self.z - middle
        with np.errstate(all="ignore"):
            scales = (
                (y * y).sum(axis=1) / (y @ z) if self.regress == "quantile" else y @ z / (z @ z)
            )
        return centre - scales * middle, scales


@dataclass(frozen=True)
class Procedure:
    """Takes each level's ordered failures to coefficients and a scale."""

    distribution: Distribution
    rules: list[LevelRule]
    line: Floats  # least squares: the levels' locations to the coefficients

    @quietly
    def apply(self, ordered: list[Floats], scale: float | None) -> tuple[Floats, Floats]:
        found = [rule.apply(y, scale) for rule, y in zip(self.rules, ordered, strict=True)]
        locations, scales = np.array(found).transpose(1, 0, 2)
        # The levels' mean shape in its usual form, weighted by their size (Wang et al.).
        shape, units = self.distribution.parameters[1], [rule.units for rule in self.rules]
        common = shape._to_engine(np.average(shape._from_engine(scales), axis=0, weights=units))
        return (self.line @ locations).T, common


def line_through(x: Floats, fitted_intercept: bool) -> Floats:
    """The matrix that takes the levels' locations to the least-squares coefficients."""
    size = np.abs(x).max(axis=0)
    columns = x / size
    columns[:, 0] *= fitted_intercept
    return np.asarray(np.linalg.pinv(columns) / size[:, None])


@dataclass(frozen=True)
class LinearEstimate:
    coefficients: Floats
    scale: float
    procedure: Procedure

    @classmethod
    def of(
        cls,
        estimator: Estimator,
        distribution: Distribution,
        design: Design,
        sample: Sample,
        levels: Levels,
    ) -> Self:
        rules, ordered = [], []
        fewest = 1 if design.scale or len(design.given) == design.terms else 2
        for rows, offset, stress in zip(levels.rows, levels.offset, levels.stress, strict=True):
            where = "".join(f" at {name} {value:g}" for name, value in stress.items())
            part = sample._rows(rows)
            values, positions = plotting_positions(part, estimator.positions)
            if len(np.unique(values)) < fewest:
                raise FitError(
                    f"The estimator {estimator.name} needs two different failures{where}. "
                    "Use maximum likelihood (mle), which can do without."
                )
            rules.append(_rule(estimator, distribution, design, part, positions))
            ordered.append(to_y(distribution, values)[None] - offset)
        procedure = Procedure(distribution, rules, line_through(levels.x, 0 not in design.given))
        coefficients, scale = procedure.apply(ordered, design.scale)
        if not 0 < scale[0] < np.inf:
            raise FitError(f"The estimator {estimator.name} gives no positive scale here. Use mle.")
        return cls(coefficients[0], float(scale[0]), procedure)


def _rule(
    estimator: Estimator,
    distribution: Distribution,
    design: Design,
    part: Sample,
    positions: Floats,
) -> LevelRule:
    through_zero = len(design.given) == design.terms
    weights = None
    if estimator.name == "blie":
        running = part._kinds == RIGHT
        if (part._values[running] < part._values[~running].max()).any():
            raise InputError("BLIE cannot take units censored before the last failure. Use mle.")
        known = "location" if through_zero else "scale" if design.scale else None
        weights = blie_weights(distribution, part.n, len(positions), known)
    z = distribution._at("ppf", positions)
    return LevelRule(part.n, z, weights, estimator.regress, through_zero)
