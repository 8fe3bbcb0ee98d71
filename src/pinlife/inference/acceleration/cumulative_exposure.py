"""Nelson's cumulative exposure model: the times at different stresses that age a unit alike.

All terms of log life but one are given. That one measures how far ageing has gone, and is the same
for equal exposures. Where it is the intercept, times differ by a fixed factor. Where it is a
coefficient, as Larson and Miller's parameter is, the factor depends on the duration.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife.inference.models.design import Design, read_stress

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
        return _hours(self._log_hours([self._line(s) for s, _ in steps], steps, self._line(target)))

    def service_hours(self, test: Condition, hours: float, shares: Sequence[Step]) -> float:
        """The service life that a test stands for. `shares` divide it among the stresses."""
        lines, target = [self._line(stress) for stress, _ in shares], self._line(test)
        low, high = -_LONGEST_LOG - 1, _LONGEST_LOG + 1
        for _ in range(70):
            middle = (low + high) / 2
            steps = [(stress, share * math.exp(middle)) for stress, share in shares]
            too_short = self._log_hours(lines, steps, target) < math.log(hours)
            low, high = (middle, high) if too_short else (low, middle)
        return _hours(low)

    def _line(self, stress: Condition) -> tuple[float, float]:
        """Log life at this stress is the first plus the second times the free term."""
        model = self.design.acceleration
        assert model is not None
        rows, offset = self.design.term_values(read_stress(model, stress, 1))
        slope = float(rows[self.free, 0])
        if slope == 0:
            raise InputError(
                f"The {model.name} model cannot convert a time at this stress with these "
                f"constants. Give its {model.coefficients[self.free - 1]} with `--constant`."
            )
        return float(self.design.split(rows, offset)[1][0]), slope

    @staticmethod
    def _log_hours(
        lines: Sequence[tuple[float, float]], steps: Sequence[Step], target: tuple[float, float]
    ) -> float:
        exposure = None
        for (known, slope), (_, hours) in zip(lines, steps, strict=True):
            log_hours_so_far = -math.inf if exposure is None else known + slope * exposure
            exposure = (
                float(np.logaddexp(log_hours_so_far, math.log(max(hours, 1e-300)))) - known
            ) / slope
        assert exposure is not None
        return target[0] + target[1] * exposure


def _hours(logarithm: float) -> float:
    if not abs(logarithm) < _LONGEST_LOG:
        raise InputError(
            "The equivalent time is too large or too small to compute. Check the constants, the "
            "temperatures and their units."
        )
    return math.exp(logarithm)
