"""Nelson's cumulative exposure model: the times at different stresses that age a unit alike.

All terms of log life but one are given. That one measures how far ageing has gone, and is the same
for equal exposures. Where it is the intercept, times differ by a fixed factor. Where it is a
coefficient, as Larson and Miller's parameter is, the factor depends on the duration.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife import _core
from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.models.design import Design, Stress, read_stress
from pinlife.inference.models.stress_steps import step_powers

Condition = Mapping[str, float]
Step = tuple[Condition, float]

_LONGEST_LOG = 600.0


@dataclass(frozen=True)
class CumulativeExposure:
    """`design` has an acceleration model, with every term given but `free`."""

    design: Design
    free: int

    @property
    def order_matters(self) -> bool:
        return self.free != 0

    def hours_at(self, target: Condition, steps: Sequence[Step]) -> float:
        """The time at `target` that ages as much as the steps' hours do, in their order."""
        return _hours(self._log_hours([self.line(s) for s, _ in steps], steps, self.line(target)))

    def service_hours(self, test: Condition, hours: float, shares: Sequence[Step]) -> float:
        """The service life that a test stands for. `shares` divide it among the stresses."""
        lines, target = [self.line(stress) for stress, _ in shares], self.line(test)
        low, high = -_LONGEST_LOG - 1, _LONGEST_LOG + 1
        for _ in range(70):
            middle = (low + high) / 2
            steps = [(stress, share * math.exp(middle)) for stress, share in shares]
            too_short = self._log_hours(lines, steps, target) < math.log(hours)
            low, high = (middle, high) if too_short else (low, middle)
        return _hours(low)

    def equivalent_stress(self, name: str, steps: Sequence[Step]) -> dict[str, float]:
        """The constant level of the stress `name` that ages as the steps do, in the same time."""
        stresses = [stress for stress, _ in steps]
        exposure = self._log_hours([self.line(stress) for stress in stresses], steps, (0.0, 1.0))

        def log_life(stress: Condition) -> float:
            known, slope = self.line(stress)
            return known + slope * exposure

        return constant_stress(name, stresses, log_life, math.log(sum(hours for _, hours in steps)))

    def lines(self, stress: Stress) -> tuple[Floats, Floats]:
        """Log life at each stress is the first plus the second times the free term."""
        model = self.design.acceleration
        assert model is not None
        rows, offset = self.design.term_values(stress)
        if not rows[self.free].all():
            raise InputError(
                f"The {model.name} model cannot convert a time at this stress with these "
                f"constants. Give its {model.coefficients[self.free - 1]} with `--constant`."
            )
        return self.design.split(rows, offset)[1], rows[self.free]

    def line(self, stress: Condition) -> tuple[float, float]:
        """As `lines`, at one stress."""
        assert self.design.acceleration is not None
        known, slope = self.lines(read_stress(self.design.acceleration, stress, 1))
        return float(known[0]), float(slope[0])

    @staticmethod
    def _log_hours(
        lines: Sequence[tuple[float, float]], steps: Sequence[Step], target: tuple[float, float]
    ) -> float:
        known, slope = np.array(lines).T
        hours = np.array([max(hours, 1e-300) for _, hours in steps])
        return target[0] + target[1] * float(exposure_after(known, slope, hours)[-1])


def exposure_after(known: Floats, slope: Floats, hours: Floats) -> Floats:
    """The free term's value after each step. The first axis has the steps, in their order.

    A step's log life is `known + slope * term`. The first step must have some time.
    """
    with np.errstate(divide="ignore"):
        log_more = np.ascontiguousarray(np.log(hours) - known)
    return _core.log_used(step_powers(slope), log_more) / slope


def constant_stress(
    name: str, stresses: Sequence[Condition], log_life: Callable[[Condition], float], wanted: float
) -> dict[str, float]:
    """The level of the stress `name` that gives the log life `wanted`, by bisection.

    That life must lie between those at the harshest and the mildest of `stresses`.
    """
    ordered = sorted(stresses, key=log_life)
    harsh, mild = ordered[0][name], ordered[-1][name]
    for _ in range(40):
        middle = (harsh + mild) / 2
        shorter = log_life({**stresses[0], name: middle}) < wanted
        harsh, mild = (middle, mild) if shorter else (harsh, middle)
    return {**stresses[0], name: harsh}


def _hours(logarithm: float) -> float:
    if not abs(logarithm) < _LONGEST_LOG:
        raise InputError(
            "The equivalent time is too large or too small to compute. Check the constants, the "
            "temperatures and their units."
        )
    return math.exp(logarithm)
