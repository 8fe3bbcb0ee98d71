"""What a fit with stress says about each of its levels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pinlife._errors import FitError, InputError
from pinlife.inference.bounds.base import Bounds, Request
from pinlife.inference.estimation.solution import Solution
from pinlife.inference.fits.fitted import Fit
from pinlife.inference.models.design import Combination


@dataclass(frozen=True)
class StressRange:
    """The range of the levels that had failures, and how far beyond it the use stress lies."""

    lowest: float
    highest: float
    beyond: float  # zero between the two

    @property
    def spans(self) -> float:
        """`beyond`, in multiples of the range."""
        span = self.highest - self.lowest
        return self.beyond / span if span else np.inf if self.beyond else 0.0


def own_fit(fit: Fit, level: int) -> Fit | str:
    """A level's fit without the acceleration model, or why it has none."""
    solution = fit._solution
    if solution.design.steps:
        return "step stress"
    part = solution.used._rows(solution.levels.rows[level])
    if not part.failures:
        return "no failures"
    design = replace(solution.design, acceleration=None, given={})
    if part.failures == 1 and design.scale is None:
        return "one failure"
    try:
        return Fit(Solution(part, solution.family, design, None, None, solution.estimator))
    except (FitError, InputError):
        return "too few distinct failures"


def constant_bounds(fit: Fit, request: Request) -> dict[str, Bounds | None]:
    """Bounds on each constant of the acceleration model. None for one that was given."""
    design = fit._solution.design
    fitted = {name: fit._parameter_bounds(name, request) for name in design.fitted_constants()}
    return {name: fitted.get(name) for name in design.named_terms()}


def acceleration_factor(use: Fit, level: Fit, request: Request) -> Bounds | None:
    """Life at `use` over life at `level`, two-sided. None where nothing fitted enters it."""
    if use._here().profile is not None:
        raise InputError("There are no bounds on an acceleration factor against a service profile.")
    x = use._here().x - level._here().x
    known = use._here().known - level._here().known
    if not x.any():
        return None
    # Scaled to a leading 1, all contrasts of one coefficient share a single simulation.
    size = x[np.flatnonzero(x)[0]]
    found = use._combination_bounds(Combination(x / size + 0.0, 0.0), np.zeros(()), request)
    with np.errstate(over="ignore", under="ignore"):
        factors = np.exp(size * np.array([found.estimate, found.lower, found.upper]) + known)
    estimate, *ends = factors.tolist()
    return replace(found, estimate=estimate, lower=min(ends), upper=max(ends))


def stress_ranges(fit: Fit, use: Mapping[str, float]) -> dict[str, StressRange]:
    """The range of each stress. Levels without failures do not count: they only bound life."""
    failed, tested = np.isfinite(fit._used.upper), fit._solution.used_stress or {}
    found = {}
    for (name, at), values in zip(use.items(), tested.values(), strict=True):
        lowest, highest = float(values[failed].min()), float(values[failed].max())
        found[name] = StressRange(lowest, highest, max(lowest - at, at - highest, 0.0))
    return found
