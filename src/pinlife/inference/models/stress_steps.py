"""A stress that changes in steps: that of a step-stress test, or a profile in service.

The ageing adds up by cumulative exposure, which ext/exposure.h describes and computes.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pinlife import _core
from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.inference.models.design import Combination, Design, Stress, read_stress
from pinlife.inference.models.sample import INTERVAL, Sample
from pinlife.inference.numerics.array_checks import RowError, floats, refuse
from pinlife.plugin import Acceleration

END, POWER, ORIGIN, TERMS = range(4)  # the columns of a pl_step, in ext/likelihood.h
_ROUNDING = 1e-12  # a time that is given as a step's end lies in that step, however the sum rounds
_NUDGE = 1e-5


def ageing_term(model: Acceleration) -> int:
    """The term of log life that measures how far ageing has gone, under a stress that changes.

    It is the intercept, and damages then add up. But where the intercept is a customary constant of
    the material, it is the one coefficient, as Larson and Miller's parameter is.
    """
    if model.intercept[0] in model.customary and len(model.coefficients) == 1:
        return 1
    for one in model._members if len(model._members) > 1 else ():
        if isinstance(one, Acceleration) and one.intercept[0] in one.customary:
            raise InputError(
                f"Beside another model, {one.name} has no rule for ageing under a stress "
                "that changes. Use it alone, or take a model such as arrhenius."
            )
    return 0


def step_powers(factors: Floats) -> Floats:
    """Each step's power, from that term's factor. The first axis has the steps."""
    powers = np.ones(factors.shape)
    with np.errstate(all="ignore"):
        powers[1:] = factors[1:] / factors[:-1]
    return powers


@dataclass(frozen=True)
class StressSteps:
    """Each step's stress and end, with the terms of log life there (see `Design.columns`).

    On entering a step, the share of life used so far is raised to that step's power. It is 1
    unless the model's ageing is not linear in time.
    """

    stress: Stress
    ends: Floats
    x: Floats
    offset: Floats
    powers: Floats

    @classmethod
    def of_test(cls, design: Design, steps: Iterable[tuple[Any, float]]) -> Self:
        """From pairs of a stress and its duration. The last may be infinite."""
        stress, durations = _read(design, steps, "step", "duration", "[(105, 1000), (125, 500)]")
        if np.isinf(durations[:-1]).any():
            raise InputError("Only the last step can go on for ever. Give the others' durations.")
        return cls._made(design, stress, np.cumsum(durations) * (1 + _ROUNDING))

    @classmethod
    def of_service(cls, design: Design, profile: Iterable[tuple[Any, float]]) -> Self:
        """From pairs of a stress and its share of the time, in their order over a life of 1."""
        stress, shares = _read(design, profile, "profile", "share", "[(65, 0.8), (105, 0.2)]")
        if not abs(shares.sum() - 1) < 1e-6:
            raise InputError(f"The profile's shares add up to {100 * shares.sum():g} %, not 100 %.")
        return cls._made(design, stress, np.cumsum(shares) / shares.sum())

    @classmethod
    def _made(cls, design: Design, stress: Stress, ends: Floats) -> Self:
        model, (rows, offset) = design.acceleration, design.term_values(stress)
        assert model is not None
        powers = step_powers(rows[ageing_term(model) if len(ends) > 1 else 0])
        if not (np.isfinite(powers) & (powers > 0)).all():
            raise InputError(f"The {model.name} model cannot carry a time over these steps.")
        return cls(stress, ends, *design.split(rows, offset), powers)

    @property
    def order_matters(self) -> bool:
        """Whether the same times at the same stresses age differently in another order."""
        return bool((self.powers != 1).any())

    def stress_at_end(self, sample: Sample) -> Stress:
        """The stress of the step in which each row failed, was found failed, or was stopped."""
        times = sample._values
        if sample._upper is not None:
            times = np.where(sample._kinds == INTERVAL, sample._upper, times)
        refuse(
            times > self.ends[-1],
            times,
            f"the time {{}} lies after the last step, which ends at {self.ends[-1]:g}. Give every "
            "step's duration, in the unit of the times.",
        )
        step = np.searchsorted(self.ends, times)
        return {name: values[step] for name, values in self.stress.items()}

    def table(self, origins: Floats | None = None) -> Floats:
        """The steps as the engine takes them. `origins` stands in for the offsets."""
        table = np.zeros((len(self.ends), TERMS + 1 + _core.MAX_FEATURES))
        table[:, END], table[:, POWER] = self.ends, self.powers
        table[:, ORIGIN] = self.offset if origins is None else origins
        table[:, TERMS : TERMS + len(self.x)] = self.x.T
        return table

    def log_exposure(self, locations: Floats, times: Floats) -> Floats:
        """The logarithm of the lives used up by each time, given log life at each step.

        It is `scale * z` of a unit that fails then: -inf at the start, and inf at an infinite time.
        """
        times = np.asarray(times, np.float64)
        found, inside = np.where(times > 0, np.inf, -np.inf), (times > 0) & (times < np.inf)
        found[inside] = _core.log_exposure(self.table(locations), times[inside])
        return found

    def log_life(self, locations: Floats) -> float:
        """Log life under a service profile, given log life at each of its stresses."""
        return -float(self.log_exposure(locations, np.ones(1))[0])

    def location(self, design: Design, coefficients: Floats) -> Combination:
        """The location under a service profile: its tangent at these coefficients, and steps."""
        locations = coefficients @ self.x + self.offset
        x = self.x[:, 0].copy()
        straight = not self.order_matters and (self.x == x[:, None]).all()
        if not straight:
            nudged = [
                self.log_life(locations + nudge) - self.log_life(locations - nudge)
                for nudge in _NUDGE * np.eye(len(locations))
            ]
            x[1:] = self.x[1:] @ nudged / sum(nudged)
        x[0] = 0 not in design.given
        known = self.log_life(locations) - float(x @ coefficients)
        return Combination(x, known, None if straight else self.table(self.offset - known))


def _read(
    design: Design, given: Any, what: str, amount: str, example: str
) -> tuple[Stress, Floats]:
    if design.acceleration is None:
        raise InputError(f'A {what} needs an acceleration model, such as acceleration="arrhenius".')
    try:
        pairs = [(stress, length) for stress, length in given]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise InputError(f"Give each stress with its {amount}, such as {example}.")
    lengths = floats([length for _, length in pairs], f"The {amount} of a step")
    if lengths.ndim != 1 or not (lengths > 0).all():
        raise InputError(f"The {amount} of each step must be one number above zero.")
    try:
        each = [read_stress(design.acceleration, stress, 1) for stress, _ in pairs]
    except RowError as error:
        raise InputError(f"The stress of a step cannot be used: {error.reason}") from None
    return {name: np.concatenate([one[name] for one in each]) for name in each[0]}, lengths
